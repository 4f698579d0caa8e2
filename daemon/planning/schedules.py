"""Three ways from a job to a schedule: reuse an earlier one, solve, or extend the running one."""

from dataclasses import dataclass, fields, replace
from decimal import Decimal

from bannerd import solver
from bannerd.daemon.planning.problem import Problem, too_late
from bannerd.daemon.solving import Solution, Task
from bannerd.daemon.solving.placements import slots_of
from bannerd.db.records import Decision, Origin, Outcome, Plan, Schedule


@dataclass(frozen=True)
class Draft:
    outcome: Outcome
    schedule: Schedule


def reused(problem: Problem, plan: Plan, schedule: Schedule) -> Draft | None:
    """None if the stored rows no longer add up to the plan, as after pruning."""
    try:
        named = {problem.names[bid_id]: slots for bid_id, slots in schedule.placements.items()}
        value = solver.check_schedule(problem.instance, slots_of(named, problem.zone.slots))
    except (LookupError, solver.InvalidSchedule):
        return None
    winners = {decision.bid_id for decision in schedule.decisions if decision.won}
    if value != plan.value or schedule.placements.keys() != winners:
        return None
    outcome = Outcome(**{field.name: getattr(plan, field.name) for field in fields(Outcome)})
    return Draft(replace(outcome, origin="reused", seconds=0.0), schedule)


def extension_task(task: Task, problem: Problem, schedule: Schedule) -> Task:
    staying = [bid.bid_id for bid in problem.entrants if bid.won]
    fixed = {problem.names[bid_id]: schedule.placements.get(bid_id, []) for bid_id in staying}
    return replace(task, fixed=fixed, rotation=schedule.rotation)


def solved(problem: Problem, solution: Solution, *, hurried: bool) -> Draft:
    reasons = {rejection.name: rejection.reason for rejection in solution.result.rejected}
    decisions = [_decide(bid, problem, reasons.get(problem.names[bid.bid_id])) for bid in problem.entrants]
    origin: Origin = "fallback" if solution.failure else "hurried" if hurried else "solved"
    return Draft(_outcome(problem, solution, origin), _schedule(problem, solution, decisions))


def extended(problem: Problem, solution: Solution, plan: Plan) -> Draft:
    no_room = too_late(plan.zone, "does not fit into the unsold space")
    decisions = [
        _decide(bid, problem, None if problem.names[bid.bid_id] in solution.placements else no_room)
        for bid in problem.entrants
    ]
    outcome = _outcome(problem, solution, "extended")
    # The solver took the winners as given, so the doubt about their choice carries over.
    doubt = plan.bound - plan.value if plan.priced == outcome.priced else Decimal(0)
    outcome = replace(
        outcome, bound=outcome.bound + doubt, optimal=outcome.optimal and not doubt, ga_lsmf_value=None
    )
    return Draft(outcome, _schedule(problem, solution, decisions))


def _decide(bid: Decision, problem: Problem, reason_lost: str | None) -> Decision:
    if reason_lost:
        return replace(bid, reason=reason_lost)
    return replace(bid, won=True, reason=f"It runs in {bid.frequency:,} of {problem.zone.slots:,} slots.")


def _schedule(problem: Problem, solution: Solution, decisions: list[Decision]) -> Schedule:
    placements = {bid.bid_id: solution.placements[problem.names[bid.bid_id]] for bid in decisions if bid.won}
    return Schedule(solution.rotation, placements, decisions + problem.set_aside)


def _outcome(problem: Problem, solution: Solution, origin: Origin) -> Outcome:
    instance, result = problem.instance, solution.result
    area = sum(bid.height * bid.frequency for bid in instance.bids if bid.name in solution.placements)
    return Outcome(
        algorithm=result.algorithm,
        priced=instance.priced,
        value=result.value,
        bound=result.bound,
        optimal=result.optimal,
        ga_lsmf_value=result.ga_lsmf_value,
        fill=area / (instance.height * instance.slots),
        seconds=result.seconds,
        origin=origin,
        failure=solution.failure,
    )
