"""What plans gave each bid, read across many plans at once."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, fields
from datetime import datetime

import sqlalchemy as sa

from bannerd.db.planning.records import Decision, Plan
from bannerd.db.tables import decisions, plans


@dataclass(frozen=True)
class Outcome:
    """A plan with the decisions that bear on a promise: its winners, and the guarantees that lost."""

    plan: Plan
    decisions: dict[int, Decision]


def read_outcomes(
    connection: sa.Connection, zones: Collection[str], since: datetime, until: datetime
) -> list[Outcome]:
    """Every version, superseded or not, of the periods that overlap this time."""
    overlapping = plans.c.zone.in_(zones) & (plans.c.ends_at > since) & (plans.c.starts_at < until)
    bearing = decisions.c.won | (decisions.c.kind == "guaranteed")
    names = [field.name for field in fields(Decision)]
    query = sa.select(decisions.c.plan_id, *(decisions.c[name] for name in names))
    by_plan: defaultdict[int, dict[int, Decision]] = defaultdict(dict)
    for plan_id, *values in connection.execute(query.join(plans).where(overlapping, bearing)).all():
        decision = Decision(**dict(zip(names, values, strict=True)))
        by_plan[plan_id][decision.bid_id] = decision
    query = sa.select(*(plans.c[field.name] for field in fields(Plan))).where(overlapping)
    rows = connection.execute(query.order_by(plans.c.id)).mappings()
    return [Outcome(Plan(**row), by_plan[row["id"]]) for row in rows]
