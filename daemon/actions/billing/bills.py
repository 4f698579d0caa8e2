"""Reading a bill, and previewing any change by making it in a transaction that is rolled back."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime

from bannerd.daemon.actions.bids import bid_row
from bannerd.daemon.actions.context import Context
from bannerd.daemon.billing.bills import Bill, bill_of
from bannerd.daemon.billing.sales import sale_of_bid, sales_of_deals
from bannerd.daemon.selling.deals import deal_row
from bannerd.db import Connection
from bannerd.db.rehearsal import rehearsal

# A deal in one of these states may still be booked, so its bill says what that would give.
_UNDECIDED = ("draft", "offered")


@contextmanager
def previewing(context: Context) -> Iterator[Context]:
    """Yields a context in which any action runs as usual, and is undone at the end of the block.

    Its clock stands still. It holds a write transaction, so start no search or quote in it.
    """
    now = context.clock()
    with rehearsal(context.database, now) as database:
        yield replace(context, database=database, clock=lambda: now)


def deal_bill(connection: Connection, name: str, now: datetime) -> Bill:
    """Returns a deal's bill. For a draft or an offer, that is what booking it now would give."""
    row = deal_row(connection, name)
    sale = sales_of_deals(connection, [row["name"]])[0]
    return bill_of(connection, sale, now, if_booked=row["state"] in _UNDECIDED)


def get_bid_bill(context: Context, zone: str, bid_id: int) -> Bill:
    """A standard bid bills only the periods that it has won so far."""
    with context.database.read() as connection:
        bid_row(connection, zone, bid_id)
        return bill_of(connection, sale_of_bid(bid_id), context.clock())
