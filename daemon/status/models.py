"""A zone's status, as `--json` and the API give it."""

from dataclasses import dataclass
from datetime import date, datetime

from pydantic import BaseModel, ConfigDict, Field

from bannerd.daemon.book import Money
from bannerd.db.planning.records import Origin


class PlanSummary(BaseModel):
    """A row of `plans`: one period of a horizon. Make it with `model_validate(plan)`."""

    model_config = ConfigDict(frozen=True, from_attributes=True)

    id: int
    zone: str
    starts_at: datetime
    ends_at: datetime
    horizon_starts_at: datetime
    horizon_ends_at: datetime
    version: int
    planned_at: datetime
    algorithm: str
    origin: Origin
    priced: bool
    value: Money
    bound: Money
    gap: float
    optimal: bool
    ga_lsmf_value: Money | None = Field(
        description="What `auto` started from: at most 20 generations of GA-LSMF, in a twentieth of the time."
    )
    fill: float
    seconds: float
    failure: str | None


@dataclass(frozen=True)
class Trouble:
    """Something that costs money now or in a planned horizon."""

    key: str
    """It stays the same while the trouble lasts, even if the text changes."""
    zone: str
    text: str


class OrderWithoutArtwork(BaseModel):
    """A guarantee that has no design, so that visitors see its `name`."""

    bid_id: int
    name: str
    deal: str | None
    first_day: date | None


class ZoneStatus(BaseModel):
    """Troubles cost money now or in a planned horizon. Warnings can wait."""

    model_config = ConfigDict(frozen=True)

    zone: str
    timezone: str
    schedule: str
    running: PlanSummary | None
    coming: list[PlanSummary]
    next_planning_at: datetime | None
    troubles: list[str]
    warnings: list[str]
    without_artwork: list[OrderWithoutArtwork]
