"""A zone's status, as `--json` and the API give it."""

from datetime import datetime

from pydantic import BaseModel, ConfigDict

from bannerd.daemon.book import Money
from bannerd.db.records import Origin


class PlanSummary(BaseModel):
    """A row of `plans`. Make it with `model_validate(plan)`."""

    model_config = ConfigDict(frozen=True, from_attributes=True)

    id: int
    zone: str
    starts_at: datetime
    ends_at: datetime
    version: int
    planned_at: datetime
    algorithm: str
    origin: Origin
    priced: bool
    value: Money
    bound: Money
    gap: float
    optimal: bool
    ga_lsmf_value: Money | None
    fill: float
    seconds: float
    failure: str | None


class ZoneStatus(BaseModel):
    """Troubles cost money now or in a planned horizon. Warnings can wait."""

    model_config = ConfigDict(frozen=True)

    zone: str
    schedule: str
    running: PlanSummary | None
    coming: list[PlanSummary]
    next_planning_at: datetime | None
    troubles: list[str]
    warnings: list[str]
