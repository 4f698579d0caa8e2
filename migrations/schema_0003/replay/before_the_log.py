"""Promises for the time before `edits` began, which stay as release 1.0 reported them.

A horizon promised a winner its frequency once for each whole cycle that it held, and at least once.
That is shared out over its days and versions by the intervals that began in each. Its price is shared out
by time, as it is after the log began, so that the horizon of the upgrade adds up too.
"""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from typing import NamedTuple
from zoneinfo import ZoneInfo

from bannerd.daemon.calendar.days import split_into_days
from bannerd.daemon.calendar.spans import Range, Span
from bannerd.db.planning.records import Decision, Plan
from bannerd.migrations.schema_0003.replay.facts import Outcome


class OldPromise(NamedTuple):
    day: date
    winner: Decision
    intervals: Fraction
    earned: Fraction


def old_promises(outcome: Outcome, answers_for: Range) -> Iterator[OldPromise]:
    plan = outcome.plan
    whole = Span(plan.starts_at, plan.ends_at)
    cycles = max(1, whole.intervals(plan.interval_seconds) // plan.slots)
    for day, (start, end) in split_into_days(answers_for, ZoneInfo(plan.timezone)):
        part = Fraction(_begun(plan, end) - _begun(plan, start), _begun(plan, whole.unix[1]))
        time = Fraction(end - start, whole.unix[1] - whole.unix[0])
        for winner in outcome.decisions.values():
            if winner.won and winner.frequency:
                yield OldPromise(
                    day, winner, winner.frequency * cycles * part, Fraction(winner.price or 0) * time
                )


def _begun(plan: Plan, before: int) -> int:
    """How many of the plan's intervals begin before this Unix second."""
    return -((int(plan.starts_at.timestamp()) - before) // plan.interval_seconds)
