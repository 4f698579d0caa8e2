"""The call that chooses offers. Numba and HiGHS load inside it, so that importing the package is quick."""

import gc
from collections.abc import Callable, Collection
from decimal import Decimal
from functools import cache

from bannerd.solver import api
from bannerd.solver.core.budget import Budget, Signal, check_limits
from bannerd.solver.model.instance import Bid
from bannerd.solver.model.result import Progress
from bannerd.solver.model.season import Choice, Line, Moment, Offer, Season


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
    """Returns the best choice of offers found in `time_limit` seconds, checked, and with a proven bound.

    The `required` offers are booked first, in their order, each if it fits, and the `excluded` never are.
    The search goes on from the offers in `start`. Setting `stop`, or Ctrl-C, ends it with the best choice so
    far. `on_progress` is called in the caller's thread when the value or the bound has changed.
    """
    check_limits(time_limit, threads)
    season.check_names([*required, *excluded, *start])
    warm_up()
    from bannerd.solver.season.search.choosing import Chooser

    budget = Budget.starting_now(time_limit, seed, threads, stop)
    with budget.ending_on_ctrl_c():
        choice = Chooser(season, excluded, budget).choose(required, start, on_progress)
    return choice.model_copy(update={"seconds": budget.seconds_spent})


@cache
def warm_up() -> None:
    """Compiles, or loads from the cache, every kernel that `choose_offers` may use."""
    from bannerd.solver.season.search.choosing import Chooser
    from bannerd.solver.season.search.team import bound_by_diagrams_alone

    api.warm_up("auto")
    # Only two of these four ads fit, though their area would, so that every part of the search is needed.
    lines = [Line(name=name, offer=name, height=3, frequency=1) for name in "abc"]
    moment = Moment(
        slots=2, height=5, lines=lines, bids=[Bid(name="d", height=3, frequency=1, price=Decimal(1))]
    )
    toy = Season(
        offers=[Offer(name=name, worth=Decimal(2 + rank)) for rank, name in enumerate("abc")],
        moments=[moment],
    )
    chooser = Chooser(toy, (), Budget.starting_now(10**6, 0, 1, None))
    chooser.choose((), (), None)
    bound_by_diagrams_alone(chooser.encoded)
    # Numba's many objects make a full collection due, which would take 0.1 s out of some later search.
    gc.collect()
