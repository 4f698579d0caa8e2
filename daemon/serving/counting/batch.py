"""Counts on their way to the database. Writing a batch twice does no harm."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from bannerd.daemon.serving.counting.tokens import Action
from bannerd.db.counting.deliveries import CountKey

DIGEST_BYTES = 8
_ENTRIES_IN_A_PART = 250
_VISITS_AS_SLOW_AS_AN_INTERVAL = 40


class Interval(NamedTuple):
    """An interval in which a server was up, with ads that it saw on air."""

    zone: str
    starts_at: int
    ends_at: int
    count_keys: list[CountKey]


class Visits(NamedTuple):
    """Views, or clicks, of one showing. Each has a digest, which its repeats share."""

    action: Action
    key: CountKey
    expires_at: int
    digests: bytes
    traffic_hour: int | None = None
    """The local hour in which these views also count as the zone's traffic, or None if they do not."""


class Hour(NamedTuple):
    """An hour of a zone's wall clock in which a server was up."""

    zone: str
    day: date
    hour: int


class Batch(BaseModel):
    model_config = ConfigDict(ser_json_bytes="hex", val_json_bytes="hex")

    intervals: list[Interval] = Field(default_factory=list)
    visits: list[Visits] = Field(default_factory=list)
    hours: list[Hour] = Field(default_factory=list)

    @model_validator(mode="before")
    @classmethod
    def _read_release_1_0(cls, stored: Any) -> Any:
        """Release 1.0 listed each visit by itself, with its digest first, as a number."""
        if isinstance(stored, dict) and (visits := stored.get("visits")) and isinstance(visits[0][0], int):
            stored["visits"] = [
                (action, key, expires_at, digest.to_bytes(DIGEST_BYTES, signed=True))
                for digest, expires_at, action, key in visits
            ]
        return stored

    @classmethod
    def joined(cls, batches: Iterable[Self]) -> Self:
        whole = cls()
        for batch in batches:
            whole.intervals.extend(batch.intervals)
            whole.visits.extend(batch.visits)
            whole.hours.extend(batch.hours)
        return whole

    def in_parts(self) -> Iterator["Batch"]:
        """Yields the batch in small parts, because turning one into JSON or back holds up all requests."""
        for start in range(0, max(map(len, dict(self).values())), _ENTRIES_IN_A_PART):
            yield self.model_construct(
                **{name: entries[start : start + _ENTRIES_IN_A_PART] for name, entries in self}
            )

    @property
    def effort(self) -> int:
        """The work of writing the batch, counted in views. An interval takes as long as 40 views."""
        return len(self) + (_VISITS_AS_SLOW_AS_AN_INTERVAL - 1) * len(self.intervals)

    def by_zone(self) -> dict[str, "Batch"]:
        parts: defaultdict[str, Batch] = defaultdict(Batch)
        for interval in self.intervals:
            parts[interval.zone].intervals.append(interval)
        for visits in self.visits:
            parts[visits.key.zone].visits.append(visits)
        for hour in self.hours:
            parts[hour.zone].hours.append(hour)
        return dict(parts)

    def __len__(self) -> int:
        visits = sum(len(visits.digests) for visits in self.visits) // DIGEST_BYTES
        return len(self.intervals) + visits + len(self.hours)
