"""How many intervals the plans promised.

A horizon promises a winner its frequency once for each whole cycle that it holds, and at least once.
That is shared out over its days and versions by the intervals that began in each. It needs no
assignments, so it stays the same when they are pruned.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

from bannerd.daemon.book.days import start_of_day
from bannerd.db import Connection
from bannerd.db.plans import plans_between, read_decisions
from bannerd.db.records import Decision, Plan

_DAY = timedelta(days=1)


def promises(
    connection: Connection, zone: str, first_day: date, last_day: date, now: datetime
) -> Iterator[tuple[date, Decision, int]]:
    """Each day and winner, with the intervals that were due by `now`."""
    due: defaultdict[tuple[date, int], Fraction] = defaultdict(Fraction)
    winners: dict[tuple[date, int], Decision] = {}
    plans = plans_between(connection, zone, *_in_any_timezone(first_day, last_day, now))
    for plan, since, until in _terms(plans, now):
        cycles_by_day = _cycles_by_day(plan, since, until)
        days = {day: cycles for day, cycles in cycles_by_day if first_day <= day <= last_day}
        for decision in read_decisions(connection, plan.id) if days else ():
            if decision.won and decision.frequency:
                for day, cycles in days.items():
                    due[day, decision.bid_id] += decision.frequency * cycles
                    winners[day, decision.bid_id] = decision
    for (day, bid_id), intervals in due.items():
        yield day, winners[day, bid_id], int(intervals)


def _in_any_timezone(first_day: date, last_day: date, now: datetime) -> tuple[datetime, datetime]:
    first, last = (min(max(day, date(1970, 1, 1)), now.date() + _DAY) for day in (first_day, last_day))
    return datetime.combine(first - _DAY, time(), UTC), datetime.combine(last + 2 * _DAY, time(), UTC)


def _terms(plans: list[Plan], now: datetime) -> Iterator[tuple[Plan, datetime, datetime]]:
    """Each plan with the time that it answers for.

    One that was made late is owed from its start, unless the zone is younger, or another plan was on air.
    """
    answered_until = datetime.min.replace(tzinfo=UTC)
    for plan in sorted(plans, key=lambda plan: (_left_the_air(plan), plan.id)):
        since = max(plan.starts_at, plan.first_planned_at, answered_until)
        if since < (until := min(_left_the_air(plan), now)):
            yield plan, since, until
            answered_until = until


def _left_the_air(plan: Plan) -> datetime:
    return min(plan.ends_at, plan.superseded_at or plan.ends_at)


def _cycles_by_day(plan: Plan, since: datetime, until: datetime) -> Iterator[tuple[date, Fraction]]:
    length, interval = plan.ends_at - plan.starts_at, timedelta(seconds=plan.interval_seconds)
    cycles_an_interval = Fraction(max(1, length // interval // plan.slots), _begun(plan, plan.ends_at))
    timezone = ZoneInfo(plan.timezone)
    while since < until:
        day = since.astimezone(timezone).date()
        midnight = start_of_day(day + _DAY, timezone)
        end = min(until, midnight) if midnight > since else until
        yield day, (_begun(plan, end) - _begun(plan, since)) * cycles_an_interval
        since = end


def _begun(plan: Plan, before: datetime) -> int:
    return -((plan.starts_at - before) // timedelta(seconds=plan.interval_seconds))
