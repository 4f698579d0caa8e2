"""All that a quote needs from the database, in a form that can be sent to another process."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from bannerd.daemon.book import Book, Horizon, load_book
from bannerd.daemon.errors import UserError
from bannerd.daemon.selling.calendar import midnight
from bannerd.db import Connection
from bannerd.db.plans import plans_in_force, read_schedule
from bannerd.db.records import Placements


@dataclass(frozen=True)
class Market:
    book: Book
    horizon: Horizon
    placements: Placements
    """Of the nearest plan. A quote's search goes on from them, and so gains the planner's longer one."""


def load_market(connection: Connection, zone: str, now: datetime, day: date | None = None) -> Market:
    """For the next horizon, or the first that starts on or after a later day."""
    book, plans = load_book(connection, zone), plans_in_force(connection, zone, now)
    running = next((plan for plan in plans if plan.starts_at <= now < plan.ends_at), None)
    starts_at = (running or book.zone.horizon_at(now)).ends_at
    if day and day < book.zone.day_of(now):
        raise UserError(f"day is {day}, which is past. Give today or a later day.")
    if day and day > book.zone.day_of(starts_at):
        starts_at = book.zone.horizon_at(midnight(book.zone, day) - timedelta(seconds=1)).ends_at
    nearest = [plan for plan in plans if plan.starts_at <= starts_at][-1:]
    placements = read_schedule(connection, nearest[0].id).placements if nearest else {}
    return Market(book, next(book.zone.horizons_from(starts_at)), placements)
