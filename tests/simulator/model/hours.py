"""When a bid runs, and how much of a price's unit has passed by then."""

import re
from bisect import bisect_right
from calendar import monthrange
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

DAY = timedelta(days=1)
NEVER = 2**40

_TICK = 300  # Hours come in steps of five minutes.
_TICKS_A_DAY = 288
_WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
_A_MONDAY = date(2001, 1, 1)


class Run(NamedTuple):
    """An unbroken time that earns evenly. It belongs to `day`, and lasts `wall` seconds by the wall clock."""

    start: int
    end: int
    day: date
    wall: int


class Timing(NamedTuple):
    timezone: str
    first_day: date | None
    last_day: date | None
    hours: str | None
    zone_hours: str | None

    def has_day(self, day):
        return (self.first_day or day) <= day <= (self.last_day or day)

    def runs_on(self, day):
        """Returns the runs that belong to a day, whether or not the flight has that day."""
        return _runs_on(day, self.timezone, self.hours, self.zone_hours)

    def runs(self, start, end):
        """Returns the flight's runs that overlap this time."""
        first = max(day_at(start, self.timezone) - DAY, self.first_day or date.min)
        last = min(day_at(end, self.timezone), self.last_day or date.max)
        every = (run for day in days(first, last) for run in self.runs_on(day))
        return [run for run in every if run.start < end and start < run.end]

    def holds_at(self, second):
        return bool(self.runs(second, second + 1))

    def is_over_at(self, second):
        return day_at(second, self.timezone) >= (self.last_day or date.max) and not self.runs(second, NEVER)


def days(first, last):
    return [first + number * DAY for number in range((last - first).days + 1)]


def last_of_month(day):
    return day.replace(day=monthrange(day.year, day.month)[1])


@lru_cache(maxsize=4096)
def day_at(second, timezone):
    return date.max if second >= NEVER else datetime.fromtimestamp(second, ZoneInfo(timezone)).date()


def midnight(day, timezone):
    return int(datetime.combine(day, time(), ZoneInfo(timezone)).timestamp())


def unit_around(day, price_per, first_day, cron):
    """Returns the first and last day of the day, week, month or horizon that holds this day."""
    if price_per == "horizon":
        _minute, _hour, day_of_month, _month, weekday = cron.split()
        price_per = "month" if day_of_month == "1" else "day" if weekday == "*" else "week"
        first_day = _A_MONDAY + (int(weekday) - 1) * DAY if price_per == "week" else None
    if price_per == "week":
        first = day - (day - (first_day or _A_MONDAY)).days % 7 * DAY
        return first, first + 6 * DAY
    return (day.replace(day=1), last_of_month(day)) if price_per == "month" else (day, day)


@lru_cache(maxsize=65_536)
def passed(timing, price_per, unit, second):
    """Returns the part of a unit's price that lies before this second. None if it selects no time."""
    before_the_flight, marks = _marks(timing, price_per, unit)
    if not (index := bisect_right(marks, second, key=lambda mark: mark[0].start)):
        return before_the_flight
    run, before, part = marks[index - 1]
    return before + part * Fraction(min(second, run.end) - run.start, run.end - run.start)


@lru_cache(maxsize=4096)
def _marks(timing, price_per, unit):
    """Returns the part of the price that precedes the flight, and each run with the part before and in it."""
    first, last = unit
    parts = [(days(first, last), Fraction(1))]
    if price_per == "month" and (start := timing.first_day):
        split, early = min(start.day, last.day) - 1, Fraction(start.day - 1, last_of_month(start).day)
        parts = [(parts[0][0][:split], early), (parts[0][0][split:], 1 - early)]
    parts = [([run for day in some for run in timing.runs_on(day)], weight) for some, weight in parts]
    if not (parts := [part for part in parts if part[0]]):
        return None, []
    before_the_flight, total, marks = Fraction(0), Fraction(0), []
    for runs, weight in parts:
        each_second = (weight if len(parts) > 1 else Fraction(1)) / sum(run.wall for run in runs)
        if price_per == "month" and runs[-1].day < (timing.first_day or date.min):
            before_the_flight = total = each_second * sum(run.wall for run in runs)
        for run in runs:
            if timing.has_day(run.day):
                marks.append((run, total, each_second * run.wall))
                total += marks[-1][2]
    return before_the_flight, marks


@lru_cache(maxsize=65_536)
def _runs_on(day, timezone, own_hours, zone_hours):
    ticks = _ticks_on(own_hours or zone_hours, day)
    if own_hours and zone_hours:
        ticks = ticks & {
            tick + shift * _TICKS_A_DAY
            for shift in (-1, 0, 1)
            for tick in _ticks_on(zone_hours, day + shift * DAY)
        }
    start = midnight(day, timezone)
    if midnight(day + 2 * DAY, timezone) - start == 2 * 86_400:
        return [
            Run(start + first * _TICK, start + end * _TICK, day, (end - first) * _TICK)
            for first, end in _unbroken(ticks)
        ]
    return _around_a_clock_change(day, ZoneInfo(timezone), ticks)


def _around_a_clock_change(day, timezone, ticks):
    """Each pass of a repeated time earns half. Skipped time is earned in the second next to the jump."""
    walls, skipped = {}, []
    for tick in sorted(ticks):
        wall = datetime.combine(day, time(), timezone) + timedelta(seconds=tick * _TICK)
        first, second = (int(wall.replace(fold=fold).timestamp()) for fold in (0, 1))
        if first > second:
            skipped.append(first)
        else:
            walls |= dict.fromkeys([first, second], _TICK if first == second else _TICK // 2)
    runs = [Run(start, start + _TICK, day, wall) for start, wall in sorted(walls.items())]
    for index, run in enumerate(runs if skipped else ()):
        if skipped[0] in (run.end, run.start):
            cut = run.end - 1 if skipped[0] == run.end else run.start + 1
            halves = [(run.start, cut), (cut, run.end)]
            extra = len(skipped) * _TICK
            runs[index : index + 1] = [Run(a, b, day, b - a + extra * (b - a == 1)) for a, b in halves]
            break
    joined = runs[:1]
    for run in runs[1:]:
        last = joined[-1]
        if last.end == run.start and last.wall * (run.end - run.start) == run.wall * (last.end - last.start):
            joined[-1] = last._replace(end=run.end, wall=last.wall + run.wall)
        else:
            joined.append(run)
    return joined


@lru_cache(maxsize=1024)
def _unbroken(ticks):
    starts, ends = (sorted(tick for tick in ticks if tick + step not in ticks) for step in (-1, 1))
    return [(start, end + 1) for start, end in zip(starts, ends, strict=True)]


def _ticks_on(hours, day):
    """Hours may end in closed days, as in `Mon-Fri except 2087-03-03, 2087-03-04`."""
    weekly, _except, closed = (hours or "").partition("except ")
    return frozenset() if f"{day}" in closed else _ticks(weekly.strip(), day.weekday())


@lru_cache(maxsize=1024)
def _ticks(hours, weekday):
    """Returns a weekday's ticks since its midnight. It reads lists such as `Mon-Fri 22:00-02:00, Sat`."""
    found = set()
    for part in (hours or "00:00-24:00").split(", "):
        first, last, *clock = re.fullmatch(r"([A-Z]..)?-?([A-Z]..)? ?(?:(..):(..)-(..):(..))?", part).groups()
        since, until = _WEEKDAYS.index(first or "Mon"), _WEEKDAYS.index(last or first or "Sun")
        if (weekday - since) % 7 <= (until - since) % 7:
            numbers = [*map(int, clock)] if clock[0] else [0, 0, 24, 0]
            start, end = (12 * hour + minute // 5 for hour, minute in (numbers[:2], numbers[2:]))
            found.update(range(start, end if start < end else end + _TICKS_A_DAY))
    return frozenset(found)
