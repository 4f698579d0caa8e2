"""Reading, changing and copying zones."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from math import lcm
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from bannerd.daemon.actions.billing.bills import previewing
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import Precondition, Values, shown, typed_zone, validated
from bannerd.daemon.book import (
    CLOCK,
    Bid,
    StoredBid,
    UnknownZone,
    Zone,
    bids_as_typed,
    lenient_zone,
    load_book_leniently,
    name_key,
    recently,
    same_worth_by_calendar,
)
from bannerd.daemon.errors import Refusal, bad_fields, quoted
from bannerd.daemon.selling import clash_warnings, keeping_pages_sound
from bannerd.daemon.status import ZoneStatus, count, zone_status
from bannerd.db import Connection
from bannerd.db.history import identities
from bannerd.db.sales import bids, browsing, zones
from bannerd.db.sales.creatives import copy_creatives

# With a multiple of 120 slots, 5%, 12.5% and a third are whole numbers of them. With 24, the last two are.
_ROUND_NUMBERS_OF_SLOTS = (120, 24)
_MATCH = " `--match-page`, or match_page, gives them one clock and keeps the shares."


@dataclass(frozen=True)
class SavedZone:
    zone: dict[str, Any]
    warnings: list[str] = field(default_factory=list)


class _Options(BaseModel):
    """What a request may hold beside a zone's columns."""

    keep_shares: bool = False
    match_page: bool = False
    """Whether to give the zones of its page one clock, and keep their bids' shares."""
    dry_run: bool = False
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
    """Stores and returns a new zone.

    A zone that joins a page takes the page's clock for each setting that is not given. With `match_page`, the
    page's clock also replaces the settings that are given.
    """
    options = _columns_and_options(values)[1]
    if options.dry_run:
        raise bad_fields({"dry_run": "dry_run is only for changing a zone. Leave it out."})
    with context.database.write() as connection, keeping_pages_sound(connection, context.clock(), _MATCH):
        if mates := _zones_on(connection, values.get("page")):
            given = {name: value for name, value in values.items() if value is not None}
            clock = mates[0].model_dump(include={*CLOCK, "page"})
            values = given | clock if options.match_page else clock | given | {"page": mates[0].page}
        zone = new_zone(values)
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
            continue  # That many slots would last longer than a horizon.
    return typed_zone({}, columns | {"slots": spots})


def insert_zone(connection: Connection, zone: Zone) -> None:
    if zones.read_zone(connection, zone.name):
        fault = f"name is {quoted(zone.name)}, but a zone of that name exists. Choose another."
        raise bad_fields({"name": fault}, 409)
    zones.insert_zone(connection, zone.model_dump())


def edit_zone(context: Context, name: str, changes: Values, check: Precondition | None = None) -> SavedZone:
    """Changes the given fields, and returns the zone with warnings.

    With `keep_shares`, a change of `slots` changes the bids' frequencies in proportion. With `match_page`, a
    zone that joins a page takes the page's clock, and a changed clock is given to all zones of the page.
    """
    columns, options = _columns_and_options(changes)
    if options.loop_minutes is not None:
        raise bad_fields({"loop_minutes": "loop_minutes is only for a new zone. Give slots."})
    if options.dry_run:
        with previewing(context) as trial:
            return edit_zone(trial, name, {**changes, "dry_run": False}, check)
    now = context.clock()
    with context.database.write() as connection, keeping_pages_sound(connection, now, _MATCH):
        row = zone_row(connection, name, lock=True)
        if check:
            check(shown(Zone, row))
        changed = _changed_columns(row, columns)
        mates = [one for one in _zones_on(connection, changed.get("page", row["page"])) if one.name != name]
        if mates and "page" in changed:
            changed["page"] = mates[0].page
        matches = options.match_page and mates and not changed.keys().isdisjoint({*CLOCK, "page"})
        clock = _clock_for_all(connection, row, changed, mates) if matches else {}
        keeps_shares = options.keep_shares or bool(matches)
        warnings = _change(connection, row, {**changed, **clock}, keeps_shares, now)
        for mate in mates if clock else ():
            warnings += _change(connection, zone_row(connection, mate.name), clock, True, now)
        if changed.get("page") and not (book := load_book_leniently(connection, name, recently(now))).fault:
            warnings += clash_warnings(connection, book, now)
        return SavedZone(shown(Zone, zone_row(connection, name)), warnings)


def list_pages(context: Context) -> dict[str, list[str]]:
    """Returns the names of each page's zones."""
    with context.database.read() as connection:
        return {page: [row["name"] for row in rows] for page, rows in zones.read_pages(connection).items()}


def _zones_on(connection: Connection, page: object) -> list[Zone]:
    """Returns the readable zones of a page, however its name is spelled."""
    if not (key := name_key(page) if isinstance(page, str) else ""):
        return []
    pages = zones.read_pages(connection)
    rows = pages.get(f"{page}".strip()) or next((pages[one] for one in pages if name_key(one) == key), [])
    return [zone for zone, fault in map(lenient_zone, rows) if not fault]


def _clock_for_all(connection: Connection, row: Values, changed: Values, mates: list[Zone]) -> dict[str, Any]:
    """Returns the clock that a zone and the other zones of its page are to share.

    The page's slots may be multiplied, so that each guarantee of a joining zone keeps its exact share.
    """
    base = mates[0].model_dump() if "page" in changed else row
    clock = {name: changed.get(name, base[name]) for name in CLOCK}
    if "slots" not in changed:
        book = load_book_leniently(connection, row["name"])
        promised = [bid for bid in book.bids if bid.kind == "guaranteed"] + book.unbooked
        exact = lcm(
            clock["slots"], *(Fraction(bid.frequency or 0, book.zone.slots).denominator for bid in promised)
        )
        with suppress(Refusal):  # That many slots may last longer than a horizon.
            clock["slots"] = typed_zone(row, clock | {"slots": exact}).slots
    typed_zone(row, clock)
    return clock


def _change(
    connection: Connection, row: Values, values: Values, keep_shares: bool, now: datetime
) -> list[str]:
    """Stores those of a zone's values that differ, and returns the warnings."""
    name = row["name"]
    changed = {column: value for column, value in values.items() if value != row[column]}
    warnings = []
    if "slots" in changed:
        warnings = _follow_slots(connection, name, row["slots"], changed["slots"], keep_shares)
    if "horizon_cron" in changed:
        warnings += _keep_worths(connection, name, now)
    if changed:
        zones.update_zone(connection, name, changed)
    return warnings


def delete_zone(context: Context, name: str, check: Precondition | None = None) -> None:
    """Deletes the zone with its bids. Its plans, delivery and edits stay."""
    with context.database.write() as connection:
        row = zone_row(connection, name, lock=True)
        if check:
            check(shown(Zone, row))
        zones.delete_zone(connection, name)


class ZoneCopyValues(BaseModel):
    """Without `keep_prices`, the copies of bids are free, so that nobody is billed twice."""

    model_config = ConfigDict(extra="forbid")

    name: str
    title: str | None = None
    keep_prices: bool = False


def copy_zone(context: Context, source: str, values: Values) -> SavedZone:
    """Copies a zone, so that some of its screens can be sold apart.

    The copy gets the zone's settings, tags, bids and designs, but not its title, page or screens.
    """
    wanted = validated(ZoneCopyValues, values)
    with context.database.write() as connection:
        zone = typed_zone(
            zone_row(connection, source),
            {"name": wanted.name, "title": wanted.title, "replan": False, "page": None},
        )
        insert_zone(connection, zone)
        originals, unreadable = bids_as_typed(connection, source)
        free = set() if wanted.keep_prices else {bid.id for bid in originals if bid.price}
        _copy_bids(connection, source, zone.name, originals, free)
    warnings = [f"Bid {quoted(bid.name)} was left out: {bid.reason}" for bid in unreadable]
    if free:
        warnings.append(f"{count(len(free), 'bid')} came free of charge, so that no sponsor pays twice.")
    return SavedZone(shown(Zone, zone.model_dump()), warnings)


def _copy_bids(
    connection: Connection, source: str, zone: str, originals: list[StoredBid], free: set[int]
) -> None:
    columns = set(Bid.model_fields)
    rows = [bid.model_dump(include=columns) | ({"price": 0} if bid.id in free else {}) for bid in originals]
    bids.insert_bids(connection, zone, rows)
    with_designs = browsing.ids_of_bids_with_designs(connection, source)
    for bid in originals:
        if bid.id in with_designs and (copy_id := browsing.bid_id_by_name(connection, zone, bid.name)):
            copy_creatives(connection, bid.id, copy_id)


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
    """Restates agreed prices per horizon by the day, week or month, and returns a warning for each.

    Call it before the zone's horizons change, so that those sales stay worth the same.
    """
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
