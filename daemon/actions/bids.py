"""Reading and changing bids. They are addressed by id, since a name may hold any text."""

from dataclasses import dataclass
from typing import Any

from bannerd.daemon import selling
from bannerd.daemon.actions import uploads
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.goals import Reserves
from bannerd.daemon.actions.values import Precondition, Values, require_fit, shown, typed_bid
from bannerd.daemon.actions.zones import zone_row
from bannerd.daemon.book import (
    Bid,
    BrokenZone,
    StoredBid,
    Zone,
    goal_conflict,
    goal_on_screens,
    lenient_deal,
    load_zone,
)
from bannerd.daemon.errors import Refusal, bad_fields, quoted
from bannerd.daemon.selling import keeping_pages_sound
from bannerd.db import Connection
from bannerd.db.counting.screens import read_screens
from bannerd.db.media.images import store_image
from bannerd.db.sales import bids, browsing, deals
from bannerd.solver.model import MAX_BIDS


@dataclass(frozen=True)
class BidWithWarnings:
    bid: dict[str, Any]
    warnings: list[str]


def list_bids(
    context: Context, zone: str, search: str, offset: int, limit: int
) -> tuple[list[dict[str, Any]], int]:
    """Returns one page of the bids that match the search, newest first, and how many match in all."""
    with context.database.read() as connection:
        zone_row(connection, zone)
        rows = browsing.search_bids(connection, zone, search, offset, limit)
        return [shown(StoredBid, row) for row in rows], browsing.count_bids(connection, zone, search)


def get_bid(context: Context, zone: str, bid_id: int) -> dict[str, Any]:
    with context.database.read() as connection:
        return shown(StoredBid, bid_row(connection, zone, bid_id))


def add_bid(context: Context, zone: str, values: Values) -> BidWithWarnings:
    with context.database.write() as connection, keeping_pages_sound(connection, context.clock()):
        settings = load_zone(connection, zone)
        values = Reserves(connection, context.clock()).completed(settings, {}, values)
        row, warnings = write_bid(connection, settings, {}, values, context.public_url)
    return _saved(context, row, warnings)


def edit_bid(
    context: Context,
    zone: str,
    bid_id: int,
    changes: Values,
    check: Precondition | None = None,
    image_file: bytes | None = None,
) -> BidWithWarnings:
    """Changes the given fields. An `image_file` is stored only if the changes are accepted too."""
    image = None if image_file is None else uploads.read_image_file(image_file)
    with context.database.write() as connection:
        row = _row_to_change(connection, zone, bid_id, check)
        changes = {**changes, "image_hash": store_image(connection, image)} if image else changes
        if changes.keys() == {"paused"} and isinstance(changes["paused"], bool):
            # An ad can be taken off the air whatever is wrong with it or its zone.
            bids.update_bids(connection, {bid_id: changes})
            row, warnings = bid_row(connection, zone, bid_id), list[str]()
        else:
            settings = load_zone(connection, zone)
            changes = Reserves(connection, context.clock()).completed(settings, row, changes)
            with keeping_pages_sound(connection, context.clock()):
                row, warnings = write_bid(connection, settings, row, changes, context.public_url)
    return _saved(context, row, warnings)


def delete_bid(context: Context, zone: str, bid_id: int, check: Precondition | None = None) -> None:
    with context.database.write() as connection:
        _row_to_change(connection, zone, bid_id, check)
        bids.delete_bid(connection, bid_id)


def bid_row(connection: Connection, zone: str, bid_id: int, *, lock: bool = False) -> Values:
    if (row := browsing.read_bid(connection, zone, bid_id, lock=lock)) is None:
        raise Refusal(404, f"Zone {quoted(zone)} has no bid {bid_id}. It may have been deleted.")
    return row


def write_bid(
    connection: Connection, zone: Zone, row: Values, typed: Values, public_url: str | None = None
) -> tuple[Values, list[str]]:
    """Checks and stores the typed values over a row, which is empty for a new bid.

    Returns the row as it is then stored, and the warnings.
    """
    stored = {field: value for field, value in row.items() if field in Bid.model_fields}
    bid, warnings = typed_bid(zone, stored, typed)
    bid, media_warnings = checked_bid(connection, zone, row, bid, public_url)
    if browsing.bid_id_by_name(connection, zone.name, bid.name) not in (None, row.get("id")):
        raise bad_fields({"name": f"name is {quoted(bid.name)}, which is taken. Choose another."}, 409)
    deal = deals.read_deal(connection, bid.deal) if bid.deal else None
    if bid.deal and deal is None:
        raise bad_fields({"deal": f"deal is {quoted(bid.deal)}, but there is no such deal. Add it first."})
    if deal and (conflict := goal_conflict(bid, lenient_deal(deal))):
        raise bad_fields({"views_goal": conflict})
    bid_id = _update(connection, row, bid) if row else _insert(connection, zone.name, bid)
    return bid_row(connection, zone.name, bid_id), warnings + media_warnings


def checked_bid(
    connection: Connection, zone: Zone, row: Values, bid: Bid, public_url: str | None = None
) -> tuple[Bid, list[str]]:
    """Returns the bid to store in place of `row`, with warnings. Refuses a bid that the zone cannot show.

    Only a bid with uploads or a goal costs a query, so an import can check every row.
    """
    require_fit(bid, zone)
    if bid.views_goal and read_screens(connection, zone.name):
        raise bad_fields({"views_goal": f"views_goal is {bid.views_goal}, but {goal_on_screens(zone.name)}"})
    bid = uploads.without_replaced_uploads(bid, row)
    return bid, uploads.check_media(connection, zone, bid, row, public_url)


def _row_to_change(connection: Connection, zone: str, bid_id: int, check: Precondition | None) -> Values:
    row = bid_row(connection, zone, bid_id, lock=True)
    if check:
        check(shown(StoredBid, row))
    return row


def _insert(connection: Connection, zone: str, bid: Bid) -> int:
    if browsing.count_bids(connection, zone) >= MAX_BIDS:
        raise Refusal(409, f"Zone {quoted(zone)} has {MAX_BIDS:,} bids, the limit. Delete some first.")
    return bids.insert_bid(connection, zone, bid.model_dump())


def _update(connection: Connection, row: Values, bid: Bid) -> int:
    """Writes only the columns that changed, so that someone else's edit of another column is not undone."""
    if changed := {field: value for field, value in bid if value != row[field]}:
        bids.update_bids(connection, {row["id"]: changed})
    return int(row["id"])


def _saved(context: Context, row: Values, warnings: list[str]) -> BidWithWarnings:
    bid = shown(StoredBid, row)
    return BidWithWarnings(bid, warnings if bid["paused"] else warnings + _sale_warnings(context, bid))


def _sale_warnings(context: Context, bid: Values) -> list[str]:
    try:
        with context.database.read() as connection:
            return selling.bid_warnings(connection, bid["zone"], bid["id"], context.clock())
    except BrokenZone as error:
        return [f"{error}"]
