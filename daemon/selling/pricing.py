"""The price at which a bid wins.

No schedule without the bid earns more than a proven bound. The price lifts a known schedule with the bid
above that bound, so any search that does as well as that one must choose the bid, wherever it starts.
"""

from decimal import Decimal
from typing import NamedTuple

from bannerd.daemon.selling.comparison import Side

CENT = Decimal("0.01")

# About how far two runs of `auto` end apart, as a share of the revenue, when neither has a proof.
_SCATTER = Decimal("0.002")


class Pricing(NamedTuple):
    price: Decimal
    proved: bool
    certainty: str


def price_between(without: Side, forced: Side) -> Pricing:
    # The schedule with the bid may have been a lucky find, which a fresh search falls short of.
    luck = round(min(forced.bound - forced.value, _SCATTER * forced.value), 2)
    price = max(without.bound, without.value + luck, forced.value) - forced.value + CENT
    floor = max(Decimal(0), without.value - forced.bound)
    if price == floor + CENT:
        return Pricing(
            price, True, "Proved: no lower price is sure to win, while the other bids stay as they are."
        )
    lower = f"but one below {floor:,.2f} loses revenue" if floor else "but that is not proved"
    sure = "At this price it is in every best schedule, while the other bids stay as they are."
    return Pricing(price, False, f"{sure} A lower price may win too, {lower}.")
