"""Takes offers one at a time. It needs no Numba, so it also stands in when the search cannot run."""

import time
from collections import defaultdict
from collections.abc import Collection, Iterable
from decimal import Decimal
from itertools import combinations

from bannerd.solver.core.budget import Allowance
from bannerd.solver.model.instance import Bid
from bannerd.solver.model.season import Choice, Declined, Line, Moment, Packing, Season
from bannerd.solver.model.season_validator import check_choice
from bannerd.solver.season.fit.questions import Shortage, area, find_shortage, pack
from bannerd.solver.season.fit.space import Space
from bannerd.solver.season.verdict import Occupants, checked_choice, in_cents, with_only

_STEPS = 20_000
_MOST_BIDS_TO_TRY_OUT = 8


def choose_greedily(
    season: Season, *, required: Collection[str] = (), excluded: Collection[str] = ()
) -> Choice:
    """Takes each offer that fits and pays for itself, the best price per area first."""
    started = time.monotonic()
    season.check_names([*required, *excluded])
    worths = {offer.name: offer.worth for offer in season.offers}
    others = [name for name in worths if name not in required and name not in excluded]
    first_come, best = _Bookings(season), _Bookings(season)
    for name in [*required, *others]:
        first_come.take(name, None)
    for name in required:
        best.take(name, None)
    for name in sorted(others, key=lambda name: -float(worths[name]) / (best.areas[name] or 1)):
        best.take(name, worths[name])
    occupants = Occupants(season, best.booked)
    choice = checked_choice(
        season,
        [best.explain(name, occupants) for name in worths if name not in best.booked],
        best.packings,
        best.baselines,
        bound=sum((worths[name] for name in {*required, *others}), Decimal(0)),
        first_come_value=check_choice(season, first_come.booked, first_come.packings, first_come.baselines),
    )
    doubt = sum(
        best.ceiling(moment) - _earned(moment, best.baselines[number])
        for number, moment in enumerate(season.moments)
        if number in best.packings and number in best.baselines
    )
    return choice.model_copy(update={"doubt": in_cents(doubt), "seconds": time.monotonic() - started})


class _Bookings:
    """The offers that have been booked so far, and the packings of their moments."""

    def __init__(self, season: Season) -> None:
        self.season = season
        self.booked: set[str] = set()
        self.packings: dict[int, Packing] = {}
        self.baselines: dict[int, Packing] = {}
        self.ceilings: dict[tuple[object, ...], Decimal] = {}
        self.moments: defaultdict[str, dict[int, None]] = defaultdict(dict)
        self.areas: defaultdict[str, float] = defaultdict(float)
        for number, moment in enumerate(season.moments):
            for line in moment.lines:
                self.moments[line.offer][number] = None
                self.areas[line.offer] += line.height * line.frequency / moment.height / moment.slots

    def take(self, name: str, worth: Decimal | None) -> None:
        """Books an offer if it fits. Given its `worth`, it must also cover what standard bids lose."""
        found = self._try(name)
        if found is None:
            return
        packings, loss = found
        if worth is None or loss <= worth:
            self.booked.add(name)
            self.packings.update(packings)

    def _try(self, name: str) -> tuple[dict[int, Packing], Decimal] | None:
        """Returns the packings with one more offer and the standard bids' loss, or None if it cannot fit."""
        packings, loss = {}, Decimal(0)
        for number in self.moments[name]:
            moment = self.season.moments[number]
            packing = _pack(moment, {name, *self.booked})
            if packing is None:
                return None
            packings[number] = packing
            if _standard(moment):
                if number not in self.baselines:
                    self.baselines[number] = _pack(moment, ()) or _only_bids(moment, packing)
                if _earned(moment, packing) > _earned(moment, self.baselines[number]):
                    self.baselines[number] = _only_bids(moment, packing)
                before = _earned(moment, self.packings[number]) if number in self.packings else None
                loss += (self.ceiling(moment) if before is None else before) - _earned(moment, packing)
        return packings, loss

    def ceiling(self, moment: Moment) -> Decimal:
        """Returns the most that a moment's standard bids can earn. Its first offer is charged from that."""
        key = moment.slots, moment.height, *moment.bids
        if key not in self.ceilings:
            few = len(_standard(moment)) <= _MOST_BIDS_TO_TRY_OUT
            self.ceilings[key] = _most_that_may_fit(moment) if few else _most_by_area(moment)
        return moment.weight * self.ceilings[key]

    def explain(self, name: str, occupants: Occupants) -> Declined:
        moments = self.season.moments
        crowded = [
            number for number in self.moments[name] if not _fits(moments[number], {name, *self.booked})
        ]
        found = None if crowded else self._try(name)
        return Declined(
            name=name,
            crowded=crowded,
            sold_out=[number for number in crowded if not _fits(moments[number], {name})],
            displaced_by=occupants.largest_first(crowded),
            loss=in_cents(found[1] if found else 0),
        )


def _promised(moment: Moment, offers: Collection[str]) -> list[Bid | Line]:
    guarantees: Iterable[Bid] = (bid for bid in moment.bids if bid.kind == "guaranteed")
    return [*guarantees, *(line for line in moment.lines if line.offer in offers)]


def _standard(moment: Moment) -> list[Bid]:
    return [bid for bid in moment.bids if bid.kind == "standard" and bid.price]


def _by_price_per_area(moment: Moment) -> list[Bid]:
    return sorted(_standard(moment), key=lambda bid: -(bid.price or Decimal(0)) / area([bid]))


def _price(bids: Iterable[Bid]) -> Decimal:
    return sum((bid.price for bid in bids if bid.price), Decimal(0))


def _most_that_may_fit(moment: Moment) -> Decimal:
    """Returns the price of the dearest set of standard bids that is not proved too large."""
    bids, guarantees = _standard(moment), _promised(moment, ())
    sets = [chosen for size in range(1, len(bids) + 1) for chosen in combinations(bids, size)]
    for chosen in sorted(sets, key=_price, reverse=True):
        shortage = find_shortage(moment.slots, moment.height, [*guarantees, *chosen], Allowance(_STEPS))
        if not (shortage and shortage.proved):
            return _price(chosen)
    return Decimal(0)


def _most_by_area(moment: Moment) -> Decimal:
    """Returns what the standard bids would earn if only area counted, and the last could be cut to fit."""
    room = moment.slots * moment.height - area(_promised(moment, ()))
    earned = Decimal(0)
    for bid in _by_price_per_area(moment):
        taken = min(max(0, room), area([bid]))
        room, earned = room - taken, earned + _price([bid]) * taken / area([bid])
    return earned


def _fits(moment: Moment, offers: Collection[str]) -> bool:
    return not find_shortage(moment.slots, moment.height, _promised(moment, offers), Allowance(_STEPS))


def _pack(moment: Moment, offers: Collection[str]) -> Packing | None:
    ads = _promised(moment, offers)
    packing = pack(moment.slots, moment.height, ads, Allowance(_STEPS))
    if isinstance(packing, Shortage):
        return None
    space = Space.holding(moment.slots, moment.height, ads, packing)
    for bid in _by_price_per_area(moment):
        space.place(bid)
    return space.packing


def _only_bids(moment: Moment, packing: Packing) -> Packing:
    return with_only(packing, {bid.name for bid in moment.bids})


def _earned(moment: Moment, packing: Packing) -> Decimal:
    placed = {name for stack in packing for name in stack.names}
    return moment.weight * sum(bid.price or 0 for bid in _standard(moment) if bid.name in placed)
