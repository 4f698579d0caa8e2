"""Which zones have work waiting. Only a zone that was edited, or whose time has come, is read."""

import logging
from collections.abc import Collection, Iterator
from datetime import UTC, datetime, timedelta

from bannerd.daemon.book import BrokenZone, UnknownZone, load_zone, recently
from bannerd.daemon.book.pages import load_page, planned_with, shared_settings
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


class Queue:
    """The zones that wait for a solver, and when to read each of the others. It is for one thread only."""

    def __init__(self, database: Database, clock: Clock) -> None:
        self._database, self._clock = database, clock
        self._stamps: dict[str, changes.Stamp] = {}
        self._due: dict[str, datetime] = {}
        self._tickets: dict[str, Ticket] = {}
        self._leased: set[str] = set()
        self._unplanned: set[str] = set()
        self._just_planned: set[str] = set()
        self._complaints: dict[str, str] = {}
        self._polled_at = clock()

    def poll(self) -> None:
        """Marks the edited zones as due."""
        with self._database.read() as connection:
            stamps = changes.read_stamps(connection)
            self._leased = leases.leased_zones(connection) if self._tickets else set()
        now = self._clock()
        set_back, self._polled_at = now < self._polled_at, now
        for zone in stamps.keys() | self._stamps.keys():
            if set_back or stamps.get(zone) != self._stamps.get(zone):
                self._due[zone] = now
        self._stamps = stamps

    def review(self, at_work: Collection[str]) -> Iterator[tuple[str, Job | None]]:
        """Reads the zones that are due, and yields each. One that is at work comes with its next job."""
        # Whatever else a zone that has just got a plan needs, those with no plan at all come first.
        now, later = self._clock(), self._just_planned if self._unplanned - self._leased - {*at_work} else ()
        for zone in [zone for zone, due_at in self._due.items() if due_at <= now and zone not in later]:
            self._forget(zone)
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
        self._unplanned.discard(zone)
        self._just_planned.discard(zone)

    def _read(self, connection: Connection, name: str, at_work: bool) -> Job | None:
        now = self._clock().replace(microsecond=0)
        names = planned_with(connection, name)
        if (
            name != names[0]
        ):  # A page waits under the name of its first zone, and any edit makes all its zones due.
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
        agenda = read_agenda(connection, load_page(connection, name, recently(now)), now, plans)
        self._due[name] = agenda.due_at
        if (job := agenda.job) and job.improves:
            self._tickets[name] = Ticket(_LAST_OF_ALL, _LAST_OF_ALL, name, job.time_limit(now))
        elif job:
            ticket = _ticket(name, job.horizon, job.time_limit(now), now)
            # An edit to a running horizon dates from now, or it would go before zones that have no plan.
            self._tickets[name] = ticket._replace(starts_at=max(ticket.starts_at, now))
        elif agenda.obsolete:
            self._tickets[name] = Ticket(agenda.due_at, agenda.due_at, name, 0)
        return job

    def _read_forgivingly(self, zone: str, at_work: bool) -> Job | None:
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
