"""The price at which a bid wins one period.

No schedule without the bid earns more than a proven bound. The price lifts a known schedule with the bid
above that bound, so any search that does as well as that one must choose the bid, wherever it starts.
The solver's prices are money times a `scale`.
"""

from decimal import ROUND_FLOOR, Decimal
from typing import NamedTuple

from bannerd import solver
from bannerd.daemon.book import Zone
from bannerd.daemon.selling.quotes.comparison import Side, Stopwatch

CENT = Decimal("0.01")

# About how far two runs of `auto` end apart, as a share of the revenue, when neither has a proof.
_SCATTER = Decimal("0.002")
_TRIES = 12
_SHARE_OF_TIME_FOR_A_TRY = 0.25


class Pricing(NamedTuple):
    price: Decimal
    proved: bool
    certainty: str


def cent_above(amount: Decimal) -> Decimal:
    """Returns the least amount in whole cents that is more than this one."""
    return amount.quantize(CENT, ROUND_FLOOR) + CENT


def sure_price(without: Side, forced: Side, scale: int) -> Decimal:
    # The schedule with the bid may have been a lucky find, which a fresh search falls short of.
    luck = round(min(forced.bound - forced.value, _SCATTER * forced.value), 2)
    return cent_above((max(without.bound, without.value + luck, forced.value) - forced.value) / scale)


def least_price(without: Side, forced: Side, scale: int) -> Decimal:
    """Returns the price below which the bid is proved to lose revenue."""
    return cent_above(max(Decimal(0), without.value - forced.bound) / scale) - CENT


def pricing_between(least: Decimal, sure: Decimal) -> Pricing:
    if sure == least + CENT:
        return Pricing(
            sure, True, "Proved: no lower price is sure to win, while the other bids stay as they are."
        )
    lower = f"but one below {least:,.2f} loses revenue" if least else "but that is not proved"
    certainty = "At this price it is in every best schedule, while the other bids stay as they are."
    return Pricing(sure, False, f"{certainty} A lower price may win too, {lower}.")


def needs_a_trial(zone: Zone, seconds: float) -> bool:
    """Tells whether the zone's planner may miss the best schedule, for its algorithm or its haste."""
    return zone.algorithm != "auto" or zone.solve_seconds < seconds / 2


def after_a_trial(zone: Zone, best: Pricing, needed: Decimal | None) -> Pricing:
    """`best` holds for a search that finds the best schedule, and `needed` for the zone's own."""
    if needed == best.price:
        return best
    planner = f"Not proved: this zone plans with {zone.algorithm} for {zone.solve_seconds:g} s"
    outcome = "needed this price in a trial" if needed else "took it at no price in a trial, so it may lose"
    remedy = f"With auto and enough time, it wins at {best.price:,.2f}."
    return Pricing(needed or best.price, False, f"{planner}, and {outcome}. {remedy}")


def raise_until_taken(
    zone: Zone, instance: solver.Instance, newcomer: solver.Bid, bound: Decimal, watch: Stopwatch
) -> Decimal | None:
    """Returns a price at which the zone's algorithm takes the bid. `bound` holds for schedules without it."""
    price, winning = newcomer.price or CENT, None
    seconds = min(zone.solve_seconds, _SHARE_OF_TIME_FOR_A_TRY * watch.seconds_left)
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
