"""What the guarantees of a zone and its page leave for one more ad: day by day, and over a whole flight."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import NamedTuple

from pydantic import BaseModel

from bannerd.daemon.book import Bid, Book, Page, StoredBid, Zone
from bannerd.daemon.calendar import DAY, DAY_SECONDS, END_OF_TIME, LAST_DAY, day_at, days_from, hours
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.packings import Packing, known_packing
from bannerd.daemon.selling.timeline import MOST_DAYS, Footprint, Timeline, maximal_sets, pieces
from bannerd.daemon.selling.wording import listed, percent
from bannerd.solver import season
from bannerd.solver.season.fit import Space

_STEPS, _STEPS_FOR_CLOSE_LOOKS = 900_000, 3_000_000
_LEAST_STEPS, _MOST_QUICK_STEPS, _STEPS_FOR_A_DATE = 4_000, 20_000, 20_000


class FreeDay(BaseModel):
    """The most that can still be guaranteed throughout a day. `runs` is false if the ad is off all day."""

    day: date
    frequency: int
    share: float
    proved: bool
    runs: bool = True
    views: int | None = None
    """The views that this share is expected to give on the day. None without a forecast."""


class _Free(NamedTuple):
    frequency: int
    proved: bool


@dataclass(frozen=True)
class RoomCheck:
    """Whether an ad fits beside the guarantees in every period of its flight."""

    fits: bool
    proved: bool
    tightest_day: date | None
    greatest_frequency: int
    reason: str | None = None
    """If it does not fit, why not. It is the end of a sentence that begins with the bids' names."""
    first_date: date | None = None
    """If it does not fit, the first later day from which a flight as long would."""
    rival: StoredBid | None = None
    """If it does not fit, its largest rival on that day in another zone of the page."""


def alternatives_in_words(greatest_share: float, first_date: date | None) -> str:
    """Returns what can be offered in place of a sale that does not fit."""
    share = f"The greatest share that is free throughout is {percent(greatest_share)}."
    later = f"There is room for the whole from {first_date}." if first_date else "No later start was found."
    return f"{share if greatest_share else 'No smaller share is free throughout.'} {later}"


def guarantees_on(page: Page, now: datetime) -> list[StoredBid]:
    """Returns the guarantees that hold space from today on, with paused ones, since they may be resumed.

    Takeovers are left out: other guarantees are sold across them, and are credited for their time.
    """
    today = page.zone.day_of(now)
    held = (
        bid
        for bid in page.bids.values()
        if bid.kind == "guaranteed" and (bid.last_day or today) >= today - DAY
    )
    return [bid for bid in held if not (bid.misfit(page.zones[bid.zone]) or page.takes_over(bid))]


class FreeSpace:
    """Works out the space for one new bid in one zone. Each distinct set of guarantees is packed once."""

    def __init__(
        self, page: Page, zone: Zone, guarantees: Sequence[Bid], bid: Bid, packings: Sequence[Packing]
    ) -> None:
        self._zone, self._packings = zone, packings
        self._timeline = Timeline(zone, guarantees, page)
        self._timing = bid.timing(zone)
        self._ad = self._timeline.ad_of(bid)._replace(name="newcomer")
        self._shortages: dict[int, season.Shortage | None] = {}

    def by_day(self, first_day: date, last_day: date, now: datetime) -> list[FreeDay]:
        """Returns the greatest frequency for each of these days, which must be the bid's flight."""
        start, end = self._timing.flight_with_last_night()
        days = self._timeline.days(self._timing, min(end, max(start, int(now.timestamp()))), end)
        free = self._free_on(days)
        return [
            FreeDay(day=day, share=free[day].frequency / self._zone.slots, **free[day]._asdict())
            if day in free
            else FreeDay(day=day, frequency=0, share=0, proved=True, runs=False)
            for day in days_from(first_day, last_day)
        ]

    def room(self, start: int, end: int = END_OF_TIME) -> RoomCheck:
        """Returns whether the bid fits whenever it runs between two Unix seconds, and what would if not."""
        flight = self._timing.flight_with_last_night()
        days: dict[date, set[int]] = {}
        for piece in self._timeline.representative_times(
            max(start, flight[0]), min(end, flight[1]), self._timing
        ):
            for day, sets in self._timeline.days(self._timing, *piece).items():
                days.setdefault(day, set()).update(sets)
        if not days:
            return RoomCheck(True, True, None, self._zone.slots)
        free = self._free_on(days, tightest_only=True)
        for day in sorted(free, key=lambda day: (free[day].frequency, day)):
            if free[day].frequency < self._ad.frequency and (shortage := self._shortage_among(days[day])):
                later = self._first_date(day_at(max(start, flight[0]), self._zone.tzinfo))
                proved = shortage.proved or free[day].proved
                return RoomCheck(
                    False, proved, day, free[day].frequency, shortage.reason, later, self._rival_in(days[day])
                )
        tightest = min(free, key=lambda day: (free[day].frequency, day))
        return RoomCheck(True, True, tightest, max(self._ad.frequency, free[tightest].frequency))

    def _free_on(self, days: dict[date, set[int]], *, tightest_only: bool = False) -> dict[date, _Free]:
        """Returns the greatest free frequency on each day.

        Every set of guarantees gets a quick search. The unproved sets then get a longer one, the fullest
        first.
        """
        busiest = {day: maximal_sets(sets) for day, sets in days.items()}
        distinct = sorted({running for sets in busiest.values() for running in sets})
        steps = min(_MOST_QUICK_STEPS, max(_LEAST_STEPS, _STEPS // max(1, len(distinct))))
        free = {running: self._free(running, season.Allowance(steps)) for running in distinct}
        left, least = _STEPS_FOR_CLOSE_LOOKS, self._zone.slots
        for running in sorted(distinct, key=free.__getitem__):
            if left <= 0 or (tightest_only and free[running].frequency > least):
                break
            if not free[running].proved:
                allowance = season.Allowance(_STEPS)
                free[running] = max(free[running], self._free(running, allowance))
                left -= _STEPS - max(0, allowance.steps)
            least = min(least, free[running].frequency)
        # Of equal frequencies a proved one counts, since it bounds the whole day.
        return {
            day: min((free[running] for running in sets), key=lambda one: (one.frequency, not one.proved))
            for day, sets in busiest.items()
        }

    def _free(self, running: int, allowance: season.Allowance) -> _Free:
        """Returns the greatest frequency that the bid can have beside one set of guarantees."""
        zone, ad, ads = self._zone, self._ad, self._timeline.ads_in(running)
        tied = self._timeline.tied_to_zone([*ads, ad])
        ads = [one for one in ads if one.zone == zone.name]
        found, proved = season.greatest_frequency(
            zone.slots, zone.room, ads, ad.height, ad.category, allowance
        )
        if not proved and (known := known_packing(self._packings, self._timeline.zones, ads)):
            space = Space.holding(zone.slots, zone.room, ads, known)
            found = max(found, space.open_slots(ad.height, ad.category))
        if season.is_tied(tied):
            found, proved = self._on_the_page(tied, _Free(found, proved), allowance)
        if found >= self._ad.frequency:
            self._shortages[running] = None
        return _Free(found, proved)

    def _on_the_page(self, ads: list[Footprint], in_zone: _Free, allowance: season.Allowance) -> _Free:
        """Returns the greatest frequency that also keeps the page's rules, found by bisection.

        It is at most what is free `in_zone`. The other lines of the bid's roadblock shrink with the bid.
        """
        together = self._ad.together or ""
        low = 0
        high, proved = in_zone
        frequency = high
        while low < high:
            trial = [
                ad._replace(frequency=frequency) if ad == self._ad or ad.together == together else ad
                for ad in ads
            ]
            share = season.Allowance(allowance.steps // 3)
            if isinstance(outcome := self._timeline.pack(trial, share), season.Shortage):
                high, proved = frequency - 1, outcome.proved
            else:
                low = frequency
            allowance.spend(allowance.steps // 3 - max(0, share.steps))
            frequency = (low + high + 1) // 2
        return _Free(low, proved)

    def _shortage_among(self, sets: set[int], steps: int = _STEPS // 3) -> season.Shortage | None:
        """Returns why the bid does not fit beside one of these sets, or None if it fits beside each."""
        for running in maximal_sets(sets):
            if running not in self._shortages:
                ads = [*self._timeline.ads_in(running), self._ad]
                self._shortages[running] = self._timeline.shortage(ads, season.Allowance(steps))
            if shortage := self._shortages[running]:
                return shortage
        return None

    def _rival_in(self, sets: set[int]) -> StoredBid | None:
        """Returns the bid's largest rival in another zone, among the sets beside which it does not fit."""
        timeline, own = self._timeline, self._ad
        rivals = {
            position: ad.frequency
            for running in sets
            if self._shortages.get(running)
            for position in timeline.positions_in(running)
            if (ad := timeline.ads[position]).zone != own.zone and ad.sponsor != own.sponsor
            if own.category and ad.category == own.category
        }
        rival = timeline.bids[max(rivals, key=rivals.__getitem__)] if rivals else None
        return rival if isinstance(rival, StoredBid) else None

    def _first_date(self, first_day: date) -> date | None:
        """Returns the first later day from which a flight of the same length has room, if one is found.

        The bid must run on that day, so that a week of weekdays does not begin on a Saturday.
        """
        if any(text and hours.parse(text).last_day for text in (self._timing.hours, self._zone.hours)):
            return None  # Dated hours cannot be moved.
        length = (min(self._timing.last_day or LAST_DAY, LAST_DAY) - first_day).days
        timing = replace(self._timing, first_day=first_day, last_day=None)
        start, last_full, candidate = timing.flight()[0], first_day, None
        for piece in pieces(start, min(END_OF_TIME, start + (MOST_DAYS + min(length, 366)) * DAY_SECONDS)):
            for day, sets in self._timeline.days(timing, *piece).items():
                if candidate and (day - candidate).days > length:
                    return candidate
                if self._shortage_among(sets, _STEPS_FOR_A_DATE):
                    candidate, last_full = None, day
                elif day > last_full:
                    candidate = candidate or day
        return candidate if candidate and (candidate - first_day).days <= MOST_DAYS - 31 else None


def room_warnings(book: Book) -> list[str]:
    """Returns a warning if the zone has unreadable guarantees, since no space was kept for them."""
    if not (held := [bid.name for bid in book.unreadable if bid.kind == "guaranteed"]):
        return []
    return [
        f"In zone {quoted(book.zone.name)} no space was kept for {listed(held)}, which "
        "cannot be read. See `bannerd status`, which also warns of overselling once that is mended."
    ]
