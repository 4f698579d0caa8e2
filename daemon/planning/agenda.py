"""What a zone needs next. It follows from the database and the time alone, so no moment can be missed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from bannerd.daemon.book import Book, Zone
from bannerd.daemon.book.book import horizon_of, period_of
from bannerd.daemon.book.reading import book_as_of
from bannerd.daemon.calendar import Span
from bannerd.daemon.planning.deadlines import Reach, seconds_before, time_limit
from bannerd.daemon.planning.pacing import with_paces
from bannerd.daemon.planning.problems import Problem, fresh_problems
from bannerd.daemon.planning.revisions import needs_present_settings, revised_problems
from bannerd.db import Connection
from bannerd.db.history.changes import newest_edit_between
from bannerd.db.planning.plans import plans_in_force, running_plan
from bannerd.db.planning.records import Plan

_IMMINENT = timedelta(seconds=20)
# From reading a book to storing its plan, beyond the search itself. Compiling can take minutes.
_LONGEST_PLANNING = timedelta(minutes=20)
_WORTH_ANOTHER_SEARCH = 4
"""A hurried horizon is solved again if there is this many times the time that it had."""


@dataclass(frozen=True)
class Job:
    """Periods of one horizon, to be planned together."""

    horizon: Span
    problems: list[Problem]
    edit_id: int | None
    replaces: Sequence[Plan] = ()
    requested: bool = False
    """Whether it answers `zones.replan`."""
    improves: bool = False
    """Whether it only gives hurried plans more time, and so may wait for all other work."""

    @property
    def zone(self) -> Zone:
        return self.problems[0].zone

    @property
    def revises(self) -> bool:
        """Whether the winners of the plans that it replaces stay."""
        return self.problems[0].revises is not None

    @property
    def key(self) -> object:
        """Equal for jobs that ask the same."""
        asked = [(problem.span, problem.fingerprint) for problem in self.problems]
        return asked, self.revises, self.requested

    def stands_in(self, book: Book) -> bool:
        """Whether a job in which all bids compete afresh would ask the same of this book."""
        first = self.problems[0].span
        again = fresh_problems(book, self.horizon, first.ends_at - timedelta(seconds=1), first.starts_at)
        return replace(self, problems=again).key == self.key

    def time_limit(self, now: datetime, most: float = math.inf) -> float:
        return time_limit(self.zone, self.horizon, now, on_air=bool(self.replaces), most=most)


@dataclass(frozen=True)
class Agenda:
    """A zone's jobs. If there are none, it need not be read again until `due_at` or its next edit."""

    due_at: datetime
    jobs: list[Job] = field(default_factory=list)
    obsolete: list[Plan] = field(default_factory=list)
    """Coming plans for horizons that the zone no longer has."""
    running: Plan | None = None
    first_planned_at: datetime | None = None

    @property
    def job(self) -> Job | None:
        """The most urgent one."""
        return self.jobs[0] if self.jobs else None


def read_agenda(connection: Connection, book: Book, now: datetime, plans: list[Plan] | None = None) -> Agenda:
    """Returns what the zone needs now. Its `plans` in force are read here, unless they are given."""
    now, book = now.replace(microsecond=0), with_paces(connection, book)
    if plans is None:
        plans = plans_in_force(connection, book.zone.name, now)
    running = running_plan(plans, now)
    first_planned_at = min((plan.first_planned_at for plan in plans), default=None)
    if running is None:
        horizon, starts_at = unplanned_horizon(book.zone, plans, now)
        problems = fresh_problems(book, horizon, now, starts_at)
        first = Job(horizon, problems, book.edit_id, requested=book.zone.replan)
        return Agenda(horizon.ends_at, [first], first_planned_at=first_planned_at)
    coming = by_horizon([plan for plan in plans if plan.ends_at > now])
    current, reach = coming.pop(horizon_of(running)), Reach.of(connection, book.zone)
    job = (
        _imminent_job(book, reach, running, coming, now)
        or _job_for_a_gap(book, current, now)
        or _job_for_edits(connection, book, current, now)
    )
    agenda = Agenda(running.ends_at, [job]) if job else _look_ahead(book, reach, running, coming, now)
    return replace(agenda, running=running, first_planned_at=first_planned_at)


def by_horizon(plans: list[Plan]) -> dict[Span, list[Plan]]:
    horizons: dict[Span, list[Plan]] = {}
    for plan in plans:
        horizons.setdefault(horizon_of(plan), []).append(plan)
    return horizons


def unplanned_horizon(zone: Zone, plans: list[Plan], now: datetime) -> tuple[Span, datetime | None]:
    """Returns the running horizon, which has no plan for now, and the end of its earlier plans, if any."""
    horizon, starts_at = zone.horizon_at(now), None
    for last in (plan for plan in plans if plan.ends_at <= now):
        interrupted = now < last.horizon_ends_at
        horizon = _not_before(horizon, last.horizon_starts_at if interrupted else last.horizon_ends_at)
        starts_at = last.ends_at if interrupted and last.ends_at in horizon else None
    return horizon, starts_at


def _coming_job(book: Book, horizon: Span, replaces: Sequence[Plan] = ()) -> Job:
    return Job(horizon, fresh_problems(book, horizon, horizon.starts_at), book.edit_id, replaces)


def _replanning(book: Book, current: list[Plan], now: datetime) -> Job:
    """Returns the job in which every bid competes afresh for the rest of the running horizon."""
    horizon = _not_before(book.zone.horizon_at(now), current[0].horizon_starts_at)
    problems = fresh_problems(book, horizon, now, max(horizon.starts_at, current[0].starts_at))
    return Job(horizon, problems, book.edit_id, current)


def _imminent_job(
    book: Book, reach: Reach, running: Plan, coming: dict[Span, list[Plan]], now: datetime
) -> Job | None:
    """Returns the job for a horizon about to start unplanned. It goes first, or edits could delay it."""
    starts_at = running.horizon_ends_at
    if now < starts_at - _IMMINENT or any(horizon.starts_at == starts_at for horizon in coming):
        return None
    due = starts_at - reach.lead <= now
    return _coming_job(book, next(book.zone.horizons_from(starts_at))) if due else None


def _job_for_a_gap(book: Book, current: list[Plan], now: datetime) -> Job | None:
    """Returns the job for the periods from one whose row has been deleted, if there is one."""
    horizon, starts = horizon_of(current[0]), {plan.starts_at for plan in current}
    gap = next(plan.ends_at for plan in current if plan.ends_at not in starts)
    return Job(horizon, fresh_problems(book, horizon, gap, gap), book.edit_id) if gap in horizon else None


def _job_for_edits(connection: Connection, book: Book, current: list[Plan], now: datetime) -> Job | None:
    zone, running = book.zone, current[0]
    if zone.replan:
        return replace(_replanning(book, current, now), requested=True)
    setting_up = now < running.first_planned_at + timedelta(seconds=zone.setup_seconds)
    if setting_up or all(plan.origin != "extended" for plan in current):
        afresh = _replanning(book, current, now)
        if _answers(current, afresh):
            return None
        if setting_up:
            return afresh
    if needs_present_settings(connection, book, current, now):
        return _replanning(book, current, now)
    if missed := _book_with_missed_edits(connection, book, current):
        job = _replanning(missed, current, now)
        if not _answers(current, job):
            return job
    problems = revised_problems(connection, book, current, now)
    return Job(horizon_of(running), problems, book.edit_id, current) if problems else None


def _book_with_missed_edits(connection: Connection, book: Book, plans: list[Plan]) -> Book | None:
    """Returns the book as it was when this horizon began, if it held edits that no planner saw.

    An unseen edit cannot be older than a plan. If the database's clock says so, that clock is behind.
    """
    seen, began = max(plan.edit_id or 0 for plan in plans), plans[0].horizon_starts_at
    planning = timedelta(seconds=book.zone.solve_seconds) + _LONGEST_PLANNING
    since = max(plan.planned_at for plan in plans) - planning
    if since >= began or not (edit_id := newest_edit_between(connection, seen, since, began)):
        return None
    earlier = book_as_of(connection, book, began)
    return earlier and with_paces(connection, replace(earlier, edit_id=edit_id))


def _look_ahead(
    book: Book, reach: Reach, running: Plan, coming: dict[Span, list[Plan]], now: datetime
) -> Agenda:
    unvisited, due_at, jobs = dict(coming), running.ends_at, []
    starts = [running.horizon_starts_at]
    for horizon in book.zone.horizons_from(running.horizon_ends_at):
        plans = unvisited.pop(horizon, [])
        starts.append(horizon.starts_at)
        if not plans and reach.due_at(starts) > now:
            due_at = min(due_at, reach.due_at(starts))
            break
        job = _coming_job(book, horizon, plans)
        if not (_answers(plans, job) and _compares_alike(plans, job)):
            jobs.append(job)
        elif _deserves_more_time(plans, job, now):
            jobs.append(replace(job, improves=True))
    # A plan that was made later than now only seems to be coming: the clock has been set back.
    obsolete = [plan for plans in unvisited.values() for plan in plans if plan.planned_at <= now]
    return Agenda(due_at, sorted(jobs, key=lambda job: job.improves), obsolete)


def _answers(plans: list[Plan], job: Job) -> bool:
    """Whether these plans were made for just the job's periods, bids and settings."""
    settings = ("width", "height", "direction", "interval_seconds", "timezone")
    return len(plans) == len(job.problems) and all(
        (horizon_of(plan), period_of(plan)) == (job.horizon, problem.span)
        and plan.fingerprint == problem.fingerprint
        and all(getattr(plan, name) == getattr(problem.zone, name) for name in settings)
        for plan, problem in zip(plans, job.problems, strict=True)
    )


def _compares_alike(plans: list[Plan], job: Job) -> bool:
    """Whether the unrounded earnings still agree. A new price can win a short period with the same cents."""
    pairs = zip(plans, job.problems, strict=True)
    return all(plan.contest_key in (None, problem.contest_key) for plan, problem in pairs)


def _deserves_more_time(plans: list[Plan], job: Job, now: datetime) -> bool:
    if all(plan.origin != "hurried" for plan in plans):
        return False
    had = sum(plan.seconds for plan in plans)
    enough = min(job.zone.solve_seconds, _WORTH_ANOTHER_SEARCH * max(had, 1))
    return seconds_before(job.horizon.starts_at, now) >= enough


def _not_before(horizon: Span, moment: datetime) -> Span:
    """Cuts off the horizon's start, which may overlap an earlier horizon if the zone has been edited."""
    return Span(max(horizon.starts_at, moment), horizon.ends_at)
