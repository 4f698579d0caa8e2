"""Gathers a zone's troubles and warnings."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache

from bannerd.daemon.book import (
    Page,
    horizon_of,
    load_book_leniently,
    load_page,
    page_of,
    planned_with,
    recently,
)
from bannerd.daemon.calendar import DAY
from bannerd.daemon.planning import PlanningLead, read_agenda
from bannerd.daemon.selling import sale_warnings
from bannerd.daemon.serving import media_warnings
from bannerd.daemon.status import bids, lateness
from bannerd.daemon.status.english import local, schedule_of
from bannerd.daemon.status.goals import goals_on_screens, likely_shortfalls
from bannerd.daemon.status.models import PlanSummary, Trouble, ZoneStatus
from bannerd.daemon.status.screens import silent_screens, unshown_ads
from bannerd.daemon.status.shares import changed_guarantees
from bannerd.db import Connection
from bannerd.db.counting.screens import has_screens, read_screens, services_of
from bannerd.db.history.changes import StampWatch
from bannerd.db.history.identities import identity_named
from bannerd.db.moving.triggers import fault_of_triggers
from bannerd.db.planning.leases import leased_zones
from bannerd.db.planning.plans import plans_in_force, running_plan
from bannerd.db.planning.records import Plan

_PAUSED = "The zone is paused, so no ad is on air. Planning goes on."
_NO_CONTACT = (
    "None of the zone's screens has made contact, so nothing is delivered and all is credited. "
    "Open a screen's address on it, or delete the screens."
)
_MOST_LISTED = 20


def zone_status(
    connection: Connection, name: str, now: datetime, public_url: str | None = None
) -> ZoneStatus:
    """Returns how a zone is doing. With a `public_url`, it also warns of images that browsers block."""
    zone = _Inspection(connection, name, now)
    troubles = [_troubles_of_the_database(connection), *zone.troubles()]
    return ZoneStatus(
        zone=name,
        timezone=zone.book.zone.timezone,
        schedule="It cannot be planned." if zone.book.fault else schedule_of(zone.book.zone),
        running=PlanSummary.model_validate(zone.running) if zone.running else None,
        coming=[PlanSummary.model_validate(plan) for plan in zone.coming],
        next_planning_at=zone.next_planning_at(),
        troubles=[line for kind in troubles for line in _shortened(trouble.text for trouble in kind)],
        warnings=[line for kind in zone.warnings(public_url) for line in _shortened(kind)],
        without_artwork=[] if zone.book.fault else bids.without_artwork(connection, zone.book, now),
    )


def troubles_of(connection: Connection, zone: str, now: datetime) -> list[Trouble]:
    """Returns all of a zone's troubles. It is much quicker than `zone_status`, which also seeks warnings."""
    return [trouble for kind in _Inspection(connection, zone, now).troubles() for trouble in kind]


class TroubleWatch:
    """Finds the troubles of all zones, cheaply enough to be asked every few seconds.

    A zone without troubles is skipped until it is edited or planned, or until time alone could give it one.
    """

    def __init__(self) -> None:
        self._changes = StampWatch()
        self._untroubled: dict[str, tuple[datetime, datetime]] = {}
        """From when until when each zone is known to have no trouble."""

    def troubles(self, connection: Connection, now: datetime) -> list[Trouble]:
        for name in self._changes.poll(connection):
            self._untroubled.pop(name, None)
        with_screens = {screen.zone for screen in read_screens(connection)}  # They fall silent at any time.
        found = list(_troubles_of_the_database(connection))
        for name in self._changes.stamps:
            since, until = self._untroubled.get(name, (now, now))
            if name in with_screens or not since <= now < until:
                zone = _Inspection(connection, name, now)
                troubles = [trouble for kind in zone.troubles() for trouble in kind]
                self._untroubled[name] = (now, now if troubles else zone.untroubled_until())
                found += troubles
        return found


@lru_cache(maxsize=1)
def _troubles_of_the_database(connection: Connection) -> list[Trouble]:
    """Returns a trouble if the triggers are missing.

    The cache makes this one query for all zones. It cannot go stale, as each transaction has its own
    connection.
    """
    return [Trouble("triggers", "", fault)] if (fault := fault_of_triggers(connection)) else []


_leased_zones = lru_cache(maxsize=1)(leased_zones)


@dataclass
class _Inspection:
    """One zone's book and plans at one instant."""

    connection: Connection
    name: str
    now: datetime

    def __post_init__(self) -> None:
        self.book = load_book_leniently(self.connection, self.name, recently(self.now))
        self.in_force = plans_in_force(self.connection, self.name, self.now)
        self.running = running_plan(self.in_force, self.now)
        self.ahead = [plan for plan in self.in_force if plan.ends_at > self.now]
        self.coming = [plan for plan in self.ahead if plan is not self.running]

    def troubles(self) -> Iterator[list[Trouble]]:
        """Yields a list of troubles for each kind, the gravest kind first."""
        connection, book, now = self.connection, self.book, self.now
        yield [Trouble(f"broken:{self.name}", self.name, book.fault)] if book.fault else []
        yield [Trouble(f"plan:{self.name}", self.name, text) for text in self._lateness()]
        if not book.fault:
            yield list(bids.page_troubles(connection, self._page, book, now))
            guarantees = bids.short_guarantees(connection, book, self.ahead, now, self._page.faults)
            guarantees |= bids.winners_off_the_air(
                connection, book, self._next_day_of_horizon, now, guaranteed=True
            )
            guarantees |= goals_on_screens(connection, book, now)
            yield [Trouble(f"bid:{bid_id}", self.name, text) for bid_id, text in guarantees.items()]
        if not has_screens(connection, self.name):
            return
        yield [Trouble(key, self.name, text) for key, text in silent_screens(connection, book.zone, now)]
        yield [Trouble(f"screens:{self.name}", self.name, _NO_CONTACT)] if self._waits_for_a_screen() else []
        yield [Trouble(key, self.name, text) for key, text in unshown_ads(connection, book.zone, now)]

    def warnings(self, public_url: str | None) -> Iterator[Iterable[str]]:
        """Yields the warnings of each kind in turn."""
        connection, book, now = self.connection, self.book, self.now
        yield _failures(self.ahead)
        if book.fault:
            return
        yield bids.winners_off_the_air(
            connection, book, self._next_day_of_horizon, now, guaranteed=False
        ).values()
        yield [_PAUSED] if book.zone.paused else []
        yield bids.set_aside(book)
        yield bids.taken_over(connection, book, self.ahead, now)
        yield likely_shortfalls(connection, book, now)
        yield changed_guarantees(connection, book, now)
        yield sale_warnings(connection, book, now)
        yield media_warnings(connection, book, public_url, book.zone.day_of(now))

    def next_planning_at(self) -> datetime | None:
        if self.book.fault:
            return None
        if self.running is None or read_agenda(self.connection, self._priced_page(), self.now).job:
            return self.now
        return self._next_due_at(self.running)

    def untroubled_until(self) -> datetime:
        """Returns the earliest time at which a zone without troubles or screens can get one by itself."""
        if self.running is None:
            return self.now
        ends = self._next_due_at(self.running), self.running.ends_at
        # A later period of a long horizon is looked at from a day before its start.
        seen_from = (plan.starts_at - DAY for plan in self.coming if plan.starts_at - DAY >= self.now)
        return min(*ends, *seen_from)

    def _next_due_at(self, running: Plan) -> datetime:
        ahead = PlanningLead.of(self.connection, self._page.zones.values())
        return lateness.first_unplanned(self.book.zone, ahead, running, self.coming).due_at

    @cached_property
    def _page(self) -> Page:
        since = recently(self.now)
        books = [
            self.book if name == self.name else load_book_leniently(self.connection, name, since)
            for name in (planned_with(self.connection, self.name) if self.book.zone.page else [self.name])
        ]
        return page_of(self.connection, books)

    def _priced_page(self) -> Page:
        """Returns the page as the planner reads it, with what edited flights have earned."""
        has_flight_prices = any(bid.price_per == "flight" for bid in self._page.bids.values())
        return load_page(self.connection, self.name, recently(self.now)) if has_flight_prices else self._page

    def _waits_for_a_screen(self) -> bool:
        """Returns whether something is sold to run now, on screens of which none has made contact."""
        zone, connection = self.book.zone, self.connection
        if not (identity := identity_named(connection, self.name)):
            return False
        if any(service.ends_at is None for service in services_of(connection, identity.id)):
            return False
        flights = (bid.timing(zone).flight() for bid in self.book.contestants)
        return any(start <= self.now.timestamp() < end for start, end in flights)

    def _lateness(self) -> Iterator[str]:
        at_work = _leased_zones(self.connection)
        if self.running is None:
            if self.in_force or self.name not in at_work:  # A new zone's first search is no trouble.
                yield from lateness.missing_or_stale(self.in_force, self.now)
        elif not self.book.fault:
            zone, busy = self._page.zone, bool(at_work)
            yield from lateness.late(zone, self.running, self.coming, self.now, planners_busy=busy)

    @cached_property
    def _next_day_of_horizon(self) -> list[Plan]:
        """The running horizon's plans for the next 24 hours. The planner mends those of later horizons."""
        horizon = self.running and horizon_of(self.running)
        until = self.now + DAY
        return [plan for plan in self.ahead if horizon_of(plan) == horizon and plan.starts_at < until]


def _failures(plans: list[Plan]) -> Iterator[str]:
    for plan in plans:
        if plan.failure:
            yield f"The plan for {local(plan.starts_at, plan.timezone)} is LSMF's fallback. {plan.failure}"


def _shortened(findings: Iterable[str]) -> list[str]:
    """Returns the first 20 sentences, and a count of the rest."""
    lines = list(findings)
    more = len(lines) - _MOST_LISTED
    return [*lines[:_MOST_LISTED], f"And {more:,} more of that kind."] if more > 1 else lines
