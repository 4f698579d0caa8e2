"""How far a goal of views has come, for a deal's page and its sponsor's link."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime

from pydantic import BaseModel

from bannerd.daemon.book import StoredBid, load_book_leniently, recently
from bannerd.daemon.book.goals import counted_from
from bannerd.daemon.selling.deals import Line
from bannerd.daemon.status.goals import likely_shortfalls
from bannerd.db import Connection
from bannerd.db.counting.goals import counts_of_bid


class GoalProgress(BaseModel):
    """The goals of some lines together. `views` counts each line up to its own goal, as the bill does."""

    goal: int
    views: int
    first_day: date
    last_day: date
    by_day: dict[date, int]
    """All the views of each day that had any."""
    warnings: list[str] = []


def goal_progress(
    connection: Connection, lines: Sequence[Line], now: datetime, *, with_warnings: bool = True
) -> GoalProgress | None:
    """Returns how far the stored lines that have a goal have come, or None if there is none."""
    goals = [
        (line.bid, line.zone) for line in lines if isinstance(line.bid, StoredBid) and line.bid.views_goal
    ]
    if not goals:
        return None
    by_day, views, days = Counter[date](), 0, list[date]()
    for bid, zone in goals:
        counts = counts_of_bid(connection, bid.id, counted_from(connection, bid, zone))
        for count in counts:
            by_day[count.day] += count.views
        views += min(bid.views_goal or 0, sum(count.views for count in counts))
        days += filter(None, (bid.first_day, bid.last_day))
    warnings, ids = list[str](), {bid.id for bid, _zone in goals}
    for name in sorted(
        {zone.name for bid, zone in goals if with_warnings and not bid.timing(zone).over_at(now)}
    ):
        book = load_book_leniently(connection, name, recently(now))
        warnings += likely_shortfalls(connection, book, now, ids)
    return GoalProgress(
        goal=sum(bid.views_goal or 0 for bid, _zone in goals),
        views=views,
        first_day=min([*days, *+by_day]),
        last_day=max(days),
        by_day=dict(sorted((+by_day).items())),
        warnings=warnings,
    )
