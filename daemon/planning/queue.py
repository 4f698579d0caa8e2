"""Which zones have work waiting. Only a zone that was edited, or whose time has come, is read."""

import logging
from collections.abc import Collection, Iterator
from datetime import UTC, datetime, timedelta

from bannerd.daemon.book import BrokenZone, UnknownZone, load_book
from bannerd.daemon.clock import Clock
from bannerd.daemon.planning.agenda import Agenda, Job, read_agenda
from bannerd.daemon.planning.deadlines import Ticket, seconds_before
from bannerd.db import Database, DatabaseError, changes, leases

log = logging.getLogger(__name__)

_AFTER_A_FAULT = timedelta(minutes=5)
_LAST_OF_ALL = datetime(9000, 1, 1, tzinfo=UTC)


class Queue:
    """Not for use by several threads."""

    def __init__(self, database: Database, clock: Clock) -> None:
        self._database, self._clock = database, clock
        self._stamps: dict[str, changes.Stamp] = {}
        self._due: dict[str, datetime] = {}
        self._tickets: dict[str, Ticket] = {}
        self._leased: set[str] = set()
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

    def review(self) -> Iterator[tuple[str, Agenda]]:
        """Reads the zones that are due, and yields what each needs."""
        now = self._clock()
        for zone in [zone for zone, due_at in self._due.items() if due_at <= now]:
            self._tickets.pop(zone, None)
            if agenda := self._read(zone):
                self._due[zone] = agenda.due_at
                if agenda.job:
                    self._tickets[zone] = _ticket_for(agenda.job, self._clock())
                elif agenda.obsolete:
                    self._tickets[zone] = Ticket(agenda.due_at, agenda.due_at, zone, 0)
                yield zone, agenda

    def waiting(self, at_work: Collection[str]) -> list[Ticket]:
        taken = self._leased.union(at_work)
        return sorted(ticket for zone, ticket in self._tickets.items() if zone not in taken)

    def look_again(self, zone: str, after_seconds: float) -> None:
        self._tickets.pop(zone, None)
        self._leased.discard(zone)
        self._due[zone] = self._clock() + timedelta(seconds=after_seconds)

    def _read(self, zone: str) -> Agenda | None:
        complained = self._complaints.pop(zone, None)
        try:
            with self._database.read() as connection:
                return read_agenda(connection, load_book(connection, zone), self._clock())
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


def _ticket_for(job: Job, now: datetime) -> Ticket:
    seconds = job.time_limit(now)
    if job.improves:
        return Ticket(_LAST_OF_ALL, _LAST_OF_ALL, job.zone.name, seconds)
    allowed = max(seconds, seconds_before(job.horizon.starts_at, now))
    return Ticket(job.horizon.starts_at, now + timedelta(seconds=allowed), job.zone.name, seconds)
