"""Time: spans, local days, hours, cron, and the periods that they cut time into. It knows nothing of bids."""

from bannerd.daemon.calendar.dayparts import hours_meant_by
from bannerd.daemon.calendar.hours import hours_in_words
from bannerd.daemon.calendar.periods import Period, cut_into_periods
from bannerd.daemon.calendar.spans import Span
from bannerd.daemon.calendar.timing import END_OF_TIME, Timing

__all__ = ["END_OF_TIME", "Period", "Span", "Timing", "cut_into_periods", "hours_in_words", "hours_meant_by"]
