"""All that a quote needs from the database, in a form that can be sent to another process."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from bannerd.daemon.book import Book, load_book, recently
from bannerd.daemon.book.pages import Page, page_around
from bannerd.daemon.calendar import Span
from bannerd.daemon.calendar.days import LAST_DAY, start_of_day
from bannerd.daemon.errors import UserError
from bannerd.daemon.selling.packings import Packing, coming_packings
from bannerd.db import Connection
from bannerd.db.planning.plans import plans_in_force, read_schedule, running_plan
from bannerd.db.planning.records import Placements


@dataclass(frozen=True)
class Market:
    book: Book
    page: Page
    now: datetime
    horizon: Span
    """The one that a sale without days is quoted for."""
    placements: Placements
    """Of the nearest plan. A quote's search goes on from them, and so gains the planner's longer one."""
    packings: list[Packing]
    contest_at: datetime
    """When a new standard bid first competes with the present winners."""


def load_market(
    connection: Connection, zone: str, now: datetime, day: date | None = None, *, since: date | None = None
) -> Market:
    """Returns the market of the next horizon, or of the first that starts on or after a later day.

    Its book leaves out the bids that are over, unless they ended on `since` or later.
    """
    book = load_book(connection, zone, min(since or date.max, recently(now)))
    plans = plans_in_force(connection, zone, now)
    running, today = running_plan(plans, now), book.zone.day_of(now)
    starts_at = running.horizon_ends_at if running else book.zone.horizon_at(now).ends_at
    settled = (
        running
        and not book.zone.replan
        and (now - running.first_planned_at).total_seconds() >= book.zone.setup_seconds
    )
    contest_at = starts_at if settled else now
    if day and day < today:
        raise UserError(f"day is {day}, which is past. Give today or a later day.")
    if day and day > book.zone.day_of(starts_at):
        midnight = start_of_day(min(day, LAST_DAY), book.zone.tzinfo)
        starts_at = book.zone.horizon_at(midnight - timedelta(seconds=1)).ends_at
    nearest = [plan for plan in plans if plan.starts_at <= starts_at][-1:]
    placements = read_schedule(connection, nearest[0].id).placements if nearest else {}
    horizon = next(book.zone.horizons_from(starts_at))
    packings = coming_packings(connection, zone, today)
    return Market(book, page_around(connection, book, now), now, horizon, placements, packings, contest_at)
