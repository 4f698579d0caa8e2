"""Who won each plan, read across many plans at once."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, fields
from datetime import datetime

import sqlalchemy as sa

from bannerd.db.planning.records import Decision, Plan
from bannerd.db.tables import decisions, plans

_NAMES = [field.name for field in fields(Decision)]
_PLAN_NAMES = [field.name for field in fields(Plan)]
_IN_FORCE = (
    plans.c.zone.in_(sa.bindparam("zones", expanding=True)),
    plans.c.ends_at > sa.bindparam("since"),
    plans.c.starts_at < sa.bindparam("until"),
    plans.c.superseded_at.is_(None) | (plans.c.superseded_at > sa.bindparam("since")),
)
_PLANS = sa.select(plans.c.zone_id, *plans.c[*_PLAN_NAMES]).where(*_IN_FORCE).order_by(plans.c.id)
_WINNERS = (
    sa.select(decisions.c.plan_id, *decisions.c[*_NAMES]).join(plans).where(*_IN_FORCE, decisions.c.won)
)


@dataclass(frozen=True, eq=False)
class WonPlan:
    """A plan with its winners' decisions, by their ids."""

    plan: Plan
    winners: dict[int, Decision]
    zone_id: int | None
    """None in a plan that an earlier release made."""


def read_won_plans(
    connection: sa.Connection, zones: Collection[str], since: datetime, until: datetime
) -> list[WonPlan]:
    """Returns the plans that overlap this time, unless they were superseded before it, oldest first."""
    values = {"zones": list(zones), "since": since, "until": until}
    found = connection.execute(_PLANS, values).mappings().all()
    winners: defaultdict[int, dict[int, Decision]] = defaultdict(dict)
    for plan_id, *columns in connection.execute(_WINNERS, values) if found else ():
        winner = Decision(**dict(zip(_NAMES, columns, strict=True)))
        winners[plan_id][winner.bid_id] = winner
    return [
        WonPlan(Plan(**{name: row[name] for name in _PLAN_NAMES}), winners[row["id"]], row["zone_id"])
        for row in found
    ]
