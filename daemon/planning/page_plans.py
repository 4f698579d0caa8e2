"""The plans of a page, read as one. Each zone has its own row for a period, and all are stored together."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple, Self

from bannerd.db import Connection
from bannerd.db.planning import plans
from bannerd.db.planning.records import Plan, Schedule


@dataclass(frozen=True, kw_only=True)
class PagePlan(Plan):
    """One period of all zones that are planned as one: the first zone's plan, with the figures of all."""

    parts: tuple[Plan, ...]
    """Each zone's own plan."""

    @classmethod
    def of(cls, parts: Sequence[Plan]) -> Self:
        totals: dict[str, Any] = {
            name: sum(getattr(part, name) for part in parts) for name in ("value", "bound")
        }
        return cls(**vars(parts[0]) | totals, parts=tuple(parts))

    def read_schedule(self, connection: Connection) -> Schedule:
        schedules = [plans.read_schedule(connection, part.id) for part in self.parts]
        return Schedule(
            schedules[0].rotation,
            {bid_id: slots for one in schedules for bid_id, slots in one.placements.items()},
            [decision for one in schedules for decision in one.decisions],
        )


class PlansInForce(NamedTuple):
    """The last plans that have ended, then the running and the coming ones."""

    joint: list[PagePlan]
    strays: list[Plan]
    """The plans whose batch lacks a zone of the page, such as a zone that has just joined."""
    first_planned_at: Mapping[str, datetime]
    """By zone, when its first plan was made."""


def page_plans(connection: Connection, zones: Collection[str], now: datetime) -> PlansInForce:
    groups, first_planned_at = defaultdict(list), dict[str, datetime]()
    for zone in zones:
        for plan in plans.plans_in_force(connection, zone, now):
            groups[plan.batch].append(plan)
            first_planned_at[zone] = min(
                plan.first_planned_at, first_planned_at.get(zone, plan.first_planned_at)
            )
    joint = [PagePlan.of(parts) for parts in groups.values() if len(parts) == len(zones)]
    strays = [plan for parts in groups.values() if len(parts) != len(zones) for plan in parts]
    return PlansInForce(joint, strays, first_planned_at)


def plans_of_batch(connection: Connection, plan: Plan, zones: Sequence[str]) -> list[Plan]:
    """Returns the plans that were stored together with `plan`, for each of these zones that has one."""
    versions = (plans.plans_between(connection, zone, plan.starts_at, plan.ends_at) for zone in zones)
    return [part for found in versions for part in [one for one in found if one.batch == plan.batch][-1:]]


def plan_to_reuse(
    connection: Connection, zones: Sequence[str], contest_key: str, fingerprint: str, since: datetime
) -> PagePlan | None:
    """Returns a recent plan of all these zones for the same contest, if its search was not hurried."""
    if (first := plans.plan_to_reuse(connection, zones[0], contest_key, fingerprint, since)) is None:
        return None
    parts = [first, *plans_of_batch(connection, first, zones[1:])]
    return PagePlan.of(parts) if len(parts) == len(zones) else None
