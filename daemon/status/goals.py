"""Goals of views that will not be met."""

import math
from collections.abc import Collection, Iterator
from datetime import datetime

from bannerd.daemon.book import Book, goal_on_screens
from bannerd.daemon.errors import quoted
from bannerd.daemon.planning import Outlook, Pacing
from bannerd.db import Connection
from bannerd.db.counting.screens import read_screens


def goals_on_screens(connection: Connection, book: Book, now: datetime) -> dict[int, str]:
    """Returns, by id, a sentence for each goal of views in a zone with screens, which count no views.

    The forms refuse such a goal, but SQL or a new screen can bring it about.
    """
    goals = [bid for bid in book.contestants if bid.views_goal and not bid.timing(book.zone).over_at(now)]
    if not (goals and read_screens(connection, book.zone.name)):
        return {}
    return {
        bid.id: f"Bid {quoted(bid.name)} has a goal of views, but {goal_on_screens(book.zone.name)}"
        for bid in goals
    }


def likely_shortfalls(
    connection: Connection, book: Book, now: datetime, only: Collection[int] | None = None
) -> Iterator[str]:
    """Yields a warning for each goal that even all the free space is not expected to meet."""
    for outlook in Pacing(connection, book, now).outlooks():
        is_wanted = only is None or outlook.bid.id in only
        if is_wanted and outlook.pace.shortfall_likely and outlook.pace.look_again_at:
            yield _in_words(outlook, book, now)


def _in_words(outlook: Outlook, book: Book, now: datetime) -> str:
    bid, progress, missing = outlook.bid, outlook.progress, outlook.pace.shortfall
    assert bid.first_day
    assert bid.last_day
    days_left = max(1, (bid.last_day - max(bid.first_day, book.zone.day_of(now))).days + 1)
    to_come = progress.goal - progress.delivered - missing
    more_days = math.ceil(missing * days_left / to_come) if to_come > 0 else None
    longer = (
        f"Extend it by about {more_days:,} day{'s' * (more_days != 1)}"
        if more_days
        else "Check the zone's tag"
    )
    return (
        f"Bid {quoted(bid.name)} in {quoted(bid.zone)} is likely to miss its goal by {missing:,} views. "
        "It has had "
        f"{progress.delivered:,} of {progress.goal:,}, and ends on {bid.last_day}. {longer}, "
        f"sell the rest in another zone, or lower its goal to {progress.goal - missing:,}."
    )
