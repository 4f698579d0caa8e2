"""Finding a schedule for each period of a job: an earlier plan's if one serves, and otherwise by a search."""

import logging
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from threading import Event

from bannerd import solver
from bannerd.daemon.book import oldest_first
from bannerd.daemon.planning.agenda import Job
from bannerd.daemon.planning.page_plans import PagePlan, plan_to_reuse
from bannerd.daemon.planning.planned_periods import Verdict
from bannerd.daemon.planning.problems import PeriodProblem
from bannerd.daemon.selling import Packing, packings_for
from bannerd.daemon.solving import Runner, SolverFailed, Task, check, pack_oldest, solve_together
from bannerd.db import Connection, Database
from bannerd.db.planning.records import Origin, Placements

log = logging.getLogger(__name__)

_OVERSOLD = "The {} is oversold, and older guarantees keep their space. Sell less, or move a flight."
_PACKING_SECONDS = 30
# Long enough for the hours and dayparts of a week.
_REUSE_FOR = timedelta(days=8)


def earlier_verdicts(connection: Connection, job: Job, now: datetime) -> dict[str, Verdict]:
    """Returns, by contest key, the verdicts of recent plans that can serve the job's periods."""
    verdicts: dict[str, Verdict] = {}
    for problem in () if job.requested or job.revises else _one_of_each(job.problems):
        keys = problem.contest_key, problem.fingerprint
        if plan := plan_to_reuse(connection, list(problem.page.zones), *keys, now - _REUSE_FOR):
            schedule = plan.read_schedule(connection)
            winners = {bid.bid_id for bid in schedule.decisions if bid.won}
            decided = problem.names.keys() <= {bid.bid_id for bid in schedule.decisions}
            # Rows may have been pruned since, or edited by hand.
            intact = decided and schedule.placements.keys() == winners
            if (
                intact
                and not _short_guarantees(problem, winners)  # Their order of age may have changed.
                and _is_valid(problem, schedule.placements)
                and not _misses_a_packed_line(connection, problem, winners)
            ):
                verdicts[problem.contest_key] = Verdict.of_plan(problem, plan, schedule)
    return verdicts


def _packings(connection: Connection, problem: PeriodProblem) -> list[Packing]:
    return [
        one for zone in problem.page.zones.values() for one in packings_for(connection, zone, problem.span)
    ]


def _misses_a_packed_line(connection: Connection, problem: PeriodProblem, winners: set[int]) -> bool:
    """Returns whether a line lost, although a stored packing has room for all the lines."""
    return not problem.lines <= winners and any(
        problem.lines <= packing.bid_ids for packing in _packings(connection, problem)
    )


@dataclass
class JobSearch:
    """The searches of one job, which share its `seconds`. Periods that ask the same share one search."""

    database: Database
    runner: Runner
    job: Job
    seconds: float
    seconds_until_needed: float
    hurry: Event

    def verdicts(self, known: dict[str, Verdict]) -> list[Verdict]:
        """Returns a verdict for each period. Those that are `known` are not searched for again."""
        if self.job.revises:
            return self._revise(self.job.problems)
        wanted = [problem for problem in self.job.problems if problem.contest_key not in known]
        found = iter(self._solve_by_seniority(wanted, self._fresh_task, self.seconds))
        return [known.get(problem.contest_key) or next(found) for problem in self.job.problems]

    def _revise(self, problems: list[PeriodProblem]) -> list[Verdict]:
        """Returns the verdicts of a revision.

        New bids try the unsold space first. Guarantees that it cannot hold then displace standard winners.
        """
        seconds = self.seconds / (3 if any(problem.may_displace for problem in problems) else 1)
        # The solver does not know why a bid that came late has to wait, so its reasons are dropped.
        unsold = self._solve(problems, self._task_for_unsold_space, seconds)
        verdicts = [replace(verdict, reasons={}) for verdict in unsold]
        short = [
            index
            for index, problem in enumerate(problems)
            if problem.may_displace & _short_guarantees(problem, verdicts[index].placements)
        ]
        contests = [_guarantees_against_winners(problems[index]) for index in short]
        filled: dict[object, Verdict] = {}
        displacing = self._solve_by_seniority(contests, self._displacing_task, seconds)
        for index, contest in zip(short, displacing, strict=True):
            problem, verdict = problems[index], verdicts[index]
            short_before = _short_guarantees(problem, verdict.placements)
            if _short_guarantees(problem, contest.placements) != short_before:
                if _key(problem) not in filled:
                    filled[_key(problem)] = self._fill_up(problem, contest, seconds / len(short))
                verdict = filled[_key(problem)]
            verdicts[index] = replace(
                verdict, reasons=contest.reasons, rivals={**verdict.rivals, **contest.rivals}
            )
        return [replace(verdict, origin="extended", lead=None) for verdict in verdicts]

    def _fill_up(self, problem: PeriodProblem, contest: Verdict, seconds: float) -> Verdict:
        """Returns the contest's verdict, with the best of the waiting bids in the space that it leaves."""
        fixed = _by_name(problem, contest.placements)
        [verdict] = self._solve([problem], lambda _: _task(problem, fixed, contest.rotation), seconds)
        return replace(verdict, gap=verdict.gap + contest.gap, optimal=verdict.optimal and contest.optimal)

    def _solve_by_seniority(
        self, problems: list[PeriodProblem], task_of: Callable[[PeriodProblem], Task], seconds: float
    ) -> list[Verdict]:
        """Returns verdicts in which, if not all guarantees fit, the oldest keep their space."""
        verdicts = self._solve(problems, task_of, seconds)
        oversold = [
            (problem, verdict)
            for problem, verdict in zip(problems, verdicts, strict=True)
            if _short_guarantees(problem, verdict.placements)
        ]
        mended: dict[object, Verdict] = {}
        for problem, verdict in oversold:
            if _key(problem) not in mended:
                mended[_key(problem)] = self._keep_the_oldest(problem, verdict, seconds / len(oversold))
        return [
            mended.get(_key(problem), verdict) for problem, verdict in zip(problems, verdicts, strict=True)
        ]

    def _keep_the_oldest(self, problem: PeriodProblem, verdict: Verdict, seconds: float) -> Verdict:
        """Returns the verdict for an oversold period, solved again around the oldest guarantees."""
        guarantees = {bid.bid_id for bid in problem.entrants if bid.kind == "guaranteed"}
        with self.database.read() as connection:
            by_age = oldest_first(connection, {one: problem.zones_by_id[one] for one in guarantees})
        names = [problem.names[one] for one in by_age]
        known = _by_name(
            problem, {one: verdict.placements[one] for one in guarantees & verdict.placements.keys()}
        )
        try:
            kept = self.runner.call(pack_oldest, problem.instance, names, known, timeout=_PACKING_SECONDS)
        except SolverFailed as failure:
            log.error(
                "Zone %s: the oversold guarantees were not ordered by age. %s", problem.zone.name, failure
            )
            return verdict
        oversold = _OVERSOLD.format("page" if len(problem.page.zones) > 1 else "zone")
        reasons = {one: oversold for one in guarantees if problem.names[one] not in kept}
        if kept.keys() != known.keys():
            entries = [entry for entry in problem.entries if entry.decision.bid_id not in reasons]
            [verdict] = self._solve(
                [replace(problem, entries=entries)], lambda rest: replace(_task(rest), reserved=kept), seconds
            )
            verdict = replace(verdict, rivals=self._rivals_in_the_way(problem, verdict))
        if problem.is_joint:  # The page's search may blame the fixed slots, so our reasons go first.
            return replace(verdict, reasons={**verdict.reasons, **reasons})
        return replace(verdict, reasons={**reasons, **verdict.reasons})

    def _rivals_in_the_way(self, problem: PeriodProblem, verdict: Verdict) -> Mapping[int, str]:
        """Returns which rival keeps out each loser, including losers that took no part in the search."""
        if not problem.is_joint:
            return {}
        fixed = _by_name(problem, verdict.placements)
        return self._solve([problem], lambda _: _task(problem, fixed, verdict.rotation), 0)[0].rivals

    def _solve(
        self, problems: list[PeriodProblem], task_of: Callable[[PeriodProblem], Task], seconds: float
    ) -> list[Verdict]:
        """Returns a verdict for each problem. Equal problems share one search."""
        distinct = _one_of_each(problems)
        solutions = solve_together(self.runner, [*map(task_of, distinct)], seconds, self.seconds_until_needed)
        firsts: dict[object, Verdict] = {}
        repeats: dict[object, Verdict] = {}
        for problem, solution in zip(distinct, solutions, strict=True):
            cut_short = self.hurry.is_set() or (
                self.seconds < problem.zone.solve_seconds and solution.ran_out
            )
            origin: Origin = "hurried" if cut_short and not solution.result.optimal else "solved"
            verdict = Verdict.of_search(problem, solution, "fallback" if solution.failure else origin)
            firsts[_key(problem)] = verdict
            origin = "reused" if verdict.origin == "solved" else verdict.origin
            repeats[_key(problem)] = replace(verdict, seconds=0.0, origin=origin)
        return [firsts.pop(key, repeats[key]) for key in map(_key, problems)]

    def _fresh_task(self, problem: PeriodProblem) -> Task:
        task = replace(_task(problem), reserved=self._reserved(problem, {}))
        for plan in self.job.replaces if self.job.improves else ():
            if isinstance(plan, PagePlan) and plan.contest_key == problem.contest_key:
                with self.database.read() as connection:
                    hurried = plan.read_schedule(connection).placements
                return replace(
                    task, start=_by_name(problem, hurried) if _is_valid(problem, hurried) else None
                )
        return task

    def _task_for_unsold_space(self, problem: PeriodProblem) -> Task:
        placements, rotation = self._as_planned(problem, (bid.bid_id for bid in problem.entrants if bid.won))
        return _task(problem, _by_name(problem, placements), rotation)

    def _displacing_task(self, problem: PeriodProblem) -> Task:
        guarantees = {bid.bid_id for bid in problem.earlier_winners if bid.kind == "guaranteed"}
        standing, _ = self._as_planned(problem, (guarantees & problem.names.keys()) - problem.may_displace)
        return replace(_task(problem), reserved=self._reserved(problem, standing))

    def _as_planned(self, problem: PeriodProblem, bid_ids: Iterable[int]) -> tuple[Placements, Sequence[int]]:
        """Returns these winners' slots in the plan that the problem revises, and that plan's rotation."""
        assert problem.revises
        with self.database.read() as connection:
            schedule = problem.revises.read_schedule(connection)
        return {bid_id: schedule.placements.get(bid_id, []) for bid_id in bid_ids}, schedule.rotation

    def _reserved(self, problem: PeriodProblem, standing: Placements) -> dict[str, Sequence[int]]:
        """Returns slots for guarantees that must not come up short: the `standing` ones, and booked lines."""
        lines = problem.lines
        if lines <= standing.keys():
            return _by_name(problem, standing)
        with self.database.read() as connection:
            packings = _packings(connection, problem)
        guarantees = {bid.bid_id for bid in problem.entrants if bid.kind == "guaranteed"}
        # If another guarantee has grown since the booking, a packing still holds for the lines alone.
        choices = [
            (held, packing)
            for packing in packings
            for held in (guarantees & packing.bid_ids, (lines | standing.keys()) & packing.bid_ids)
            if held > standing.keys()
        ]
        choices.sort(key=lambda choice: (-len(choice[0] & lines), -len(choice[0])))
        # A bid with a goal of views may ask for fewer slots than were reserved for it.
        asked = {bid.bid_id: bid.frequency for bid in problem.entrants}
        placed = (
            {one: packing.placements[one][: asked.get(one)] for one in held} for held, packing in choices
        )
        return _by_name(problem, next((one for one in placed if _is_valid(problem, one)), standing))


def _task(
    problem: PeriodProblem,
    fixed: dict[str, Sequence[int]] | None = None,
    rotation: Sequence[int] | None = None,
) -> Task:
    algorithm = "auto" if problem.is_joint else problem.zone.algorithm
    return Task(problem.instance, algorithm, problem.zone.solve_seconds, fixed, rotation)


def _key(problem: PeriodProblem) -> object:
    plan = problem.revises
    return problem.contest_key, plan and (plan.schedule_key or plan.id)


def _one_of_each(problems: list[PeriodProblem]) -> list[PeriodProblem]:
    """Returns the first of each set of problems that one search can serve."""
    firsts: dict[object, PeriodProblem] = {}
    for problem in problems:
        firsts.setdefault(_key(problem), problem)
    return list(firsts.values())


def _guarantees_against_winners(problem: PeriodProblem) -> PeriodProblem:
    """Returns the problem in which the winners compete again with the guarantees, and with no other bids."""
    entries = [
        replace(entry, decision=replace(entry.decision, won=False, reason=""))
        if entry.decision.won
        else entry
        for entry in problem.entries
        if entry.decision.won or entry.decision.kind == "guaranteed"
    ]
    return replace(problem, entries=entries)


def _short_guarantees(problem: PeriodProblem, winners: Collection[int]) -> set[int]:
    return {bid.bid_id for bid in problem.entrants if bid.kind == "guaranteed" and bid.bid_id not in winners}


def _by_name(problem: PeriodProblem, placements: Placements) -> dict[str, Sequence[int]]:
    return {problem.names[bid_id]: slots for bid_id, slots in placements.items()}


def _is_valid(problem: PeriodProblem, placements: Placements) -> bool:
    try:
        check(problem.instance, _by_name(problem, placements))
    except (LookupError, solver.InvalidSchedule):
        return False
    return True
