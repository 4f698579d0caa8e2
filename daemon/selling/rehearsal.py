"""A zone that plans with another algorithm, or in a hurry, may miss the best schedule: try a price on it."""

from decimal import Decimal

from bannerd import solver
from bannerd.daemon.book import Zone
from bannerd.daemon.selling.comparison import Stopwatch

_TRIES = 12
_SHARE_OF_TIME = 0.25
_CENT = Decimal("0.01")


def needs_rehearsal(zone: Zone, seconds: float) -> bool:
    return zone.algorithm != "auto" or zone.solve_seconds < seconds


def rehearse(
    zone: Zone, instance: solver.Instance, newcomer: solver.Bid, bound: Decimal, watch: Stopwatch
) -> Decimal | None:
    """Raises the newcomer's price until the zone's algorithm takes it. `bound` holds without the newcomer."""
    price, winning = newcomer.price or _CENT, None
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
            price = 2 * price + max(0, round(bound - result.value, 2))
        elif result.value > bound or result.seconds < seconds / 2:
            return price  # More time would not drop it, or would not be used.
        else:
            price = winning = price + bound - result.value + _CENT
        if not watch.seconds_left:
            break
    return winning
