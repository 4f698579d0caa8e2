"""Doing one zone's next job: take its lease, read, solve, store."""

import logging
import math
import time
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from threading import Event

from bannerd.daemon.book import load_book, load_zone
from bannerd.daemon.clock import Clock, system_clock
from bannerd.daemon.planning import schedules
from bannerd.daemon.planning.agenda import Agenda, Job, read_agenda
from bannerd.daemon.planning.lease import Busy, Lease
from bannerd.daemon.planning.problem import whole_problem
from bannerd.daemon.planning.timing import time_limit
from bannerd.daemon.solving import InProcess, Runner, Task, solve_or_fall_back
from bannerd.db import Connection, Database, plan_writes, plans, zones
from bannerd.db.records import NewPlan, Plan

log = logging.getLogger(__name__)

# Long enough for the dayparts of a week.
_REUSE_FOR = timedelta(days=8)


def plan_zone(database: Database, name: str, *, clock: Clock = system_clock) -> list[Plan]:
    """Does all that the zone needs, in this process, and returns the new plans. Waits for other planners."""
    stored: list[Plan] = []
    while True:
        work = Work(database, name, InProcess(), clock)
        try:
            if not work.do():
                return stored
        except Busy:
            time.sleep(0.2)
        stored += [work.plan] if work.plan else []


@dataclass
class Work:
    """Other threads may read `job`, and set `hurry`."""

    database: Database
    zone: str
    runner: Runner
    clock: Clock
    most_seconds: float = math.inf
    hurry: Event = field(default_factory=Event)
    job: Job | None = None
    plan: Plan | None = None

    def do(self) -> bool:
        """False if there was nothing to do. Raises `Busy` if another planner has the zone, or takes it."""
        with Lease(self.database, self.zone) as lease:
            with self.database.read() as connection:
                agenda = read_agenda(connection, load_book(connection, self.zone), self.clock())
            self.job = agenda.job
            if agenda.job:
                self._store(lease, agenda.job, self._reuse(agenda.job) or self._solve(agenda.job))
            elif agenda.obsolete:
                self._withdraw(lease, agenda)
        return bool(agenda.job or agenda.obsolete)

    def _reuse(self, job: Job) -> schedules.Draft | None:
        if job.extends or job.requested:
            return None
        with self.database.read() as connection:
            since = self.clock() - _REUSE_FOR
            plan = plans.plan_to_reuse(connection, self.zone, job.problem.fingerprint, since)
            return (
                schedules.reused(job.problem, plan, plans.read_schedule(connection, plan.id))
                if plan
                else None
            )

    def _solve(self, job: Job) -> schedules.Draft:
        problem, now = job.problem, self.clock()
        limit = time_limit(job, now, self.most_seconds)
        task = Task(problem.instance, problem.zone.algorithm, limit)
        running = job.replaces if job.extends else None
        if running:
            with self.database.read() as connection:
                task = schedules.extension_task(task, problem, plans.read_schedule(connection, running.id))
        solution = solve_or_fall_back(self.runner, task, (job.horizon.starts_at - now).total_seconds() - 1)
        if running:
            return schedules.extended(problem, solution, running)
        short_of_time = limit < problem.zone.solve_seconds and solution.result.seconds > limit / 2
        cut_short = (self.hurry.is_set() or short_of_time) and not solution.result.optimal
        return schedules.solved(problem, solution, hurried=cut_short)

    def _store(self, lease: Lease, job: Job, draft: schedules.Draft) -> None:
        winners = {bid.bid_id for bid in job.problem.entrants if bid.won}
        with self.database.write() as connection:
            lease.confirm(connection)
            if self._is_void(connection, job):
                return
            if job.requested:
                self._clear_request(connection, job)
            if job.replaces and job.extends and draft.schedule.placements.keys() <= winners:
                losers = [decision for decision in draft.schedule.decisions if not decision.won]
                plan_writes.record_losers(connection, job.replaces, losers)
            else:
                new_plan = self._new_plan(connection, job, draft, self.clock())
                self.plan = plan_writes.store_plan(connection, new_plan, draft.schedule)
        _announce(self.zone, self.plan, draft)

    def _is_void(self, connection: Connection, job: Job) -> bool:
        """Whether the zone was deleted during the search, even if another now has its name."""
        if job.replaces:
            return plans.read_plan(connection, job.replaces.id) != job.replaces
        return zones.read_zone(connection, self.zone) is None

    def _clear_request(self, connection: Connection, job: Job) -> None:
        """An edit during the search leaves `zones.replan` standing."""
        standing = load_zone(connection, self.zone).replan
        # Writing first waits for an operator who is setting the flag again, so that their edits are read.
        zones.update_zone(connection, self.zone, {"replan": False})
        problem = whole_problem(load_book(connection, self.zone), job.horizon.starts_at, self.clock())
        same_zone = problem.zone == job.problem.zone.model_copy(update={"replan": False})
        if standing and not (same_zone and problem.fingerprint == job.problem.fingerprint):
            zones.update_zone(connection, self.zone, {"replan": True})

    def _new_plan(self, connection: Connection, job: Job, draft: schedules.Draft, now: datetime) -> NewPlan:
        settings = job.replaces if job.replaces and job.extends else job.problem.zone
        others = plans.plans_in_force(connection, self.zone, now)
        return NewPlan(
            **vars(draft.outcome),
            zone=self.zone,
            starts_at=job.horizon.starts_at,
            ends_at=job.horizon.ends_at,
            horizon_starts_at=job.horizon.starts_at,
            horizon_ends_at=job.horizon.ends_at,
            planned_at=now,
            first_planned_at=min([now, *(plan.first_planned_at for plan in others)]),
            height=settings.height,
            slots=settings.slots,
            width=settings.width,
            interval_seconds=settings.interval_seconds,
            timezone=settings.timezone,
            fingerprint=job.problem.fingerprint,
        )

    def _withdraw(self, lease: Lease, agenda: Agenda) -> None:
        with self.database.write() as connection:
            lease.confirm(connection)
            plan_writes.withdraw_plans(connection, [plan.id for plan in agenda.obsolete], self.clock())
        log.info(
            "Zone %s: withdrew %d plans for horizons that it no longer has.", self.zone, len(agenda.obsolete)
        )


def _announce(zone: str, plan: Plan | None, draft: schedules.Draft) -> None:
    decisions = draft.schedule.decisions
    if plan:
        log.info(
            "Zone %s: plan %d for %s, version %d (%s): %d of %d bids won, value %s, gap %.2f%%, %.2f s.",
            *(zone, plan.id, f"{plan.starts_at:%Y-%m-%d %H:%M:%S} UTC", plan.version, plan.origin),
            *(len(draft.schedule.placements), len(decisions), plan.value, 100 * plan.gap, plan.seconds),
        )
    else:
        log.info("Zone %s: no new bid fits into the running horizon's unsold space.", zone)
    if failure := draft.outcome.failure:
        log.error("Zone %s: %s LSMF's schedule was used instead.", zone, failure)
    if short := [bid.name for bid in decisions if bid.kind == "guaranteed" and not bid.won]:
        log.error(
            "Zone %s: %d guaranteed bids are short: %r. See bannerd status.", zone, len(short), short[:10]
        )
