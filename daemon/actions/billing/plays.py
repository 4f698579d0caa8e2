"""What screens played, by screen, day and hour."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from pydantic import BaseModel, Field

from bannerd.daemon.actions.context import Context
from bannerd.daemon.book import UnknownZone, name_key
from bannerd.daemon.book.rows import lenient_zone
from bannerd.daemon.errors import bad_fields, quoted
from bannerd.db import Connection
from bannerd.db.counting import screens
from bannerd.db.counting.plays import read_plays
from bannerd.db.sales import zones

Step = Literal["hour", "day"]

_USUAL_DAYS = 7
_MOST_DAYS = {"hour": 92, "day": 366}


class PlayRow(BaseModel):
    """How many intervals of one design a screen played."""

    day: date
    hour: int | None = Field(description="0 to 23, in the zone's time. Null in a report by day.")
    zone: str
    screen: str
    name: str
    advertiser: str | None
    bid_id: int
    creative_id: int = Field(description="0 for the bid's own design.")
    plays: int


@dataclass(frozen=True)
class PlayReport:
    first_day: date
    last_day: date
    rows: list[PlayRow]

    def totals(self, *columns: str) -> Counter[tuple[object, ...]]:
        """Returns the plays for each combination of these columns' values."""
        totals: Counter[tuple[object, ...]] = Counter()
        for row in self.rows:
            totals[tuple(getattr(row, column) for column in columns)] += row.plays
        return totals


def get_plays(
    context: Context,
    *,
    zone: str | None = None,
    screen: str | None = None,
    advertiser: str | None = None,
    first_day: date | None = None,
    last_day: date | None = None,
    by: Step = "hour",
) -> PlayReport:
    """Covers deleted screens and zones too. By default it is the last seven days, today included."""
    with context.database.read() as connection:
        names = _zones(connection, zone, screen)
        today = max((_today(context, connection, name) for name in names), default=context.clock().date())
        last_day = last_day or max(today, first_day or today)
        first_day = first_day or date.fromordinal(max(1, last_day.toordinal() - _USUAL_DAYS + 1))
        _check_days(first_day, last_day, by)
        rows = [
            PlayRow(**vars(plays))
            for name in names
            for plays in read_plays(connection, name, first_day, last_day, by_hour=by == "hour")
            if screen in (None, plays.screen)
            and (advertiser is None or name_key(plays.advertiser) == name_key(advertiser))
        ]
    return PlayReport(first_day, last_day, sorted(rows, key=lambda row: (row.day, row.hour or 0)))


def _zones(connection: Connection, zone: str | None, screen: str | None) -> list[str]:
    names = screens.zones_with_screen_history(connection)
    if zone is not None and zone not in names + zones.zone_names(connection):
        raise UnknownZone(zone)
    if screen is not None:
        known = {one.screen for name in names for one in screens.screens_in_service(connection, name)}
        if screen not in known | {one.name for one in screens.read_screens(connection)}:
            fault = f"screen is {quoted(screen)}, but no screen has that name. See `bannerd screen list`."
            raise bad_fields({"screen": fault}, 404)
    return names if zone is None else [zone]


def _today(context: Context, connection: Connection, zone: str) -> date:
    row = zones.read_zone(connection, zone)
    return lenient_zone(row)[0].day_of(context.clock()) if row else context.clock().date()


def _check_days(first_day: date, last_day: date, by: Step) -> None:
    if first_day > last_day:
        raise bad_fields(
            {"first_day": f"first_day is {first_day}, which is after {last_day}. Swap the days."}
        )
    if last_day - first_day >= timedelta(days=_MOST_DAYS[by]):
        limit = f"a report by {by} covers {_MOST_DAYS[by]} days at most"
        raise bad_fields({"first_day": f"first_day is {first_day}, but {limit}. Ask for fewer."})
