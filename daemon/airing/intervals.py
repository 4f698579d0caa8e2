"""What is on air at an instant. It depends on the snapshot and the instant alone, so all servers agree.

The screens' player repeats the arithmetic of `airing_in`, and a test checks that the two agree.
"""

import weakref
from dataclasses import dataclass

from bannerd.daemon.airing.cycle import rotated
from bannerd.daemon.airing.model import Ad, Design, ServedPlan, ZoneSnapshot
from bannerd.daemon.airing.stretches import RunningAd, Stretch, stretch_at

_Turn = tuple[RunningAd, int]
"""An ad, and its turn. It shows the design whose index is the turn modulo the number of designs."""


@dataclass(frozen=True, slots=True)
class PlacedAd:
    """An ad in its box. It must leave a page at `until`, even if no server is there to say so."""

    ad: Ad
    design: Design
    left: int
    top: int
    width: int
    height: int
    house: bool
    until: int | None
    category: str | None
    """The category in which it has rivals on its page. A house ad has none."""


@dataclass(frozen=True, slots=True)
class Airing:
    """One interval's ads. They show from `since` to `until`, since hours may end within the interval."""

    stretch: Stretch
    slot: int | None
    starts_at: int
    ends_at: int
    ads: list[PlacedAd]

    @property
    def plan(self) -> ServedPlan | None:
        return self.stretch.plan

    @property
    def stale(self) -> bool:
        return self.stretch.stale

    @property
    def since(self) -> int:
        return max(self.starts_at, self.stretch.since)

    @property
    def until(self) -> int:
        return min(self.ends_at, self.stretch.until)


_last_stretches: dict[int, Stretch] = {}
"""Each snapshot's last stretch, by the snapshot's `id`, for as long as that snapshot lives."""


def airing_at(zone: ZoneSnapshot, instant: float) -> Airing:
    """Returns what the zone shows at a Unix time."""
    return airing_in(remembered_stretch(zone, instant), instant)


def remembered_stretch(zone: ZoneSnapshot, instant: float) -> Stretch:
    """Returns the stretch at an instant. The zone's last stretch is reused while it holds."""
    if (stretch := _last_stretches.get(id(zone))) is None:
        weakref.finalize(zone, _last_stretches.pop, id(zone), None)
    if stretch is None or not stretch.since <= instant < stretch.until:
        stretch = _last_stretches[id(zone)] = stretch_at(zone, instant)
    return stretch


def airing_in(stretch: Stretch, instant: float) -> Airing:
    plan, length = stretch.plan, stretch.interval_seconds
    interval = int((instant - stretch.origin) // length)
    starts_at = stretch.origin + interval * length
    ends_at = starts_at + length
    slot, winners, house_turn = None, [], interval
    if plan:
        # Laps are numbered from 1970, so that turns go on where a horizon holds a single lap.
        laps, position = divmod(interval, len(plan.cycle))
        lap = laps + stretch.origin // (len(plan.cycle) * length)
        slot, house_turn = plan.cycle.slot(position), plan.cycle.house_turn(position) + lap
        winners = rotated(_winners(stretch, plan, interval), lap)
    return Airing(
        stretch=stretch,
        slot=slot,
        starts_at=max(starts_at, stretch.period_starts_at or starts_at),
        ends_at=min(ends_at, stretch.period_ends_at or ends_at),
        ads=_stacked(stretch, winners, _house_ads(stretch, [winner for winner, _ in winners], house_turn)),
    )


def _winners(stretch: Stretch, plan: ServedPlan, interval: int) -> list[_Turn]:
    return [
        (winner, winner.first_turn + plan.cycle.plays(index, interval) if len(winner.designs) > 1 else 0)
        for index in plan.cycle.stack(interval % len(plan.cycle))
        if (winner := stretch.winners[index])
    ]


def _house_ads(stretch: Stretch, winners: list[RunningAd], turn: int) -> list[_Turn]:
    """Returns the house ads that fill the free space. They take turns to go first, and follow as they fit."""
    space = stretch.room - sum(winner.size for winner in winners)
    taken = {category for winner in winners for category in winner.categories}

    def fits(house_ad: RunningAd) -> bool:
        return house_ad.size <= space and taken.isdisjoint(house_ad.categories)

    shown = {winner.ad.id for winner in winners}
    waiting = [house_ad for house_ad in stretch.house_ads if house_ad.ad.id not in shown and fits(house_ad)]
    chosen = []
    for house_ad in rotated(waiting, turn):
        if fits(house_ad):
            chosen.append((house_ad, turn // len(waiting)))
            space -= house_ad.size
            taken |= house_ad.categories
    return chosen


def _stacked(stretch: Stretch, winners: list[_Turn], house_ads: list[_Turn]) -> list[PlacedAd]:
    """Returns the ads in their boxes, one after another along the zone."""
    placed, offset = [], 0
    for index, (running, turn) in enumerate(winners + house_ads):
        size, number = running.size, turn % len(running.designs)
        box = (
            (offset, 0, size, stretch.height)
            if stretch.direction == "row"
            else (0, offset, stretch.width, size)
        )
        design, until = running.designs[number], running.untils[number]
        placed.append(PlacedAd(running.ad, design, *box, index >= len(winners), until, running.category))
        offset += size
    return placed
