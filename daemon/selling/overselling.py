"""Checks guaranteed bids against each other in every coming period, while a sale can still be undone."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import UTC, datetime

from bannerd.daemon.book import Bid, Book, Page
from bannerd.daemon.calendar import Range, cron
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.free_space import guarantees_on
from bannerd.daemon.selling.packings import Packing, known_packing
from bannerd.daemon.selling.timeline import Footprint, Timeline
from bannerd.daemon.selling.wording import listed, local_time
from bannerd.solver import season
from bannerd.solver.season.fit import time_for_rivals

_UNFINISHED = "The check for overselling got only as far as {}. To check a later day, ask for a quote on it."
_MOST_WARNINGS = 10
_STEPS_FOR_A_MATCH, _MOST_STEPS_FOR_A_PERIOD = 40, 300_000


def oversold_warnings(
    book: Book,
    now: datetime,
    only: Collection[str] | None = None,
    packings: Sequence[Packing] = (),
    page: Page | None = None,
) -> list[str]:
    """Returns warnings that name the first oversold period of each guarantee that is not paused.

    `only` limits the check to the bids with these names.
    """
    page = page or Page({book.zone.name: book})
    sold = [bid for bid in guarantees_on(page, now) if not bid.paused]
    return check_sales(Timeline(book.zone, sold, page), now, only, packings)


def check_sales(
    timeline: Timeline[Bid], now: datetime, only: Collection[str] | None, packings: Sequence[Packing]
) -> list[str]:
    """Returns the warnings of `oversold_warnings` for all the timeline's bids, paused or not."""
    zone = timeline.zone
    checked = [
        bid
        for bid in timeline.bids
        if timeline.zone_of(bid).name == zone.name and (only is None or bid.name in only)
    ]
    if len(timeline.bids) < 2 or not checked:
        return []
    starts, ends = zip(*(bid.timing(zone).flight_with_last_night() for bid in checked), strict=True)
    check = _Check(timeline, {timeline.ad_of(bid).name for bid in checked}, packings, int(now.timestamp()))
    for piece in check.timeline.representative_times(max(check.now, min(starts)), max(ends)):
        if not check.go_through(piece):
            break
    return check.warnings


class _Check:
    """Goes through the periods and gathers warnings.

    Its limit is a number of steps and not a time, so that a book always gets the same warnings.
    """

    def __init__(
        self, timeline: Timeline[Bid], names: set[str], packings: Sequence[Packing], now: int
    ) -> None:
        self.timeline, self.now = timeline, now
        self.warnings: list[str] = []
        self._zone, self._unwarned, self._packings = timeline.zone, names, packings
        self._allowance = season.Allowance()
        self._seen: set[int] = set()
        self._fitting = 0
        """The last set of bids that was found to fit. Its subsets need no check."""

    def go_through(self, piece: Range) -> bool:
        """Checks the periods in a piece of time. Returns whether the check should go on."""
        if not self._spend(self._steps_to_cut(piece), piece[0]):
            return False
        for start, _end, running in self.timeline.periods(*piece):
            if running in self._seen or running & self._fitting == running:
                continue
            self._seen.add(running)
            if not self._spend(running.bit_count(), start):
                return False
            self._check(running, start)
            if not self._unwarned or len(self.warnings) == _MOST_WARNINGS:
                return False
        return True

    def _check(self, running: int, start: int) -> None:
        timeline = self.timeline
        ads = timeline.tied_to_zone(timeline.ads_in(running))
        if self._unwarned.isdisjoint(ad.name for ad in ads):
            return
        allowance = season.Allowance(_MOST_STEPS_FOR_A_PERIOD)
        shortage = timeline.shortage(ads, allowance)
        if not shortage or (not shortage.proved and known_packing(self._packings, timeline.zones, ads)):
            self._fitting = running
        else:
            self._warn(self._to_blame(ads, shortage), start, shortage)
        self._allowance.spend(len(ads) + _MOST_STEPS_FOR_A_PERIOD - max(0, allowance.steps))

    def _to_blame(self, ads: list[Footprint], shortage: season.Shortage) -> list[Footprint]:
        """Returns just the rivals of one category if the shortage is theirs alone, and else all the ads."""
        for category, wanted in time_for_rivals(ads).most_common(1):
            rivals = [ad for ad in ads if ad.category == category]
            if wanted > self._zone.slots and self.timeline.pack(rivals) == shortage:
                return rivals
        return ads

    def _warn(self, ads: list[Footprint], start: int, shortage: season.Shortage) -> None:
        if self._unwarned.isdisjoint(ad.name for ad in ads) and any(ad.zone != self._zone.name for ad in ads):
            return  # Other zones of the page are oversold among themselves, and are warned of that.
        names = {ad.name: bid.name for ad, bid in zip(self.timeline.ads, self.timeline.bids, strict=True)}
        # The newest sale comes first: it is the likeliest cause.
        zones = defaultdict[str, list[str]](list)
        for ad in sorted(ads, key=lambda ad: ad.name in self._unwarned)[::-1]:
            zones[ad.zone].append(names[ad.name])
        self._unwarned.difference_update(ad.name for ad in ads)
        bids = " and ".join(
            listed(those) + f" in {quoted(zone)}" * (len(zones) > 1) for zone, those in zones.items()
        )
        self.warnings.append(
            f"{'Oversold' if shortage.proved else 'Perhaps oversold'} on {self._when(start)}: "
            f"the guaranteed bids {bids} {shortage.reason}. "
            "Lower a share, move a flight, or make one of them standard."
        )

    def _spend(self, steps: int, reached: int) -> bool:
        if not (enough := self._allowance.spend(steps)):
            self.warnings.append(_UNFINISHED.format(self._when(reached)))
        return enough

    def _steps_to_cut(self, piece: Range) -> int:
        """Returns the cost of cutting a time into periods. Each daypart is matched with each horizon."""
        dayparts = {timing.daypart for timing in self.timeline.timings if timing.daypart}
        horizons = cron.firings_around(self._zone.horizon_cron, self._zone.tzinfo, *piece) if dayparts else []
        return len(self.timeline.timings) + _STEPS_FOR_A_MATCH * len(dayparts) * len(horizons)

    def _when(self, second: int) -> str:
        instant = datetime.fromtimestamp(second, UTC)
        return f"{self._zone.day_of(instant)}" if second == self.now else local_time(self._zone, instant)
