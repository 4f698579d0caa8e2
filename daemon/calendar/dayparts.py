"""Dayparts: cron expressions that select whole horizons by their start.

A seller who types one usually means `hours`. This module finds those hours, for errors and warnings.
"""

import re
from functools import lru_cache

from bannerd.daemon.calendar import cron, hours
from bannerd.daemon.calendar.days import DAY_SECONDS
from bannerd.daemon.calendar.spans import union

_BACKWARD_HOURS = re.compile(r"^(\S+\s+)(\d\d?)-(\d\d?)(?=\s)")
_MOST_TIMES = 6


def check(daypart: str) -> str:
    """Returns the daypart, or raises a ValueError that offers `hours` in its place if it can."""
    try:
        return cron.check(daypart)
    except ValueError as error:
        if meant := hours_meant_by(daypart):
            raise ValueError(
                f'which cron cannot read. Leave it empty, and set hours to "{meant}".'
            ) from error
        raise


def hours_meant_by(daypart: str) -> str | None:
    """Returns the hours that hold in exactly the minutes that the daypart names, or None if none do."""
    backward = _BACKWARD_HOURS.match(daypart.strip())
    overnight = bool(backward and int(backward[2]) > int(backward[3]))
    readable = _BACKWARD_HOURS.sub(r"\1\2-23,0-\3", daypart.strip()) if overnight else daypart
    try:
        weekly = cron.weekly_minutes(cron.check(readable))
    except ValueError:
        return _if_hours(daypart)
    if weekly is None:
        return None
    weekdays, minutes = weekly
    times = union((60 * minute, 60 * minute + 60) for minute in minutes)
    if (
        len(times) > 1
        and times[0][0] == 0
        and times[-1][1] == DAY_SECONDS
        and (overnight or len(weekdays) == 7)
    ):
        times = [*times[1:-1], (times[-1][0], DAY_SECONDS + times[0][1])]
    if len(times) > _MOST_TIMES or any(edge % 300 for time in times for edge in time):
        return None
    clock = ", ".join("-".join(map(hours.on_the_clock, time)) for time in times)
    return f"{_weekdays(weekdays)} {clock}".strip()


@lru_cache(maxsize=1024)
def warning(daypart: str, horizon_cron: str) -> str | None:
    """Returns a warning if the zone's horizons make the daypart run at other times than it names."""
    named, starts = cron.weekly_minutes(daypart), cron.weekly_minutes(horizon_cron)
    meant = hours_meant_by(daypart)
    if not (named and starts and meant):
        return None
    horizon_starts = {day * 1440 + minute for day in starts[0] for minute in starts[1]}
    chosen = {day * 1440 + minute for day in named[0] for minute in named[1]}
    week = range(7 * 1440)
    edges = (minute for minute in week if (minute in chosen) != (week[minute - 1] in chosen))
    if horizon_starts.issuperset(edges):
        return None
    effect = "runs for the whole of each horizon that starts within it"
    if not chosen & horizon_starts:
        effect = "never runs, since no horizon starts within it"
    return (
        f'daypart is "{daypart}", and {effect}. To run at just those times, set hours to "{meant}" instead.'
    )


def _if_hours(text: str) -> str | None:
    try:
        return hours.check(text.strip())
    except ValueError:
        return None


def _weekdays(weekdays: frozenset[int]) -> str:
    if len(weekdays) == 7:
        return ""
    stretches = hours.weekday_stretches(weekdays)
    return ",".join("-".join(dict.fromkeys(hours.WEEKDAYS[d][:3] for d in (s[0], s[-1]))) for s in stretches)
