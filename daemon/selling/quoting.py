"""Can this be sold, and for how much?

No schedule without the bid earns more than a proven bound. The quoted price lifts a known schedule with the
bid above that bound, so any search that does as well as that one must choose the bid, wherever it starts.
"""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from bannerd import solver
from bannerd.daemon.book import Bid, Horizon, StoredBid, Zone
from bannerd.daemon.errors import UserError, quoted
from bannerd.daemon.selling.answer import Displaced, Quote
from bannerd.daemon.selling.calendar import first_selected
from bannerd.daemon.selling.comparison import Side, Stopwatch, search, search_again, search_with
from bannerd.daemon.selling.making_room import Placements
from bannerd.daemon.selling.market import Market
from bannerd.daemon.selling.overselling import check_sales
from bannerd.daemon.selling.packing import Allowance, Shortage, find_shortage
from bannerd.daemon.selling.rehearsal import needs_rehearsal, rehearse
from bannerd.solver.instance import MAX_BIDS

SEARCH_SECONDS = 1.0

_CENT = Decimal("0.01")
_NEWCOMER = "newcomer"  # The other bids go by their ids.


def quote(market: Market, bid: Bid, seconds: float = SEARCH_SECONDS) -> Quote:
    """For the first horizon that the bid selects. A stored bid of the same name is left out."""
    zone = market.book.zone
    horizon = _horizon_for(market, bid)
    others = [other for other in market.book.bids if other.name != bid.name]
    entrants = [other for other in market.book.entrants(horizon.starts_at) if other.name != bid.name]
    competitors = {f"{other.id}": other for other in entrants[: MAX_BIDS - 1] if not other.misfit(zone)}
    start = {f"{bid_id}": slots for bid_id, slots in market.placements.items()}
    active = bid.model_copy(update={"paused": False})
    return Quote(
        zone=zone.name,
        starts_at=horizon.starts_at,
        ends_at=horizon.ends_at,
        height=bid.height,
        frequency=bid.frequency,
        warnings=check_sales(zone, [*others, active], horizon.starts_at, only=[bid.name]),
        **_Sale(zone, bid, competitors).appraise(start, seconds),
    )


def _horizon_for(market: Market, bid: Bid) -> Horizon:
    zone, horizon = market.book.zone, market.horizon
    if bid.kind == "house":
        raise UserError(f"{quoted(bid.name)} is a house ad, which fills unsold space and has no price.")
    if misfit := bid.misfit(zone):
        raise UserError(misfit)
    if bid.selects(zone, horizon.starts_at):
        return horizon
    if later := first_selected(zone, bid, horizon.starts_at):
        return later
    raise UserError("Its flight and daypart select no coming horizon. Change them, then ask again.")


@dataclass
class _Sale:
    zone: Zone
    bid: Bid
    competitors: dict[str, StoredBid]

    def appraise(self, start: Placements, seconds: float) -> dict[str, Any]:
        """The fields of the quote that take a search."""
        solver.warm_up()
        solver.warm_up(self.zone.algorithm)
        rehearsing = needs_rehearsal(self.zone, seconds)
        whole, watch = Stopwatch(seconds), Stopwatch(seconds / 2 if rehearsing else seconds)
        without = search(self._instance, start, 0.45 * watch.seconds_left)
        shortage = self._shortage(without)
        if shortage and shortage.proved:
            return _no_room(f"Proved: it and they {shortage.reason}.", proved=True)
        forced = search_with(self._newcomer, self._instance, without, 0.75 * watch.seconds_left)
        if forced.short:
            return _no_room("Not proved: a short search found no way to fit it in beside them.", proved=False)
        without = search_again(self._instance, without, forced, watch.seconds_left)
        pricing = _pricing(without, forced)
        if rehearsing:
            pricing |= self._rehearsed(pricing["price"], without.bound, whole)
        return self._changes(without, forced) | pricing

    @cached_property
    def _newcomer(self) -> solver.Bid:
        return self.bid.for_solver(_NEWCOMER)

    @cached_property
    def _instance(self) -> solver.Instance:
        bids = [bid.for_solver(name) for name, bid in self.competitors.items()]
        return solver.Instance(slots=self.zone.slots, height=self.zone.height, bids=bids)

    def _shortage(self, without: Side) -> Shortage | None:
        placed = [bid for name, bid in self.competitors.items() if name in without.placements]
        sold = [bid for bid in placed if bid.kind == "guaranteed"]
        return find_shortage(self.zone, [*sold, self.bid], Allowance())

    def _changes(self, without: Side, forced: Side) -> dict[str, Any]:
        before, after = without.placements.keys(), forced.placements.keys()
        leaving = [bid for name, bid in self.competitors.items() if name in before and name not in after]
        coming = [bid.name for name, bid in self.competitors.items() if name in after and name not in before]
        leaving.sort(key=lambda bid: -(bid.price or 0))
        return {
            "verdict": "displaces" if leaving else "fits",
            "break_even": max(Decimal(0), without.value - forced.value),
            "displaced": [Displaced(name=bid.name, price=bid.price) for bid in leaving],
            "admitted": coming if leaving else [],
        }

    def _rehearsed(self, price: Decimal, bound: Decimal, watch: Stopwatch) -> dict[str, Any]:
        offer = self._newcomer.model_copy(update={"price": price, "kind": "standard"})
        tried = rehearse(self.zone, self._instance, offer, bound, watch)
        if tried == price:
            return {}
        planner = f"This zone plans with {self.zone.algorithm} for {self.zone.solve_seconds:g} s"
        outcome = (
            "needed this price in a trial" if tried else "did not place it in a trial, at any price tried"
        )
        remedy = f"With auto and more time, it wins at {price:,.2f}."
        return {"price": tried or price, "proved": False, "certainty": f"{planner}, and {outcome}. {remedy}"}


def _no_room(certainty: str, *, proved: bool) -> dict[str, Any]:
    return {"verdict": "no_room", "proved": proved, "certainty": certainty}


def _pricing(without: Side, forced: Side) -> dict[str, Any]:
    price = without.bound - forced.value + _CENT
    floor = without.value - forced.bound
    proved = price - _CENT <= max(0, floor)
    if proved:
        certainty = "Proved: no lower price is sure to win, while the other bids stay as they are."
    else:
        lower = f"one below {floor:,.2f} does not pay" if floor > 0 else "how much lower is not proved"
        certainty = (
            "At this price it is in every best schedule, while the other bids stay as they are. "
            f"A lower price may win too; {lower}."
        )
    return {"price": price, "proved": proved, "certainty": certainty}
