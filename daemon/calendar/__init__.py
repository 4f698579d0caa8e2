"""Time: spans, local days, hours, cron, and the periods that they cut time into. It knows nothing of bids."""

from bannerd.daemon.calendar.dayparts import hours_meant_by
from bannerd.daemon.calendar.days import (
    DAY,
    DAY_SECONDS,
    FIRST_DAY,
    LAST_DAY,
    Day,
    add_months,
    clock_change_near,
    day_at,
    days_from,
    last_of_month,
    split_into_days,
    start_of_day,
    wall_midnight,
)
from bannerd.daemon.calendar.hours import hours_in_words
from bannerd.daemon.calendar.spans import Range, Span, difference, intersection, length, moment_of, union
from bannerd.daemon.calendar.timing import END_OF_TIME, Period, Run, Timing, cut_into_periods

__all__ = [
    "DAY",
    "DAY_SECONDS",
    "END_OF_TIME",
    "FIRST_DAY",
    "LAST_DAY",
    "Day",
    "Period",
    "Range",
    "Run",
    "Span",
    "Timing",
    "add_months",
    "clock_change_near",
    "cut_into_periods",
    "day_at",
    "days_from",
    "difference",
    "hours_in_words",
    "hours_meant_by",
    "intersection",
    "last_of_month",
    "length",
    "moment_of",
    "split_into_days",
    "start_of_day",
    "union",
    "wall_midnight",
]
