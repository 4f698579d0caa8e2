"""Reading and changing zones."""

from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from math import lcm
from typing import Annotated, Any

from pydantic import BaseModel, Field

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import Precondition, Values, shown, typed_zone, validated
from bannerd.daemon.book import UnknownZone, Zone, load_book_leniently, recently
from bannerd.daemon.book.earning import same_worth_by_calendar
from bannerd.daemon.errors import Refusal, bad_fields, quoted
from bannerd.daemon.status import ZoneStatus, zone_status
from bannerd.db import Connection
from bannerd.db.history import identities
from bannerd.db.sales import bids, browsing, zones

# With a multiple of 120 slots, 5%, 12.5% and a third are whole numbers of them. With 24, the last two are.
_ROUND_NUMBERS_OF_SLOTS = (120, 24)


@dataclass(frozen=True)
class SavedZone:
    zone: dict[str, Any]
    warnings: list[str] = field(default_factory=list)


class _Options(BaseModel):
    """What a request may hold beside a zone's columns."""

    keep_shares: bool = False
    loop_minutes: Annotated[float, Field(gt=0, le=1440)] | None = None


def list_zones(context: Context) -> list[dict[str, Any]]:
    with context.database.read() as connection:
        return [shown(Zone, zone_row(connection, name)) for name in zones.zone_names(connection)]


def zones_by_name(context: Context) -> dict[str, dict[str, Any]]:
    return {zone["name"]: zone for zone in list_zones(context)}


def list_former_zones(context: Context) -> list[str]:
    """Returns the names that deleted or renamed zones had. Their plans, delivery and edits can be read."""
    with context.database.read() as connection:
        return identities.former_names(connection)


def is_former(context: Context, name: str) -> bool:
    """Returns whether only the zone's history is left. Refuses a name that no zone has ever had."""
    with context.database.read() as connection:
        if zones.read_zone(connection, name):
            return False
        if name not in identities.former_names(connection):
            raise UnknownZone(name)
    return True


def get_zone(context: Context, name: str) -> dict[str, Any]:
    with context.database.read() as connection:
        return shown(Zone, zone_row(connection, name))


def add_zone(context: Context, values: Values) -> dict[str, Any]:
    zone = new_zone(values)
    with context.database.write() as connection:
        insert_zone(connection, zone)
    return shown(Zone, zone.model_dump())


def new_zone(values: Values) -> Zone:
    """Returns the zone that the values describe. `loop_minutes` may stand in place of `slots`."""
    columns, options = _columns_and_options(values)
    if options.loop_minutes is None or columns.get("slots") is not None:
        return typed_zone({}, columns)
    seconds = typed_zone({}, columns | {"slots": 1}).interval_seconds
    spots, rest = divmod(round(60 * options.loop_minutes), seconds)
    if rest or not spots:
        fault = f"loop_minutes is {options.loop_minutes:g}, which is no whole number of spots of {seconds} s."
        raise bad_fields({"loop_minutes": f"{fault} Change either."})
    for round_number in _ROUND_NUMBERS_OF_SLOTS:
        try:
            return typed_zone({}, columns | {"slots": lcm(spots, round_number)})
        except Refusal:
            continue  # So many loops outlast a horizon.
    return typed_zone({}, columns | {"slots": spots})


def insert_zone(connection: Connection, zone: Zone) -> None:
    if zones.read_zone(connection, zone.name):
        fault = f"name is {quoted(zone.name)}, but a zone of that name exists. Choose another."
        raise bad_fields({"name": fault}, 409)
    zones.insert_zone(connection, zone.model_dump())


def edit_zone(context: Context, name: str, changes: Values, check: Precondition | None = None) -> SavedZone:
    """With `keep_shares`, a change of `slots` changes the bids' frequencies in proportion."""
    columns, options = _columns_and_options(changes)
    if options.loop_minutes is not None:
        raise bad_fields({"loop_minutes": "loop_minutes is only for a new zone. Give slots."})
    with context.database.write() as connection:
        row = zone_row(connection, name, lock=True)
        if check:
            check(shown(Zone, row))
        changed = _changed_columns(row, columns)
        warnings = []
        if "slots" in changed:
            warnings = _follow_slots(connection, name, row["slots"], changed["slots"], options.keep_shares)
        if "horizon_cron" in changed:
            warnings += _keep_worths(connection, name, context.clock())
        if changed:
            zones.update_zone(connection, name, changed)
        return SavedZone(shown(Zone, zone_row(connection, name)), warnings)


def delete_zone(context: Context, name: str, check: Precondition | None = None) -> None:
    """Its bids go with it. Its plans, delivery and edits stay."""
    with context.database.write() as connection:
        row = zone_row(connection, name, lock=True)
        if check:
            check(shown(Zone, row))
        zones.delete_zone(connection, name)


def count_bids(context: Context, name: str) -> int:
    with context.database.read() as connection:
        zone_row(connection, name)
        return browsing.count_bids(connection, name)


def get_status(context: Context, name: str) -> ZoneStatus:
    with context.database.read() as connection:
        return zone_status(connection, name, context.clock(), context.public_url)


def zone_row(connection: Connection, name: str, *, lock: bool = False) -> Values:
    if (row := zones.read_zone(connection, name, lock=lock)) is None:
        raise UnknownZone(name)
    return row


def _columns_and_options(values: Values) -> tuple[dict[str, Any], _Options]:
    columns = {name: value for name, value in values.items() if name not in _Options.model_fields}
    return columns, validated(_Options, values)


def _changed_columns(row: Values, typed: Values) -> dict[str, Any]:
    if typed.keys() == {"paused"} and isinstance(typed["paused"], bool):
        return dict(typed)  # Its ads can be taken off the air whatever is wrong with a zone.
    zone = typed_zone(row, typed)
    if zone.name != row["name"]:
        raise bad_fields({"name": "name cannot change, since pasted tags use it. Copy the zone instead."})
    return {column: value for column, value in zone if column in typed and value != row[column]}


def _follow_slots(connection: Connection, zone: str, old: int, new: int, keep_shares: bool) -> list[str]:
    """Scales the frequencies if asked to. Returns a warning for each guarantee whose share changes."""
    book = load_book_leniently(connection, zone)
    rows = [row for row in bids.read_bids(connection, zone) if isinstance(row["frequency"], int)]
    frequencies = {
        row["id"]: max(1, (2 * row["frequency"] * new + old) // (2 * old))
        if keep_shares
        else row["frequency"]
        for row in rows
    }
    if keep_shares:
        bids.update_bids(connection, {bid_id: {"frequency": slots} for bid_id, slots in frequencies.items()})
    remedy = "Choose slots that divide evenly." if keep_shares else "Set slots back, then keep the shares."
    return [
        f"The share of guaranteed bid {quoted(bid.name)} goes from {100 * bid.frequency / old:.4g}% to "
        f"{100 * frequencies[bid.id] / new:.4g}%. {remedy}"
        for bid in book.bids
        if bid.kind == "guaranteed"
        and bid.frequency
        and Fraction(bid.frequency, old) != Fraction(frequencies.get(bid.id, 0), new)
    ]


def _keep_worths(connection: Connection, zone: str, now: datetime) -> list[str]:
    """Restates each price per horizon that was agreed, before the horizons change. Returns what it did."""
    book = load_book_leniently(connection, zone, recently(now))
    agreed = [bid for bid in book.bids if bid.kind == "guaranteed"] + book.unbooked
    prices = {
        bid: same_worth_by_calendar(bid, book.zone, now)
        for bid in agreed
        if bid.price and bid.price_per == "horizon"
    }
    bids.update_bids(
        connection, {bid.id: {"price": price, "price_per": unit} for bid, (price, unit) in prices.items()}
    )
    return [
        f"The price of {quoted(bid.name)} is now {price:,.2f} a {unit}, so that it is worth what it was."
        for bid, (price, unit) in prices.items()
    ]
