"""Finds slots for a given set of winners, and spaces their copies evenly."""

import math
import time

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.core.budget import Timer
from bannerd.solver.core.chance import new_stream
from bannerd.solver.model.page import Page, PageZone
from bannerd.solver.page.bundles import Bundles, copies_in, winners_of
from bannerd.solver.page.chains import PageBoard, even_waits, place_missing

# A kernel returns after this many tries, which take a few milliseconds, so that the clock can be read.
_TRIES_AT_ONCE = 5_000
_RISE = 0.002  # A failure raises a bundle's price by this share of its size.
_MEMORY = 0.98  # After each call of the kernel, a price keeps this share of its rise.
_PROGRESS = 0.9
_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2
_HOTTEST, _COLDEST = 100.0, 3.0
_TRIES_PER_COPY, _MOST_TRIES, _TRIES_WITHOUT_TIME = 1_500, 5_000_000, 50_000


class PagePacker:
    """Holds a page's schedule while it is worked on. Its `slots` may be one short cycle of the page's."""

    def __init__(self, bundles: Bundles, fixed: Flags, random: np.random.Generator) -> None:
        self.bundles, self.slots = bundles, fixed.shape[1]
        self.frequency = bundles.frequency // (bundles.page.slots // self.slots)
        in_zone, seats = bundles.height > 0, _most_in_a_slot(bundles)
        self.board = PageBoard(
            bundles.height,
            in_zone.argmax(axis=1),
            in_zone.shape[1] - in_zone[:, ::-1].argmax(axis=1),
            bundles.rivals,
            self.frequency,
            winners_of(fixed),
            on=np.zeros(fixed.shape, np.bool_),
            room=np.tile(bundles.zone_height, (self.slots, 1)),
            seats=zeros(self.slots, 2 * seats + 1),
            seated=zeros(self.slots),
            steps=zeros(4 * seats + 2, 3),
            stream=new_stream(random),
        )
        self.missing = zeros(bundles.count)
        self.size: Floats = (bundles.height / bundles.zone_height).sum(axis=1)
        self.lists = zeros(3, bundles.count + 1)
        self.load(fixed)

    @property
    def winners(self) -> Flags:
        """The bundles that have all their copies."""
        return winners_of(self.board.on) & ~self.missing.astype(np.bool_)

    def load(self, on: Flags) -> None:
        """Starts again from a schedule."""
        board = self.board
        bundle, slot = copies_in(on)
        board.on[:] = on
        board.seated[:] = np.bincount(slot, minlength=self.slots)
        self.missing[:] = 0
        board.seats[slot, np.arange(len(slot)) - (board.seated.cumsum() - board.seated)[slot]] = bundle
        board.room[:] = self.bundles.room_beside(on).T

    def drop(self, bundle: int) -> None:
        """Takes all of a bundle's copies out, and stops looking for the missing ones."""
        board, slots = self.board, np.flatnonzero(self.board.on[bundle])
        board.on[bundle, slots], self.missing[bundle] = False, 0
        board.room[slots] += board.height[bundle]
        board.seated[slots] -= 1
        last = board.seats[slots, board.seated[slots]]
        board.seats[slots, (board.seats[slots] == bundle).argmax(axis=1)] = last

    def add_if_it_fits(self, bundle: int) -> None:
        if len(self.open_slots(bundle)) >= self.frequency[bundle]:
            self.add(bundle)

    def add(self, bundle: int) -> bool:
        """Puts a bundle into the fullest slots that are open to it. Returns whether there were enough.

        Ties are broken by a golden-ratio stride, which spreads the copies over the cycle.
        """
        board, slots = self.board, self.open_slots(bundle)
        slots = slots[np.lexsort((slots * _GOLDEN_RATIO % 1, board.room[slots] @ board.height[bundle]))]
        slots = slots[: self.frequency[bundle]]
        board.on[bundle, slots] = True
        self.missing[bundle] = self.frequency[bundle] - len(slots)
        board.room[slots] -= board.height[bundle]
        board.seats[slots, board.seated[slots]] = bundle
        board.seated[slots] += 1
        return not self.missing[bundle]

    def open_slots(self, bundle: int) -> Ints:
        """Returns the slots that have room for a bundle, and hold none of its rivals."""
        board, zones = self.board, np.flatnonzero(self.board.height[bundle])
        roomy = (board.room[:, zones] >= board.height[bundle, zones]).all(axis=1)
        return np.flatnonzero(roomy & ~board.on[board.rivals[bundle]].any(axis=0))

    def complete(self, patience: int, timer: Timer) -> bool:
        """Looks for slots for the missing copies, and returns whether it found them all.

        It gives up after `patience` tries that did not cut what is missing by a tenth.
        """
        price, fewest, idle = self.size.copy(), math.inf, 0
        rise = self.size * _RISE
        while self.missing.any() and idle < patience and timer.seconds_left:
            place_missing(self.board, self.missing, price, rise, self.lists, _TRIES_AT_ONCE)
            price = self.size + _MEMORY * (price - self.size)
            lack = float(self.missing @ self.size)
            if lack < _PROGRESS * fewest:
                fewest, idle = lack, 0
            else:
                idle += _TRIES_AT_ONCE
        return not self.missing.any()

    def even_out(self, timer: Timer) -> None:
        """Spaces each bundle's copies evenly, in the time that is left. Fixed bundles stay."""
        tries = min(_TRIES_PER_COPY * int(self.board.on[~self.board.fixed].sum()), _MOST_TRIES)
        started = time.monotonic()
        seconds = timer.seconds_left
        at_once = min(tries // 20, _TRIES_AT_ONCE)
        for done in range(0, tries, at_once or 1):
            late = (time.monotonic() - started) / seconds if timer.seconds_left else 1
            if late >= 1 and done >= _TRIES_WITHOUT_TIME:
                break
            temperature = _HOTTEST * (_COLDEST / _HOTTEST) ** max(done / tries, late)
            even_waits(self.board, self.size, temperature, at_once)


def load_kernels() -> None:
    """Calls each kernel once, on an empty page."""
    bundles = Bundles(Page(slots=1, zones=[PageZone(name="zone", height=1, bids=[])]))
    packer = PagePacker(bundles, bundles.encode({}), np.random.default_rng(0))
    place_missing(packer.board, packer.missing, packer.size, packer.size, packer.lists, 0)
    even_waits(packer.board, packer.size, _COLDEST, 0)


def _most_in_a_slot(bundles: Bundles) -> int:
    return sum(
        int(np.searchsorted(np.sort(heights[heights > 0]).cumsum(), room, "right"))
        for heights, room in zip(bundles.height.T, bundles.zone_height, strict=True)
    )
