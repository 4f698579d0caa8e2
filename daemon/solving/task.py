"""From an instance to all that a plan needs: placements, reasons and a rotation."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from bannerd import solver
from bannerd.daemon.solving.placements import Placements, placements_of, slots_of
from bannerd.daemon.solving.runner import hurried

_SECONDS_FOR_PACKING, _QUICK_STEPS = 5, 20_000


@dataclass(frozen=True)
class Solution:
    """`placements` replaces the result's slots, which are bulky and left empty."""

    result: solver.Result
    placements: Placements
    rotation: Sequence[int]
    seconds: float
    """For the search and the rotation together."""
    ran_out: bool
    """Whether the search would have gone on with more time."""
    used_reserved: bool = False
    failure: str | None = None


@dataclass(frozen=True)
class Task:
    """With `fixed` placements and their `rotation`, it extends a plan."""

    instance: solver.Instance
    algorithm: solver.Algorithm
    time_limit: float
    fixed: Placements | None = None
    rotation: Sequence[int] | None = None
    start: Placements | None = None
    reserved: Placements = field(default_factory=dict)
    """Slots in which some guarantees are known to fit, in case a search leaves one of them out."""

    def is_honoured_by(self, solution: Solution) -> bool:
        return self.reserved.keys() <= solution.placements.keys()


def solve_task(task: Task) -> Solution:
    from bannerd.solver.rotation.order import choose_rotation, spread_newcomers

    instance = task.instance
    fixed, start = (
        None if held is None else slots_of(held, instance.slots) for held in (task.fixed, task.start)
    )
    result = solver.solve(
        instance, algorithm=task.algorithm, time_limit=task.time_limit, fixed=fixed, start=start, stop=hurried
    )
    searched_at = time.monotonic()
    if task.fixed is None or task.rotation is None:
        slots, rotation = result.slots, choose_rotation(result.slots)
    else:
        rotation = list(task.rotation)
        newcomers = sorted(set().union(*result.slots) - task.fixed.keys())
        slots = spread_newcomers(instance, result.slots, newcomers, rotation)
        if solver.check_schedule(instance, slots) != result.value:
            raise solver.InvalidSchedule("Spreading the new bids changed the schedule's value.")
    if sorted(rotation) != [*range(len(slots))]:
        raise solver.InvalidSchedule("The rotation has lost a slot.")
    return Solution(
        result.model_copy(update={"slots": []}),
        placements_of(slots),
        rotation,
        seconds=result.seconds + time.monotonic() - searched_at,
        ran_out=result.seconds > task.time_limit / 2,
    )


def pack_guarantees(instance: solver.Instance) -> Placements | None:
    """Returns slots for all of the instance's guaranteed bids, if the check of what fits finds them."""
    from bannerd.solver import season

    packing = season.pack(
        instance.slots, instance.height, [bid for bid in instance.bids if bid.kind == "guaranteed"]
    )
    return (
        None
        if isinstance(packing, season.Shortage)
        else placements_of(season.slots_of(packing, instance.slots))
    )


def pack_oldest(instance: solver.Instance, oldest_first: Sequence[str], known: Placements) -> Placements:
    """Returns slots for each of these guarantees that fits beside the older ones that were kept.

    `known` has slots for some that fit together. After some seconds it tries less hard, and then no more.
    """
    from bannerd.solver import season

    bids, deadline = {bid.name: bid for bid in instance.bids}, time.monotonic() + _SECONDS_FOR_PACKING
    kept: Placements = {}
    for name in oldest_first:
        wanted = [*kept, name]
        if name in known and known.keys() >= kept.keys():
            kept = {one: known[one] for one in wanted}
            continue
        if time.monotonic() > deadline + _SECONDS_FOR_PACKING:
            continue
        allowance = season.Allowance() if time.monotonic() < deadline else season.Allowance(_QUICK_STEPS)
        packing = season.pack(instance.slots, instance.height, [bids[one] for one in wanted], allowance)
        if not isinstance(packing, season.Shortage):
            kept = placements_of(season.slots_of(packing, instance.slots))
    return kept
