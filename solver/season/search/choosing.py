"""One call of `choose_offers`.

It places the standard bids without any offer, books the required offers, searches, audits the best choice,
and explains each declined offer.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.core.budget import Budget
from bannerd.solver.model.result import Progress
from bannerd.solver.model.season import Choice, Declined, Packing, Season
from bannerd.solver.season.search.audit import Audit
from bannerd.solver.season.search.checking import FROM_MEMORY, FULLY, QUICKLY
from bannerd.solver.season.search.encoding import GUARANTEE, EncodedSeason, with_guarantees
from bannerd.solver.season.search.packer import Knowledge, MomentPacker
from bannerd.solver.season.search.standard_bids import StandardBids
from bannerd.solver.season.search.standing import Standing
from bannerd.solver.season.search.team import search
from bannerd.solver.season.verdict import Occupants, checked_choice, in_cents, with_only

# Shares of the time. The audit is quick unless a moment has many standard bids.
_BASELINE_SHARE, _AUDIT_SHARE, _AUDIT_SHARE_AMONG_MANY, _MANY_BIDS = 0.25, 0.03, 0.35, 32
_DUST = 1e-6  # A loss below this is only rounding.
_SAMPLE_STRIDE = 8
# Explaining and checking the result takes about this many times as long as setting up did.
_FINISHING_FACTOR, _MAX_FINISHING_SHARE = 1.5, 0.5


class Chooser:
    def __init__(self, season: Season, excluded: Collection[str], budget: Budget) -> None:
        self.season, self.budget = season, budget
        self.impossible = _find_impossible(season)
        self.encoded = EncodedSeason(
            season, {offer.name for offer in season.offers} - {*excluded, *self.impossible}
        )
        self.knowledge = Knowledge(self.encoded)
        self.packer = MomentPacker(self.knowledge, zeros(1))
        self.baseline: Flags = np.zeros(len(self.encoded.worth), np.bool_)
        self.bids = StandardBids(self.knowledge, budget)
        self.ceilings = np.zeros(len(self.encoded.cover))
        """For each moment, an amount that its standard bids cannot pass without any offer."""
        ads = np.diff(self.encoded.moments.first_entry)
        self.can_sell_out = ads > np.bincount(self.encoded.pair_moment, minlength=len(ads))
        """For each moment, whether it has a guarantee or two lines of one offer. One line always fits."""
        self.losses: dict[int, float] = {}
        self.blocked: dict[int, list[int]] = {}
        """Some moments in which each offer did not fit when it was last tried."""

    def choose(
        self,
        required: Collection[str],
        start: Collection[str],
        on_progress: Callable[[Progress], None] | None,
    ) -> Choice:
        encoded, budget = self.encoded, self.budget
        setting_up = budget.seconds_spent
        self.baseline = self._best_without_offers()
        started = time.monotonic()
        settled = self._take(self.baseline, self._numbers(required), paying=False)
        free = np.ones(len(settled), np.bool_)
        free[self._numbers(required)] = False
        open_offers = np.flatnonzero(free & encoded.is_offer)
        first_come = self._take(settled, open_offers, paying=False, packing=False)
        greedy = self._greedy(settled, open_offers, free)
        setting_up += time.monotonic() - started
        reserve = min(_FINISHING_FACTOR * setting_up, _MAX_FINISHING_SHARE * budget.seconds_left)
        seconds = budget.seconds_left - reserve
        moments_of_bids = encoded.pair_moment[encoded.pair_candidate >= encoded.offers]
        most_bids = np.bincount(moments_of_bids, minlength=1).max()
        auditing = _AUDIT_SHARE_AMONG_MANY if most_bids > _MANY_BIDS else _AUDIT_SHARE if most_bids else 0
        standing = Standing(self.knowledge, free, settled, time.monotonic() + (1 - auditing) * seconds)
        standing.consider(greedy, self.packer)
        standing.consider(first_come, self.packer)
        standing.consider(self._take(settled, self._numbers(start), paying=False), self.packer)
        report = self._reporter(standing, on_progress)
        search(standing, budget, report)
        by_worth = self._by_worth(open_offers, standing.cost)
        standing.best = self._take(standing.best.copy(), by_worth, paying=True)
        if self.bids.contested.any():
            audit = Audit(self.bids, standing.best, free, self.ceilings, budget.deadline - reserve)
            if not standing.solved:
                audit.improve([one for one in by_worth if not (standing.best[one] or self.blocked.get(one))])
            audit.decline_losers()
            self.losses = audit.losses
        report()
        return self._result(standing, self._value(first_come))

    def _best_without_offers(self) -> Flags:
        """Returns the best standard bids without any offer, and sets `ceilings`.

        Moments with the same size and bids are solved only once.
        """
        encoded, bids, started = self.encoded, self.bids, time.monotonic()
        alike, is_bid = encoded.first_alike(), ~encoded.is_offer
        firsts = encoded.touched_by(is_bid & (alike == np.arange(len(alike))))
        deadline = started + _BASELINE_SHARE * self.budget.seconds_left
        chosen = bids.packer.trimmed(firsts, is_bid, is_bid)
        bids.place(firsts.tolist(), chosen, deadline)
        baseline, shares, packings = chosen[alike], with_guarantees(chosen), {}
        for first in firsts.tolist():
            self.ceilings[first] = bids.ceiling(first, chosen, thorough=bool(self.budget.seconds_left))
            if self.knowledge.is_packed(first, shares):
                packings[first] = self.knowledge.packing(first, shares)
        for moment in np.flatnonzero(bids.contested).tolist():
            bid = bids.of(moment)[0]
            first = int(encoded.moments_of(alike[bid])[0])
            self.ceilings[moment] = self.ceilings[first] * (encoded.worth[bid] / encoded.worth[alike[bid]])
            if first in packings:
                self.knowledge.record(moment, baseline, packings[first])
        return baseline

    def _by_worth(self, offers: Ints, cost: Floats) -> Ints:
        """Returns some offers by falling worth for their cost."""
        return offers[np.argsort(-self.encoded.worth[offers] / (cost[offers] + 1e-9), kind="stable")]

    def _greedy(self, settled: Flags, offers: Ints, free: Flags) -> Flags:
        """Returns a first choice, by worth for space. Space costs more in a moment that is in high demand."""
        encoded, packer = self.encoded, MomentPacker(self.knowledge, zeros(1))
        owner, moment = encoded.moments.owner, encoded.moment_of_entry
        share = self.knowledge.area / encoded.moments.slots[moment]
        owned = owner != GUARANTEE
        weighted = share * np.bincount(moment, share)[moment]
        cost = np.bincount(owner[owned], weighted[owned], len(free)).astype(np.float64)
        chosen = self._take(settled, self._by_worth(offers, cost), paying=True, packing=False)
        packer.hurry(0)
        return packer.trimmed(encoded.touched_by(chosen != settled), chosen, free)

    def _numbers(self, names: Iterable[str]) -> list[int]:
        return [self.encoded.numbers[name] for name in names if name in self.encoded.numbers]

    def _value(self, chosen: Flags) -> float:
        return self.encoded.worth_of(chosen) - self.encoded.worth_of(self.baseline)

    def _reporter(
        self, standing: Standing, on_progress: Callable[[Progress], None] | None
    ) -> Callable[[], None]:
        last, without_offers = None, self.encoded.worth_of(self.baseline)

        def report() -> None:
            nonlocal last
            value = in_cents(standing.worth - without_offers)
            bound = in_cents(standing.bound - without_offers)
            if on_progress and (value, bound) != last:
                last = value, bound
                on_progress(Progress(seconds=self.budget.seconds_spent, value=value, bound=max(value, bound)))

        return report

    def _take(self, chosen: Flags, offers: Iterable[int], paying: bool, packing: bool = True) -> Flags:
        """Returns the choice after adding each offer in turn, if it fits.

        With `paying`, an offer must also be worth what standard bids lose. Without `packing`, it only has to
        fit into fractions of slots.
        """
        encoded, packer = self.encoded, self.packer
        for offer in offers:
            if chosen[offer]:
                continue
            if paying and not self.budget.seconds_left:
                packer.hurry()
            moments = encoded.moments_of(offer)
            moments = moments[encoded.matters[moments]]
            shares = with_guarantees(chosen & encoded.is_offer)
            shares[offer] = 1
            # Where thousands of offers ask, a sample of their moments rules most of them out.
            self.blocked[offer] = (
                packer.overloads(moments[::_SAMPLE_STRIDE].copy(), shares, FROM_MEMORY).tolist()
                or packer.overloads(moments, shares, QUICKLY).tolist()
            )
            if self.blocked[offer]:
                continue
            shares[encoded.offers : -1] = chosen[encoded.offers :]
            loss = packer.displace(moments, shares) if len(chosen) > encoded.offers else 0
            if paying and loss > encoded.worth[offer]:
                continue
            trial = shares[:-1] > 0
            failed = np.array(packer.unpacked(moments, trial) if packing else [], np.int64)
            self.blocked[offer] = failed.tolist()
            if len(failed) and trial[encoded.offers :].any():
                # Standard bids that fit only in fractions of slots must give way too.
                self.blocked[offer] = packer.unpacked(failed, trial & encoded.is_offer)
                trial = trial if self.blocked[offer] else packer.trimmed(failed, trial, ~encoded.is_offer)
            if not (self.blocked[offer] or (paying and self._value(trial) < self._value(chosen) - _DUST)):
                chosen = trial
        return chosen

    def _explain(self, offer: int, chosen: Flags, occupants: Occupants) -> Declined:
        encoded = self.encoded
        packer = self.packer
        moments = self.encoded.moments_of(offer)
        shares, alone = with_guarantees(chosen & encoded.is_offer), with_guarantees(np.zeros_like(chosen))
        shares[offer] = alone[offer] = 1
        crowded = packer.overloads(moments, shares, FULLY if self.budget.seconds_left else FROM_MEMORY)
        if not len(crowded):
            crowded = np.array(self.blocked.get(offer, []), np.int64)
        shares[encoded.offers : -1] = chosen[encoded.offers :]
        sold_out = packer.overloads(crowded[self.can_sell_out[crowded]], alone)
        positions = sorted(encoded.positions[moment] for moment in crowded.tolist())
        return Declined.model_construct(
            name=encoded.names[offer],
            crowded=positions,
            sold_out=sorted(encoded.positions[moment] for moment in sold_out),
            displaced_by=occupants.largest_first(positions),
            loss=in_cents(0 if len(crowded) else self.losses.get(offer) or packer.displace(moments, shares)),
        )

    def _result(self, standing: Standing, first_come_value: float) -> Choice:
        encoded, chosen = self.encoded, standing.best
        booked = {encoded.names[offer] for offer in np.flatnonzero(chosen[: encoded.offers])}
        occupants = Occupants(self.season, booked)
        declined = [
            self._explain(encoded.numbers[name], chosen, occupants)
            if name in encoded.numbers
            else Declined(name=name, crowded=self.impossible[name], sold_out=self.impossible[name])
            for name in (offer.name for offer in self.season.offers)
            if name not in booked
        ]
        # Where the standard bids did better beside the offers, that is also their best without them.
        changes = encoded.worth * ~encoded.is_offer * (1.0 * chosen - self.baseline)
        gains = np.zeros(len(encoded.cover))
        np.add.at(gains, encoded.pair_moment, changes[encoded.pair_candidate])
        packings, baselines = self._packings(chosen, booked, gains)
        bound = standing.bound - encoded.worth_of(self.baseline) - gains.clip(0).sum()
        bound = min(bound, encoded.worth_of(encoded.is_offer & (standing.free | chosen)))
        choice = checked_choice(
            self.season,
            declined,
            packings,
            baselines,
            bound=None if standing.solved else bound,
            first_come_value=first_come_value,
        )
        doubt = sum(
            self.ceilings[moment] - self.bids.earned(moment, self.baseline) - max(0, gains[moment])
            for moment in np.flatnonzero(self.bids.contested).tolist()
            if encoded.positions[moment] in baselines
        )
        return choice.model_copy(update={"doubt": in_cents(max(0.0, float(doubt)))})

    def _packings(
        self, chosen: Flags, booked: Collection[str], gains: Floats
    ) -> tuple[dict[int, Packing], dict[int, Packing]]:
        """Returns the packings of the moments with a booked line, and their packings without any offer."""
        encoded = self.encoded
        shares = with_guarantees(chosen)
        baseline = with_guarantees(self.baseline)
        dealt: dict[int, Packing] = {}
        packings, baselines = {}, {}
        for number, (position, moment) in enumerate(zip(encoded.positions, encoded.originals, strict=True)):
            lines = {line.name for line in moment.lines if line.offer in booked}
            bids = {bid.name for bid in moment.bids}
            if not lines:
                continue
            cover = int(encoded.cover[number])
            if cover not in dealt:
                dealt[cover] = self.knowledge.packing(cover, shares)
            guarantees = {bid.name for bid in moment.bids if bid.kind == "guaranteed"}
            packings[position] = (
                dealt[cover] if cover == number else with_only(dealt[cover], lines | guarantees)
            )
            if len(guarantees) < len(bids):
                baselines[position] = (
                    self.knowledge.packing(number, baseline)
                    if gains[number] < 0
                    else with_only(packings[position], bids)
                )
        return packings, baselines


def _find_impossible(season: Season) -> defaultdict[str, list[int]]:
    """Returns the offers that can never run, each with the moments that rule it out.

    In such a moment, one of the offer's lines or a guarantee is too large for the zone.
    """
    impossible = defaultdict(list)
    for position, moment in enumerate(season.moments):
        slots, height = moment.slots, moment.height
        broken = any(
            bid.height > height or bid.frequency > slots for bid in moment.bids if bid.kind == "guaranteed"
        )
        failing = (line for line in moment.lines if broken or line.height > height or line.frequency > slots)
        for offer in {line.offer for line in failing}:
            impossible[offer].append(position)
    return impossible
