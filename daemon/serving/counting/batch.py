"""Counts on their way to the database. Writing a batch twice does no harm."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Any, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, model_validator

from bannerd.daemon.serving.counting.tokens import Action

DIGEST_BYTES = 8


class CountKey(NamedTuple):
    """The zone, day, bid and design of a count. It has the names, as the bid may be deleted meanwhile."""

    zone: str
    day: date
    bid_id: int
    name: str
    advertiser: str | None
    creative_id: int = 0


class Interval(NamedTuple):
    """An interval in which a server was up, with ads that it saw on air."""

    zone: str
    starts_at: int
    ends_at: int
    accounts: list[CountKey]


class Visits(NamedTuple):
    """Views, or clicks, of one showing. Each has a digest, which its repeats share."""

    action: Action
    account: CountKey
    expires_at: int
    digests: bytes
    traffic_hour: int | None = None
    """The hour of the account's day in which these views also count as the zone's traffic, if they do."""


class Hour(NamedTuple):
    """An hour of a zone's wall clock in which a server was up."""

    zone: str
    day: date
    hour: int


class Batch(BaseModel):
    model_config = ConfigDict(ser_json_bytes="hex", val_json_bytes="hex")

    intervals: list[Interval] = []
    visits: list[Visits] = []
    hours: list[Hour] = []

    @model_validator(mode="before")
    @classmethod
    def _read_release_1_0(cls, stored: Any) -> Any:
        """Release 1.0 listed each visit by itself, with its digest first, as a number."""
        if isinstance(stored, dict) and (visits := stored.get("visits")) and isinstance(visits[0][0], int):
            stored["visits"] = [
                (action, account, expires_at, digest.to_bytes(DIGEST_BYTES, signed=True))
                for digest, expires_at, action, account in visits
            ]
        return stored

    @classmethod
    def joined(cls, batches: Iterable[Self]) -> Self:
        whole = cls()
        for batch in batches:
            whole.intervals += batch.intervals
            whole.visits += batch.visits
            whole.hours += batch.hours
        return whole

    def by_zone(self) -> dict[str, "Batch"]:
        parts: defaultdict[str, Batch] = defaultdict(Batch)
        for interval in self.intervals:
            parts[interval.zone].intervals.append(interval)
        for visits in self.visits:
            parts[visits.account.zone].visits.append(visits)
        for hour in self.hours:
            parts[hour.zone].hours.append(hour)
        return dict(parts)

    def __len__(self) -> int:
        visits = sum(len(visits.digests) for visits in self.visits) // DIGEST_BYTES
        return len(self.intervals) + visits + len(self.hours)
