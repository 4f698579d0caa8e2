"""From an instance to all that a plan needs: placements, reasons and a rotation."""

from collections.abc import Sequence
from dataclasses import dataclass

from bannerd import solver
from bannerd.daemon.solving.placements import Placements, placements_of, slots_of
from bannerd.daemon.solving.runner import hurried


@dataclass(frozen=True)
class Task:
    """With `fixed` placements and their `rotation`, it extends a plan."""

    instance: solver.Instance
    algorithm: solver.Algorithm
    time_limit: float
    fixed: Placements | None = None
    rotation: Sequence[int] | None = None


@dataclass(frozen=True)
class Solution:
    """`placements` replaces the result's slots, which are bulky and left empty."""

    result: solver.Result
    placements: Placements
    rotation: Sequence[int]
    failure: str | None = None


def solve_task(task: Task) -> Solution:
    from bannerd.solver.rotation.order import choose_rotation, spread_newcomers

    instance = task.instance
    fixed = None if task.fixed is None else slots_of(task.fixed, instance.slots)
    result = solver.solve(
        instance, algorithm=task.algorithm, time_limit=task.time_limit, fixed=fixed, stop=hurried
    )
    if task.fixed is None or task.rotation is None:
        slots, rotation = result.slots, choose_rotation(result.slots)
    else:
        rotation = list(task.rotation)
        newcomers = sorted(set().union(*result.slots) - task.fixed.keys())
        slots = spread_newcomers(instance, result.slots, newcomers, rotation)
    if solver.check_schedule(instance, slots) != result.value or sorted(rotation) != [*range(len(slots))]:
        raise solver.InvalidSchedule("Choosing the rotation changed the schedule's value, or lost a slot.")
    return Solution(result.model_copy(update={"slots": []}), placements_of(slots), rotation)
