"""Counts on their way to the database. Writing a batch twice does no harm."""

from datetime import date
from typing import NamedTuple

from pydantic import BaseModel

from bannerd.daemon.serving.counting.tokens import Action


class Account(NamedTuple):
    """Whom a count is for. It has the bid's names, because the bid may be gone when it is written."""

    zone: str
    day: date
    bid_id: int
    name: str
    advertiser: str | None


class Interval(NamedTuple):
    zone: str
    starts_at: int
    ends_at: int
    accounts: list[Account]


class Visit(NamedTuple):
    """A view or a click. Its repeats have the same `digest`."""

    digest: int
    expires_at: int
    action: Action
    account: Account


class Batch(BaseModel):
    intervals: list[Interval] = []
    visits: list[Visit] = []

    def __len__(self) -> int:
        return len(self.intervals) + len(self.visits)
