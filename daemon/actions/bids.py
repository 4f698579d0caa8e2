"""Reading and changing bids. They are addressed by id, since a name may hold any text."""

from dataclasses import dataclass
from typing import Any

from bannerd.daemon import selling
from bannerd.daemon.actions import images
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import Values, require_fit, shown, typed_bid
from bannerd.daemon.actions.zones import zone_row
from bannerd.daemon.book import Bid, BrokenZone, StoredBid, Zone, load_book, load_zone
from bannerd.daemon.errors import Refusal, bad_fields, quoted
from bannerd.db import Connection, bids, browsing
from bannerd.db.images import Image, store_image
from bannerd.solver.model.instance import MAX_BIDS


@dataclass(frozen=True)
class Saved:
    bid: dict[str, Any]
    warnings: list[str]


def list_bids(
    context: Context, zone: str, search: str, offset: int, limit: int
) -> tuple[list[dict[str, Any]], int]:
    """Some of the bids that match, newest first, and how many match in all."""
    with context.database.read() as connection:
        zone_row(connection, zone)
        rows = browsing.search_bids(connection, zone, search, offset, limit)
        return [shown(StoredBid, row) for row in rows], browsing.count_bids(connection, zone, search)


def get_bid(context: Context, zone: str, bid_id: int) -> dict[str, Any]:
    with context.database.read() as connection:
        return shown(StoredBid, bid_row(connection, zone, bid_id))


def add_bid(context: Context, zone: str, values: Values, upload: bytes | None = None) -> Saved:
    image = None if upload is None else images.decode(upload)
    with context.database.write() as connection:
        bid, warnings = _checked(connection, load_zone(connection, zone), {}, values, image)
        if browsing.count_bids(connection, zone) >= MAX_BIDS:
            raise Refusal(409, f"Zone {quoted(zone)} has {MAX_BIDS:,} bids, the limit. Delete some first.")
        bids.insert_bids(connection, zone, [bid.model_dump()])
        row = bid_row(connection, zone, browsing.bid_id_by_name(connection, zone, bid.name) or 0)
    return _saved(context, row, warnings)


def edit_bid(context: Context, zone: str, bid_id: int, changes: Values, upload: bytes | None = None) -> Saved:
    if upload is None and changes.keys() == {"paused"} and isinstance(changes["paused"], bool):
        return set_paused(context, zone, bid_id, changes["paused"])
    image = None if upload is None else images.decode(upload)
    with context.database.write() as connection:
        row = bid_row(connection, zone, bid_id)
        bid, warnings = _checked(connection, load_zone(connection, zone), row, changes, image)
        # Columns that stay are not written, so that another's edit of them is not undone.
        if changed := {field: value for field, value in bid if value != row[field]}:
            bids.update_bids(connection, {bid_id: changed})
    return _saved(context, {**row, **changed}, warnings)


def set_paused(context: Context, zone: str, bid_id: int, paused: bool) -> Saved:
    """Checks nothing: an ad can be taken off the air whatever is wrong with it or its zone."""
    with context.database.write() as connection:
        row = bid_row(connection, zone, bid_id)
        bids.update_bids(connection, {bid_id: {"paused": paused}})
    return _saved(context, {**row, "paused": paused}, [])


def delete_bid(context: Context, zone: str, bid_id: int) -> None:
    with context.database.write() as connection:
        bid_row(connection, zone, bid_id)
        bids.delete_bid(connection, bid_id)


def bid_row(connection: Connection, zone: str, bid_id: int) -> Values:
    if (row := browsing.read_bid(connection, zone, bid_id)) is None:
        raise Refusal(404, f"Zone {quoted(zone)} has no bid {bid_id}. It may have been deleted.")
    return row


def _checked(
    connection: Connection, zone: Zone, row: Values, typed: Values, image: Image | None
) -> tuple[Bid, list[str]]:
    """The row with the typed values over it. A new image is stored on the way."""
    stored = {field: value for field, value in row.items() if field in Bid.model_fields}
    bid, warnings = typed_bid(zone, stored, typed)
    require_fit(bid, zone)
    if browsing.bid_id_by_name(connection, zone.name, bid.name) not in (None, row.get("id")):
        raise bad_fields({"name": f"name is {quoted(bid.name)}, which is taken. Choose another."}, 409)
    if image:
        images.require_size(image, zone, bid)
        bid = bid.model_copy(update={"image_hash": store_image(connection, image)})
    elif bid.image_hash and (bid.image_hash, bid.height) != (row.get("image_hash"), row.get("height")):
        images.require_size(images.stored_image(connection, bid.image_hash), zone, bid)
    return bid, warnings


def _saved(context: Context, row: Values, warnings: list[str]) -> Saved:
    bid = shown(StoredBid, row)
    return Saved(bid, warnings if bid["paused"] else warnings + _sale_warnings(context, bid))


def _sale_warnings(context: Context, bid: Values) -> list[str]:
    try:
        with context.database.read() as connection:
            book = load_book(connection, bid["zone"])
    except BrokenZone as error:
        return [f"{error}"]
    now, only = context.clock(), [bid["name"]]
    return selling.oversold_warnings(book, now, only) + selling.flight_warnings(book, now, only)
