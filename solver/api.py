"""The library's calls. Numba and HiGHS load inside them, so that importing the package is quick."""

from collections.abc import Callable, Sequence

from bannerd.solver.core.budget import Budget, Signal, check_limits
from bannerd.solver.model.instance import Instance
from bannerd.solver.model.result import Progress, Result
from bannerd.solver.model.settings import ALGORITHMS, Algorithm, GeneticSettings
from bannerd.solver.model.validator import InvalidSchedule, check_schedule

_DEFAULT_GENETIC = GeneticSettings()


def solve(
    instance: Instance,
    *,
    algorithm: Algorithm = "auto",
    time_limit: float = 10.0,
    seed: int = 0,
    threads: int | None = None,
    genetic: GeneticSettings = _DEFAULT_GENETIC,
    fixed: Sequence[Sequence[str]] | None = None,
    start: Sequence[Sequence[str]] | None = None,
    stop: Signal | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Returns the best schedule found in `time_limit` seconds, checked, and with a proven bound.

    The placements of `fixed` stay, and the other bids compete for the free space. `auto` goes on from the
    schedule `start`, and never returns a worse one. Setting `stop`, or Ctrl-C, ends the search with the best
    schedule so far. `on_progress` is called in the caller's thread when the value or the bound has changed.
    """
    check_limits(time_limit, threads)
    warm_up(algorithm)
    from bannerd.solver.contest import ZoneContest

    budget = Budget.starting_now(time_limit, seed, threads, stop, genetic)
    with budget.ending_on_ctrl_c():
        _check_given(instance, fixed, start)
        contest = ZoneContest(instance, fixed or [], budget)
        if on_progress:
            contest.report_to(on_progress)
        return contest.hold(algorithm, start or [])


def warm_up(algorithm: Algorithm = "auto") -> None:
    """Compiles, or loads from the cache, every kernel that an algorithm may use."""
    if algorithm not in ALGORITHMS:
        raise ValueError(f'There is no algorithm "{algorithm}". Choose one of {", ".join(ALGORITHMS)}.')
    from bannerd.solver.methods import load_kernels

    load_kernels(algorithm)


def _check_given(
    instance: Instance, fixed: Sequence[Sequence[str]] | None, start: Sequence[Sequence[str]] | None
) -> None:
    for slots in (fixed, start):
        if slots is not None:
            check_schedule(instance, slots)
    if fixed and start:
        for slot, (staying, starting) in enumerate(zip(fixed, start, strict=True)):
            if missing := set(staying).difference(starting):
                raise InvalidSchedule(f'Slot {slot} of start lacks "{min(missing)}", which is fixed there.')
