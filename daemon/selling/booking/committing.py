"""Reads the offers, has them weighed, and stores the decision. No lock is held while the search runs."""

import logging
import time
from collections.abc import Collection
from dataclasses import replace
from datetime import datetime

from bannerd.daemon.clock import Clock
from bannerd.daemon.errors import Refusal
from bannerd.daemon.selling.booking.deciding import BookingTask, Watch, decide, decide_greedily
from bannerd.daemon.selling.booking.offers import digest_of, offers_to_weigh
from bannerd.daemon.selling.booking.proposal import Booking, Proposal
from bannerd.daemon.selling.packings import keep_packings
from bannerd.daemon.solving import Runner, SolverFailed
from bannerd.db import Database
from bannerd.db.sales import booking, deals

log = logging.getLogger(__name__)

_GRACE_SECONDS, _GREEDY_SECONDS = 20, 300
_SHARES_OF_THE_TIME = (1, 0.25, 0.1)
"""The part of the time limit that each attempt gets. A later attempt starts from the last choice."""


class OffersChanged(Refusal):
    """The rows from which a proposal was made have changed, so it cannot be committed."""

    def __init__(self) -> None:
        super().__init__(
            409, "Offers, bids or zones changed since they were weighed, so nothing was decided. Book again."
        )


def propose(
    database: Database,
    runner: Runner,
    clock: Clock,
    names: Collection[str] | None,
    seconds: float,
    watch: Watch | None = None,
    start: Collection[str] = (),
) -> Proposal:
    """Returns a decision on all open offers, or on those named. It weighs all, and stores nothing."""
    started = time.monotonic()
    with database.read() as connection:
        offers = offers_to_weigh(connection, clock(), names)
    reading = time.monotonic() - started
    proposal = answer(runner, BookingTask(offers, names, max(0.0, seconds - reading), start), watch)
    proposal.booking.seconds += reading
    return proposal


def answer(runner: Runner, task: BookingTask, watch: Watch | None = None) -> Proposal:
    """Returns the search's proposal, or a greedy one if the search fails."""
    if not task.offers.chosen(task.names):
        return decide_greedily(replace(task, offers=replace(task.offers, weighed=[])))
    try:
        return runner.call(decide, task, watch, timeout=task.seconds + _GRACE_SECONDS)
    except SolverFailed as failure:
        log.error("The search for the best offers failed, so they are taken greedily. %s", failure)
        proposal = runner.call(decide_greedily, task, timeout=_GREEDY_SECONDS)
        proposal.booking.failure = f"{failure}"
        return proposal


def commit(database: Database, proposal: Proposal, now: datetime, *, unattended: bool = False) -> Booking:
    """Stores all of a decision in one transaction, or raises `OffersChanged` if its rows have changed."""
    outcome = proposal.booking
    states = [(name, "booked", None) for name in outcome.booked]
    decisions = [*states, *((one.name, "declined", one.reason) for one in outcome.declined)]
    if not decisions:
        return outcome
    with database.write() as connection:
        deals.lock_zones(connection, proposal.zones)
        if digest_of(connection, proposal.zones, proposal.since) != proposal.digest:
            raise OffersChanged
        if not all(deals.decide_offer(connection, *decision) for decision in decisions):
            raise OffersChanged
        keep_packings(connection, proposal.packings)
        record = outcome.model_dump(include={"value", "bound", "seconds", "failure"})
        counts = {"booked": len(outcome.booked), "declined": len(outcome.declined)}
        booking.insert_booking(connection, {"made_at": now, "unattended": unattended, **counts, **record})
    return outcome


def book(
    database: Database,
    runner: Runner,
    clock: Clock,
    names: Collection[str] | None,
    seconds: float,
    watch: Watch | None = None,
) -> Booking:
    """Proposes and commits. If the rows change meanwhile, they are weighed again, twice at most."""
    spent, start = 0.0, list[str]()
    for share in _SHARES_OF_THE_TIME:
        proposal = propose(database, runner, clock, names, share * seconds, watch, start)
        spent += proposal.booking.seconds
        start = proposal.booking.booked
        before = time.monotonic()
        try:
            outcome = commit(database, proposal, clock())
        except OffersChanged:
            log.info("Offers, bids or zones changed during the search, so they are weighed again.")
        else:
            return outcome.model_copy(update={"seconds": spent + time.monotonic() - before})
    raise OffersChanged
