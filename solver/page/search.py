"""The joint search: the relaxation proposes winners, and the packer finds slots for them.

When a proposal cannot be packed, the packer drops what it must, and later proposals leave a margin in the
zones and categories where copies were missing. When nothing better is proposed, the margins shrink again and
the packer tries for longer.
"""

import math
import time
from itertools import count

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints
from bannerd.solver.core.budget import Timer
from bannerd.solver.page.bundles import Bundles, winners_of
from bannerd.solver.page.cycles import exact_cycle
from bannerd.solver.page.packing import PagePacker
from bannerd.solver.page.relaxation import Relaxation, WinnersAnswer, WinnersQuestion

# The first schedule may take this long even if there is no time at all.
_GRACE_SECONDS = 0.25
# In tries of the packer.
_FIRST_PATIENCE, _REPAIR_PATIENCE = 50_000, 10_000
_LAST_PATIENCE, _LAST_PATIENCE_PER_COPY = 10_000_000, 20_000
_WHOLE_PAGE_EVERY, _MOST_ZONES_AT_ONCE = 10, 3


class PageSearch:
    """Keeps the best schedule of a page, which is always valid, and its bound.

    `best` has only the packer's slots, which are one cycle of the page's.
    """

    def __init__(self, bundles: Bundles, fixed: Flags, start: Flags, seed: int) -> None:
        self.bundles, self.random = bundles, np.random.default_rng(seed)
        cycle = exact_cycle(bundles, fixed, start)
        self.start = start[:, :cycle]
        self.packer = packer = PagePacker(bundles, fixed[:, :cycle], self.random)
        self.fixed = packer.winners
        self.competing = ~self.fixed & np.array([flaw is None for flaw in bundles.flaws], np.bool_)
        if self.fixed.any():
            for bundle in np.flatnonzero(self.competing).tolist():
                self.competing[bundle] = len(packer.open_slots(bundle)) >= packer.frequency[bundle]
        self.relaxation = Relaxation(bundles, fixed, self.competing)
        self.best, self.winners = self.start, winners_of(self.start)
        self.most_guarantees = int(bundles.guarantees @ (self.fixed | self.competing))
        self.bound = int(bundles.value @ self.fixed) + sum(zone.bound for zone in self.relaxation.zones)
        """No schedule with at least as many guarantees as `best` is worth more."""
        self.by_merit = np.lexsort((-bundles.area, -bundles.value / bundles.area, bundles.guarantees == 0))

    @property
    def optimal(self) -> bool:
        return self._rank(self.winners)[:2] >= (self.most_guarantees, self.bound)

    def consider(self, on: Flags) -> bool:
        """Keeps a valid schedule unless the best so far is better, and returns whether it did."""
        winners = winners_of(on)
        if kept := self._rank(winners) >= self._rank(self.winners):
            self.best, self.winners = on.copy(), winners
        return kept

    def fill_greedily(self, on: Flags, timer: Timer) -> None:
        """Adds to a schedule each loser that fits: guarantees first, then by price per area."""
        grace, packer = time.monotonic() + _GRACE_SECONDS, self.packer
        packer.load(on)
        for bundle in self._in_order(self.competing & ~packer.winners):
            if not timer.seconds_left and time.monotonic() > grace:
                break
            packer.add_if_it_fits(bundle)
        self.consider(packer.board.on)

    def place_guarantees(self, timer: Timer) -> None:
        self.most_guarantees = self._maximise(self.bundles.guarantees, self.most_guarantees, timer)

    def raise_value(self, timer: Timer) -> None:
        """Searches for more value, and gives up no guarantee for it."""
        self.bound = self._maximise(self.bundles.value, self.bound, timer)

    def tighten_bound(self, timer: Timer) -> None:
        """Works on the bound alone."""
        value = self.bundles.value
        if value @ self.winners >= self.bound:
            return
        for whole in (False, True):
            answer = self.relaxation.answer(self._question(value), timer, whole=whole)
            self.bound = _lowered(self.bound, answer, value)

    def even_out(self, timer: Timer) -> None:
        """Spaces the copies of the best schedule evenly."""
        self.packer.load(self.best)
        self.packer.even_out(timer)
        self.consider(self.packer.board.on)

    def add_leftovers(self, timer: Timer) -> None:
        """Adds the losers for which the winners can make room, such as those without a price."""
        self.packer.load(self.best)
        self._refill(self.competing & ((self.bundles.value == 0) | (not self.optimal)), timer)

    def _maximise(self, worth: Ints, bound: int, timer: Timer) -> int:
        """Searches for winners of more worth, and returns a bound on it that is no higher than `bound`."""
        if worth @ self.winners >= bound:
            return bound
        relaxation = self.relaxation
        copies = int(self.packer.frequency @ self.competing)
        bound = _lowered(bound, relaxation.answer(self._question(worth), timer, whole=False), worth)
        margins, patience = np.zeros(relaxation.resources), _FIRST_PATIENCE
        last_patience = min(_FIRST_PATIENCE + _LAST_PATIENCE_PER_COPY * copies, _LAST_PATIENCE)
        failures: list[tuple[Ints, int]] = []  # Rows that rule out the proposals that were not packed.
        for turn in count():
            if worth @ self.winners >= bound or not timer.seconds_left or patience > last_patience:
                break
            page, whole_page = self._question(worth), turn % _WHOLE_PAGE_EVERY == 0
            question = page._replace(rows=page.rows + failures, margins=margins)
            answer = relaxation.answer(
                question if whole_page else self._in_some_zones(question), timer, whole=True
            )
            if whole_page and not failures and not margins.any():
                bound = _lowered(bound, answer, worth)
            if answer.wins is not None and worth @ answer.wins > worth @ self.winners:
                wanted = answer.wins > 0
                if not self._pack(wanted, patience, timer):
                    margins += relaxation.slots_for(self.packer.missing / self.packer.frequency.clip(1))
                    failures.append((wanted.astype(np.int64), int(wanted.sum()) - 1))
                    self._repair(page.may, timer)
                self.consider(self.packer.board.on)
            elif whole_page:
                margins, patience, failures = np.floor(margins / 2), 2 * patience, []
        return bound

    def _question(self, worth: Ints) -> WinnersQuestion:
        """Returns the question for the whole page. Its answers hold no fewer guarantees than `best`."""
        guarantees = self.bundles.guarantees
        may = self.fixed | self.competing & ((worth > 0) | (guarantees > 0))
        rows = [(-guarantees, -int(guarantees @ self.winners))]
        return WinnersQuestion(worth, self.fixed, may, rows, np.zeros(self.relaxation.resources))

    def _in_some_zones(self, question: WinnersQuestion) -> WinnersQuestion:
        """Returns the question in which all but a few zones keep their winners."""
        zones = self.random.permutation(len(self.relaxation.zones))
        chosen = zones[: self.random.integers(_MOST_ZONES_AT_ONCE) + 1]
        free = self.bundles.height[:, chosen].any(axis=1)
        return question._replace(
            must=question.must | question.may & self.winners & ~free, may=question.may & (self.winners | free)
        )

    def _pack(self, wanted: Flags, patience: int, timer: Timer) -> bool:
        """Changes the best schedule's winners into the wanted ones, and returns whether all found slots."""
        packer = self.packer
        packer.load(self.best & wanted[:, None])
        newcomers = np.flatnonzero(wanted & ~self.winners).tolist()
        for bundle in sorted(newcomers, key=lambda one: -packer.size[one]):
            if timer.seconds_left:
                packer.add(bundle)
        return packer.complete(patience, timer)

    def _repair(self, wanted: Flags, timer: Timer) -> None:
        """Drops bundles that lack copies until the rest are complete, and then refills the space."""
        packer, bundles = self.packer, self.bundles
        while (lacking := np.flatnonzero(packer.missing)).size:
            loss = bundles.value[lacking] / (packer.missing * packer.size)[lacking]
            packer.drop(lacking[np.lexsort((loss, bundles.guarantees[lacking]))[0]])
            packer.complete(_REPAIR_PATIENCE, timer)
        self._refill(wanted, timer)

    def _refill(self, wanted: Flags, timer: Timer) -> None:
        """Adds to the packer's schedule each wanted loser for which room can be made quickly."""
        packer, winners = self.packer, self.packer.winners
        for bundle in self._in_order(wanted & ~winners):
            winners[bundle] = True
            if not timer.seconds_left or not self.relaxation.allows(winners):
                winners[bundle] = False
                continue
            before = packer.board.on.copy()
            if not (packer.add(bundle) or packer.complete(_REPAIR_PATIENCE, timer)):
                winners[bundle] = False
                packer.load(before)
        self.consider(packer.board.on)

    def _in_order(self, bundles: Flags) -> Ints:
        return np.compress(bundles[self.by_merit], self.by_merit)

    def _rank(self, winners: Flags) -> tuple[int, int, int]:
        """Returns what makes a schedule better, in order: guarantees, value, and the area of free ads."""
        bundles = self.bundles
        unpriced = winners & (bundles.value == 0)
        return int(bundles.guarantees @ winners), int(bundles.value @ winners), int(bundles.area @ unpriced)


def _lowered(bound: int, answer: WinnersAnswer, worth: Ints) -> int:
    """Returns the lower of two bounds. HiGHS's is widened by its tolerance, and rounded to a possible sum."""
    if not answer.bound < bound:
        return bound
    unit = int(np.gcd.reduce(worth))
    return min(bound, unit * math.floor(answer.bound * (1 + 1e-9) / unit + 1e-3))
