"""Bids that do not get what they ask for."""

from collections.abc import Iterator
from datetime import datetime

from bannerd.daemon.book import Book
from bannerd.daemon.errors import quoted
from bannerd.daemon.status.english import local
from bannerd.db import Connection
from bannerd.db.plans import read_decisions
from bannerd.db.records import Decision, Plan


def short(connection: Connection, book: Book, plans: list[Plan], now: datetime) -> Iterator[str]:
    """Each guaranteed bid once, with the first horizon that it misses."""
    reported: set[int] = set()
    for plan in plans:
        owed = _guaranteed(book, plan, now) - reported
        for decision in read_decisions(connection, plan.id) if owed else []:
            if decision.bid_id in owed and not decision.won:
                reported.add(decision.bid_id)
                yield (
                    f"Guaranteed bid {quoted(decision.name)} is short in the horizon from "
                    f"{local(plan.starts_at, plan.timezone)}. {decision.reason}"
                )


def off_the_air(book: Book, decisions: list[Decision], now: datetime) -> tuple[list[str], list[str]]:
    """The running plan's winners that an edit has spoilt: the guaranteed ones, and the others."""
    won = {decision.bid_id: decision.height for decision in decisions if decision.won}
    today = book.zone.day_of(now)
    guaranteed = [  # `set_aside` speaks of the other unreadable ones.
        f"Guaranteed bid {quoted(bid.name)} is off the air: {bid.reason}"
        for bid in book.unreadable
        if bid.id in won and bid.kind == "guaranteed" and not bid.paused
    ]
    others = []
    for bid in book.bids:
        resized = won.get(bid.id, bid.height) != bid.height
        if resized and bid.kind != "house" and not (bid.paused or bid.expired_on(today)):
            fault = (
                f"{quoted(bid.name)} is off the air until the next horizon: height is {bid.height}, but it "
                f"won with height {won[bid.id]}. Set it back, or: bannerd plan --zone {bid.zone} --replace"
            )
            if bid.kind == "guaranteed":
                guaranteed.append(f"Guaranteed bid {fault}")
            else:
                others.append(f"Bid {fault}")
    return guaranteed, others


def set_aside(book: Book) -> Iterator[str]:
    reasons = [(bid.name, bid.misfit(book.zone)) for bid in book.bids if not bid.paused]
    for name, reason in reasons + [(bid.name, bid.reason) for bid in book.unreadable]:
        if reason:
            yield f"Bid {quoted(name)} is set aside: {reason}"


def _guaranteed(book: Book, plan: Plan, now: datetime) -> set[int]:
    """The guaranteed bids that still ask for the plan's horizon."""
    zone = book.zone.model_copy(update={"timezone": plan.timezone})
    today = zone.day_of(now)
    readable = [
        bid
        for bid in book.bids
        if bid.kind == "guaranteed" and not bid.expired_on(today) and bid.selects(zone, plan.starts_at)
    ]
    unreadable = [bid for bid in book.unreadable if bid.kind == "guaranteed"]
    return {bid.id for bid in readable if not bid.paused} | {bid.id for bid in unreadable if not bid.paused}
