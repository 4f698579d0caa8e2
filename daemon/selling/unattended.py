"""The daemon decides the offers that are due.

Several planners may do so at once. They need no lease, since only the first of them can commit.
"""

import logging
from datetime import datetime, timedelta

from bannerd.daemon.calendar import DAY
from bannerd.daemon.clock import Clock
from bannerd.daemon.selling.booking.committing import OffersChanged, answer, commit
from bannerd.daemon.selling.booking.deciding import BookingTask
from bannerd.daemon.selling.booking.offers import load_offers, too_many_offers, waiting_offers
from bannerd.daemon.selling.deals import load_deals
from bannerd.daemon.solving import Runner, SolverFailed
from bannerd.db import Connection, Database
from bannerd.db.history.edits import latest_edit_id
from bannerd.db.sales import booking, deals

log = logging.getLogger(__name__)

SEARCH_SECONDS = 10.0

_MINUTE = timedelta(minutes=1)
# Times of edits are cut to whole seconds.
_QUIET = _MINUTE + timedelta(seconds=1)


class Booker:
    """Books the offers that are due. Until an edit or the next due time, a look costs one small query."""

    def __init__(
        self, database: Database, runner: Runner, clock: Clock, seconds: float = SEARCH_SECONDS
    ) -> None:
        self._database, self._runner, self._clock, self._seconds = database, runner, clock, seconds
        self._edit_id: int | None = None
        self._rest: tuple[datetime, datetime] | None = None
        """From when to when no offer falls due, unless there is an edit."""
        self._overtaken: list[str] | None = None
        """The last choice, if an edit kept it from being committed."""
        self._pruned_on: object = None

    def book_what_is_due(self) -> None:
        """Weighs all open offers if any is due, and decides those that are."""
        self._prune()
        if not (task := self._due_task()):
            return
        try:
            proposal = answer(self._runner, task)
        except SolverFailed as failure:
            log.error("Offers could not be decided, and will be tried again in a minute. %s", failure)
            self._record(f"{failure}")
            return
        try:
            outcome = commit(self._database, proposal, self._clock(), unattended=True)
        except OffersChanged:
            self._rest, self._overtaken = None, proposal.booking.booked
        else:
            self._overtaken = None
            log.info("Booked %d offers and declined %d.", len(outcome.booked), len(outcome.declined))

    def _due_task(self) -> BookingTask | None:
        """Returns the offers to weigh and to decide, or None if no offer is due."""
        now = self._clock()
        with self._database.read() as connection:
            edit_id = latest_edit_id(connection)
            if self._rest and self._rest[0] <= now < self._rest[1] and edit_id == self._edit_id:
                return None
            due_at = _due_times(connection, now)
            # Edits may commit out of order, so the newest id alone is not trusted for long.
            self._edit_id = edit_id
            self._rest = now, min([now + _MINUTE, *(instant for instant in due_at.values() if instant > now)])
            if not (due := {name for name, instant in due_at.items() if instant <= now}):
                self._overtaken = None  # Another planner or a seller has decided them.
                return None
            offers = load_offers(connection, now)
        if self._overtaken is None:
            return BookingTask(offers, due, self._seconds)
        # Where edits come faster than the search ends, a short one has a better chance.
        return BookingTask(offers, due, self._seconds / 10, self._overtaken)

    def _record(self, failure: str) -> None:
        nothing = dict.fromkeys(["booked", "declined", "value", "bound", "seconds"], 0)
        with self._database.write() as connection:
            values = {"made_at": self._clock(), "unattended": True, "failure": failure}
            booking.insert_booking(connection, values | nothing)

    def _prune(self) -> None:
        now = self._clock()
        if self._pruned_on != now.date():
            with self._database.write() as connection:
                booking.delete_packings_before(connection, now.date() - 2 * DAY)
            self._pruned_on = now.date()


def _due_times(connection: Connection, now: datetime) -> dict[str, datetime]:
    """Returns when each offer that can be weighed is due. That is at least a minute after its last edit."""
    if too_many_offers(connection) or not (rows := deals.read_deals(connection, "offered")):
        return {}
    offers = load_deals(connection, rows)
    waiting, _too_far = waiting_offers(offers, now)
    edited = deals.deals_edited_since(connection, now - _QUIET)
    due_at = {offer.name: offer.due_at() for offer in offers if offer.name not in waiting}
    return due_at | {name: max(due_at[name], edited[name] + _QUIET) for name in edited.keys() & due_at.keys()}
