"""A zone that plans with another algorithm, or in a hurry, may miss the best schedule: try a price on it."""

from decimal import Decimal

from bannerd import solver
from bannerd.daemon.book import Zone
from bannerd.daemon.selling.comparison import Stopwatch
from bannerd.daemon.selling.pricing import CENT, Pricing

_TRIES = 12
_SHARE_OF_TIME = 0.25


def needs_rehearsal(zone: Zone, seconds: float) -> bool:
    return zone.algorithm != "auto" or zone.solve_seconds < seconds / 2


def rehearsed(
    zone: Zone,
    instance: solver.Instance,
    newcomer: solver.Bid,
    best: Pricing,
    bound: Decimal,
    watch: Stopwatch,
) -> Pricing:
    """`best` holds for a search that finds the best schedule, and `bound` for any without the newcomer."""
    offer = newcomer.model_copy(update={"price": best.price, "kind": "standard"})
    tried = _raise_until_taken(zone, instance, offer, bound, watch)
    if tried == best.price:
        return best
    planner = f"Not proved: this zone plans with {zone.algorithm} for {zone.solve_seconds:g} s"
    outcome = "needed this price in a trial" if tried else "took it at no price in a trial, so it may lose"
    remedy = f"With auto and enough time, it wins at {best.price:,.2f}."
    return Pricing(tried or best.price, False, f"{planner}, and {outcome}. {remedy}")


def _raise_until_taken(
    zone: Zone, instance: solver.Instance, newcomer: solver.Bid, bound: Decimal, watch: Stopwatch
) -> Decimal | None:
    price, winning = newcomer.price or CENT, None
    seconds = min(zone.solve_seconds, _SHARE_OF_TIME * watch.seconds_left)
    for _ in range(_TRIES):
        bids = [*instance.bids, newcomer.model_copy(update={"price": price})]
        try:
            result = solver.solve(
                instance.model_copy(update={"bids": bids}), algorithm=zone.algorithm, time_limit=seconds
            )
        except solver.TooLarge:
            break
        if any(rejection.name == newcomer.name for rejection in result.rejected):
            price = 2 * price + max(Decimal(0), bound - result.value)
        elif result.value > bound or result.seconds < seconds / 2:
            return price  # More time would not drop it, or would not be used.
        else:
            price = winning = price + bound - result.value + CENT
        if not watch.seconds_left:
            break
    return winning
