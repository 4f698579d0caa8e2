"""Reading a zone's order book from the database, as it is or as it was."""

from collections import defaultdict
from dataclasses import replace
from datetime import date, datetime

from pydantic import ValidationError

from bannerd.daemon.book.balances import flight_balances
from bannerd.daemon.book.bid import StoredBid, StoredCreative, UnreadableBid
from bannerd.daemon.book.book import Book, book_of
from bannerd.daemon.book.history import read_history, readable_zone
from bannerd.daemon.book.rows import lenient_deal, lenient_zone, typed_bid
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import DAY
from bannerd.daemon.errors import UserError, explain, quoted
from bannerd.db import Connection
from bannerd.db.history import edits
from bannerd.db.history.identities import identity_named
from bannerd.db.rows import Row
from bannerd.db.sales.bids import read_bid_by_id, read_bids
from bannerd.db.sales.creatives import read_creatives
from bannerd.db.sales.deals import read_named_deals
from bannerd.db.sales.zones import read_zone


class UnknownZone(UserError):
    def __init__(self, name: str) -> None:
        super().__init__(
            f"There is no zone {quoted(name)}. See `bannerd zone list`, or add it with `bannerd zone add`."
        )


class BrokenZone(UserError):
    """A zone's row cannot be planned. Its last plan goes on cycling."""


def load_zone(connection: Connection, name: str) -> Zone:
    zone, fault = lenient_zone(_zone_row(connection, name))
    if fault:
        raise BrokenZone(fault)
    return zone


def load_book(connection: Connection, zone: str, since: date | None = None) -> Book:
    """Returns a zone's book with its flights' balances. It leaves out bids that ended before `since`."""
    edit_id, rows = edits.latest_edit_id(connection), read_bids(connection, zone, since)
    book = replace(_book_with(connection, zone, rows), edit_id=edit_id)
    if book.fault:
        raise BrokenZone(book.fault)
    identity = identity_named(connection, zone) if any(row["price_per"] == "flight" for row in rows) else None
    return replace(book, balances=flight_balances(connection, identity, rows)) if identity else book


def load_book_leniently(connection: Connection, zone: str, since: date | None = None) -> Book:
    """Returns a zone's book without `balances`, even if the zone is broken. Its last plan is still served."""
    edit_id = edits.latest_edit_id(connection)
    return replace(_book_with(connection, zone, read_bids(connection, zone, since)), edit_id=edit_id)


def load_book_of_bid(connection: Connection, bid_id: int) -> Book | None:
    """Returns a book that holds only this bid, or None if the bid was deleted."""
    row = read_bid_by_id(connection, bid_id)
    return None if row is None else _book_with(connection, row["zone"], [row])


def recently(now: datetime) -> date:
    """Returns the earliest last day of a bid that may still run now, in any time zone and at any hours."""
    return now.date() - 2 * DAY


def book_as_of(connection: Connection, present: Book, instant: datetime) -> Book | None:
    """Returns the book without the edits made at that instant or later, or None if its zone was broken."""
    if (identity := identity_named(connection, present.zone.name)) is None:
        return None
    history = read_history(connection, identity, instant)
    zone_row = next(step.row for step in history.zone_steps if step.row)
    zone, fault = lenient_zone({**zone_row, "name": present.zone.name, "replan": present.zone.replan})
    rows = [{**row, "zone": zone.name} for steps in history.bid_steps.values() if (row := steps[0].row)]
    deals = {name: lenient_deal(row) for name, steps in history.deal_steps.items() if (row := steps[0].row)}
    return None if fault else replace(book_of(zone, rows, deals), balances=present.balances)


def _book_with(connection: Connection, name: str, rows: list[Row]) -> Book:
    zone_row = _zone_row(connection, name)
    deal_rows = read_named_deals(connection, {row["deal"] for row in rows if row["deal"] is not None})
    zone, fault = lenient_zone(zone_row)
    if fault and (identity := identity_named(connection, name)):
        zone = readable_zone(connection, zone_row, identity.id)
    book = book_of(zone, rows, {row["name"]: lenient_deal(row) for row in deal_rows})
    return replace(book, fault=fault)


def bids_as_typed(connection: Connection, zone: str) -> tuple[list[StoredBid], list[UnreadableBid]]:
    """Returns the zone's readable and unreadable bids as they were typed, whatever their deals' states."""
    typed = [*map(typed_bid, read_bids(connection, zone))]
    return [b for b in typed if isinstance(b, StoredBid)], [b for b in typed if isinstance(b, UnreadableBid)]


def load_creatives(
    connection: Connection, zone: str
) -> tuple[dict[int, list[StoredCreative]], dict[int, list[str]]]:
    """Returns, by bid, its further designs and what is wrong with those that cannot be read."""
    creatives, faults = defaultdict(list), defaultdict(list)
    for row in read_creatives(connection, zone):
        try:
            creatives[row["bid_id"]].append(StoredCreative.model_validate(row))
        except ValidationError as error:
            faults[row["bid_id"]].append(f"Design {row['id']} is set aside: {explain(error)}")
    return creatives, faults


def _zone_row(connection: Connection, name: str) -> Row:
    row = read_zone(connection, name)
    if row is None:
        raise UnknownZone(name)
    return row
