"""Plans and decisions, as the daemon writes and reads them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Literal

Origin = Literal["solved", "hurried", "fallback", "reused", "extended"]

Placements = Mapping[int, Sequence[int]]
"""Each winner's id, with the slots that hold it."""


def rounded_up_percent(gap: float) -> str:
    """Returns a gap such as "0.13%". It is rounded up, since it is a promise of "at most"."""
    return f"{math.ceil(round(gap * 10_000, 6)) / 100:.2f}%"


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
    """An outcome for one period of a horizon, with the zone's settings as they were."""

    zone: str
    starts_at: datetime
    ends_at: datetime
    horizon_starts_at: datetime
    horizon_ends_at: datetime
    planned_at: datetime
    first_planned_at: datetime
    height: int
    slots: int
    width: int
    interval_seconds: int
    timezone: str
    direction: str = "column"
    fingerprint: str
    """Equal for plans of the same bids, terms and settings."""
    contest_key: str | None = None
    """Equal for plans that one search can serve, because their bids' earnings are in proportion."""
    schedule_key: str | None = None
    """Equal for plans with one schedule, whose rotation carries on from each to the next."""
    edit_id: int | None = field(default=None, compare=False)
    """The newest edit that the planner had read."""
    horizon_cron: str | None = None
    """The expression that made its horizon. A price per horizon goes by it until that horizon ends."""
    page_key: str | None = field(default=None, compare=False)
    """Equal while the same zones, sponsors, roadblocks and takeovers tie its bids to each other."""

    @property
    def batch(self) -> str:
        """Equal for the plans of a page's zones that were stored together, and so play the same slot."""
        times = (int(one.timestamp()) for one in (self.starts_at, self.ends_at, self.planned_at))
        return f"{self.schedule_key} {self.interval_seconds} {list(times)}"

    @property
    def room(self) -> int:
        """The size of the zone along its direction."""
        return self.width if self.direction == "row" else self.height


@dataclass(frozen=True, kw_only=True)
class Plan(NewPlan):
    """A row of `plans`, less its rotation. It is in force while `superseded_at` is empty."""

    id: int
    version: int
    superseded_at: datetime | None

    def __post_init__(self) -> None:
        """Fills in the horizon of a plan that a release 1.0 planner stored after the migration."""
        if self.horizon_starts_at is None:
            vars(self).update(horizon_starts_at=self.starts_at, horizon_ends_at=self.ends_at)


@dataclass(frozen=True, kw_only=True)
class Decision:
    """A bid's result in one plan, with its terms as they were.

    `height` is its size along the zone's direction, which an unreadable bid lacks. `price` is what it earns
    in the plan's period.
    """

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
    edit_id: int | None = field(default=None, compare=False)
    """The newest edit that the planner had read when it fixed these terms."""
    agreed_price: Decimal | None = field(default=None, compare=False)
    """The bid's own price, for each `price_per`."""
    price_per: str | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Schedule:
    """The large parts of a plan, which are read only when they are needed."""

    rotation: Sequence[int]
    placements: Placements
    decisions: Sequence[Decision]
