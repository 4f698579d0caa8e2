"""What a page needs next. That follows from the database and the time alone, so a missed timer loses nothing.

Throughout planning, a zone on no page counts as a page of one zone.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from operator import attrgetter

from bannerd.daemon.book import Page, Zone, horizon_of, page_as_of, period_of
from bannerd.daemon.calendar import Span
from bannerd.daemon.planning.deadlines import PlanningLead, seconds_before, time_limit
from bannerd.daemon.planning.pacing import with_paces
from bannerd.daemon.planning.page_plans import PagePlan, PlansInForce, page_plans
from bannerd.daemon.planning.problems import PeriodProblem, fresh_problems
from bannerd.daemon.planning.revisions import needs_present_settings, revised_problems
from bannerd.db import Connection
from bannerd.db.history.changes import newest_edit_between
from bannerd.db.planning.plans import running_plan
from bannerd.db.planning.records import Plan

_IMMINENT = timedelta(seconds=20)
# The longest time from reading a book to storing its plan, besides the search. Compiling takes minutes.
_LONGEST_PLANNING = timedelta(minutes=20)
_WORTH_ANOTHER_SEARCH = 4
"""A hurried horizon is solved again if there is this many times the time that it had."""


@dataclass(frozen=True)
class Job:
    """Periods of one horizon, to be planned together."""

    horizon: Span
    problems: list[PeriodProblem]
    edit_id: int | None
    replaces: Sequence[Plan] = ()
    requested: bool = False
    """Whether it answers `zones.replan`."""
    improves: bool = False
    """Whether it only gives hurried plans more time, and so may wait for all other work."""

    @property
    def zone(self) -> Zone:
        return self.problems[0].zone

    @cached_property
    def page_key(self) -> str | None:
        return self.problems[0].page_key or self.problems[0].page.key(self.horizon)

    @property
    def revises(self) -> bool:
        """Whether the job keeps the winners of the plans that it replaces."""
        return self.problems[0].revises is not None

    @property
    def key(self) -> object:
        """A value that is equal for jobs that ask for the same plans."""
        asked = [(problem.span, problem.fingerprint) for problem in self.problems]
        return asked, self.revises, self.requested

    def still_holds_for(self, page: Page) -> bool:
        """Returns whether planning this page afresh would ask for the same plans as this job does."""
        first = self.problems[0].span
        again = fresh_problems(page, self.horizon, first.ends_at - timedelta(seconds=1), first.starts_at)
        return replace(self, problems=again).key == self.key

    def time_limit(self, now: datetime, most: float = math.inf) -> float:
        return time_limit(self.zone, self.horizon, now, on_air=bool(self.replaces), most=most)


@dataclass(frozen=True)
class Agenda:
    """A page's jobs. If there are none, it need not be read again until `due_at` or its next edit."""

    due_at: datetime
    jobs: list[Job] = field(default_factory=list)
    obsolete: list[Plan] = field(default_factory=list)
    """Coming plans for horizons that the zone no longer has."""
    running: PagePlan | None = None
    first_planned_at: Mapping[str, datetime] = field(default_factory=dict)
    next_horizon: Span | None = None
    """The horizon that falls due at `due_at`, if the running plan still lasts then."""

    @property
    def job(self) -> Job | None:
        """The most urgent job, if there is any."""
        return self.jobs[0] if self.jobs else None


def read_agenda(
    connection: Connection, page: Page, now: datetime, plans: PlansInForce | None = None
) -> Agenda:
    """Returns what the page needs now. Its `plans` in force are read here, unless they are given."""
    now = now.replace(microsecond=0)
    page = with_paces(connection, page)
    plans = plans or page_plans(connection, page.zones, now)
    running = running_plan(plans.joint, now)
    if running is None:
        horizon, starts_at = unplanned_horizon(page.zone, plans, now)
        problems = fresh_problems(page, horizon, now, starts_at)
        first = Job(horizon, problems, page.edit_id, _running_strays(plans, now), requested=page.zone.replan)
        return Agenda(horizon.ends_at, [first], first_planned_at=plans.first_planned_at)
    coming = by_horizon([plan for plan in plans.joint if plan.ends_at > now])
    current = coming.pop(horizon_of(running))
    ahead = PlanningLead.of(connection, page.zones.values())
    job = (
        _imminent_job(page, ahead, running, coming, now)
        or _job_for_a_gap(page, current, now)
        or _job_for_edits(connection, page, current, now)
    )
    agenda = Agenda(running.ends_at, [job]) if job else _look_ahead(page, ahead, running, coming, now)
    obsolete = agenda.obsolete + [plan for plan in plans.strays if plan.planned_at <= now < plan.starts_at]
    return replace(agenda, obsolete=obsolete, running=running, first_planned_at=plans.first_planned_at)


def by_horizon(plans: list[PagePlan]) -> dict[Span, list[PagePlan]]:
    horizons: dict[Span, list[PagePlan]] = {}
    for plan in plans:
        horizons.setdefault(horizon_of(plan), []).append(plan)
    return horizons


def unplanned_horizon(zone: Zone, plans: PlansInForce, now: datetime) -> tuple[Span, datetime | None]:
    """Returns the running horizon, which has no plan for now, and where its new plans must start.

    That start is the end of the horizon's earlier plans, or None without any. If some zones of the page do
    have a plan for now, the new plan covers all of their running periods.
    """
    horizon, starts_at = zone.horizon_at(now), None
    if strays := _running_strays(plans, now):
        horizon = _not_before(horizon, max(plan.horizon_starts_at for plan in strays))
        starts = {plan.starts_at for plan in strays}
        return horizon, max(horizon.starts_at, *starts) if len(starts) == 1 else horizon.starts_at
    ended = [plan for plan in (*plans.joint, *plans.strays) if plan.ends_at <= now]
    for last in sorted(ended, key=lambda plan: plan.ends_at):
        interrupted = now < last.horizon_ends_at
        horizon = _not_before(horizon, last.horizon_starts_at if interrupted else last.horizon_ends_at)
        starts_at = last.ends_at if interrupted and last.ends_at in horizon else None
    return horizon, starts_at


def _running_strays(plans: PlansInForce, now: datetime) -> list[Plan]:
    return [plan for plan in plans.strays if now in period_of(plan)]


def _coming_job(page: Page, horizon: Span, replaces: Sequence[Plan] = ()) -> Job:
    return Job(horizon, fresh_problems(page, horizon, horizon.starts_at), page.edit_id, replaces)


def _replanning(page: Page, current: list[PagePlan], now: datetime) -> Job:
    """Returns the job in which every bid competes afresh for the rest of the running horizon."""
    horizon = _not_before(page.zone.horizon_at(now), current[0].horizon_starts_at)
    problems = fresh_problems(page, horizon, now, max(horizon.starts_at, current[0].starts_at))
    return Job(horizon, problems, page.edit_id, current)


def _imminent_job(
    page: Page, ahead: PlanningLead, running: Plan, coming: dict[Span, list[PagePlan]], now: datetime
) -> Job | None:
    """Returns the job for a horizon that is about to start without a plan. It goes before any edit's job."""
    starts_at = running.horizon_ends_at
    if now < starts_at - _IMMINENT or any(horizon.starts_at == starts_at for horizon in coming):
        return None
    due = starts_at - ahead.lead <= now
    return _coming_job(page, next(page.zone.horizons_from(starts_at))) if due else None


def _job_for_a_gap(page: Page, current: list[PagePlan], now: datetime) -> Job | None:
    """Returns the job for the rest of the horizon, from a period whose plan was deleted, if there is one."""
    horizon, starts = horizon_of(current[0]), {plan.starts_at for plan in current}
    gap = next(plan.ends_at for plan in current if plan.ends_at not in starts)
    return Job(horizon, fresh_problems(page, horizon, gap, gap), page.edit_id) if gap in horizon else None


def _job_for_edits(connection: Connection, page: Page, current: list[PagePlan], now: datetime) -> Job | None:
    """Returns the job that edits call for in the running horizon: planning it afresh, or revising it."""
    zone, running = page.zone, current[0]
    if zone.replan:
        return replace(_replanning(page, current, now), requested=True)
    setting_up = any(
        now < part.first_planned_at + timedelta(seconds=page.zones[part.zone].setup_seconds)
        for part in running.parts
    )
    if setting_up or all(plan.origin != "extended" for plan in current):
        afresh = _replanning(page, current, now)
        if _made_for(current, afresh):
            return None
        if setting_up:
            return afresh
    if needs_present_settings(connection, page, current, now):
        return _replanning(page, current, now)
    if missed := _page_with_missed_edits(connection, page, current):
        job = _replanning(missed, current, now)
        if not _made_for(current, job):
            return job
    problems = revised_problems(connection, page, current, now)
    return Job(horizon_of(running), problems, page.edit_id, current) if problems else None


def _page_with_missed_edits(connection: Connection, page: Page, plans: list[PagePlan]) -> Page | None:
    """Returns the page as it was when the horizon began, if it then held edits that no planner had seen.

    Such an edit cannot be older than the plans. If its time says so, the database's clock is behind, and the
    edit is not counted as missed.
    """
    seen, began = max(plan.edit_id or 0 for plan in plans), plans[0].horizon_starts_at
    planning = timedelta(seconds=page.zone.solve_seconds) + _LONGEST_PLANNING
    since = max(plan.planned_at for plan in plans) - planning
    if since >= began or not (edit_id := newest_edit_between(connection, seen, since, began)):
        return None
    if (earlier := page_as_of(connection, page, began)) is None:
        return None
    books = {name: replace(book, edit_id=edit_id) for name, book in earlier.books.items()}
    return with_paces(connection, replace(earlier, books=books))


def _look_ahead(
    page: Page, ahead: PlanningLead, running: Plan, coming: dict[Span, list[PagePlan]], now: datetime
) -> Agenda:
    """Returns the agenda for the coming horizons: those that are due, outdated, or worth more time."""
    unvisited = dict(coming)
    due_at, next_horizon = running.ends_at, None
    starts = [running.horizon_starts_at]
    jobs = []
    for horizon in page.zone.horizons_from(running.horizon_ends_at):
        plans = unvisited.pop(horizon, [])
        starts.append(horizon.starts_at)
        if not plans and ahead.due_at(starts) > now:
            if ahead.due_at(starts) < due_at:
                due_at, next_horizon = ahead.due_at(starts), horizon
            break
        job = _coming_job(page, horizon, plans)
        if not (_made_for(plans, job) and _same_proportions(plans, job)):
            jobs.append(job)
        elif _deserves_more_time(plans, job, now):
            jobs.append(replace(job, improves=True))
    # A plan that was made later than now only seems to be coming: the clock has been set back.
    obsolete = [
        part
        for plans in unvisited.values()
        for plan in plans
        if plan.planned_at <= now
        for part in plan.parts
    ]
    return Agenda(due_at, sorted(jobs, key=lambda job: job.improves), obsolete, next_horizon=next_horizon)


def _made_for(plans: list[PagePlan], job: Job) -> bool:
    """Returns whether the plans were made for exactly the job's periods, bids and settings."""
    settings = attrgetter("width", "height", "direction", "interval_seconds", "timezone")
    return len(plans) == len(job.problems) and all(
        (horizon_of(plan), period_of(plan)) == (job.horizon, problem.span)
        and plan.fingerprint == problem.fingerprint
        and all(settings(part) == settings(problem.page.zones[part.zone]) for part in plan.parts)
        for plan, problem in zip(plans, job.problems, strict=True)
    )


def _same_proportions(plans: list[PagePlan], job: Job) -> bool:
    """Returns whether the bids' unrounded earnings are still in the same proportions.

    In a short period, a new price can change the winner although it rounds to the same cents.
    """
    pairs = zip(plans, job.problems, strict=True)
    return all(plan.contest_key in (None, problem.contest_key) for plan, problem in pairs)


def _deserves_more_time(plans: list[PagePlan], job: Job, now: datetime) -> bool:
    if all(plan.origin != "hurried" for plan in plans):
        return False
    had = sum(plan.seconds for plan in plans)
    enough = min(job.zone.solve_seconds, _WORTH_ANOTHER_SEARCH * max(had, 1))
    return seconds_before(job.horizon.starts_at, now) >= enough


def _not_before(horizon: Span, instant: datetime) -> Span:
    """Returns the horizon from an instant on. After an edit of the zone, it may overlap the one before."""
    return Span(max(horizon.starts_at, instant), horizon.ends_at)
