"""Setting how often each bid with a goal of views airs. The rest of planning takes that as its frequency."""

import logging
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from hashlib import sha256
from operator import attrgetter
from statistics import mean

from bannerd.daemon.audience import (
    Forecast,
    Pace,
    PaceInputs,
    PastTraffic,
    forecast_from,
    load_traffic,
    pace,
    recent_view_rate,
)
from bannerd.daemon.book import (
    GIVES_WAY,
    Book,
    BrokenZone,
    Page,
    StoredBid,
    UnknownZone,
    counted_from,
    load_book,
    page_around,
    recently,
    sponsor_of,
)
from bannerd.daemon.calendar import DAY
from bannerd.daemon.clock import Clock
from bannerd.daemon.selling import FreeSpace, coming_packings, guarantees_on
from bannerd.db import Connection, Database, DatabaseError
from bannerd.db.counting.goals import StoredPace, counts_of_bid, read_paces, store_paces, zones_with_goals
from bannerd.db.history.changes import Stamp, StampWatch
from bannerd.db.planning.plans import guarantees_that_lost, plans_in_force

log = logging.getLogger(__name__)

_ROOM_LOOKED_AT_FOR = 92 * DAY


@dataclass(frozen=True)
class Outlook:
    """A bid's views so far, and the pace that they call for."""

    bid: StoredBid
    counted_from: date
    progress: PaceInputs
    pace: Pace


def with_paces(connection: Connection, page: Page) -> Page:
    """Returns the page as it is planned: with its paces, and without the bids that have met their goals."""
    return replace(page, books={name: _paced(connection, book) for name, book in page.books.items()})


def _paced(connection: Connection, book: Book) -> Book:
    paces = read_paces(connection, [bid.id for bid in book.bids if bid.views_goal])
    if not paces:
        return book
    airing = [bid for bid in book.bids if bid.id not in paces or paces[bid.id].frequency]
    return replace(book, bids=airing, paces=paces)


def set_paces(database: Database, book: Book, now: datetime, *, afresh: bool = False) -> bool:
    """Works out and stores the zone's paces if they are due, or `afresh`. Returns whether one changed."""
    if not any(bid.views_goal for bid in book.bids):
        return False
    with database.read() as connection:
        changed = Pacing(connection, book, now).changed_paces(afresh)
    if changed:
        with database.write() as connection:
            store_paces(connection, book.zone.name, changed)
    return bool(changed)


class Pacing:
    """The goals of one zone at one instant."""

    def __init__(self, connection: Connection, book: Book, now: datetime) -> None:
        self._connection, self._book, self._zone = connection, book, book.zone
        self._now, self._today = now.replace(microsecond=0), book.zone.day_of(now)
        self._goals = [bid for bid in book.bids if bid.views_goal and not bid.misfit(book.zone)]

    def outlooks(self, *, held_back: bool = False) -> list[Outlook]:
        """Returns each goal's outlook. The oldest bid has first pick of the space that no guarantee needs.

        With `held_back`, no bid gets more than its reserve.
        """
        found: list[Outlook] = []
        for bid in self._goals:
            first_day = counted_from(self._connection, bid, self._zone)
            timing = bid.timing(self._zone)
            counts = counts_of_bid(self._connection, bid.id, first_day)
            reserve = bid.frequency or 0
            views = sum(count.views for count in counts)
            progress = PaceInputs(bid.views_goal or 0, views, self._zone.slots, reserve, most=reserve)
            if views >= progress.goal or timing.over_at(self._now):
                found.append(Outlook(bid, first_day, progress, pace(progress, None, timing, self._now)))
                continue
            most, most_later = self._room_for(bid, found)
            progress = replace(
                progress,
                most=reserve if held_back or bid.paused else most,
                most_later=most_later,
                view_rate=recent_view_rate(counts, self._history, timing, self._zone.interval_seconds),
            )
            found.append(Outlook(bid, first_day, progress, pace(progress, self._forecast, timing, self._now)))
        return found

    def changed_paces(self, afresh: bool) -> list[StoredPace]:
        """Returns the paces that are new, or differ from the stored ones."""
        stored = read_paces(self._connection, [bid.id for bid in self._goals])
        current = {bid_id: one for bid_id, one in stored.items() if self._is_current(one)}
        in_the_way = self._is_in_the_way(current)
        if len(current) == len(self._goals) and not (afresh or in_the_way):
            return []
        held_back = in_the_way or any(one.held_back for one in current.values())
        changed = []
        for outlook in self.outlooks(held_back=held_back):
            bid_id, frequency = outlook.bid.id, outlook.pace.frequency
            old = current.get(bid_id)
            if old is None or (old.frequency, old.held_back) != (frequency, held_back):
                changed.append(
                    StoredPace(
                        bid_id=bid_id,
                        frequency=frequency,
                        slots=self._zone.slots,
                        looked_at=self._now,
                        look_again_at=outlook.pace.look_again_at,
                        counted_from=outlook.counted_from,
                        terms_key=self._terms_key,
                        held_back=held_back,
                    )
                )
        return changed

    def _is_current(self, stored: StoredPace) -> bool:
        """Returns whether a stored pace still holds: no look is due, and no edit or met goal outdates it."""
        is_due = stored.look_again_at is not None and stored.look_again_at <= self._now
        if is_due or self._now < stored.looked_at or stored.terms_key != self._terms_key:
            return False
        counts = counts_of_bid(self._connection, stored.bid_id, stored.counted_from)
        goal = self._page.bids[stored.bid_id].views_goal or 0
        return not (stored.frequency and sum(count.views for count in counts) >= goal)

    def _is_in_the_way(self, paces: dict[int, StoredPace]) -> bool:
        """Returns whether a guarantee has lost its place while a bid takes more than its reserve.

        That happens if the planner's search misses a packing that exists.
        """
        ahead = [
            one
            for bid in self._goals
            if (one := paces.get(bid.id)) and one.frequency > (bid.frequency or 0) and one.look_again_at
        ]
        if not ahead:
            return False
        since = min(one.looked_at for one in ahead)
        until = max(one.look_again_at or self._now for one in ahead)
        for name, zone in self._page.zones.items():
            plans = plans_in_force(self._connection, name, self._now)
            beside = {plan.id for plan in plans if plan.starts_at < until and plan.planned_at >= since}
            for plan_id, loser in guarantees_that_lost(self._connection, name, self._now):
                bid = self._page.bids.get(loser.bid_id)
                if plan_id in beside and bid and not (bid.misfit(zone) or loser.reason.startswith(GIVES_WAY)):
                    return True
        return False

    def _room_for(self, bid: StoredBid, earlier: list[Outlook]) -> tuple[int, int]:
        """Returns the greatest frequency that no other guarantee needs: today, and on average later."""
        assert bid.first_day
        assert bid.last_day
        taken = self._paces_next_door | {one.bid.id: one.pace.frequency for one in earlier}
        others = [
            other.model_copy(update={"frequency": taken[other.id]})
            if taken.get(other.id, 0) > (other.frequency or 0)
            else other
            for other in guarantees_on(self._page, self._now)
            if other is not bid
        ]
        first_day = max(bid.first_day, self._today - DAY)
        last_day = min(bid.last_day, first_day + _ROOM_LOOKED_AT_FOR)
        soon = bid.model_copy(update={"first_day": first_day, "last_day": last_day})
        space = FreeSpace(
            self._page,
            self._zone,
            others,
            soon,
            coming_packings(self._connection, self._zone.name, self._today),
        )
        reserve = bid.frequency or 0
        days = space.by_day(first_day, last_day, self._now)
        free = {day.day: max(reserve, day.frequency) for day in days if day.runs}
        today = min((free[day] for day in free if day <= self._today), default=reserve)
        return today, int(mean([free[day] for day in free if day > self._today] or [today]))

    @cached_property
    def _page(self) -> Page:
        return page_around(self._connection, self._book, self._now)

    @cached_property
    def _paces_next_door(self) -> dict[int, int]:
        """By id, the frequencies that the goals in the page's other zones have now."""
        ids = [bid.id for bid in self._page.bids.values() if bid.views_goal and bid.zone != self._zone.name]
        paces = read_paces(self._connection, ids).values()
        return {one.bid_id: one.frequency for one in paces if self._now < (one.look_again_at or self._now)}

    @cached_property
    def _history(self) -> PastTraffic:
        return load_traffic(self._connection, self._zone, self._now)

    @cached_property
    def _forecast(self) -> Forecast | None:
        return forecast_from(self._history, least_days=1)

    @cached_property
    def _terms_key(self) -> str:
        """A hash of the page's guarantees and settings. When it changes, the paces are set again."""
        zones = self._page.zones
        columns = attrgetter("id", "frequency", "category", "views_goal", "paused")
        terms = [
            (*columns(bid), sponsor_of(bid), bid.size(zones[bid.zone]), bid.timing(zones[bid.zone]))
            for bid in self._page.bids.values()
            if bid.kind == "guaranteed"
        ]
        settings = [(zone.room, zone.slots, zone.interval_seconds) for zone in zones.values()]
        return sha256(ascii((settings, terms)).encode()).hexdigest()


class Pacer:
    """Sets paces in the daemon. It reads a zone only if it has changed, a look is due, or a goal is met."""

    def __init__(self, database: Database, clock: Clock) -> None:
        self._database, self._clock = database, clock
        self._changes = StampWatch()
        self._seen: dict[str, tuple[Stamp, set[int]]] = {}

    def pace_what_is_due(self) -> None:
        now = self._clock()
        with self._database.read() as connection:
            zones = zones_with_goals(connection, recently(now), now)
            if zones:
                self._changes.poll(connection)
        stamps = self._changes.stamps
        for zone, due in zones.items():
            # A bid that is cancelled or set aside stays due, and must not have its zone read again and again.
            if zone in stamps and self._seen.get(zone) != (stamps[zone], due):
                self._pace(zone)
                self._seen[zone] = stamps[zone], due

    def _pace(self, zone: str) -> None:
        try:
            with self._database.read() as connection:
                book = load_book(connection, zone, recently(self._clock()))
            set_paces(self._database, book, self._clock())
        except (BrokenZone, UnknownZone):
            pass  # The planner reports a broken zone.
        except DatabaseError:
            raise
        except Exception:  # One zone's fault leaves the others alone.
            log.exception("Zone %s: its goals of views could not be paced.", zone)
