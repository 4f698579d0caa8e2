"""Making plans, reading them, and asking how the zones are doing."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from bannerd.daemon.actions.context import Context
from bannerd.daemon.book import UnknownZone, load_zone
from bannerd.daemon.errors import Refusal, quoted
from bannerd.daemon.planning import plan_zone, plans_of_batch
from bannerd.daemon.selling import booking_warnings
from bannerd.daemon.status import ZoneStatus, zone_status
from bannerd.db.history.identities import present_name
from bannerd.db.planning import plans
from bannerd.db.planning.records import Decision, Plan, Schedule
from bannerd.db.sales import browsing, zones


@dataclass(frozen=True)
class WholePlan:
    plan: Plan
    schedule: Schedule

    @cached_property
    def winners(self) -> list[Decision]:
        """The bids that won, with those that take the most space first."""
        won = [decision for decision in self.schedule.decisions if decision.won]
        return sorted(won, key=lambda winner: -(winner.height or 0) * (winner.frequency or 0))

    @cached_property
    def losers(self) -> list[Decision]:
        """The bids that lost: guarantees first, then by falling price."""
        lost = [decision for decision in self.schedule.decisions if not decision.won]
        return sorted(lost, key=lambda loser: (loser.kind != "guaranteed", -(loser.price or 0)))


def make_plans(context: Context, zone: str, *, replace: bool = False) -> ZoneStatus:
    """Makes the plans that are due, in this process. `replace` plans the running horizon afresh."""
    if replace:
        with context.database.write() as connection:
            load_zone(connection, zone)  # A zone that cannot be planned is left without a request.
            zones.update_zone(connection, zone, {"replan": True})
    plan_zone(context.database, zone, clock=context.clock)
    return statuses_of(context, [zone])[0]


def statuses_of(context: Context, names: Collection[str]) -> list[ZoneStatus]:
    with context.database.read() as connection:
        return [zone_status(connection, name, context.clock(), context.public_url) for name in names]


def general_warnings(context: Context) -> list[str]:
    """Returns the warnings that belong to no one zone, such as an offer without lines."""
    with context.database.read() as connection:
        return booking_warnings(connection, context.clock())


def get_plan(context: Context, zone: str, plan_id: int) -> WholePlan:
    """Returns a plan of this zone, also one that was made under another of the zone's names."""
    with context.database.read() as connection:
        plan = plans.read_plan(connection, plan_id)
        if plan is None or present_name(connection, plan.zone) != present_name(connection, zone):
            raise Refusal(404, f"Zone {quoted(zone)} has no plan {plan_id}.")
        return WholePlan(plan, plans.read_schedule(connection, plan_id))


def plans_of_page(context: Context, plan: Plan) -> list[WholePlan]:
    """Returns the plans of all zones that were planned together with this plan, itself included.

    The list is empty if the zone was planned alone.
    """
    with context.database.read() as connection:
        names = [row["name"] for row in zones.read_page_of(connection, plan.zone)]
        parts = plans_of_batch(connection, plan, names)
        if len(parts) < 2:
            return []
        return [WholePlan(part, plans.read_schedule(connection, part.id)) for part in parts]


def list_plans(context: Context, zone: str, limit: int) -> list[Plan]:
    """Returns the latest plans in force. For a deleted zone, these are the last versions that it had."""
    with context.database.read() as connection:
        name = present_name(connection, zone)
        if zones.read_zone(connection, name) is not None:
            return plans.recent_plans(connection, name, limit)
        if not (found := plans.last_versions(connection, name, limit)):
            raise UnknownZone(zone)
        return found


def plans_of_horizon(context: Context, plan: Plan) -> list[Plan]:
    """Returns the plans in force for the periods of this one's horizon, in order."""
    with context.database.read() as connection:
        return plans.plans_of_horizon(connection, plan)


def running_wins(context: Context, zone: str, bid_ids: Collection[int]) -> dict[int, bool]:
    """Returns, by bid id, whether each bid won the period that is running."""
    with context.database.read() as connection:
        return browsing.wins_at(connection, zone, context.clock(), bid_ids)


def bids_that_remain(context: Context, zone: str, bid_ids: Collection[int]) -> set[int]:
    """Returns those of the ids whose bids are still in the zone."""
    with context.database.read() as connection:
        return browsing.ids_in_zone(connection, zone, bid_ids)


def plans_around(context: Context, zone: str, moment: datetime, reach: int) -> list[Plan]:
    """Returns the plans in force for `reach` periods on either side, latest first."""
    with context.database.read() as connection:
        plan_ids = browsing.plan_ids_around(connection, present_name(connection, zone), moment, reach)
        return [plan for plan_id in plan_ids if (plan := plans.read_plan(connection, plan_id))]


def standard_winners(context: Context, zone: str) -> list[str]:
    """Returns the names of the standard bids that have won the running period."""
    now = context.clock()
    with context.database.read() as connection:
        running = plans.running_plan(plans.plans_in_force(connection, zone, now), now)
        decisions = plans.read_decisions(connection, running.id) if running else []
    return [one.name for one in decisions if one.won and one.kind == "standard"]
