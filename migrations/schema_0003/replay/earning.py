"""What a bid earns: its price, spread evenly by the wall clock over the time that it selects in a unit."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from zoneinfo import ZoneInfo

from bannerd.daemon.book.bid import Bid, PricePer
from bannerd.daemon.book.money import to_cents
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import cron, days
from bannerd.daemon.calendar.days import DAY, DAY_SECONDS
from bannerd.daemon.calendar.spans import Range, Span, moment_of
from bannerd.daemon.calendar.timing import Timing

Progress = tuple[Fraction, Fraction]
"""How much of a price is earned at the start of some time, and at its end. A whole unit is 1."""

_ZERO = Fraction(0)
# Both a week and a month of the calendar begin on this day.
_A_FIRST_MONDAY = date(2001, 1, 1)


@dataclass(frozen=True)
class Balance:
    """How much of a unit's price was `earned` when the terms changed. The rest is spread from `since` on."""

    since: datetime
    earned: Fraction


def earnings(
    bid: Bid, zone: Zone, span: Span, horizon: Span | None = None, balance: Balance | None = None
) -> Fraction:
    """What the bid earns in this time if it runs whenever it may. Without a price, that is 0."""
    return sum((after - before for before, after in _totals(bid, zone, span, horizon, balance)), _ZERO)


def earnings_to_the_cent(
    bid: Bid, zone: Zone, span: Span, horizon: Span | None = None, balance: Balance | None = None
) -> Decimal | None:
    """The same in cents. The running total is what is rounded, so the parts of a price add up to it."""
    if bid.price is None:
        return None
    totals = _totals(bid, zone, span, horizon, balance)
    return sum((to_cents(after) - to_cents(before) for before, after in totals), Decimal("0.00"))


def unit_at(bid: Bid, zone: Zone, second: int) -> tuple[date, date]:
    """The first and last day of the day, week, month or flight that its price is for at this Unix second."""
    timing = bid.timing(zone)
    return _unit_around(timing.day_at(moment_of(second)), bid.price_per, timing)


def _totals(
    bid: Bid, zone: Zone, span: Span, horizon: Span | None, balance: Balance | None
) -> list[tuple[Fraction, Fraction]]:
    """For each unit that the time touches, what it has earned before that time and after it."""
    if not bid.price:
        return []
    price, timing, (start, end) = Fraction(bid.price), bid.timing(zone), span.unix
    totals = []
    if balance:
        since = int(balance.since.timestamp())
        unit = unit_at(bid, zone, since)
        passed, *marks = (_passed(timing, *unit, max(since, moment)) for moment in (since, start, end))
        rate = max(_ZERO, price - balance.earned) / (1 - passed) if passed < 1 else _ZERO
        before, after = (balance.earned + rate * (mark - passed) for mark in marks)
        totals.append((before, after))
        start = end if bid.price_per == "flight" else max(start, timing.start_of(unit[1] + DAY))
    progress = _progress(timing, bid.price_per, zone.horizon_cron, start, end, horizon)
    return totals + [(price * before, price * after) for before, after in progress]


def _passed(timing: Timing, first: date, last: date, moment: int) -> Fraction:
    """The part of a unit that is earned before this moment."""
    whole = _selected_on_days(_ignoring_flight(timing, first), first, last)
    return Fraction(_selected_until(timing, first, last, moment), whole) if whole else Fraction(1)


@lru_cache(maxsize=65_536)
def _progress(
    timing: Timing, unit: PricePer, horizon_cron: str, start: int, end: int, horizon: Span | None
) -> list[Progress]:
    flight = timing.flight()
    start, end = max(start, flight[0]), min(end, flight[1] + 2 * DAY_SECONDS)
    if start >= end:
        return []
    if unit == "horizon":
        units = _progress_by_horizon(timing, horizon_cron, start, end, horizon)
    else:
        units = (_progress_on_days(timing, *one, start, end) for one in _units(timing, unit, start, end))
    return [(before, after) for before, after in units if before != after]


def _units(timing: Timing, unit: PricePer, start: int, end: int) -> Iterator[tuple[date, date]]:
    """The first and last days of the units that may run in this time."""
    timezone, (first_day, last_day) = ZoneInfo(timing.timezone), _flight_days(timing)
    day = max(days.day_at(start, timezone) - DAY, first_day)
    while day <= min(days.day_at(end - 1, timezone), last_day):
        first, last = _unit_around(day, unit, timing)
        yield first, last
        day = last + DAY


def _unit_around(day: date, unit: PricePer, timing: Timing) -> tuple[date, date]:
    """Weeks and months count from the first day, or are the calendar's without one."""
    origin = timing.first_day or _A_FIRST_MONDAY
    if unit == "week":
        first = day - (day - origin).days % 7 * DAY
        return first, first + 6 * DAY
    if unit == "month":
        months = 12 * (day.year - origin.year) + day.month - origin.month
        months -= days.add_months(origin, months) > day
        return days.add_months(origin, months), days.add_months(origin, months + 1) - DAY
    return _flight_days(timing) if unit == "flight" else (day, day)


def _flight_days(timing: Timing) -> tuple[date, date]:
    return max(timing.first_day or date.min, days.FIRST_DAY), min(timing.last_day or date.max, days.LAST_DAY)


def _progress_on_days(timing: Timing, first: date, last: date, start: int, end: int) -> Progress:
    """The unit is all of these days, also those that the flight leaves out."""
    whole = _selected_on_days(_ignoring_flight(timing, first), first, last) or 1
    before, after = (_selected_until(timing, first, last, moment) for moment in (start, end))
    return Fraction(before, whole), Fraction(after, whole)


def _progress_by_horizon(
    timing: Timing, horizon_cron: str, start: int, end: int, horizon: Span | None
) -> Iterator[Progress]:
    """A horizon made of whole days also holds the hours that its last night reaches into the next."""
    timezone = ZoneInfo(timing.timezone)
    edges = cron.firings_around(horizon_cron, timezone, start, end)
    if horizon and horizon.unix[0] <= start and end <= horizon.unix[1] and list(horizon.unix) != edges:
        yield _progress_within(timing, horizon.unix, start, end, horizon)
    elif _are_midnights(edges, timezone):
        edges = cron.firings_around(horizon_cron, timezone, max(0, edges[0] - 1), end)
        firsts = [days.day_at(edge, timezone) for edge in edges]
        for first, following in pairwise(firsts):
            yield _progress_on_days(timing, first, following - DAY, start, end)
    else:
        yield from _progress_by_short_horizons(timing, edges, start, end)


def _are_midnights(edges: list[int], timezone: ZoneInfo) -> bool:
    return all(days.day_at(edge - 1, timezone) != days.day_at(edge, timezone) for edge in edges)


def _progress_by_short_horizons(timing: Timing, edges: list[int], start: int, end: int) -> Iterator[Progress]:
    """Those that it runs in throughout are only counted, since a month may have a million."""
    partial: set[Range] = set()
    for since, until in timing.ranges(start, end):
        first, last = bisect_right(edges, since) - 1, bisect_left(edges, until) - 1
        partial |= {(edges[first], edges[first + 1]), (edges[last], edges[last + 1])}
        yield _ZERO, Fraction(max(0, last - first - 1))
    for horizon in partial:
        yield _progress_within(timing, horizon, max(start, horizon[0]), min(end, horizon[1]), None)


def _progress_within(timing: Timing, unit: Range, start: int, end: int, horizon: Span | None) -> Progress:
    def selected(timing: Timing, until: int) -> int:
        return sum(run.wall_time for run in timing.runs(unit[0], until, horizon))

    whole = selected(replace(timing, first_day=None, last_day=None), unit[1]) or 1
    return Fraction(selected(timing, start), whole), Fraction(selected(timing, end), whole)


def _ignoring_flight(timing: Timing, first: date) -> Timing:
    """A flight's first day keeps time that would else belong to the night before, so that day stays."""
    return replace(timing, first_day=first if timing.first_day == first else None, last_day=None)


def _selected_until(timing: Timing, first: date, last: date, moment: int) -> int:
    """The wall time in half seconds that belongs to these days of the flight, and is before `moment`."""
    timezone, flight = ZoneInfo(timing.timezone), _flight_days(timing)
    first, last = max(first, flight[0]), min(last, flight[1])
    open_day = max(first, days.day_at(moment, timezone) - DAY)  # Earlier days have ended, nights and all.
    whole_days = _selected_on_days(_ignoring_flight(timing, first), first, min(last, open_day - DAY))
    if open_day > last:
        return whole_days
    since = int(days.start_of_day(open_day, timezone).timestamp())
    return whole_days + sum(r.wall_time for r in timing.runs(since, moment) if open_day <= r.day <= last)


@lru_cache(maxsize=65_536)
def _selected_on_days(timing: Timing, first: date, last: date) -> int:
    """The wall time in half seconds that belongs to these days."""
    if timing.round_the_clock or first > last:
        return 2 * DAY_SECONDS * max(0, (last - first).days + 1)
    start, end = Timing(timing.timezone, first, last).flight()
    return sum(run.wall_time for run in timing.runs(start, end + 2 * DAY_SECONDS) if first <= run.day <= last)
