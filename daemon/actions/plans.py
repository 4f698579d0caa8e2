"""Reading plans."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.zones import zone_row
from bannerd.daemon.errors import Refusal, quoted
from bannerd.db import browsing, plans
from bannerd.db.records import Decision, Plan, Schedule


@dataclass(frozen=True)
class WholePlan:
    plan: Plan
    schedule: Schedule

    @cached_property
    def winners(self) -> list[Decision]:
        """Largest first."""
        won = [decision for decision in self.schedule.decisions if decision.won]
        return sorted(won, key=lambda winner: -(winner.height or 0) * (winner.frequency or 0))

    @cached_property
    def losers(self) -> list[Decision]:
        """Broken promises first, then the most money left on the table."""
        lost = [decision for decision in self.schedule.decisions if not decision.won]
        return sorted(lost, key=lambda loser: (loser.kind != "guaranteed", -(loser.price or 0)))


def get_plan(context: Context, zone: str, plan_id: int) -> WholePlan:
    with context.database.read() as connection:
        plan = plans.read_plan(connection, plan_id)
        if plan is None or plan.zone != zone:
            raise Refusal(404, f"Zone {quoted(zone)} has no plan {plan_id}.")
        return WholePlan(plan, plans.read_schedule(connection, plan_id))


def list_plans(context: Context, zone: str, limit: int) -> list[Plan]:
    with context.database.read() as connection:
        zone_row(connection, zone)
        return plans.recent_plans(connection, zone, limit)


def running_wins(context: Context, zone: str, bid_ids: Collection[int]) -> dict[int, bool]:
    with context.database.read() as connection:
        return browsing.wins_at(connection, zone, context.clock(), bid_ids)


def plans_around(context: Context, zone: str, moment: datetime, reach: int) -> list[Plan]:
    """The plans in force for `reach` horizons on either side, latest first."""
    with context.database.read() as connection:
        plan_ids = browsing.plan_ids_around(connection, zone, moment, reach)
        return [plan for plan_id in plan_ids if (plan := plans.read_plan(connection, plan_id))]
