"""Reading and changing a bid's further designs, which take turns with its own."""

from dataclasses import dataclass
from typing import Any

from bannerd.daemon import sheets
from bannerd.daemon.actions.bids import bid_row as find_bid_row
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.uploads import check_media, without_replaced_uploads
from bannerd.daemon.actions.values import Precondition, Values, shown, validated
from bannerd.daemon.book import Bid, Creative, StoredBid, StoredCreative, Zone, load_zone
from bannerd.daemon.errors import Refusal, UserError, quoted
from bannerd.db import Connection
from bannerd.db.sales import creatives

MAX_DESIGNS = 100


@dataclass(frozen=True)
class DesignWithWarnings:
    design: dict[str, Any]
    warnings: list[str]


def list_designs(context: Context, zone: str, bid_id: int) -> list[dict[str, Any]]:
    """Returns a bid's further designs in the order in which they take turns."""
    with context.database.read() as connection:
        find_bid_row(connection, zone, bid_id)
        return [shown(StoredCreative, row) for row in creatives.read_creatives_of(connection, bid_id)]


def get_design(context: Context, zone: str, bid_id: int, design_id: int) -> dict[str, Any]:
    with context.database.read() as connection:
        find_bid_row(connection, zone, bid_id)
        return shown(StoredCreative, _design_row(connection, bid_id, design_id))


def add_design(context: Context, zone: str, bid_id: int, values: Values) -> DesignWithWarnings:
    with context.database.write() as connection:
        bid_row = find_bid_row(connection, zone, bid_id, lock=True)
        return save_design(connection, load_zone(connection, zone), bid_row, values, context.public_url)


def edit_design(
    context: Context,
    zone: str,
    bid_id: int,
    design_id: int,
    changes: Values,
    check: Precondition | None = None,
) -> DesignWithWarnings:
    with context.database.write() as connection:
        bid_row, row = _rows_to_change(connection, zone, bid_id, design_id, check)
        if changes.keys() == {"paused"} and isinstance(changes["paused"], bool):
            # A design can be taken off the air whatever is wrong with it, its bid or its zone.
            creatives.update_creative(connection, design_id, changes)
            return DesignWithWarnings(shown(StoredCreative, {**row, **changes}), [])
        return save_design(connection, load_zone(connection, zone), bid_row, changes, context.public_url, row)


def delete_design(
    context: Context, zone: str, bid_id: int, design_id: int, check: Precondition | None = None
) -> None:
    with context.database.write() as connection:
        _rows_to_change(connection, zone, bid_id, design_id, check)
        creatives.delete_creative(connection, design_id)


def save_design(
    connection: Connection,
    zone: Zone,
    bid_row: Values,
    values: Values,
    public_url: str | None,
    old_row: Values | None = None,
) -> DesignWithWarnings:
    """Adds a design, or writes the values over `old_row`, within the caller's transaction."""
    bid, old = validated(StoredBid, bid_row), old_row or {}
    design = _typed_design(old, values)
    warnings = check_media(connection, zone, bid, old, public_url, design) + _date_warnings(design, bid)
    if old_row is None:
        if len(creatives.read_creatives_of(connection, bid.id)) >= MAX_DESIGNS:
            raise Refusal(409, f"Bid {quoted(bid.name)} has {MAX_DESIGNS} designs, the limit. Delete some.")
        design_id = creatives.insert_creative(connection, bid.id, design.model_dump())
    else:
        design_id = old_row["id"]
        if changed := {field: value for field, value in design if value != old_row[field]}:
            creatives.update_creative(connection, design_id, changed)
    return DesignWithWarnings(shown(StoredCreative, _design_row(connection, bid.id, design_id)), warnings)


def _typed_design(old_row: Values, typed: Values) -> Creative:
    """Returns the stored design with the typed values applied.

    Ids and `error` are ignored, so that a client can send a row back as it received it.
    """
    values = {
        name: value for name, value in {**old_row, **typed}.items() if name not in ("id", "bid_id", "error")
    }
    errors = {}
    for field in ("first_day", "last_day"):
        if isinstance(text := typed.get(field), str) and text.strip():
            try:
                values[field] = sheets.parse_day(text, field=field)
            except UserError as error:
                errors[field] = f"{error}"
    return without_replaced_uploads(validated(Creative, values, errors), old_row)


def _date_warnings(design: Creative, bid: Bid) -> list[str]:
    if design.first_day and bid.last_day and design.first_day > bid.last_day:
        return [f"first_day is {design.first_day}, after the bid ends on {bid.last_day}, so it never shows."]
    if design.last_day and bid.first_day and design.last_day < bid.first_day:
        return [
            f"last_day is {design.last_day}, before the bid starts on {bid.first_day}, so it never shows."
        ]
    return []


def _rows_to_change(
    connection: Connection, zone: str, bid_id: int, design_id: int, check: Precondition | None
) -> tuple[Values, Values]:
    bid_row = find_bid_row(connection, zone, bid_id, lock=True)
    row = _design_row(connection, bid_id, design_id)
    if check:
        check(shown(StoredCreative, row))
    return bid_row, row


def _design_row(connection: Connection, bid_id: int, design_id: int) -> Values:
    for row in creatives.read_creatives_of(connection, bid_id):
        if row["id"] == design_id:
            return row
    raise Refusal(404, f"Bid {bid_id} has no design {design_id}. It may have been deleted.")
