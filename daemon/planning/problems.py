"""What each period of a horizon asks of the solver."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from operator import attrgetter

from bannerd import solver
from bannerd.daemon.book import Book, StoredBid, Zone, bids_by_period, solver_prices
from bannerd.daemon.book.names import first_spellings
from bannerd.daemon.calendar import Span
from bannerd.db.planning.records import Decision, Plan
from bannerd.solver.model.instance import MAX_BIDS

_PAST_THE_LIMIT = f"A zone plans its {MAX_BIDS:,} oldest bids only. Delete or pause some."

# Release 1.0 hashed these, in this order. With any others, its plans would seem outdated.
_AS_STORED = attrgetter(
    "bid_id", "won", "reason", "name", "advertiser", "kind", "category", "height", "frequency", "price"
)
_AS_SEARCHED = attrgetter("bid_id", "won", "kind", "category", "height", "frequency")


@dataclass(frozen=True)
class Entry:
    """A bid in one period. Its decision has no reason yet, unless it has won already or is set aside."""

    decision: Decision
    earnings: Fraction = Fraction(0)
    """Unrounded, and for the part of the period that is still to come."""
    is_line: bool = False
    """Whether it belongs to a booked deal."""


@dataclass(frozen=True)
class Problem:
    """One period's contest. An entrant that has won already keeps its slots in the plan that it `revises`."""

    zone: Zone
    span: Span
    entries: list[Entry]
    priced: bool
    """Whether the figures are money. A period without prices is worth 0 in a horizon that has some."""
    revises: Plan | None = None
    earlier_winners: Collection[Decision] = ()
    may_displace: frozenset[int] = frozenset()
    """The guarantees that take their space from standard winners, if the unsold space is too little."""
    reasons_to_wait: Mapping[int, str] = field(default_factory=dict)
    """What entrants are told if they lose, where the solver's own reason would mislead."""

    @cached_property
    def entrants(self) -> list[Decision]:
        return [entry.decision for entry in self._competing[:MAX_BIDS]]

    @cached_property
    def set_aside(self) -> list[Decision]:
        unfit = [entry.decision for entry in self.entries if entry.decision.reason and not entry.decision.won]
        return unfit + [replace(over.decision, reason=_PAST_THE_LIMIT) for over in self._competing[MAX_BIDS:]]

    @cached_property
    def lines(self) -> set[int]:
        """The ids of the entrants that belong to booked deals."""
        return {entry.decision.bid_id for entry in self._competing[:MAX_BIDS] if entry.is_line}

    @cached_property
    def fingerprint(self) -> str:
        """Equal for the same bids, terms and settings. Designs play no part."""
        return _digest(self._settings, [_AS_STORED(bid) for bid in (*self.entrants, *self.set_aside)])

    @cached_property
    def contest_key(self) -> str:
        """Equal for problems that one search can serve: a longer period raises all earnings alike."""
        terms = [_AS_SEARCHED(bid) for bid in self.entrants]
        proportions = [amount.as_integer_ratio() for amount in self._proportions()]
        return _digest(self._settings, self.priced, self._has_prices, terms, proportions)

    @cached_property
    def names(self) -> dict[int, str]:
        """Each entrant's name in the solver. Two rows can read as one name, once spaces are dropped."""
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
        prices, _scale = solver_prices(self._earnings)
        bids = [
            {
                **vars(bid),
                "name": self.names[bid.bid_id],
                "category": spellings.get(bid.category),
                "price": None if bid.price is None else price,
            }
            for bid, price in zip(self.entrants, prices, strict=True)
        ]
        return solver.Instance.model_validate(
            {"slots": self.zone.slots, "height": self.zone.room, "bids": bids}
        )

    @cached_property
    def _competing(self) -> list[Entry]:
        return [entry for entry in self.entries if competes(entry.decision)]

    @property
    def _earnings(self) -> list[Fraction]:
        return [entry.earnings for entry in self._competing[:MAX_BIDS]]

    @property
    def _has_prices(self) -> bool:
        return any(bid.price is not None for bid in self.entrants)

    @property
    def _settings(self) -> tuple[object, ...]:
        return self.zone.room, self.zone.slots, self.zone.algorithm, self.zone.solve_seconds

    def _proportions(self) -> list[Fraction]:
        unit = next(filter(None, self._earnings), 1)
        return [amount / unit for amount in self._earnings]


def fresh_problems(
    book: Book, horizon: Span, since: datetime, starts_at: datetime | None = None
) -> list[Problem]:
    """Returns a problem in which every bid competes afresh, for each period that has not ended by `since`.

    The first `starts_at` the given time instead of its own, so that it joins the plans before it.
    """
    zone, unreadable = book.zone, unreadable_entries(book)
    misfits = {bid.id: bid.misfit(zone) for bid in book.contestants}
    contests: list[tuple[Span, list[Entry]]] = []
    for period, bids in bids_by_period(zone, book.contestants, horizon):
        if period.ends_at > since:
            span = Span(starts_at, period.ends_at) if starts_at and not contests else period
            entries = [entry_of(book, bid, span, horizon, since, misfits[bid.id]) for bid in bids]
            contests.append((span, entries + unreadable))
    priced = any(has_prices(entries) for _span, entries in contests)
    return [Problem(zone, span, entries, priced) for span, entries in contests]


def entry_of(
    book: Book, bid: StoredBid, span: Span, horizon: Span, since: datetime, misfit: str | None = None
) -> Entry:
    """Returns the bid with its terms as they are now. It is set aside if there is a `misfit`."""
    decision = Decision(
        bid_id=bid.id,
        won=False,
        reason=misfit or "",
        name=bid.name,
        advertiser=bid.advertiser,
        kind=bid.kind,
        category=bid.category,
        height=bid.size(book.zone) or None,
        frequency=book.frequency_in(bid, span),
        price=None if bid.price is None else book.rounded_earnings(bid, span, horizon),
        agreed_price=bid.price,
        price_per=bid.price_per,
        edit_id=book.edit_id,
    )
    return Entry(decision, book.earnings(bid, still_to_come(span, since), horizon), bid.deal is not None)


def still_to_come(span: Span, since: datetime) -> Span:
    return Span(since, span.ends_at) if since in span else span


def unreadable_entries(book: Book) -> list[Entry]:
    """Returns the rows that would compete if they could be read. They are set aside in every period."""
    terms = attrgetter("id", "name", "kind", "reason")
    competing = (terms(bid) for bid in book.unreadable if bid.kind != "house" and not bid.paused)
    return [
        Entry(Decision(bid_id=bid_id, won=False, reason=reason, name=name, kind=kind, edit_id=book.edit_id))
        for bid_id, name, kind, reason in competing
    ]


def competes(bid: Decision) -> bool:
    return bid.won or not bid.reason


def has_prices(entries: Iterable[Entry]) -> bool:
    return any(entry.decision.price is not None and competes(entry.decision) for entry in entries)


def _digest(*parts: object) -> str:
    return sha256(ascii(parts).encode()).hexdigest()
