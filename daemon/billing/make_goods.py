"""Making good: the credit of posted days is waived, and the time that they missed airs for free."""

import math
from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from bannerd.daemon.billing.bills import bill_of
from bannerd.daemon.billing.changes import SaleEditor, SoldLine
from bannerd.daemon.billing.corrections import in_open_month
from bannerd.daemon.billing.credits import Promise
from bannerd.daemon.billing.sponsors import SponsorNames
from bannerd.daemon.book import LONGEST_PRICED_DAYS, StoredBid
from bannerd.daemon.calendar import DAY, LAST_DAY, days_from, length
from bannerd.daemon.errors import Refusal, bad_fields
from bannerd.db.billing import ledger
from bannerd.db.billing.ledger import LedgerRow
from bannerd.db.history.identities import read_identity

_NOTHING = Decimal("0.00")


def make_good(
    editor: SaleEditor, month: date | None, first_day: date | None
) -> tuple[list[StoredBid], list[str]]:
    """Waives the sale's credit, or one month's. Returns the free bids to add, and sentences that say so.

    Each free bid still has the id of the line whose time it makes up. The free bids begin on `first_day`, or
    else on the day after the sale ends.
    """
    editor.refuse_goals("To deliver the views that are missing, give it a later last day.")
    first_day = first_day or _day_after(editor)
    if first_day <= editor.today:
        fault = f"first_day is {first_day}, but free airtime takes whole days. Give one after {editor.today}."
        raise bad_fields({"first_day": fault})
    editor.require_coming("first_day", first_day)
    rows = editor.entries().settled
    due_before = _due(editor)
    free: list[SoldLine] = []
    corrected: list[int] = []
    for line in editor.lines:
        repricing = editor.repricing(line.bid.id, rows)
        if missed := _credited_days(editor, repricing.own_rows, month):
            _waive(editor, missed)
            free.append(_free_line(line, sum(map(_missed_intervals, missed), Fraction(0)), first_day))
            if repricing.corrections and repricing.corrections[-1]["price"] == line.bid.price:
                corrected.append(line.bid.id)  # That correction has changed the credit too.
    if not free:
        when = f" in {month:%B %Y}" if month else ""
        raise Refusal(
            409, f"It has no credit{when} to make good. A day's credit counts once the day is over."
        )
    if editor.deal and editor.deal.together:
        free = [_in_step(line, free) for line in free]
    editor.adjust_to_prices(corrected, "A credit at the corrected price was made good")
    said = [f"A credit of {editor.amount(_due(editor) - due_before)} is waived."]
    places = defaultdict(set)
    for bid, zone in free:
        share = 100 * (bid.frequency or 0) / zone.slots
        when = f"from {bid.first_day} to {bid.last_day}, {share:.3g}% of the time"
        places[when].add(zone.title or zone.name)
    said += (f"It airs for free in {', '.join(sorted(zones))} {when}." for when, zones in places.items())
    return [line.bid for line in free], said


def _due(editor: SaleEditor) -> Decimal:
    return sum((month.due for month in bill_of(editor.connection, editor.sale, editor.now).months), _NOTHING)


def _day_after(editor: SaleEditor) -> date:
    """Returns the day after the sale's last day, or tomorrow if the sale is over or has no end."""
    ends = (bid.last_day for bid, _zone in editor.lines if (bid.last_day or LAST_DAY) < LAST_DAY)
    return max([editor.today, *filter(None, ends)]) + DAY


def _credited_days(editor: SaleEditor, rows: list[LedgerRow], month: date | None) -> list[LedgerRow]:
    """Returns the posted days that have a credit, and no waiver yet."""
    zones = {zone_id: read_identity(editor.connection, zone_id) for zone_id in {row.zone_id for row in rows}}
    waived = {row.day for row in rows if row.kind == "waiver"}
    return [
        row
        for row in rows
        if row.kind == "day"
        and row.credit > 0
        and row.day not in waived
        and row.day <= (zones[row.zone_id].posted_through or date.min)
        and month in (None, row.day.replace(day=1))
    ]


def _waive(editor: SaleEditor, days: list[LedgerRow]) -> None:
    """Adds an empty waiver for each day, and notes a late fact. `late_changes` then fills in the amount."""
    for row in SponsorNames.read(editor.connection).in_rows(days):
        empty = replace(row, sold=_NOTHING, credit=_NOTHING, promised=None, delivered=0, owed=0, promise=None)
        waiver = in_open_month(replace(empty, kind="waiver"), editor.books.closed_through)
        ledger.insert_rows(editor.connection, [waiver])
        ledger.note_late_fact(editor.connection, row.zone_id, row.day)


def _missed_intervals(row: LedgerRow) -> Fraction:
    """Returns the same part of the day's promised intervals as its credit is of its `sold`."""
    stints = Promise.of_json(row.promise).stints if row.promise else []
    owed = sum(one.intervals_in([(one.start, one.end)]) for one in stints if one.earned is not None)
    return Fraction(owed or row.promised or 0) * Fraction(row.credit) / Fraction(max(row.sold, row.credit))


def _free_line(line: SoldLine, intervals: Fraction, first_day: date) -> SoldLine:
    """Returns a free copy of the line that gives these intervals, in the fewest days at the least share."""
    free = {"kind": "guaranteed", "price": _NOTHING, "price_per": "flight", "paused": False}
    bid, zone = line.bid.model_copy(update=free | {"first_day": first_day, "last_day": None}), line.zone
    timing, seconds, most = bid.timing(zone), 0, min(bid.frequency or 1, zone.slots)
    for day in days_from(first_day, first_day + LONGEST_PRICED_DAYS * DAY):
        seconds += length(timing.ranges(timing.start_of(day), timing.start_of(day + DAY)))
        cycles = Fraction(seconds, zone.slots * zone.interval_seconds)
        if cycles and cycles * most >= intervals:
            share = {"last_day": day, "frequency": math.ceil(intervals / cycles) or 1}
            return SoldLine(bid.model_copy(update=share), zone)
    fault = f"first_day is {first_day}, but its hours in {zone.name} do not come after that. Edit them first."
    raise bad_fields({"first_day": fault}, 409)


def _in_step(line: SoldLine, lines: list[SoldLine]) -> SoldLine:
    """Returns a roadblock's free line with the most days and the greatest share of any on its page."""
    beside = [bid for bid, zone in lines if zone.page and zone.page == line.zone.page] or [line.bid]
    terms = {
        "last_day": max(bid.last_day or LAST_DAY for bid in beside),
        "frequency": max(bid.frequency or 1 for bid in beside),
    }
    return SoldLine(line.bid.model_copy(update=terms), line.zone)
