"""Doing one zone's next job: take its lease, read, solve, store."""

import logging
import math
import time
from dataclasses import dataclass, field
from threading import Event

from bannerd.daemon.book import load_book, load_zone, recently
from bannerd.daemon.clock import Clock, system_clock
from bannerd.daemon.planning.agenda import Agenda, Job, read_agenda
from bannerd.daemon.planning.lease import Busy, Lease
from bannerd.daemon.planning.pacing import set_paces, with_paces
from bannerd.daemon.planning.planned_periods import (
    PlannedPeriod,
    Verdict,
    planned_period,
    without_needless_cuts,
)
from bannerd.daemon.planning.searching import Search, earlier_verdicts
from bannerd.daemon.planning.storing import store_periods
from bannerd.daemon.solving import InProcess, Runner
from bannerd.db import Connection, Database
from bannerd.db.planning import plan_writes, plans
from bannerd.db.planning.records import Plan, rounded_up_percent
from bannerd.db.sales import zones

log = logging.getLogger(__name__)

_SECONDS_FOR_LATER_JOBS = 1.0


def plan_zone(database: Database, name: str, *, clock: Clock = system_clock) -> list[Plan]:
    """Does all that the zone needs, in this process, and returns the new plans. Waits for other planners."""
    stored: list[Plan] = []
    paces_afresh = True
    while True:
        work = Work(database, name, InProcess(), clock, paces_afresh=paces_afresh)
        try:
            if not work.do():
                return stored
            paces_afresh = False
        except Busy:
            time.sleep(0.2)
        stored += work.plans


@dataclass
class Work:
    """One turn of a planner at one zone. Other threads may read `job`, and set `hurry`."""

    database: Database
    zone: str
    runner: Runner
    clock: Clock
    most_seconds: float = math.inf
    hurry: Event = field(default_factory=Event)
    job: Job | None = None
    plans: list[Plan] = field(default_factory=list)
    paces_afresh: bool = False

    def do(self) -> bool:
        """Returns False if there was nothing to do. Raises `Busy` if another planner has the zone."""
        with Lease(self.database, self.zone) as lease:
            with self.database.read() as connection:
                book = load_book(connection, self.zone, recently(self.clock()))
                agenda = read_agenda(connection, book, self.clock())
                known = earlier_verdicts(connection, agenda.job, self.clock()) if agenda.job else {}
            if set_paces(self.database, book, self.clock(), afresh=self.paces_afresh):
                return True  # The agenda was read with the old paces.
            if agenda.job:
                self._plan(lease, agenda, agenda.job, known)
                self._plan_later_horizons(lease, agenda)
            elif agenda.obsolete:
                self._withdraw(lease, agenda)
        return bool(agenda.job or agenda.obsolete)

    def _plan_later_horizons(self, lease: Lease, agenda: Agenda) -> None:
        """Stores those that need no search, since reading the agenda anew for each of hundreds is slow."""
        deadline = time.monotonic() + _SECONDS_FOR_LATER_JOBS
        for job in agenda.jobs[1:]:
            with self.database.read() as connection:
                known = earlier_verdicts(connection, job, self.clock())
            needs_a_search = any(problem.contest_key not in known for problem in job.problems)
            if needs_a_search or self.hurry.is_set() or time.monotonic() > deadline:
                return
            self._plan(lease, agenda, job, known)

    def _plan(self, lease: Lease, agenda: Agenda, job: Job, known: dict[str, Verdict]) -> None:
        self.job, now = job, self.clock()
        seconds = job.time_limit(now, math.inf if job.improves else self.most_seconds)
        until_needed = (job.horizon.starts_at - now).total_seconds() - 1
        verdicts = Search(self.database, self.runner, job, seconds, until_needed, self.hurry).verdicts(known)
        if job.improves and self.hurry.is_set():
            return  # It has had to give way again, and the plans that it has will do.
        periods = without_needless_cuts(map(planned_period, job.problems, verdicts))
        with lease.write(last=job is agenda.jobs[-1]) as connection:
            if self._zone_has_gone(connection, agenda.running):
                return
            if job.requested:
                self._clear_request(connection, job)
            now = self.clock()
            stored = store_periods(connection, job, periods, now, min(now, agenda.first_planned_at or now))
        self.plans += stored
        _announce(self.zone, stored, periods)

    def _zone_has_gone(self, connection: Connection, running: Plan | None) -> bool:
        """Whether the zone was deleted or renamed during the search, even if another now has its name."""
        if running:
            return plans.read_plan(connection, running.id) != running
        return zones.read_zone(connection, self.zone) is None

    def _clear_request(self, connection: Connection, job: Job) -> None:
        """Clears `zones.replan`, unless the zone or its bids were edited during the search."""
        if not load_zone(connection, self.zone).replan:
            return
        # Writing first waits for an operator who is setting the flag again, so that their edits are read.
        zones.update_zone(connection, self.zone, {"replan": False})
        book = load_book(connection, self.zone, recently(self.clock()))
        same_zone = book.zone == job.zone.model_copy(update={"replan": False})
        if not (same_zone and job.stands_in(with_paces(connection, book))):
            zones.update_zone(connection, self.zone, {"replan": True})

    def _withdraw(self, lease: Lease, agenda: Agenda) -> None:
        with lease.write(last=True) as connection:
            plan_writes.withdraw_plans(connection, [plan.id for plan in agenda.obsolete], self.clock())
        log.info(
            "Zone %s: withdrew %d plans for horizons that it no longer has.", self.zone, len(agenda.obsolete)
        )


def _announce(zone: str, stored: list[Plan], periods: list[PlannedPeriod]) -> None:
    by_start = {period.span.starts_at: period.schedule for period in periods}
    for plan in stored:
        schedule = by_start[plan.starts_at]
        log.info(
            "Zone %s: plan %d for %s, version %d (%s): %d of %d bids won, value %s, gap %s, %.2f s.",
            *(zone, plan.id, f"{plan.starts_at:%Y-%m-%d %H:%M:%S} UTC", plan.version, plan.origin),
            *(len(schedule.placements), len(schedule.decisions), plan.value),
            *(rounded_up_percent(plan.gap), plan.seconds),
        )
    if not stored:
        log.info("Zone %s: no new bid fits into the running horizon's unsold space.", zone)
    for failure in {period.outcome.failure for period in periods} - {None}:
        log.error("Zone %s: %s LSMF's schedule was used instead.", zone, failure)
    decisions = (bid for period in periods for bid in period.schedule.decisions)
    if short := list(
        dict.fromkeys(bid.name for bid in decisions if bid.kind == "guaranteed" and not bid.won)
    ):
        log.error(
            "Zone %s: %d guaranteed bids are short: %r. See bannerd status.", zone, len(short), short[:10]
        )
