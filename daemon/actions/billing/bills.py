"""Reading a bill, and previewing any change by making it in a transaction that is rolled back."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from hashlib import sha256

from pydantic import BaseModel

from bannerd.daemon.actions.context import Context
from bannerd.daemon.billing import Bill, bill_of, sales_of_deals
from bannerd.daemon.errors import Refusal
from bannerd.daemon.selling import deal_row
from bannerd.db import Connection
from bannerd.db.rehearsal import rehearsal

# A deal in one of these states may still be booked, so its bill says what that would give.
_UNDECIDED = ("draft", "offered")


class Changed(BaseModel):
    """`summary` says what a change does, and `oversold` which guarantees then no longer fit."""

    summary: list[str]
    oversold: list[str] = []
    before: Bill
    bill: Bill
    dry_run: bool
    basis: str = ""
    """Send a dry run's back, and the change is refused with 409 if the sale has been edited since."""


@contextmanager
def previewing(context: Context) -> Iterator[Context]:
    """Yields a context in which any action runs as usual, and is undone at the end of the block.

    The context's clock stands still. A write transaction stays open throughout, so do not start a search or a
    quote in the block.
    """
    now = context.clock()
    with rehearsal(context.database, now) as database:
        yield replace(context, database=database, clock=lambda: now)


def checked_basis(given: str | None, *facts: object) -> str:
    """Returns a digest of the facts that a change depends on.

    `given` is the digest from an earlier dry run, if any. The change is refused if the two differ.
    """
    basis = sha256(repr(facts).encode()).hexdigest()[:24]
    if given not in (None, basis):
        raise Refusal(
            409, "Something has changed since the bill was shown, so nothing was saved. Look again."
        )
    return basis


def deal_bill(connection: Connection, name: str, now: datetime) -> Bill:
    """Returns a deal's bill. For a draft or an offer, that is what booking it now would give."""
    row = deal_row(connection, name)
    sale = sales_of_deals(connection, [row["name"]])[0]
    return bill_of(connection, sale, now, if_booked=row["state"] in _UNDECIDED)
