"""Doing the next job of a zone and its page: take the lease, read, solve, store."""

import logging
import math
import time
from dataclasses import dataclass, field
from threading import Event

from bannerd.daemon.book import GIVES_WAY, load_book, load_page, load_zone, page_of, planned_with, recently
from bannerd.daemon.clock import Clock, system_clock
from bannerd.daemon.planning.agenda import Agenda, Job, read_agenda
from bannerd.daemon.planning.lease import Busy, Lease
from bannerd.daemon.planning.pacing import set_paces, with_paces
from bannerd.daemon.planning.page_plans import PagePlan
from bannerd.daemon.planning.planned_periods import (
    PlannedPeriod,
    Verdict,
    planned_period,
)
from bannerd.daemon.planning.searching import JobSearch, earlier_verdicts
from bannerd.daemon.planning.storing import store_periods
from bannerd.daemon.solving import InProcess, Runner
from bannerd.db import Connection, Database
from bannerd.db.planning import plan_writes, plans
from bannerd.db.planning.records import Plan, rounded_up_percent
from bannerd.db.sales import zones

log = logging.getLogger(__name__)

_SECONDS_FOR_LATER_JOBS = 1.0


def plan_zone(database: Database, name: str, *, clock: Clock = system_clock) -> list[Plan]:
    """Makes all plans that a zone's page needs, in this process, and returns them.

    If another planner has the page, it waits.
    """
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
        """Does the next job, and returns False if there was none. Raises `Busy` if the zone is taken."""
        with Lease(self.database, self.zone) as lease:
            with self.database.read() as connection:
                books = [load_book(connection, zone, recently(self.clock())) for zone in lease.zones]
                if planned_with(connection, self.zone) != lease.zones:
                    raise Busy  # The page has changed since the lease was taken.
                agenda = read_agenda(connection, page_of(connection, books), self.clock())
                known = earlier_verdicts(connection, agenda.job, self.clock()) if agenda.job else {}
            if sum(set_paces(self.database, book, self.clock(), afresh=self.paces_afresh) for book in books):
                return True  # The agenda was read with the old paces.
            if agenda.job:
                self._plan(lease, agenda, agenda.job, known)
                self._plan_later_horizons(lease, agenda)
            elif agenda.obsolete:
                self._withdraw(lease, agenda)
        return bool(agenda.job or agenda.obsolete)

    def _plan_later_horizons(self, lease: Lease, agenda: Agenda) -> None:
        """Stores the later horizons that need no search. Reading the agenda again for each is slow."""
        deadline = time.monotonic() + _SECONDS_FOR_LATER_JOBS
        for job in agenda.jobs[1:]:
            with self.database.read() as connection:
                known = earlier_verdicts(connection, job, self.clock())
            needs_a_search = any(problem.contest_key not in known for problem in job.problems)
            if needs_a_search or self.hurry.is_set() or time.monotonic() > deadline:
                return
            self._plan(lease, agenda, job, known)

    def _plan(self, lease: Lease, agenda: Agenda, job: Job, known: dict[str, Verdict]) -> None:
        self.job = job
        now = self.clock()
        seconds = job.time_limit(now, math.inf if job.improves else self.most_seconds)
        until_needed = (job.horizon.starts_at - now).total_seconds() - 1
        verdicts = JobSearch(self.database, self.runner, job, seconds, until_needed, self.hurry).verdicts(
            known
        )
        if job.improves and self.hurry.is_set():
            return  # The search was hurried again, so the earlier plans stay.
        periods = [*map(planned_period, job.problems, verdicts)]
        with lease.write(last=job is agenda.jobs[-1]) as connection:
            if _a_zone_has_gone(connection, lease.zones, agenda.running):
                return
            if job.requested:
                self._clear_request(connection, job)
            stored = store_periods(connection, job, periods, self.clock(), agenda.first_planned_at)
        self.plans += stored
        _announce(self.zone, stored, periods)

    def _clear_request(self, connection: Connection, job: Job) -> None:
        """Clears `zones.replan`, unless the zones or their bids were edited during the search."""
        as_read = job.problems[0].page.zones
        asking = [name for name in as_read if load_zone(connection, name).replan]
        # Writing first waits for an operator who is setting the flag again, so that their edits are read.
        for name in asking:
            zones.update_zone(connection, name, {"replan": False})
        page = load_page(connection, self.zone, recently(self.clock()))
        cleared = {name: zone.model_copy(update={"replan": False}) for name, zone in as_read.items()}
        if page.zones == cleared and job.still_holds_for(with_paces(connection, page)):
            return
        for name in asking:
            zones.update_zone(connection, name, {"replan": True})

    def _withdraw(self, lease: Lease, agenda: Agenda) -> None:
        with lease.write(last=True) as connection:
            plan_writes.withdraw_plans(connection, [plan.id for plan in agenda.obsolete], self.clock())
        log.info(
            "Zone %s: withdrew %d plans for horizons that it no longer has.", self.zone, len(agenda.obsolete)
        )


def _a_zone_has_gone(connection: Connection, names: list[str], running: PagePlan | None) -> bool:
    """Whether a zone was deleted or renamed during the search, even if another now has its name."""
    if running:
        return any(plans.read_plan(connection, part.id) != part for part in running.parts)
    return any(zones.read_zone(connection, name) is None for name in names)


def _announce(zone: str, stored: list[Plan], periods: list[PlannedPeriod]) -> None:
    """Logs the new plans, a failed search, and the guarantees that are short."""
    schedules = {
        (part.zone.name, one.problem.span.starts_at): part.schedule for one in periods for part in one.parts
    }
    for plan in stored:
        schedule = schedules[plan.zone, plan.starts_at]
        log.info(
            "Zone %s: plan %d for %s, version %d (%s): %d of %d bids won, value %s, gap %s, %.2f s.",
            *(plan.zone, plan.id, f"{plan.starts_at:%Y-%m-%d %H:%M:%S} UTC", plan.version, plan.origin),
            *(len(schedule.placements), len(schedule.decisions), plan.value),
            *(rounded_up_percent(plan.gap), plan.seconds),
        )
    if not stored:
        log.info("Zone %s: no new bid fits into the running horizon's unsold space.", zone)
    for failure in {period.verdict.failure for period in periods} - {None}:
        log.error("Zone %s: %s LSMF's schedule was used instead.", zone, failure)
    lost = (bid for schedule in schedules.values() for bid in schedule.decisions if not bid.won)
    names = (bid.name for bid in lost if bid.kind == "guaranteed" and not bid.reason.startswith(GIVES_WAY))
    if short := list(dict.fromkeys(names)):
        log.error(
            "Zone %s: %d guaranteed bids are short: %r. See bannerd status.", zone, len(short), short[:10]
        )
