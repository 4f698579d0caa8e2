"""The seller's own time, for figures that span zones."""

from collections import Counter
from datetime import date
from zoneinfo import ZoneInfo

from bannerd.daemon.actions.context import Context
from bannerd.daemon.book import is_timezone
from bannerd.db.sales import browsing


def usual_timezone(context: Context) -> str | None:
    """Returns the time zone of most zones, which is taken for the seller's own."""
    with context.database.read() as connection:
        names = Counter(browsing.timezones(connection))
    return next((name for name, _ in names.most_common() if is_timezone(name)), None)


def today(context: Context) -> date:
    return context.clock().astimezone(ZoneInfo(usual_timezone(context) or "UTC")).date()
