"""Checks guaranteed bids against each other in every coming period, while a sale can still be undone."""

from collections import Counter
from collections.abc import Collection, Sequence
from datetime import UTC, datetime

from bannerd.daemon.book import Bid, Book, Zone
from bannerd.daemon.calendar import cron
from bannerd.daemon.calendar.spans import Range
from bannerd.daemon.selling.free_space import guarantees_among
from bannerd.daemon.selling.packings import Packing, known_packing
from bannerd.daemon.selling.timeline import Ad, Timeline
from bannerd.daemon.selling.wording import listed, local_time
from bannerd.solver import season

_UNFINISHED = "The check for overselling got only as far as {}. To check a later day, ask for a quote on it."
_MOST_WARNINGS = 10
_STEPS_FOR_A_MATCH, _MOST_STEPS_FOR_A_PERIOD = 40, 300_000


def oversold_warnings(
    book: Book, now: datetime, only: Collection[str] | None = None, packings: Sequence[Packing] = ()
) -> list[str]:
    """Names the first oversold period of each guaranteed bid that is not paused, or of those in `only`."""
    return check_sales(book.zone, [bid for bid in book.bids if not bid.paused], now, only, packings)


def check_sales(
    zone: Zone, bids: Sequence[Bid], now: datetime, only: Collection[str] | None, packings: Sequence[Packing]
) -> list[str]:
    """The same for any bids, paused ones too."""
    sold = guarantees_among(bids, zone, zone.day_of(now))
    checked = [bid for bid in sold if only is None or bid.name in only]
    if len(sold) < 2 or not checked:
        return []
    starts, ends = zip(*(bid.timing(zone).flight_with_last_night() for bid in checked), strict=True)
    check = _Check(Timeline(zone, sold), {bid.name for bid in checked}, packings, int(now.timestamp()))
    for piece in check.timeline.telling_times(max(check.now, min(starts)), max(ends)):
        if not check.go_through(piece):
            break
    return check.warnings


class _Check:
    """Does a fixed amount of work, so that a book always gets the same warnings."""

    def __init__(
        self, timeline: Timeline[Bid], names: set[str], packings: Sequence[Packing], now: int
    ) -> None:
        self.timeline, self.now = timeline, now
        self.warnings: list[str] = []
        self._zone, self._unwarned, self._packings = timeline.zone, names, packings
        self._allowance = season.Allowance()
        self._seen: set[int] = set()
        self._fitting = 0

    def go_through(self, piece: Range) -> bool:
        """Checks the periods of some time, and tells whether there is reason and allowance to go on."""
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
        zone, bids, ads = self._zone, self.timeline.bids_in(running), self.timeline.ads_in(running)
        if self._unwarned.isdisjoint(bid.name for bid in bids):
            return
        allowance = season.Allowance(_MOST_STEPS_FOR_A_PERIOD)
        shortage = season.find_shortage(zone.slots, zone.room, ads, allowance)
        if not shortage or (not shortage.proved and known_packing(self._packings, zone, ads)):
            self._fitting = running
        else:
            self._warn(self._to_blame(bids, ads, shortage), start, shortage)
        self._allowance.spend(len(ads) + _MOST_STEPS_FOR_A_PERIOD - max(0, allowance.steps))

    def _to_blame(self, bids: list[Bid], ads: list[Ad], shortage: season.Shortage) -> list[Bid]:
        """Returns just the rivals of one category if the shortage is theirs alone, and else all the bids."""
        zone, copies = self._zone, Counter[str]()
        for ad in ads:
            if ad.category:
                copies[ad.category] += ad.frequency
        for category, wanted in copies.most_common(1):
            rivals = [(bid, ad) for bid, ad in zip(bids, ads, strict=True) if ad.category == category]
            if (
                wanted > zone.slots
                and season.find_shortage(zone.slots, zone.room, [ad for _bid, ad in rivals]) == shortage
            ):
                return [bid for bid, _ad in rivals]
        return bids

    def _warn(self, bids: list[Bid], start: int, shortage: season.Shortage) -> None:
        # The newest sale comes first: it is the likeliest cause.
        names = sorted((bid.name for bid in reversed(bids)), key=lambda name: name not in self._unwarned)
        self._unwarned.difference_update(names)
        self.warnings.append(
            f"{'Oversold' if shortage.proved else 'Perhaps oversold'} on {self._when(start)}: "
            f"the guaranteed bids {listed(names)} {shortage.reason}. "
            "Lower a share, move a flight, or make one of them standard."
        )

    def _spend(self, steps: int, reached: int) -> bool:
        if not (enough := self._allowance.spend(steps)):
            self.warnings.append(_UNFINISHED.format(self._when(reached)))
        return enough

    def _steps_to_cut(self, piece: Range) -> int:
        """A daypart is matched against every horizon, of which a month may have tens of thousands."""
        dayparts = {timing.daypart for timing in self.timeline.timings if timing.daypart}
        horizons = cron.firings_around(self._zone.horizon_cron, self._zone.tzinfo, *piece) if dayparts else []
        return len(self.timeline.timings) + _STEPS_FOR_A_MATCH * len(dayparts) * len(horizons)

    def _when(self, second: int) -> str:
        moment = datetime.fromtimestamp(second, UTC)
        return f"{self._zone.day_of(moment)}" if second == self.now else local_time(self._zone, moment)
