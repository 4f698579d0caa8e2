"""What a bid earns in some time.

A price is for one unit: a horizon, day, week, month or flight. It is spread evenly, by the wall clock, over
the time that the bid's hours select in that unit. So at 30 a day with the hours 07:00-10:00, the time from
07:00 to 08:00 earns 10. After an edit, a `Balance` says how much of the running unit is earned already.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from bannerd.daemon.book.bid import Bid, PricePer
from bannerd.daemon.book.money import rounded
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import DAY, DAY_SECONDS, Range, Span, Timing, cron, days, moment_of

_Progress = tuple[Fraction, Fraction]
"""The part of a unit's price that is earned by the start of some time, and the part by its end."""

LONGEST_PRICED_DAYS = 3660
"""A flight price with hours is earned within this many days, since each day's hours must be added up."""

_ZERO = Fraction(0)
# Both a week and a month of the calendar begin on this day.
_A_FIRST_MONDAY = date(2001, 1, 1)


@dataclass(frozen=True)
class Balance:
    """How much of a price was `earned` by the Unix second `since`. The rest is spread over the time after it.

    For a flight, `earned` is money, `first_day` is the sale's first day in the ledger, and `last_day` is the
    flight's. For a day, week or month, `earned` is a part of the price, and the days are those of that unit.
    """

    price_per: PricePer
    since: int
    earned: Fraction
    first_day: date
    last_day: date
    ended: tuple[date, Fraction] | None = None
    """The last day of a flight that was edited after it was over, and what it had earned by then."""


class _UnitPart(NamedTuple):
    """Days of a unit that earn `weight` of its price, evenly over their `selected` half seconds."""

    first: date
    last: date
    weight: Fraction
    selected: int


def earnings(
    bid: Bid, zone: Zone, span: Span, horizon: Span | None = None, balance: Balance | None = None
) -> Fraction:
    """Returns what the bid earns in this time if it runs whenever it may. Without a price, that is 0."""
    return sum((after - before for before, after in _totals(bid, zone, span, horizon, balance)), _ZERO)


def rounded_earnings(
    bid: Bid,
    zone: Zone,
    span: Span,
    horizon: Span | None = None,
    balance: Balance | None = None,
    digits: int = 2,
) -> Decimal:
    """Returns the earnings as billed. The running total is rounded, so the parts of a price add up."""
    totals = _totals(bid, zone, span, horizon, balance)
    return sum(
        (rounded(after, digits) - rounded(before, digits) for before, after in totals), rounded(0, digits)
    )


def unit_at(bid: Bid, zone: Zone, second: int) -> tuple[date, date]:
    """Returns the first and last day of the day, week, month or flight that is running at this second."""
    timing = bid.timing(zone)
    return _unit_around(timing.day_at(moment_of(second)), bid.price_per, timing)


def earned_by(bid: Bid, zone: Zone, balance: Balance, second: int) -> Fraction:
    """Returns what `balance.earned` has grown to by this second. Before `since`, it is an estimate."""
    timing, is_flight = bid.timing(zone), balance.price_per == "flight"
    unit = _flight_days(timing) if is_flight else (balance.first_day, balance.last_day)
    then, now = (_passed(timing, balance.price_per, *unit, one) for one in (balance.since, second))
    if now <= then:
        return balance.earned * now / then if then else balance.earned
    whole = Fraction(bid.price or 0) if is_flight else Fraction(1)
    return balance.earned + max(_ZERO, whole - balance.earned) * (now - then) / (1 - then)


def untouched_balance(
    bid: Bid, zone: Zone, second: int, unit: tuple[date, date] | None = None
) -> Balance | None:
    """Returns the balance that `unit`, or else the running unit, has at this second if it is earned evenly.

    Returns None if the bid's hours select no time in the unit.
    """
    timing, unit = bid.timing(zone), unit or unit_at(bid, zone, second)
    if not _parts(timing, bid.price_per, *unit):
        return None
    return Balance(bid.price_per, second, _passed(timing, bid.price_per, *unit, second), *unit)


def whole_flight(bid: Bid, zone: Zone) -> Span | None:
    """Returns a time that holds all of the flight and its last night, or None without both days."""
    if not (bid.first_day and bid.last_day):
        return None
    start, end = bid.timing(zone).flight()
    return Span.of_unix(start, end + 2 * DAY_SECONDS)


def worth(bid: Bid, zone: Zone) -> Fraction | None:
    """Returns what the bid's whole flight earns, or None without both days."""
    flight = whole_flight(bid, zone)
    return earnings(bid, zone, flight) if flight else None


def same_worth_by_calendar(bid: Bid, zone: Zone, now: datetime) -> tuple[Decimal, PricePer]:
    """Returns the price for a day, week or month at which a bid priced per horizon would earn as it does."""
    horizon_days = zone.horizon_at(now).seconds / DAY_SECONDS
    unit: PricePer = "month" if horizon_days > 27 else "week" if horizon_days > 6 else "day"
    first_day = max(bid.first_day or date.min, zone.day_of(now))
    # Twelve months and 52 weeks both hold whole horizons of most lengths.
    last_day = days.add_months(first_day, 12) - DAY if unit == "month" else first_day + 363 * DAY
    year = bid.model_copy(update={"last_day": min(last_day, max(first_day, bid.last_day or last_day))})
    coming = Span.of_unix(*Timing(zone.timezone, first_day, last_day + DAY).flight())
    units = earnings(year.model_copy(update={"price": Decimal(1), "price_per": unit}), zone, coming)
    return rounded(earnings(year, zone, coming) / units if units else bid.price or 0, 2), unit


def part_of_monthly(amount: Decimal, bid: Bid, zone: Zone, span: Span | None = None) -> Fraction:
    """Returns the bid's part of an amount that is for the whole zone and a month, such as its list price.

    The part goes by size, share and time: half the height at a share of 25% for a month is an eighth. The
    time is `span`, or else the flight, or else one month. Months count as they do for a price.
    """
    if not (span := span or whole_flight(bid, zone)):
        first = min(bid.first_day or bid.last_day or _A_FIRST_MONDAY, days.LAST_DAY)
        month = bid.model_copy(update={"first_day": first, "last_day": days.add_months(first, 1) - DAY})
        return part_of_monthly(amount, month, zone)
    timing = bid.timing(zone)
    opening = Timing(zone.timezone, timing.first_day, zone_hours=zone.hours)
    months = sum(
        (
            part.weight * Fraction(_selected(timing, part.first, part.last, span.unix), part.selected)
            for month in _units(timing, "month", *span.unix)
            for part in _parts(opening, "month", *month)
        ),
        _ZERO,
    )
    return Fraction(amount) * Fraction(bid.size(zone) * (bid.frequency or 0), zone.room * zone.slots) * months


def _totals(
    bid: Bid, zone: Zone, span: Span, horizon: Span | None, balance: Balance | None
) -> list[tuple[Fraction, Fraction]]:
    """Returns, for each unit that the span touches, the money earned by the span's start and by its end."""
    if not bid.price:
        return []
    price, timing, (start, end) = Fraction(bid.price), bid.timing(zone), span.unix
    if bid.price_per == "thousand":  # It is worth its whole goal. What it bills follows its views.
        whole = price * (bid.views_goal or 0) / 1000
        progress = _progress(timing, "flight", zone.horizon_cron, start, end, horizon)
        return [(whole * before, whole * after) for before, after in progress]
    totals = []
    if balance and balance.price_per == bid.price_per:
        before, after = (earned_by(bid, zone, balance, second) for second in (start, end))
        if bid.price_per == "flight":
            return [(before, after)]
        totals.append((price * before, price * after))
        start = max(start, timing.start_of(balance.last_day + DAY))
    is_short = horizon and horizon.unix[1] - horizon.unix[0] < DAY_SECONDS // 2
    cached = _progress_in_short_horizons if is_short else _progress_in_long_horizons
    progress = cached(timing, bid.price_per, zone.horizon_cron, start, end, horizon)
    return totals + [(price * before, price * after) for before, after in progress]


@lru_cache(maxsize=2048)
def _passed(timing: Timing, unit: PricePer, first: date, last: date, second: int) -> Fraction:
    """Returns the part of a unit that lies before this second. Days before the flight count as passed."""
    return sum(
        (
            part.weight
            if timing.first_day and part.last < timing.first_day
            else part.weight * Fraction(_selected_until(timing, part.first, part.last, second), part.selected)
            for part in _parts(timing, unit, first, last)
        ),
        _ZERO,
    )


@lru_cache(maxsize=16_384)
def _parts(timing: Timing, unit: PricePer, first: date, last: date) -> list[_UnitPart]:
    """Returns the parts of a unit that select any time, whether or not the flight holds them.

    A month is split at the day number of the flight's first day. After a start on 15 January, the days from
    the 15th earn 17/31 in every month, and the days before it 14/31. So both a calendar month and the time
    from one 15th to the next earn exactly the price. A part that selects no time leaves all to the other.
    """
    if (last - first).days > LONGEST_PRICED_DAYS and not timing.round_the_clock:
        last = first + LONGEST_PRICED_DAYS * DAY
    weighted = [(first, last, Fraction(1))]
    if unit == "month" and (start := timing.first_day) and start.day > 1:
        split = first.replace(day=min(start.day, last.day))
        before = Fraction(start.day - 1, days.last_of_month(start).day)
        weighted = [(first, split - DAY, before), (split, last, 1 - before)]
    parts = [
        _UnitPart(since, until, weight, selected)
        for since, until, weight in weighted
        if (selected := _selected_on_days(_ignoring_flight(timing, since), since, until))
    ]
    return parts if len(parts) > 1 else [part._replace(weight=Fraction(1)) for part in parts]


def _progress(
    timing: Timing, unit: PricePer, horizon_cron: str, start: int, end: int, horizon: Span | None
) -> list[_Progress]:
    """Returns the progress of each unit that earns anything between these Unix seconds."""
    flight = timing.flight()
    start, end = max(start, flight[0]), min(end, flight[1] + 2 * DAY_SECONDS)
    if start >= end:
        return []
    if unit == "horizon":
        units = _progress_by_horizon(timing, horizon_cron, start, end, horizon)
    else:
        units = (
            _progress_on_days(timing, unit, *one, start, end) for one in _units(timing, unit, start, end)
        )
    return [(before, after) for before, after in units if before != after]


# A large book needs a large cache, which short horizons would fill within hours with periods that are over.
_progress_in_long_horizons = lru_cache(maxsize=65_536)(_progress)
_progress_in_short_horizons = lru_cache(maxsize=2048)(_progress)


def _units(timing: Timing, unit: PricePer, start: int, end: int) -> Iterator[tuple[date, date]]:
    """Yields the first and last day of each unit that may run between these Unix seconds."""
    timezone, (first_day, last_day) = ZoneInfo(timing.timezone), _flight_days(timing)
    day = max(days.day_at(start, timezone) - DAY, first_day)
    while day <= min(days.day_at(end - 1, timezone), last_day):
        first, last = _unit_around(day, unit, timing)
        yield first, last
        day = last + DAY


def _unit_around(day: date, unit: PricePer, timing: Timing) -> tuple[date, date]:
    """Returns the first and last day of the unit that holds this day.

    Months are calendar months. Weeks count from the flight's first day, or from Monday without one.
    """
    origin = timing.first_day or _A_FIRST_MONDAY
    if unit == "week":
        first = day - (day - origin).days % 7 * DAY
        return first, first + 6 * DAY
    if unit == "month":
        return day.replace(day=1), days.last_of_month(day)
    return _flight_days(timing) if unit == "flight" else (day, day)


def _flight_days(timing: Timing) -> tuple[date, date]:
    return max(timing.first_day or date.min, days.FIRST_DAY), min(timing.last_day or date.max, days.LAST_DAY)


def _progress_on_days(
    timing: Timing, unit: PricePer, first: date, last: date, start: int, end: int
) -> _Progress:
    return _passed(timing, unit, first, last, start), _passed(timing, unit, first, last, end)


def _progress_by_horizon(
    timing: Timing, horizon_cron: str, start: int, end: int, horizon: Span | None
) -> Iterator[_Progress]:
    """Yields the progress of each horizon in this time.

    A horizon of whole days is treated like any other days, so its last night belongs to it.
    """
    timezone = ZoneInfo(timing.timezone)
    edges = cron.firings_around(horizon_cron, timezone, start, end)
    if horizon and horizon.unix[0] <= start and end <= horizon.unix[1] and list(horizon.unix) != edges:
        yield _progress_within(timing, horizon.unix, start, end, horizon)
    elif _are_midnights(edges, timezone):
        edges = cron.firings_around(horizon_cron, timezone, max(0, edges[0] - 1), end)
        firsts = [days.day_at(edge, timezone) for edge in edges]
        for first, following in pairwise(firsts):
            yield _progress_on_days(timing, "horizon", first, following - DAY, start, end)
    else:
        yield from _progress_by_short_horizons(timing, edges, start, end)


def _are_midnights(edges: list[int], timezone: ZoneInfo) -> bool:
    return all(days.day_at(edge - 1, timezone) != days.day_at(edge, timezone) for edge in edges)


def _progress_by_short_horizons(
    timing: Timing, edges: list[int], start: int, end: int
) -> Iterator[_Progress]:
    """Yields the progress of horizons that do not begin and end at midnight.

    It counts the horizons that the bid covers in full instead of visiting them, because a month can have a
    million.
    """
    partial: set[Range] = set()
    for since, until in timing.ranges(start, end):
        first, last = bisect_right(edges, since) - 1, bisect_left(edges, until) - 1
        partial |= {(edges[first], edges[first + 1]), (edges[last], edges[last + 1])}
        yield _ZERO, Fraction(max(0, last - first - 1))
    for horizon in partial:
        yield _progress_within(timing, horizon, max(start, horizon[0]), min(end, horizon[1]), None)


def _progress_within(timing: Timing, unit: Range, start: int, end: int, horizon: Span | None) -> _Progress:
    """Returns the progress of the single horizon `unit` from `start` to `end`."""

    def selected(timing: Timing, until: int) -> int:
        return sum(run.wall_time for run in timing.runs(unit[0], until, horizon))

    whole = selected(replace(timing, first_day=None, last_day=None), unit[1]) or 1
    return Fraction(selected(timing, start), whole), Fraction(selected(timing, end), whole)


def _ignoring_flight(timing: Timing, first: date) -> Timing:
    """Returns the timing without its flight, to measure all of a unit that begins on the day `first`.

    If the flight begins on that day too, its first day is kept. That day owns the early hours that would
    otherwise belong to the night before.
    """
    return replace(timing, first_day=first if timing.first_day == first else None, last_day=None)


def _selected(timing: Timing, first: date, last: date, within: Range) -> int:
    return _selected_until(timing, first, last, within[1]) - _selected_until(timing, first, last, within[0])


def _selected_until(timing: Timing, first: date, last: date, second: int) -> int:
    """Returns the half seconds of wall time that the bid runs on these days, before this Unix second."""
    timezone, flight = ZoneInfo(timing.timezone), _flight_days(timing)
    first, last = max(first, flight[0]), min(last, flight[1])
    open_day = max(first, days.day_at(second, timezone) - DAY)  # Earlier days have ended, nights and all.
    whole_days = _selected_on_days(_ignoring_flight(timing, first), first, min(last, open_day - DAY))
    if open_day > last:
        return whole_days
    since = int(days.start_of_day(open_day, timezone).timestamp())
    return whole_days + sum(r.wall_time for r in timing.runs(since, second) if open_day <= r.day <= last)


@lru_cache(maxsize=65_536)
def _selected_on_days(timing: Timing, first: date, last: date) -> int:
    """Returns the half seconds of wall time that the bid runs on these days and their nights."""
    if timing.round_the_clock or first > last:
        return 2 * DAY_SECONDS * max(0, (last - first).days + 1)
    start, end = Timing(timing.timezone, first, last).flight()
    return sum(run.wall_time for run in timing.runs(start, end + 2 * DAY_SECONDS) if first <= run.day <= last)
