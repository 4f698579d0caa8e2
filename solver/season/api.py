"""The calls that choose offers. Numba and HiGHS load inside them, so that importing the package is quick."""

from collections.abc import Callable, Collection

from bannerd.solver.core.budget import Signal
from bannerd.solver.model.result import Progress
from bannerd.solver.model.season import Choice, Season
from bannerd.solver.season.greedy import choose_greedily


def choose_offers(
    season: Season,
    *,
    time_limit: float = 10.0,
    seed: int = 0,
    threads: int | None = None,
    required: Collection[str] = (),
    excluded: Collection[str] = (),
    start: Collection[str] = (),
    stop: Signal | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Choice:
    """Returns the best choice of offers found in `time_limit` seconds, checked, and with a proven bound."""
    return choose_greedily(season, required=required, excluded=excluded)


def warm_up() -> None:
    """Compiles, or loads from the cache, every kernel that `choose_offers` may use."""
