"""What one horizon asks of the solver."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from hashlib import sha256

from bannerd import solver
from bannerd.daemon.book import Book, StoredBid, Zone
from bannerd.daemon.book.categories import first_spellings
from bannerd.db.records import Decision, Plan
from bannerd.solver.model.instance import MAX_BIDS

_PAST_THE_LIMIT = f"A zone plans its {MAX_BIDS:,} oldest bids only. Delete or pause some."


@dataclass(frozen=True)
class Problem:
    """Bids appear as their decisions. An entrant's has no reason yet; one that has won keeps its slots."""

    zone: Zone
    entrants: list[Decision]
    set_aside: list[Decision]

    @cached_property
    def fingerprint(self) -> str:
        """Equal for problems that can share a schedule. Creatives and flights play no part."""
        zone = self.zone
        settings = zone.height, zone.slots, zone.algorithm, zone.solve_seconds
        terms = [(*vars(bid).values(),)[:-1] for bid in (*self.entrants, *self.set_aside)]
        return sha256(ascii((settings, terms)).encode()).hexdigest()

    @cached_property
    def names(self) -> dict[int, str]:
        """By id. Two rows can read as one name, since spaces around it are dropped."""
        ids: dict[str, int] = {}
        for bid in self.entrants:
            name = bid.name
            while name in ids:
                name = f"{name} (id {bid.bid_id})"
            ids[name] = bid.bid_id
        return {bid_id: name for name, bid_id in ids.items()}

    @cached_property
    def instance(self) -> solver.Instance:
        # A winner keeps the spelling that its category had when it was planned.
        spellings = first_spellings(bid.category for bid in self.entrants)
        bids = [
            {**vars(bid), "name": self.names[bid.bid_id], "category": spellings.get(bid.category)}
            for bid in self.entrants
        ]
        return solver.Instance.model_validate(
            {"slots": self.zone.slots, "height": self.zone.height, "bids": bids}
        )


def whole_problem(book: Book, starts_at: datetime, now: datetime) -> Problem:
    """Every bid competes afresh."""
    return _contest(book, starts_at, now, lambda bid: bid.misfit(book.zone))


def extension(book: Book, plan: Plan, decisions: list[Decision], now: datetime) -> Problem | None:
    """The winners stay, and bids that the plan has not seen as they are now compete for the rest."""
    zone = book.zone.model_copy(
        update={"height": plan.height, "slots": plan.slots, "timezone": plan.timezone}
    )
    whole = _contest(
        replace(book, zone=zone), plan.starts_at, now, lambda bid: _misfit_as_planned(bid, zone, book.zone)
    )
    news = _unseen(whole, decisions)
    if not news:
        return None
    today = zone.day_of(now)
    staying = {bid.id for bid in book.bids if not bid.expired_on(today)} | {bid.id for bid in book.unreadable}
    staying -= {bid.bid_id for bid in news}
    earlier = [decision for decision in decisions if decision.bid_id in staying]
    return _sorted_out(zone, [*(bid for bid in earlier if bid.won), *news, *_losers(earlier)])


def too_late(zone: str, obstacle: str) -> str:
    """Why a bid that came during a horizon has to wait."""
    return (
        f"It came after this horizon was planned, and {obstacle}. It competes for the next one. "
        f"To let it compete now: bannerd plan --zone {zone} --replace"
    )


def _unseen(whole: Problem, decisions: list[Decision]) -> list[Decision]:
    """New bids and edited losers."""
    won = {decision.bid_id for decision in decisions if decision.won}
    as_entered = (replace(decision, reason="") for decision in decisions)
    seen = {*decisions, *as_entered}
    return [bid for bid in (*whole.entrants, *whole.set_aside) if bid.bid_id not in won and bid not in seen]


def _misfit_as_planned(bid: StoredBid, planned: Zone, current: Zone) -> str | None:
    if not bid.misfit(planned):
        return None
    return bid.misfit(current) or too_late(current.name, "is too large for the zone as it was then")


def _losers(decisions: Iterable[Decision]) -> list[Decision]:
    return [decision for decision in decisions if not decision.won]


def _contest(
    book: Book, starts_at: datetime, now: datetime, misfit: Callable[[StoredBid], str | None]
) -> Problem:
    today = book.zone.day_of(now)
    entries = [_entry(bid, misfit(bid)) for bid in book.entrants(starts_at) if not bid.expired_on(today)]
    unreadable = [
        Decision(bid_id=bid.id, won=False, reason=bid.reason, name=bid.name, kind=bid.kind)
        for bid in book.unreadable
        if bid.kind != "house" and not bid.paused
    ]
    return _sorted_out(book.zone, entries + unreadable)


def _sorted_out(zone: Zone, entries: list[Decision]) -> Problem:
    entrants = [bid for bid in entries if bid.won or not bid.reason]
    set_aside = [bid for bid in _losers(entries) if bid.reason]
    set_aside += [replace(bid, reason=_PAST_THE_LIMIT) for bid in entrants[MAX_BIDS:]]
    return Problem(zone, entrants[:MAX_BIDS], set_aside)


def _entry(bid: StoredBid, misfit: str | None) -> Decision:
    return Decision(
        bid_id=bid.id,
        won=False,
        reason=misfit or "",
        name=bid.name,
        advertiser=bid.advertiser,
        kind=bid.kind,
        category=bid.category,
        height=bid.height,
        frequency=bid.frequency,
        price=None if bid.price is None else round(bid.price, 2),  # One spelling, for the fingerprint.
    )
