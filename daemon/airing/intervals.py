"""What is on air at a moment. It depends on the snapshot and the moment alone, so all servers agree.

The player of screens repeats the arithmetic of `airing_in`, and a test holds the two together.
"""

import weakref
from dataclasses import dataclass

from bannerd.daemon.airing.cycle import rotated
from bannerd.daemon.airing.model import Ad, Design, ServedPlan, ZoneSnapshot
from bannerd.daemon.airing.stretches import Running, Stretch, stretch_at

_Turn = tuple[Running, int]
"""An ad, and the number of the design that it shows, counted round and round."""


@dataclass(frozen=True, slots=True)
class Placed:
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
    """The one by which it has rivals on its page. A house ad has none."""


@dataclass(frozen=True, slots=True)
class Airing:
    """One interval's ads. They hold from `since` until `until`, since hours may end within an interval."""

    stretch: Stretch
    slot: int | None
    starts_at: int
    ends_at: int
    ads: list[Placed]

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
"""By the `id` of a snapshot, for as long as that snapshot lives."""


def airing_at(zone: ZoneSnapshot, moment: float) -> Airing:
    return airing_in(remembered_stretch(zone, moment), moment)


def remembered_stretch(zone: ZoneSnapshot, moment: float) -> Stretch:
    """Returns what `stretch_at` does, and works it out only if the zone's last one does not hold."""
    if (stretch := _last_stretches.get(id(zone))) is None:
        weakref.finalize(zone, _last_stretches.pop, id(zone), None)
    if stretch is None or not stretch.since <= moment < stretch.until:
        stretch = _last_stretches[id(zone)] = stretch_at(zone, moment)
    return stretch


def airing_in(stretch: Stretch, moment: float) -> Airing:
    plan, length = stretch.plan, stretch.interval_seconds
    interval = int((moment - stretch.origin) // length)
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


def _house_ads(stretch: Stretch, winners: list[Running], turn: int) -> list[_Turn]:
    """The ads that could go first take turns at it, and the others follow while they fit."""
    space = stretch.room - sum(winner.size for winner in winners)
    taken = {category for winner in winners for category in winner.categories}

    def fits(house_ad: Running) -> bool:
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


def _stacked(stretch: Stretch, winners: list[_Turn], house_ads: list[_Turn]) -> list[Placed]:
    placed, offset = [], 0
    for index, (running, turn) in enumerate(winners + house_ads):
        size, number = running.size, turn % len(running.designs)
        box = (
            (offset, 0, size, stretch.height)
            if stretch.direction == "row"
            else (0, offset, stretch.width, size)
        )
        design, until = running.designs[number], running.untils[number]
        placed.append(Placed(running.ad, design, *box, index >= len(winners), until, running.category))
        offset += size
    return placed
