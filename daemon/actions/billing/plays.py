"""What screens played, by screen, day and hour. A report may have millions of rows, so it comes in pieces."""

import csv
import io
import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import lru_cache
from typing import Any, Literal

from pydantic import BaseModel, Field

from bannerd.daemon.actions.context import Context
from bannerd.daemon.billing import SponsorNames
from bannerd.daemon.book import UnknownZone, lenient_zone, name_key
from bannerd.daemon.errors import bad_fields, quoted
from bannerd.daemon.formulas import guard
from bannerd.db import Connection, Database
from bannerd.db.counting import screens
from bannerd.db.counting.plays import PlayFilter, group_plays
from bannerd.db.counting.screens import ScreenInService
from bannerd.db.sales import zones

Step = Literal["hour", "day"]

_USUAL_DAYS = 7
_MOST_DAYS = {"hour": 92, "day": 366}
_SUMMED_HOURS = (-24, -1)
_OF_THE_SERVICE = ("zone", "screen")


class PlayRow(BaseModel):
    """How many intervals of one design a screen played."""

    day: date
    hour: int | None = Field(description="0 to 23, in the zone's time. Null by day, and once it is summed.")
    zone: str
    screen: str
    name: str
    advertiser: str | None
    bid_id: int
    creative_id: int = Field(description="0 for the bid's own design.")
    plays: int


@dataclass(frozen=True)
class PlayReport:
    """A report that is read from the database on demand. It holds no connection between two pieces."""

    database: Database
    wanted: PlayFilter
    services: Mapping[int, ScreenInService]
    by: Step

    @property
    def first_day(self) -> date:
        return self.wanted.first_day

    @property
    def last_day(self) -> date:
        return self.wanted.last_day

    def totals(self, *columns: str) -> Counter[tuple[Any, ...]]:
        """Returns the plays for each combination of these columns' values."""
        groups = list(dict.fromkeys("history_id" if name in _OF_THE_SERVICE else name for name in columns))
        totals: Counter[tuple[Any, ...]] = Counter()
        with self.database.read() as connection:
            for *values, plays in group_plays(connection, self.wanted, groups):
                row = dict(zip(groups, values, strict=True))
                if "history_id" in row:
                    row |= vars(self.services[row["history_id"]])
                if row.get("hour", 0) < 0:
                    row["hour"] = None
                totals[tuple(row[name] for name in columns)] += plays
        return totals

    def pieces(self) -> Iterator[list[tuple[Any, ...]]]:
        """Yields the rows of each hour or day, as tuples of `PlayRow`'s fields with the day as text."""
        places = {one.id: (one.zone, one.screen, one.id) for one in self.services.values()}
        times = (
            self.totals("day", "hour") if self.by == "hour" else [(*day, None) for day in self.totals("day")]
        )
        for day, hour in sorted(times, key=lambda time: (time[0], -1 if time[1] is None else time[1])):
            hours = None if self.by == "day" else _SUMMED_HOURS if hour is None else (hour, hour)
            wanted, written = replace(self.wanted, first_day=day, last_day=day, hours=hours), day.isoformat()
            with self.database.read() as connection:
                found = group_plays(connection, wanted, ("history_id", "bid_id", "creative_id"), named=True)
                rows = sorted((places[history_id], *rest) for history_id, *rest in found)
            yield [
                (written, hour, zone, screen, name, advertiser, bid_id, creative_id, plays)
                for (zone, screen, _), bid_id, creative_id, name, advertiser, plays in rows
            ]

    def as_csv(self) -> Iterator[str]:
        """Yields the CSV text in pieces.

        Names are escaped so that a spreadsheet cannot run them as formulas.
        """
        safe = lru_cache(maxsize=4096)(lambda text: text and guard(text))
        yield ",".join(PlayRow.model_fields) + "\r\n"
        for rows in self.pieces():
            text = io.StringIO()
            csv.writer(text).writerows(
                (day, hour, safe(zone), safe(screen), safe(name), safe(advertiser), bid, design, plays)
                for day, hour, zone, screen, name, advertiser, bid, design, plays in rows
            )
            yield text.getvalue()

    def as_json(self) -> Iterator[str]:
        """Yields the text of one JSON list in pieces."""
        fields, comma = list(PlayRow.model_fields), ""
        yield "["
        for rows in filter(None, self.pieces()):
            yield comma + json.dumps([dict(zip(fields, row, strict=True)) for row in rows])[1:-1]
            comma = ", "
        yield "]"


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
    """Returns the report of plays, including deleted screens and zones.

    By default it covers the last seven days, today included.
    """
    with context.database.read() as connection:
        names = _zones(connection, zone, screen)
        today = max((_today(context, connection, name) for name in names), default=context.clock().date())
        last_day = last_day or max(today, first_day or today)
        first_day = first_day or date.fromordinal(max(1, last_day.toordinal() - _USUAL_DAYS + 1))
        _check_days(first_day, last_day, by)
        services = {
            service.id: service
            for name in names
            for service in screens.screens_in_service(connection, name)
            if screen in (None, service.screen)
        }
        wanted = PlayFilter(services.keys(), first_day, last_day)
        if advertiser is not None:
            spellings = {name or "" for name, _plays in group_plays(connection, wanted, ["advertiser"])}
            sponsors, key = SponsorNames.read(connection), name_key(advertiser)
            theirs = {
                one for one in spellings if key in map(name_key, (one, sponsors.now_called(one, first_day)))
            }
            wanted = replace(wanted, advertisers=theirs)
    return PlayReport(context.database, wanted, services, by)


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
