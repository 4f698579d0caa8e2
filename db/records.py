"""Plans and decisions, as the daemon writes and reads them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Literal

Origin = Literal["solved", "hurried", "fallback", "reused", "extended"]

Placements = Mapping[int, Sequence[int]]
"""Each winner's id, with the slots that hold it."""


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What a schedule is worth, and how it was found."""

    algorithm: str
    priced: bool
    value: Decimal
    bound: Decimal
    optimal: bool
    ga_lsmf_value: Decimal | None
    fill: float
    seconds: float
    origin: Origin
    failure: str | None

    @property
    def gap(self) -> float:
        return float(1 - self.value / self.bound) if self.bound else 0.0


@dataclass(frozen=True, kw_only=True)
class NewPlan(Outcome):
    """An outcome for one horizon, with the zone's settings as they were."""

    zone: str
    starts_at: datetime
    ends_at: datetime
    planned_at: datetime
    first_planned_at: datetime
    height: int
    slots: int
    width: int
    interval_seconds: int
    timezone: str
    fingerprint: str


@dataclass(frozen=True, kw_only=True)
class Plan(NewPlan):
    """A row of `plans`, less its rotation. It is in force while `superseded_at` is empty."""

    id: int
    version: int
    superseded_at: datetime | None


@dataclass(frozen=True, kw_only=True)
class Decision:
    """A bid's result in one plan, with its terms as they were. An unreadable bid has no height."""

    bid_id: int
    won: bool
    reason: str
    name: str
    advertiser: str | None = None
    kind: str = "standard"
    category: str | None = None
    height: int | None = None
    frequency: int | None = None
    price: Decimal | None = None


@dataclass(frozen=True)
class Schedule:
    """The bulky parts of a plan."""

    rotation: Sequence[int]
    placements: Placements
    decisions: Sequence[Decision]
