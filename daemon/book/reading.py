"""Reading a zone's order book from the database, as it is or as it was."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from datetime import datetime
from functools import cache

from pydantic import ValidationError

from bannerd.daemon.book.bid import StoredBid, StoredCreative, UnreadableBid
from bannerd.daemon.book.book import Book, book_of
from bannerd.daemon.book.rows import lenient_deal, lenient_zone, typed_bid
from bannerd.daemon.book.terms import Outcomes, Terms, terms_over_time
from bannerd.daemon.book.versions import Version, replay
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar.days import DAY_SECONDS
from bannerd.daemon.calendar.spans import moment_of
from bannerd.daemon.errors import UserError, explain, quoted
from bannerd.db import Connection
from bannerd.db.history import edits
from bannerd.db.planning.outcomes import Outcome, read_outcomes
from bannerd.db.rows import Row
from bannerd.db.sales.bids import read_bids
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


def load_book(connection: Connection, zone: str, as_of: datetime | None = None) -> Book:
    """With `as_of`, the edits made at that moment or later are undone."""
    book = load_book_leniently(connection, zone, as_of)
    if book.fault:
        raise BrokenZone(book.fault)
    return replace(book, edited_flights=_edited_flights(connection, book, as_of))


def load_book_leniently(connection: Connection, zone: str, as_of: datetime | None = None) -> Book:
    """Works for a broken zone too, whose last plan must still be served. It leaves `edited_flights` out."""
    edit_id = edits.latest_edit_id(connection, before=as_of)
    zone_row, rows = _zone_row(connection, zone), read_bids(connection, zone)
    if as_of:
        zone_row, rows = _rows_as_of(connection, zone_row, rows, as_of)
    deal_rows = read_named_deals(connection, {row["deal"] for row in rows if row["deal"] is not None})
    if as_of and any(row["deal"] is not None for row in rows):
        deal_rows = _deals_as_of(connection, deal_rows, as_of)
    settings, fault = lenient_zone(zone_row)
    book = book_of(settings, rows, {row["name"]: lenient_deal(row) for row in deal_rows})
    return replace(book, edit_id=edit_id, fault=fault)


def bids_as_typed(connection: Connection, zone: str) -> tuple[list[StoredBid], list[UnreadableBid]]:
    """Every row of the zone, whatever its deal's state."""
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


def load_versions(
    connection: Connection, zone: str, bid_ids: Collection[int] = (), as_of: datetime | None = None
) -> dict[int, list[Version]]:
    """The versions of these bids, or of all that the zone has ever sold. The zone may have been deleted."""
    log = [] if bid_ids else edits.edits_of_zone(connection, zone, tables=["bids"])
    moved = {edit.row_key for edit in log if edit.old_zone}
    log = [edit for edit in log if edit.row_key not in moved]
    log += edits.edits_of_rows(connection, "bids", bid_ids or moved)
    rows = [edit.new for edit in log if edit.new]
    log += edits.edits_of_rows(connection, "zones", {row["zone"] for row in rows})
    log += edits.edits_of_rows(connection, "deals", {row["deal"] for row in rows} - {None})
    made = (edit for edit in log if as_of is None or edit.made_at < as_of)
    return replay(made, edits.names_of_zone(connection, zone))


def outcomes_of(connection: Connection, zone: str) -> Outcomes:
    """Reads each day's plans once, and only if they are asked for."""

    @cache
    def between(start: int, end: int) -> list[Outcome]:
        names = {earlier.name for earlier in edits.names_of_zone(connection, zone)}
        return read_outcomes(connection, names, moment_of(start), moment_of(end))

    return lambda start, end: between(start - start % DAY_SECONDS, end)


def _edited_flights(connection: Connection, book: Book, as_of: datetime | None) -> dict[int, list[Terms]]:
    flights = {bid.id for bid in book.bids if bid.price_per == "flight" and bid.price}
    if not flights:
        return {}
    outcomes = outcomes_of(connection, book.zone.name)
    return {
        bid_id: terms_over_time(versions, outcomes)
        for bid_id, versions in load_versions(connection, book.zone.name, flights, as_of).items()
        if any(_had_begun(version, versions[-1].made_at) for version in versions)
    }


def _had_begun(version: Version, second: int) -> bool:
    return version.bid is not None and version.bid.timing(version.zone).flight()[0] < second


def _zone_row(connection: Connection, name: str) -> Row:
    row = read_zone(connection, name)
    if row is None:
        raise UnknownZone(name)
    return row


def _rows_as_of(connection: Connection, zone: Row, bids: list[Row], as_of: datetime) -> tuple[Row, list[Row]]:
    """A zone that did not exist yet has its first settings, and no bids. It keeps its present name."""
    name, by_id = zone["name"], {row["id"]: row for row in bids}
    names = {earlier.name for earlier in edits.names_of_zone(connection, name)}
    for edit in reversed(edits.edits_of_zone(connection, name, since=as_of, tables=("zones", "bids"))):
        if edit.table_name == "zones":
            zone = {**(edit.old or zone), "name": name, "replan": zone["replan"]}
        elif edit.old and edit.old["zone"] in names:
            by_id[edit.old["id"]] = {**edit.old, "zone": name}
        elif edit.action != "migrate":
            by_id.pop(int(edit.row_key), None)
    return zone, [by_id[bid_id] for bid_id in sorted(by_id)]


def _deals_as_of(connection: Connection, deals: list[Row], as_of: datetime) -> list[Row]:
    by_name = {row["name"]: row for row in deals}
    for edit in reversed(edits.edits_of_deals(connection, since=as_of)):
        by_name.pop(edit.row_key, None)
        if edit.old:
            by_name[edit.old["name"]] = edit.old
    return list(by_name.values())
