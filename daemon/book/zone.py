"""A validated zone, the horizons that its cron expression makes, and when its screens count as silent."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from itertools import chain, islice, pairwise
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from bannerd.daemon.book.fields import OptionalCaption, OptionalHours, OptionalName, OptionalPrice
from bannerd.daemon.book.names import name_key
from bannerd.daemon.calendar import Span, Timing, cron
from bannerd.solver import Algorithm
from bannerd.solver.model import MAX_HEIGHT, MAX_SLOTS

SILENCE = timedelta(minutes=10)
_YEAR_SECONDS = 366 * 86_400


def _check_name(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}", name):
        raise ValueError(
            "but should be up to 64 letters, digits, dots, dashes or underscores, such as sidebar."
        )
    return name


def is_timezone(name: str) -> bool:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError, TypeError):  # SQLite may hold a blob in a text column.
        return False
    return True


def _check_timezone(name: str) -> str:
    if not is_timezone(name):
        raise ValueError("which is no time zone. Give an IANA name such as Europe/Berlin.")
    return name


def tags_in(text: object) -> dict[str, str]:
    """Returns the tags in a text such as "gyms, north", by their keys. "Gyms" and "gyms" are one tag."""
    tags = (" ".join(tag.split()) for tag in f"{text or ''}".split(","))
    return {name_key(tag): tag for tag in tags if tag}


def _tidy_tags(text: str | None) -> str | None:
    return ", ".join(tags_in(text).values()) or None


class Zone(BaseModel):
    """A place for ads: a column or a row, shown as `slots` different stacks in turn."""

    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)

    name: Annotated[str, AfterValidator(_check_name)]
    height: int = Field(ge=1, le=MAX_HEIGHT)
    slots: int = Field(ge=1, le=MAX_SLOTS)
    width: int = Field(300, ge=1, le=MAX_HEIGHT)
    interval_seconds: int = Field(20, ge=1, le=_YEAR_SECONDS)
    horizon_cron: Annotated[str, Field(max_length=200), AfterValidator(cron.check)] = "0 0 * * *"
    timezone: Annotated[str, Field(max_length=64), AfterValidator(_check_timezone)] = "UTC"
    lead_seconds: int = Field(3600, ge=0, le=_YEAR_SECONDS)
    algorithm: Algorithm = "auto"
    solve_seconds: float = Field(10.0, ge=0, le=86_400)
    setup_seconds: int = Field(600, ge=0, le=_YEAR_SECONDS)
    replan: bool = False
    paused: bool = False
    hours: OptionalHours = None
    direction: Literal["column", "row"] = "column"
    monthly_rate: OptionalPrice = None
    monthly_floor: OptionalPrice = None
    page: OptionalName = None
    title: OptionalName = None
    tags: Annotated[OptionalCaption, AfterValidator(_tidy_tags)] = None

    @model_validator(mode="after")
    def _a_cycle_fits_into_a_horizon(self) -> Self:
        longest = _longest_horizon_seconds(self.horizon_cron, self.slots * self.interval_seconds)
        if longest < self.slots * self.interval_seconds:
            raise ValueError(
                f'slots is {self.slots}, but a horizon of "{self.horizon_cron}" holds only '
                f"{longest // self.interval_seconds} intervals of {self.interval_seconds} s. "
                "Lower slots or interval_seconds, or lengthen the horizon."
            )
        return self

    @property
    def tzinfo(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def room(self) -> int:
        """The pixels that the ads of one slot share: the height of a column, or the width of a row."""
        return self.width if self.direction == "row" else self.height

    def day_of(self, instant: datetime) -> date:
        return instant.astimezone(self.tzinfo).date()

    def horizon_at(self, instant: datetime) -> Span:
        starts_at = cron.last_firing(self.horizon_cron, self.tzinfo, instant)
        return Span(starts_at, cron.next_firing(self.horizon_cron, self.tzinfo, instant))

    def horizons_from(self, starts_at: datetime) -> Iterator[Span]:
        """Yields the horizons from this instant on.

        The first starts exactly then, even between two firings, so that a new `horizon_cron` leaves no gap.
        """
        for ends_at in cron.firings_after(self.horizon_cron, self.tzinfo, starts_at):
            yield Span(starts_at, ends_at)
            starts_at = ends_at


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


@lru_cache(maxsize=1024)
def _longest_horizon_seconds(expression: str, enough: int) -> int:
    """Returns the length of the longest horizon, or of the first that is long `enough`.

    It is measured in UTC, so that the one long night of a clock change does not make a zone valid.
    """
    longest = 0
    start = datetime(2023, 1, 1, tzinfo=UTC)
    # Days that fire are all alike, so one whole day and then the gap around each midnight cover every case.
    for day in (start + timedelta(days=offset) for offset in range(2 * 366)):
        before = cron.last_firing(expression, ZoneInfo("UTC"), day - timedelta(seconds=1))
        firings = islice(cron.firings_after(expression, ZoneInfo("UTC"), before), 1441 if day == start else 1)
        for earlier, later in pairwise(chain([before], firings)):
            longest = max(longest, int((later - earlier).total_seconds()))
            if longest >= enough:
                return longest
    return longest
