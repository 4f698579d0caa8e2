"""From an instance to all that a plan needs: placements, reasons and a rotation."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from bannerd import solver
from bannerd.daemon.solving.runner import hurried


@dataclass(frozen=True)
class Task:
    """With `fixed` placements and their `rotation`, it extends a plan."""

    instance: solver.Instance
    algorithm: solver.Algorithm
    time_limit: float
    fixed: Mapping[str, Sequence[int]] | None = None
    rotation: Sequence[int] | None = None


@dataclass(frozen=True)
class Solution:
    """`placements` replaces the result's slots, which are bulky and left empty."""

    result: solver.Result
    placements: Mapping[str, Sequence[int]]
    rotation: Sequence[int]
    failure: str | None = None


def solve_task(task: Task) -> Solution:
    from bannerd.solver.rotation import choose_rotation, spread_newcomers

    instance = task.instance
    fixed = None if task.fixed is None else as_slots(task.fixed, instance.slots)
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
    return Solution(result.model_copy(update={"slots": []}), _as_placements(slots), rotation)


def as_slots(placements: Mapping[str, Sequence[int]], count: int) -> list[list[str]]:
    slots: list[list[str]] = [[] for _ in range(count)]
    for name, held in placements.items():
        for slot in held:
            slots[slot].append(name)
    return slots


def _as_placements(slots: Sequence[Sequence[str]]) -> dict[str, list[int]]:
    placements = defaultdict(list)
    for slot, names in enumerate(slots):
        for name in names:
            placements[name].append(slot)
    return dict(placements)
