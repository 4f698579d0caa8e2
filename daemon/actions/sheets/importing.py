"""Imports a spreadsheet: reads it, merges it with the stored bids and deals, and writes the changes."""

import gc
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import datetime
from functools import partial

from bannerd.daemon import selling
from bannerd.daemon.actions.bids import checked_bid
from bannerd.daemon.actions.billing.bills import previewing
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.goals import Reserves
from bannerd.daemon.actions.sheet_merging import Update, ZoneMerge
from bannerd.daemon.actions.sheets.deals import DealMerge, give_own_deals
from bannerd.daemon.actions.sheets.report import ImportReport, report_of
from bannerd.daemon.book import Bid, UnknownZone, load_zone
from bannerd.daemon.errors import Refusal, quoted
from bannerd.daemon.selling import keeping_pages_sound, load_deals, percent, takeover_cost
from bannerd.daemon.sheets import Destination, Findings, Hints, Order, OrderSheet, flag_name, open_sheet
from bannerd.db import Connection
from bannerd.db.rows import Row
from bannerd.db.sales import bulk_bids, deals
from bannerd.db.sales.bids import read_bids
from bannerd.db.sales.zones import zone_names

_UPLOADS = {
    "image_hash": "image",
    "narrow_image_hash": "narrow image",
    "video_hash": "video",
    "zip_hash": "zip",
}


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pauses the garbage collector, which would search an import's million objects for cycles in vain."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_collector_paused()
def import_sheet(
    context: Context, zone: str | None, content: bytes, filename: str, hints: Hints, dry_run: bool
) -> ImportReport:
    """Imports all of a file or nothing. Without a zone, each row goes to the zone that it names.

    Bids and columns that the file lacks stay as they are. An empty cell empties its field.
    """
    with context.database.read() as connection:
        names = zone_names(connection)
    if zone is not None and zone not in names:
        raise UnknownZone(zone)
    sheet = open_sheet(content, filename, hints, names)
    zones_of_rows = sheet.zones_of_rows(names, zone)
    with context.database.read() as connection:
        zones = [
            load_zone(connection, name) for name in ([zone] if zone else sorted({*zones_of_rows.values()}))
        ]
    destinations = {one.name: Destination(one.slots, one.width, one.direction == "row") for one in zones}
    orders = sheet.orders(destinations, zones_of_rows)
    # The slow part comes before the write, which on SQLite locks everyone else out.
    with context.database.read() as connection:
        merges = [ZoneMerge(one, read_bids(connection, one.name), sheet.findings) for one in zones]
        _name_and_size(sheet, orders, merges)
        stored_deals = deals.read_deals(connection)
        booked = give_own_deals(connection, orders, merges, (row["name"] for row in stored_deals))
        _say_what_is_booked(booked, sheet.findings)
        _reserve_for_goals(Reserves(connection, context.clock()), sheet, orders, merges)
        deal_merge = DealMerge(stored_deals, orders, sheet.findings)
        _merge(context, connection, sheet, orders, merges)
        warnings = sheet.findings.warnings + _sale_warnings(connection, merges, deal_merge, context.clock())
    has_changes = deal_merge.added or deal_merge.updated or any(one.added or one.updated for one in merges)
    is_tied = any(deal.together or deal.takeover for deal in deal_merge.deals.values())
    if has_changes and (is_tied or not dry_run):  # Only writing shows whether roadblocks and takeovers hold.
        with previewing(context) if dry_run else nullcontext(context) as target:
            with target.database.write() as connection, keeping_pages_sound(connection, context.clock()):
                _write(connection, merges, deal_merge)
            warnings += _takeover_costs(target, merges, deal_merge)
    return report_of(sheet, merges, deal_merge, booked, warnings, zone=zone, dry_run=dry_run)


def _by_zone(orders: list[Order]) -> defaultdict[str, list[Order]]:
    by_zone = defaultdict(list)
    for order in orders:
        by_zone[order.zone].append(order)
    return by_zone


def _name_and_size(sheet: OrderSheet, orders: list[Order], merges: list[ZoneMerge]) -> None:
    """Decides which stored bid each row is. If the file has no sizes, a new bid fills its zone."""
    by_zone = _by_zone(orders)
    for merge in merges:
        zone = merge.zone
        merge.name_flights(by_zone[zone.name], sheet.columns["name"] is sheet.columns.get("advertiser"))
        if sheet.choice.goals_are_guessed:
            _drop_estimates(sheet, by_zone[zone.name], merge)
        new = [order for order in by_zone[zone.name] if not merge.stored(order)]
        if not new:
            continue
        if not (sheet.has_sizes or sheet.unread_sizes):
            said = f"a new bid fills the whole zone {quoted(zone.name)}, {zone.width} × {zone.height}"
            sheet.findings.note(f"The file gives no sizes, so {said}.", kind="zones that a bid fills")
            for order in new:
                order.values["width" if zone.direction == "row" else "height"] = zone.room
        sheet.require_terms(new, is_for_zones=True)


def _drop_estimates(sheet: OrderSheet, orders: list[Order], merge: ZoneMerge) -> None:
    """Drops the views of each row that is sold by its share, where "Impressions" is only an estimate."""
    for order in orders:
        row, values = merge.stored(order), order.values
        is_by_share = values.get("frequency") or (row and not row["views_goal"])
        if not (views := values.pop("views_goal", None)):
            continue
        if is_by_share and values.get("price_per") != "thousand":
            flag = f'--column "{flag_name(sheet.columns["views_goal"])}=views_goal"'
            said = f"It is sold by its share. To promise its {views:,} views instead, give {flag}."
            sheet.findings.warn(said, order.line, "views that are not promised")
        else:
            values["views_goal"] = views


def _reserve_for_goals(
    reserves: Reserves, sheet: OrderSheet, orders: list[Order], merges: list[ZoneMerge]
) -> None:
    """Gives each row with a goal of views the share that it needs, unless the file gives one."""
    by_zone = {merge.zone.name: merge for merge in merges}
    for order in orders:
        merge, values = by_zone[order.zone], order.values
        row = merge.stored(order)
        if not (goal := values.get("views_goal", row.get("views_goal"))):
            continue
        terms = {field: value for field, value in values.items() if field in Bid.model_fields}
        if row and not terms.get("frequency"):
            terms.pop("frequency", None)  # An empty cell keeps the share that was worked out before.
        try:
            completed = reserves.completed(merge.zone, row, terms)
        except Refusal as error:
            completed = {"frequency": 1}
            for field, said in error.fields.items():
                sheet.findings.fault_of_field(order.line, field, said)
        if not terms.get("frequency") and completed["frequency"] != row.get("frequency"):
            share = percent(completed["frequency"] / merge.zone.slots)
            sheet.findings.note(f"Its goal of {goal:,} views reserves {share}.", order.line, "goals of views")
        values |= completed


def _say_what_is_booked(lines: set[int], findings: Findings) -> None:
    if len(lines) == 1:
        findings.note("It is guaranteed, as a deal of its own.", min(lines))
    elif lines:
        findings.note(f"{len(lines):,} rows are guaranteed, each as a deal of its own.")


def _merge(
    context: Context, connection: Connection, sheet: OrderSheet, orders: list[Order], merges: list[ZoneMerge]
) -> None:
    """Checks each order and lays it over its stored bid. Raises a UserError that lists every bad row."""
    by_zone = _by_zone(orders)
    sheet.require_unique_names(orders)
    if not sheet.columns.keys().isdisjoint(_UPLOADS):
        _drop_unknown_uploads(connection, orders, sheet.findings)
    check = partial(checked_bid, connection, public_url=context.public_url)
    for merge in merges:
        merge.take(by_zone[merge.zone.name], check, merge.zone.day_of(context.clock()))
        merge.warn_of_struck_bids()
    sheet.findings.raise_faults()


def _drop_unknown_uploads(connection: Connection, orders: list[Order], findings: Findings) -> None:
    """Drops the uploads that this database lacks, with a warning. An export holds only their hashes."""
    known = bulk_bids.upload_hashes(connection)
    for line, _zone, values, *_ in orders:
        for field, what in _UPLOADS.items():
            if values.get(field) and values[field] not in known:
                findings.warn(
                    f"Its {what} is not in this database. Upload it again.", line, "missing uploads"
                )
                del values[field]


def _sale_warnings(
    connection: Connection, merges: list[ZoneMerge], deal_merge: DealMerge, now: datetime
) -> list[str]:
    warnings = []
    books = {merge.zone.name: merge.book(deal_merge.deals) for merge in merges}
    for merge in merges:
        names = {bid.name for bid in merge.taken}
        said = selling.sale_warnings(connection, books[merge.zone.name], now, names, books)
        warnings += [f"Zone {quoted(merge.zone.name)}: {one}" for one in said] if len(merges) > 1 else said
    return warnings


def _takeover_costs(context: Context, merges: list[ZoneMerge], deal_merge: DealMerge) -> list[str]:
    """Returns a warning of who loses by each booked takeover that the file has a line of."""
    named = (
        deal_merge.deals[name] for name in {bid.deal for merge in merges for bid in merge.taken if bid.deal}
    )
    if not (names := [deal.name for deal in named if deal.takeover and deal.state == "booked"]):
        return []
    with context.database.read() as connection:
        takeovers = load_deals(connection, deals.read_named_deals(connection, names))
        costs = {one.name: takeover_cost(connection, one, context.clock()) for one in takeovers}
    return [f"Deal {quoted(name)}: {cost}" for name, cost in sorted(costs.items()) if cost]


def _write(connection: Connection, merges: list[ZoneMerge], deal_merge: DealMerge) -> None:
    """Stores the changes. Only changed fields are written, so an edit made meanwhile to another is kept."""
    deals.lock_zones(connection, [merge.zone.name for merge in merges])
    deals.insert_deals(connection, [deal.model_dump() for deal in deal_merge.added])
    for update in deal_merge.updated:
        deals.update_deal(connection, update.name, _new_values(update))
    for merge in merges:
        by_fields: defaultdict[tuple[str, ...], dict[int, Row]] = defaultdict(dict)
        for bid_id, update in merge.updated.items():
            by_fields[tuple(update.changes)][bid_id] = _new_values(update)
        for rows in by_fields.values():
            bulk_bids.update_many(connection, rows)
        given = set().union(*(bid.model_fields_set for bid in merge.added))
        fields = [field for field in Bid.model_fields if field in given]
        new = [{field: getattr(bid, field) for field in fields} for bid in merge.added]
        bulk_bids.insert_many(connection, merge.zone.name, new)


def _new_values(update: Update) -> Row:
    return {field: change.new for field, change in update.changes.items()}
