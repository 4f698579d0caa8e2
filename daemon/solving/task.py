"""Solves one zone or page, and returns all that a plan needs: placements, reasons and a rotation."""

import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

from bannerd import solver
from bannerd.daemon.solving.placements import Placements, page_placements, page_slots, placements_of, slots_of
from bannerd.daemon.solving.runner import hurried
from bannerd.solver.page import Page, solve_page

_SECONDS_FOR_PACKING, _QUICK_STEPS, _QUICK_SECONDS = 5, 20_000, 0.2
_SECONDS_FOR_A_PAGE = 2.0


@dataclass(frozen=True)
class Solution:
    """The answer to a task. `result.slots` is bulky and left empty, since `placements` says the same."""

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
    """A zone or page to solve. With `fixed` placements and their `rotation`, the task extends a plan.

    A page has only one search. There the algorithm "lsmf" means that search's greedy start, and any other
    means all of it.
    """

    instance: solver.Instance | Page
    algorithm: solver.Algorithm
    time_limit: float
    fixed: Placements | None = None
    rotation: Sequence[int] | None = None
    start: Placements | None = None
    reserved: Placements = field(default_factory=dict)
    """Slots in which some guarantees are known to fit, in case a search leaves one of them out."""

    def is_honoured_by(self, solution: Solution) -> bool:
        """Returns whether a solution places every guarantee that has reserved slots."""
        return self.reserved.keys() <= solution.placements.keys()


def solve_task(task: Task) -> Solution:
    from bannerd.solver.rotation import choose_rotation, spread_newcomers

    if isinstance(instance := task.instance, Page):
        return _solve_page_task(instance, task)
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


def _solve_page_task(page: Page, task: Task) -> Solution:
    from bannerd.solver.rotation import choose_rotation

    fixed, start = (None if held is None else page_slots(page, held) for held in (task.fixed, task.start))
    rotation, given = task.rotation, task.start or task.fixed
    if given and rotation is None:  # A packing has like slots side by side, which would air in one block.
        rotation = choose_rotation(slots_of(given, page.slots))
    seconds = 0 if task.algorithm == "lsmf" else task.time_limit
    found = solve_page(page, time_limit=seconds, fixed=fixed, start=start, rotation=rotation, stop=hurried)
    figures = {
        name: getattr(found, name) for name in ("value", "bound", "optimal", "seconds", "rejected", "short")
    }
    result = solver.Result.model_construct(algorithm="page", slots=[], **figures)
    return Solution(
        result, page_placements(found), found.rotation, found.seconds, found.seconds > seconds / 2
    )


def pack_guarantees(instance: solver.Instance | Page) -> Placements | None:
    """Returns slots for all of the instance's guaranteed bids, if the check of what fits finds them."""
    return _pack(instance, [bid.name for bid in instance.bids if bid.kind == "guaranteed"])


def pack_oldest(
    instance: solver.Instance | Page, oldest_first: Sequence[str], known: Placements
) -> Placements:
    """Returns slots for each of these guarantees that fits beside the older ones that were kept.

    `known` has slots for some guarantees that fit together. After 5 seconds only quick checks are made, and
    after 10 seconds none.
    """
    deadline = time.monotonic() + _SECONDS_FOR_PACKING
    kept: Placements = {}
    for names in _bundles(instance, oldest_first):
        wanted = [*kept, *names]
        if known.keys() >= set(wanted):
            kept = {one: known[one] for one in wanted}
        elif time.monotonic() <= deadline + _SECONDS_FOR_PACKING:
            kept = _pack(instance, wanted, kept, quickly=time.monotonic() >= deadline) or kept
    return kept


def _bundles(instance: solver.Instance | Page, oldest_first: Sequence[str]) -> list[list[str]]:
    """Returns the names in groups that air together, in order. A group is as old as its youngest bid."""
    together = {bid.name: bid.together for bid in instance.bids} if isinstance(instance, Page) else {}
    groups: dict[object, list[str]] = {}
    for name in oldest_first:
        key = together.get(name) or (name,)
        groups[key] = [*groups.pop(key, ()), name]
    return list(groups.values())


def _pack(
    instance: solver.Instance | Page,
    names: Collection[str],
    start: Placements | None = None,
    quickly: bool = False,
) -> Placements | None:
    """Returns slots for all of the named bids, or None if none were found. `start` has slots for some."""
    from bannerd.solver import season

    allowance = season.Allowance(_QUICK_STEPS) if quickly else season.Allowance()
    if isinstance(instance, Page):
        heights = {zone.name: zone.height for zone in instance.zones}
        wanted = set(names)
        ads: list[Any] = [
            SimpleNamespace(**dict(bid), zone=zone.name)
            for zone in instance.zones
            for bid in zone.bids
            if bid.name in wanted
        ]
        packing = season.pack_page(instance.slots, heights, ads, allowance)
        if isinstance(packing, season.Shortage) and not packing.proved:
            return search_for_packing(
                instance, wanted, start, _QUICK_SECONDS if quickly else _SECONDS_FOR_A_PAGE
            )
    else:
        bids = {bid.name: bid for bid in instance.bids}
        packing = season.pack(instance.slots, instance.height, [bids[name] for name in names], allowance)
    return (
        None
        if isinstance(packing, season.Shortage)
        else placements_of(season.slots_of(packing, instance.slots))
    )


def search_for_packing(
    page: Page, names: Collection[str], start: Placements | None, seconds: float
) -> Placements | None:
    """Returns slots for all of the named guarantees of a page, or None if the search found none in time."""
    zones = [
        zone.model_copy(update={"bids": [bid for bid in zone.bids if bid.name in names]})
        for zone in page.zones
    ]
    page = Page(slots=page.slots, zones=zones)
    found = solve_page(page, time_limit=seconds, start=page_slots(page, start) if start else None)
    return None if found.rejected else page_placements(found)
