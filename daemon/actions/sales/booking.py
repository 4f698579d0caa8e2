"""Deciding offers: at once, or as a dry run that the seller looks at and may then commit."""

from collections.abc import Collection
from datetime import timedelta

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales.searching import turn_at_the_solver
from bannerd.daemon.errors import Refusal, bad_fields
from bannerd.daemon.selling import Booking, Proposal, Watch, offers_to_weigh
from bannerd.daemon.selling.booking import committing
from bannerd.db.sales import booking

TIME_LIMIT = 10.0

_LONGEST_TIME_LIMIT = 86_400
_KEPT_FOR = timedelta(days=1)
# MariaDB takes statements of up to 16 MB.
_LARGEST_PROPOSAL_BYTES = 12_000_000


def book_offers(
    context: Context,
    names: Collection[str] | None = None,
    time_limit: float = TIME_LIMIT,
    watch: Watch | None = None,
) -> Booking:
    """Weighs all open offers, and decides the named ones, or all if none are named.

    With a `watch`, the search runs in this process.
    """
    _check(time_limit)
    with turn_at_the_solver(context, in_process=watch is not None) as runner:
        return committing.book(context.database, runner, context.clock, names, time_limit, watch)


def weigh_offers(
    context: Context,
    names: Collection[str] | None = None,
    time_limit: float = TIME_LIMIT,
    watch: Watch | None = None,
) -> Proposal:
    """Returns what `book_offers` would decide, and writes nothing."""
    _check(time_limit)
    with turn_at_the_solver(context, in_process=watch is not None) as runner:
        return committing.propose(context.database, runner, context.clock, names, time_limit, watch)


def propose_booking(
    context: Context, names: Collection[str] | None = None, time_limit: float = TIME_LIMIT
) -> Booking:
    """Returns a dry run. For a day, `commit_booking` can store exactly that choice by its `id`."""
    proposal, now = weigh_offers(context, names, time_limit), context.clock()
    if len(content := proposal.model_dump_json()) > _LARGEST_PROPOSAL_BYTES:
        proposal.booking.warnings.append("This choice is too large to be kept. Book with `bannerd book`.")
        return proposal.booking
    with context.database.write() as connection:
        booking.delete_proposals_before(connection, now - _KEPT_FOR)
        proposal.booking.id = booking.insert_proposal(connection, now, content)
    return proposal.booking


def commit_booking(context: Context, proposal_id: int) -> Booking:
    """Stores the choice of a dry run. Refuses if any row that the dry run read has changed since."""
    now = context.clock()
    with context.database.read() as connection:
        content = booking.read_proposal(connection, proposal_id, now - _KEPT_FOR)
    if content is None:
        raise Refusal(
            404, f"There is no dry run {proposal_id}. They are kept for a day: weigh the offers again."
        )
    proposal = Proposal.model_validate_json(content)
    if proposal.outdated_at and proposal.outdated_at <= now:
        raise Refusal(409, "A deal of this dry run has begun since, so nothing was decided. Book again.")
    return committing.commit(context.database, proposal, now)


def needs_a_search(context: Context, names: Collection[str] | None, time_limit: float) -> bool:
    """Returns whether any offer is to be decided.

    It refuses bad input as booking would, but without the wait for the solver to load.
    """
    _check(time_limit)
    with context.database.read() as connection:
        return bool(offers_to_weigh(connection, context.clock(), names).chosen(names))


def _check(time_limit: float) -> None:
    if not 0 <= time_limit <= _LONGEST_TIME_LIMIT:
        fault = f"time_limit is {time_limit:g}. Give a number of seconds from 0 to {_LONGEST_TIME_LIMIT:,}."
        raise bad_fields({"time_limit": fault})
