"""The call that schedules a page. Numba and HiGHS load inside it, so that importing the package is quick."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from bannerd.solver import api
from bannerd.solver.core.budget import Budget, Signal, check_limits
from bannerd.solver.model.page import Page, PageResult, PageSlots
from bannerd.solver.model.page_validator import check_page
from bannerd.solver.model.validator import InvalidSchedule


def solve_page(
    page: Page,
    *,
    time_limit: float = 10.0,
    seed: int = 0,
    threads: int | None = None,
    fixed: PageSlots | None = None,
    start: PageSlots | None = None,
    rotation: Sequence[int] | None = None,
    stop: Signal | None = None,
) -> PageResult:
    """Returns the best schedule of a page found in `time_limit` seconds, checked, and with a bound.

    The placements of `fixed` stay, and the other bids compete for the free space. The search goes on from
    `start`, and is never worse than it. Give the `rotation` in which those two air: it is kept, and the bids
    that are not fixed are spaced evenly in it. Setting `stop`, or Ctrl-C, returns the best schedule so far.
    """
    check_limits(time_limit, threads)
    warm_up()
    from bannerd.solver.page.contest import hold_contest

    budget = Budget.starting_now(time_limit, seed, threads, stop)
    for slots in filter(None, (fixed, start)):
        check_page(page, slots)
    if rotation is not None and sorted(rotation) != list(range(page.slots)):
        raise InvalidSchedule(f"The rotation must hold each slot from 0 to {page.slots - 1} exactly once.")
    # HiGHS fails in a thread where it has run with other settings, so the search gets a thread of its own.
    with ThreadPoolExecutor(1, "solver") as thread, budget.ending_on_ctrl_c():
        return thread.submit(hold_contest, page, fixed or {}, start or {}, rotation, budget).result()


@cache
def warm_up() -> None:
    """Compiles, or loads from the cache, every kernel that `solve_page` may use."""
    from bannerd.solver.page.packing import load_kernels

    load_kernels()
    api.warm_up()
