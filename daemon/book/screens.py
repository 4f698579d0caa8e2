"""When a screen counts as silent: the one rule for `status`, the metrics and the dashboard."""

from datetime import datetime, timedelta

from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import Timing
from bannerd.daemon.calendar.spans import Span

SILENCE = timedelta(minutes=10)


def is_silent(zone: Zone, last_seen_at: datetime | None, now: datetime) -> bool:
    """Returns whether the zone has been open for the last ten minutes, with no word from the screen.

    So a screen may be switched off at night. One that has never made contact is still being set up.
    """
    if not is_overdue(last_seen_at, now):
        return False
    lately = Span(now - SILENCE, now)
    opened = Timing(zone.timezone, zone_hours=zone.hours).spans(lately)
    return sum(span.seconds for span in opened) == lately.seconds


def is_overdue(last_seen_at: datetime | None, now: datetime) -> bool:
    """Returns whether a screen that once made contact has made none for ten minutes, open or not."""
    return last_seen_at is not None and now - last_seen_at >= SILENCE
