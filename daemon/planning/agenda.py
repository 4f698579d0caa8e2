"""What a zone needs next. It follows from the database and the time alone, so no moment can be missed."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import islice

from bannerd.daemon.book import Book, Horizon, Zone
from bannerd.daemon.planning.problem import Problem, extension, whole_problem
from bannerd.db import Connection
from bannerd.db.plans import plans_in_force, read_decisions
from bannerd.db.records import Decision, Plan

MOST_HORIZONS_AHEAD = 10

_IMMINENT = timedelta(seconds=20)


@dataclass(frozen=True)
class Job:
    """A horizon to plan. If the job `extends` the plan that it `replaces`, the winners stay."""

    horizon: Horizon
    problem: Problem
    replaces: Plan | None = None
    extends: bool = False
    requested: bool = False
    """Whether it answers `zones.replan`."""

    @property
    def key(self) -> object:
        """Equal for jobs that ask the same."""
        return self.horizon, self.problem.fingerprint, self.extends, self.requested


@dataclass(frozen=True)
class Agenda:
    """Unless something is edited, a zone without a job needs no look before `due_at`."""

    due_at: datetime
    job: Job | None = None
    obsolete: list[Plan] = field(default_factory=list)
    """Coming plans for horizons that the zone no longer has."""


def read_agenda(connection: Connection, book: Book, now: datetime) -> Agenda:
    plans = plans_in_force(connection, book.zone.name, now)
    running = next((plan for plan in plans if plan.starts_at <= now < plan.ends_at), None)
    if running is None:
        job = _first_job(book, [plan.ends_at for plan in plans if plan.ends_at <= now], now)
        return Agenda(job.horizon.ends_at, job)
    coming = [plan for plan in plans if plan.starts_at > now]
    if imminent := _imminent_job(book, running, coming, now):
        return Agenda(running.ends_at, imminent)
    if revision := _revision(book, running, read_decisions(connection, running.id), now):
        return Agenda(running.ends_at, revision)
    return _look_ahead(book, running, coming, now)


def planning_time(zone: Zone, horizon: Horizon) -> datetime:
    return horizon.starts_at - timedelta(seconds=zone.lead_seconds)


def _first_job(book: Book, earlier_ends: list[datetime], now: datetime) -> Job:
    """Missed horizons are not planned: they cannot be served any more."""
    horizon = _horizon_at(book.zone, now, *earlier_ends)
    return Job(horizon, whole_problem(book, horizon.starts_at, now), requested=book.zone.replan)


def _imminent_job(book: Book, running: Plan, coming: list[Plan], now: datetime) -> Job | None:
    """A horizon about to start without a plan goes first, or a stream of edits could keep it waiting."""
    if now < running.ends_at - _IMMINENT or any(plan.starts_at == running.ends_at for plan in coming):
        return None
    horizon = next(book.zone.horizons_from(running.ends_at))
    due = planning_time(book.zone, horizon) <= now
    return Job(horizon, whole_problem(book, horizon.starts_at, now)) if due else None


def _revision(book: Book, running: Plan, decisions: list[Decision], now: datetime) -> Job | None:
    zone = book.zone
    if zone.replan or now < running.first_planned_at + timedelta(seconds=zone.setup_seconds):
        horizon = _horizon_at(zone, now, running.starts_at)
        job = Job(horizon, whole_problem(book, horizon.starts_at, now), running, requested=zone.replan)
        return job if job.requested or not _answers(running, job) else None
    problem = extension(book, running, decisions, now)
    return Job(_horizon_of(running), problem, running, extends=True) if problem else None


def _look_ahead(book: Book, running: Plan, coming: list[Plan], now: datetime) -> Agenda:
    unvisited = {_horizon_of(plan): plan for plan in coming}
    for horizon in islice(book.zone.horizons_from(running.ends_at), MOST_HORIZONS_AHEAD):
        plan = unvisited.pop(horizon, None)
        if plan is None and (due_at := planning_time(book.zone, horizon)) > now:
            return Agenda(min(due_at, running.ends_at), obsolete=_obsolete(unvisited, now))
        job = Job(horizon, whole_problem(book, horizon.starts_at, now), plan)
        if plan is None or not _answers(plan, job):
            return Agenda(running.ends_at, job)
    return Agenda(running.ends_at, obsolete=_obsolete(unvisited, now))


def _obsolete(unvisited: dict[Horizon, Plan], now: datetime) -> list[Plan]:
    """A plan that was made later than now only seems to be coming: the clock has been set back."""
    return [plan for plan in unvisited.values() if plan.planned_at <= now]


def _answers(plan: Plan, job: Job) -> bool:
    zone = job.problem.zone
    planned = _horizon_of(plan), plan.fingerprint, plan.width, plan.interval_seconds, plan.timezone
    return planned == (job.horizon, job.problem.fingerprint, zone.width, zone.interval_seconds, zone.timezone)


def _horizon_at(zone: Zone, now: datetime, *not_before: datetime) -> Horizon:
    """After an edit of the zone, the time since its last firing may belong to an earlier plan."""
    horizon = zone.horizon_at(now)
    return Horizon(max([horizon.starts_at, *not_before]), horizon.ends_at)


def _horizon_of(plan: Plan) -> Horizon:
    return Horizon(plan.starts_at, plan.ends_at)
