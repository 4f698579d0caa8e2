"""Can this be sold, and for how much?"""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from bannerd import solver
from bannerd.daemon.book import Bid, Horizon, StoredBid, Zone
from bannerd.daemon.book.categories import first_spellings
from bannerd.daemon.errors import UserError, quoted
from bannerd.daemon.selling.answer import Displaced, Quote
from bannerd.daemon.selling.calendar import first_selected
from bannerd.daemon.selling.comparison import Side, Stopwatch, search, search_again, search_with
from bannerd.daemon.selling.market import Market
from bannerd.daemon.selling.overselling import check_sales
from bannerd.daemon.selling.packing import Allowance, Shortage, find_shortage
from bannerd.daemon.selling.pricing import price_between
from bannerd.daemon.selling.trial_runs import needs_rehearsal, rehearsed
from bannerd.daemon.solving.placements import Placements
from bannerd.solver.model.instance import MAX_BIDS

SEARCH_SECONDS = 1.0

_NEWCOMER = "newcomer"  # The other bids go by their ids.


def quote(market: Market, bid: Bid, seconds: float = SEARCH_SECONDS) -> Quote:
    """For the first horizon that the bid selects. A stored bid of the same name is left out."""
    zone = market.book.zone
    horizon = _horizon_for(market, bid)
    spellings = first_spellings(one.category for one in (*market.book.bids, bid))
    bid = bid.model_copy(update={"category": spellings.get(bid.category)})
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
            return _no_room(f"Proved: with it, they {shortage.reason}.", proved=True)
        forced = search_with(self._newcomer, self._instance, without, 0.75 * watch.seconds_left)
        if forced.short:
            return _no_room("Not proved: a short search found no way to fit it in beside them.", proved=False)
        without = search_again(self._instance, without, forced, watch.seconds_left)
        pricing = price_between(without, forced)
        if rehearsing:
            pricing = rehearsed(self.zone, self._instance, self._newcomer, pricing, without.bound, whole)
        return self._changes(without, forced) | pricing._asdict()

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


def _no_room(certainty: str, *, proved: bool) -> dict[str, Any]:
    return {"verdict": "no_room", "proved": proved, "certainty": certainty}
