"""Which plan a zone plays at an instant, also when none was made for it. Servers and billing ask here."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, Protocol, TypeVar
from zoneinfo import ZoneInfo

from bannerd.daemon.airing.model import ServedPlan, ZoneSnapshot
from bannerd.daemon.calendar import DAY_SECONDS, clock_change_near
from bannerd.db.planning.plans import running_plan


class _Timed(Protocol):
    """A plan, with its times in Unix seconds."""

    @property
    def starts_at(self) -> int: ...
    @property
    def ends_at(self) -> int: ...
    @property
    def horizon_starts_at(self) -> int: ...
    @property
    def timezone(self) -> str: ...


AnyPlan = TypeVar("AnyPlan", bound=_Timed)


@dataclass(frozen=True)
class Playing(Generic[AnyPlan]):
    """The time in which one plan plays, or none. A `stale` plan plays outside its own time."""

    plan: AnyPlan | None
    starts_at: int | None
    ends_at: int | None
    stale: bool


def period_at(zone: ZoneSnapshot, instant: float) -> Playing[ServedPlan]:
    """Returns the plan that the zone plays at an instant, and from when to when."""
    has_hours = zone.running_plan(instant) is None and zone.by_the_clock
    return playing_at(zone.plans, instant, has_hours)


def repeated_plans(zone: ZoneSnapshot, instant: float) -> list[ServedPlan]:
    """Returns the plans that are being repeated, in order, if the zone has no running plan."""
    return [] if zone.running_plan(instant) else _last_day(zone.plans, instant, zone.by_the_clock)


def playing_at(plans: Sequence[AnyPlan], instant: float, has_hours: bool) -> Playing[AnyPlan]:
    """Returns which plan plays at an instant. `plans` are in order; `has_hours` is set if a bid has any."""
    plan = next((plan for plan in reversed(plans) if plan.starts_at <= instant), None)
    edges = [edge for other in plans for edge in (other.starts_at, other.ends_at)]
    stale = plan is not None and running_plan(plans, instant) is None
    if stale and len(last_day := _last_day(plans, instant, has_hours)) > 1:
        plan, repeated_edges = _by_the_clock(last_day, instant)
        edges += repeated_edges
    starts_at = max((edge for edge in edges if edge <= instant), default=None)
    return Playing(plan, starts_at, min((edge for edge in edges if edge > instant), default=None), stale)


def _last_day(plans: Sequence[AnyPlan], instant: float, has_hours: bool) -> list[AnyPlan]:
    """Returns the plans of the last planned day. Where no bid has hours, the very last one serves all day."""
    begun = [plan for plan in plans if plan.starts_at <= instant]
    if not begun:
        return []
    last, timezone = begun[-1], ZoneInfo(begun[-1].timezone)
    # Only hours cut a horizon within a day. The bid that had them may have been edited or deleted since.
    cut_by_hours = (
        last.starts_at > last.horizon_starts_at and _wall_clock(last.starts_at, timezone) % DAY_SECONDS
    )
    if not (cut_by_hours or has_hours):
        return [last]
    since = _wall_clock(last.ends_at, timezone) - DAY_SECONDS
    return [plan for plan in begun if _wall_clock(plan.ends_at, timezone) > since]


def _by_the_clock(last_day: list[AnyPlan], instant: float) -> tuple[AnyPlan, list[int]]:
    """Returns the last day's plan for this time of day, and the nearby instants at which plans change."""
    timezone, now = ZoneInfo(last_day[-1].timezone), int(instant)
    end = _wall_clock(last_day[-1].ends_at, timezone)
    starts = [end - DAY_SECONDS, *(_wall_clock(plan.starts_at, timezone) for plan in last_day[1:])]
    wall = _wall_clock(now, timezone)
    then = starts[0] + (wall - end) % DAY_SECONDS
    plan = [plan for plan, start in zip(last_day, starts, strict=True) if start <= then][-1]
    edges = [now + edge - then for edge in (*starts, end)]
    # Those edges hold only while the clock is not put forward or back.
    change = clock_change_near(datetime.fromtimestamp(now, timezone).date(), timezone)
    return plan, edges if change[1] == change[2] else [*edges, change[0]]


def _wall_clock(instant: int, timezone: ZoneInfo) -> int:
    """Returns the local time as seconds since 1970, in which every day is equally long."""
    offset = datetime.fromtimestamp(instant, timezone).utcoffset()
    return instant + int(offset.total_seconds() if offset else 0)
