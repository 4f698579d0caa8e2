"""What the daemons stored, read as docs/tables.md describes it."""

import json
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple


class Decision(NamedTuple):
    won: bool
    edit_id: int


@dataclass
class Plan:
    """It is in force from `since` until `until`, which may be no time at all."""

    id: int
    zone: str
    starts_at: int
    ends_at: int
    since: int
    until: int
    rotation: list[int]
    decisions: dict[int, Decision] = field(default_factory=dict)
    slots: defaultdict[int, set[int]] = field(default_factory=lambda: defaultdict(set))


class Plans:
    def __init__(self, connection):
        times = "starts_at", "ends_at", "GREATEST(starts_at, planned_at)", "LEAST(ends_at, superseded_at)"
        rows = connection.execute(
            f"SELECT id, zone, {', '.join(map(unix, times))}, rotation::text FROM plans"
        )
        self.by_id = {row[0]: Plan(*row[:-1], json.loads(row[-1])) for row in rows}
        for plan, bid, *decision in connection.execute("SELECT plan_id, bid_id, won, edit_id FROM decisions"):
            self.by_id[plan].decisions[bid] = Decision(*decision)
        for plan, bid, slot in connection.execute("SELECT plan_id, bid_id, slot FROM assignments"):
            self.by_id[plan].slots[bid].add(slot)
        self.in_force = defaultdict(list)
        for plan in sorted(self.by_id.values(), key=lambda plan: plan.since):
            if plan.since < plan.until:
                self.in_force[plan.zone].append(plan)

    def decision_at(self, bid, moment):
        plans = self.in_force[bid.zone.name]
        plan = plans[bisect_right(plans, moment, key=lambda plan: plan.since) - 1]
        return plan.decisions.get(bid.id) if plan.since <= moment < plan.until else None

    def decisions_between(self, bid, since, until):
        """Each with the end of its plan."""
        plans = (plan for plan in self.in_force[bid.zone.name] if plan.since < until and since < plan.until)
        return [(plan.decisions[bid.id], plan.until) for plan in plans if bid.id in plan.decisions]


def unix(column):
    return f"FLOOR(EXTRACT(EPOCH FROM {column}))::bigint"


def counts(connection, figure):
    rows = connection.execute(f"SELECT zone, name, day - DATE '1970-01-01', {figure} FROM deliveries")
    return {tuple(key): count for *key, count in rows}


def plays(connection):
    query = "SELECT screen, name, day - DATE '1970-01-01', hour, SUM(plays) FROM plays GROUP BY 1, 2, 3, 4"
    return {tuple(key): count for *key, count in connection.execute(query)}
