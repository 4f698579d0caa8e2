"""Bids that do not get what they were sold, and the faults of a page that keep them off the air."""

from collections.abc import Collection, Iterator
from datetime import date, datetime

from bannerd.daemon.book import (
    GIVES_WAY,
    Bid,
    Book,
    Creative,
    Page,
    horizon_of,
    load_creatives,
    page_fault,
    period_of,
    why_off_air,
    zones_on_page_of,
)
from bannerd.daemon.calendar import Span
from bannerd.daemon.errors import quoted
from bannerd.daemon.serving.media.designs import ARTWORK
from bannerd.daemon.status.english import local
from bannerd.daemon.status.models import OrderWithoutArtwork, Trouble
from bannerd.db import Connection
from bannerd.db.planning.plans import guarantees_that_lost, read_decisions
from bannerd.db.planning.records import Decision, Plan


def short_guarantees(
    connection: Connection, book: Book, plans: list[Plan], now: datetime, faulty_deals: Collection[str]
) -> dict[int, str]:
    """Returns, by id, a sentence for each guarantee that has lost a plan. It names the first such plan.

    Lines of `faulty_deals` are left out, since the deal is a trouble of its own. So are guarantees that give
    way to a takeover, which are only a warning.
    """
    sentences: dict[int, str] = {}
    by_id = {plan.id: plan for plan in plans}
    for plan_id, loser in guarantees_that_lost(connection, book.zone.name, now):
        plan, bid = by_id[plan_id], book.bid(loser.bid_id)
        if loser.reason.startswith(GIVES_WAY) or (bid and bid.deal in faulty_deals):
            continue
        if loser.bid_id not in sentences and _still_asks_for(plan, loser.bid_id, book, now):
            whole = horizon_of(plan) == period_of(plan)
            sentences[loser.bid_id] = (
                f"Guaranteed bid {quoted(loser.name)} is short in the {'horizon' if whole else 'period'} "
                f"from {local(plan.starts_at, plan.timezone)}. {loser.reason}"
            )
    return sentences


def winners_off_the_air(
    connection: Connection, book: Book, plans: list[Plan], now: datetime, *, guaranteed: bool
) -> dict[int, str]:
    """Returns, by id, a sentence for each winner that an edit has taken off the air by accident.

    `guaranteed` chooses between the guarantees and all other bids.
    """
    sentences: dict[int, str] = {}
    kinds = {bid.id: bid.kind for bid in book.contestants} | {bid.id: bid.kind for bid in book.unreadable}
    suspects = {bid_id for bid_id, kind in kinds.items() if (kind == "guaranteed") == guaranteed}
    for plan in plans if suspects and not book.zone.paused else ():
        for winner in read_decisions(connection, plan.id):
            reason = winner.won and winner.bid_id in suspects and why_off_air(winner, plan, book)
            if reason and _still_asks_for(plan, winner.bid_id, book, now):
                sentences.setdefault(winner.bid_id, _off_the_air(winner, reason, book, guaranteed))
    return sentences


def set_aside(book: Book) -> Iterator[str]:
    """Yields a sentence for each bid that cannot be planned as it is."""
    reasons = [(bid.name, bid.misfit(book.zone)) for bid in book.bids if not bid.paused]
    for name, reason in reasons + [(bid.name, bid.reason) for bid in book.unreadable]:
        if reason:
            yield f"Bid {quoted(name)} is set aside: {reason}"


def without_artwork(connection: Connection, book: Book, now: datetime) -> list[OrderWithoutArtwork]:
    """Returns the running and coming guarantees that have nothing to show but their names, soonest first."""

    def shows_something(look: Bid | Creative) -> bool:
        return any(getattr(look, column) for column in (*ARTWORK, "caption"))

    bare = [bid for bid in book.bids if bid.kind == "guaranteed" and not shows_something(bid)]
    bare = [bid for bid in bare if not bid.timing(book.zone).over_at(now)]
    creatives = load_creatives(connection, book.zone.name)[0] if bare else {}
    today = book.zone.day_of(now)
    return [
        OrderWithoutArtwork(bid_id=bid.id, name=bid.name, deal=bid.deal, first_day=bid.first_day)
        for bid in sorted(bare, key=lambda bid: bid.first_day or date.min)
        if not any(
            shows_something(design) and not design.paused and (design.last_day or today) >= today
            for design in creatives.get(bid.id, ())
        )
    ]


def page_troubles(connection: Connection, page: Page, book: Book, now: datetime) -> Iterator[Trouble]:
    """Yields the faults of the zone's page, and of the roadblocks and takeovers with a line in the zone."""
    zone = book.zone
    if zone.page and (fault := page_fault(zones_on_page_of(connection, zone.name))):
        text = f"{fault} Until then each is planned alone, and rivals may show together."
        yield Trouble(f"page:{zone.name}", zone.name, text)
    coming = {bid.deal for bid in book.bids if bid.deal in page.faults and not bid.timing(zone).over_at(now)}
    for deal in filter(coming.__contains__, page.faults):
        text = f"{page.faults[deal]} Until then the deal's lines here are off the air."
        yield Trouble(f"deal:{zone.name}:{deal}", zone.name, text)


def taken_over(connection: Connection, book: Book, plans: list[Plan], now: datetime) -> Iterator[str]:
    """Yields a sentence for each guarantee that gives way to a takeover in these plans."""
    by_id = {plan.id: plan for plan in plans}
    told: set[int] = set()
    for plan_id, loser in guarantees_that_lost(connection, book.zone.name, now):
        if loser.reason.startswith(GIVES_WAY) and loser.bid_id not in told:
            told.add(loser.bid_id)
            yield (
                f"Guaranteed bid {quoted(loser.name)} is off the air from "
                f"{local(by_id[plan_id].starts_at, book.zone.timezone)}. {loser.reason} "
                "It is credited for that time, unless you make it good."
            )


def _off_the_air(winner: Decision, reason: str, book: Book, guaranteed: bool) -> str:
    subject = f"{'Guaranteed bid' if guaranteed else 'Bid'} {quoted(winner.name)}"
    if book.bid(winner.bid_id) is None:
        return f"{subject} is off the air, because {reason}."
    if guaranteed:
        return f"{subject} is off the air until it is planned again, because {reason}. Start `bannerd run`."
    return (
        f"{subject} is off the air until the next horizon, because {reason}. "
        f"Set it back, or: bannerd plan --zone {book.zone.name} --replace"
    )


def _still_asks_for(plan: Plan, bid_id: int, book: Book, now: datetime) -> bool:
    """Returns whether the bid would run in the rest of the plan. An unreadable bid counts unless paused."""
    if (bid := book.bid(bid_id)) is None:
        return any(row.id == bid_id and not row.paused for row in book.unreadable)
    remaining = Span(max(plan.starts_at, now), plan.ends_at)
    runs = bid.timing(book.zone).spans(remaining, horizon_of(plan))
    return bool(runs) and bid.kind != "house" and not bid.paused
