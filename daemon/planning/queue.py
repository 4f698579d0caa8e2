"""Which zones have work waiting. Only a zone that was edited, or whose time has come, is read."""

import logging
from collections.abc import Collection, Iterator
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from bannerd.daemon.book import (
    BrokenZone,
    UnknownZone,
    Zone,
    load_page,
    load_zone,
    planned_with,
    recently,
    shared_settings,
)
from bannerd.daemon.calendar import Span
from bannerd.daemon.clock import Clock
from bannerd.daemon.planning.agenda import Job, read_agenda, unplanned_horizon
from bannerd.daemon.planning.deadlines import Ticket, seconds_before, time_limit
from bannerd.daemon.planning.page_plans import page_plans
from bannerd.db import Connection, Database, DatabaseError
from bannerd.db.history import changes
from bannerd.db.planning import leases
from bannerd.db.planning.plans import running_plan

log = logging.getLogger(__name__)

_AFTER_A_FAULT = timedelta(minutes=5)
_LAST_OF_ALL = datetime(9000, 1, 1, tzinfo=UTC)


class _Foreseen(NamedTuple):
    """The horizon that a zone will need next unless it is edited. This holds `until` its plan ends."""

    zone: Zone
    horizon: Span
    until: datetime


class Queue:
    """The zones that wait for a solver, and when to read each of the others. It is for one thread only."""

    def __init__(self, database: Database, clock: Clock) -> None:
        self._database, self._clock = database, clock
        self._changes = changes.StampWatch()
        self._due: dict[str, datetime] = {}
        self._tickets: dict[str, Ticket] = {}
        self._foreseen: dict[str, _Foreseen] = {}
        self._leased: set[str] = set()
        self._unplanned: set[str] = set()
        self._just_planned: set[str] = set()
        self._complaints: dict[str, str] = {}
        self._polled_at = clock()

    def poll(self) -> None:
        """Marks the edited zones as due."""
        now = self._clock()
        with self._database.read() as connection:
            self._leased = leases.leased_zones(connection) if self._tickets else set()
            changed = self._changes.poll(connection)
            set_back = now < self._polled_at
            self._polled_at = now
            for zone in changed.union(self._due) if set_back else changed:
                self._due[zone] = now
                self._foreseen.pop(zone, None)

    def review(self, at_work: Collection[str]) -> Iterator[tuple[str, Job | None]]:
        """Reads the zones that are due, and yields each with its next job, if that was worked out.

        A zone that is `at_work` always has its job worked out. The zone that fell due last is read first, so
        that a fresh edit does not wait for thousands of other zones.
        """
        now = self._clock()
        # A zone that has just got its first plan waits while other zones have no plan at all.
        later = self._just_planned if self._unplanned - self._leased - {*at_work} else ()
        due = [zone for zone, due_at in self._due.items() if due_at <= now and zone not in later]
        for zone in sorted(due, key=self._due.__getitem__, reverse=True):
            foreseen = self._foreseen.get(zone)
            self._forget(zone)
            if foreseen and now < foreseen.until and zone not in at_work:
                seconds = time_limit(foreseen.zone, foreseen.horizon, now, on_air=False)
                self._due[zone] = foreseen.until
                self._tickets[zone] = _ticket(zone, foreseen.horizon, seconds, now)
                yield zone, None
            else:
                yield zone, self._read_forgivingly(zone, zone in at_work)

    def waiting(self, at_work: Collection[str]) -> list[Ticket]:
        taken = self._leased.union(at_work)
        return sorted(ticket for zone, ticket in self._tickets.items() if zone not in taken)

    def look_again(self, zone: str, after_seconds: float) -> None:
        had_no_plan = zone in self._unplanned
        self._forget(zone)
        if had_no_plan and not after_seconds:
            self._just_planned.add(zone)
        self._leased.discard(zone)
        self._due[zone] = self._clock() + timedelta(seconds=after_seconds)

    def _forget(self, zone: str) -> None:
        self._tickets.pop(zone, None)
        self._foreseen.pop(zone, None)
        self._unplanned.discard(zone)
        self._just_planned.discard(zone)

    def _read(self, connection: Connection, name: str, at_work: bool) -> Job | None:
        """Sets when a zone is next due, gives it a ticket if it has work, and returns its job if known."""
        now = self._clock().replace(microsecond=0)
        names = planned_with(connection, name)
        # A page waits under the name of its first zone, and any edit makes all its zones due.
        if name != names[0]:
            self._due[name] = _LAST_OF_ALL
            return None
        plans = page_plans(connection, names, now)
        if not (at_work or running_plan(plans.joint, now)):  # It needs a plan whatever its bids are.
            zone = shared_settings([load_zone(connection, one) for one in names])
            horizon, _ = unplanned_horizon(zone, plans, now)
            seconds = time_limit(zone, horizon, now, on_air=False)
            self._due[name], self._tickets[name] = horizon.ends_at, _ticket(name, horizon, seconds, now)
            self._unplanned.add(name)
            return None
        page = load_page(connection, name, recently(now))
        agenda = read_agenda(connection, page, now, plans)
        self._due[name] = agenda.due_at
        if (job := agenda.job) and job.improves:
            self._tickets[name] = Ticket(_LAST_OF_ALL, _LAST_OF_ALL, name, job.time_limit(now))
        elif job:
            ticket = _ticket(name, job.horizon, job.time_limit(now), now)
            # An edit to a running horizon dates from now, or it would go before zones that have no plan.
            self._tickets[name] = ticket._replace(starts_at=max(ticket.starts_at, now))
        elif agenda.obsolete:
            self._tickets[name] = Ticket(agenda.due_at, agenda.due_at, name, 0)
        elif agenda.running and agenda.next_horizon:
            self._foreseen[name] = _Foreseen(page.zone, agenda.next_horizon, agenda.running.ends_at)
        return job

    def _read_forgivingly(self, zone: str, at_work: bool) -> Job | None:
        """Calls `_read`. A zone with a fault is logged once, and read again five minutes later."""
        complained = self._complaints.pop(zone, None)
        try:
            with self._database.read() as connection:
                return self._read(connection, zone, at_work)
        except DatabaseError:
            raise
        except UnknownZone:
            del self._due[zone]
        except Exception as error:  # One zone's fault leaves the others alone.
            self._due[zone] = self._clock() + _AFTER_A_FAULT
            self._complaints[zone] = (
                f"{error}" if isinstance(error, BrokenZone) else f"Zone {zone}: {error!r}"
            )
            if self._complaints[zone] != complained:
                log.error("%s", self._complaints[zone], exc_info=not isinstance(error, BrokenZone))
        return None


def _ticket(zone: str, horizon: Span, seconds: float, now: datetime) -> Ticket:
    allowed = max(seconds, seconds_before(horizon.starts_at, now))
    return Ticket(horizon.starts_at, now + timedelta(seconds=allowed), zone, seconds)
