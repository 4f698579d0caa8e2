"""What each period of a horizon asks of the solver."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from operator import attrgetter

from bannerd import solver
from bannerd.daemon.book import Page, StoredBid, Zone, first_spellings, solver_prices, sponsor_of
from bannerd.daemon.calendar import Span
from bannerd.daemon.planning.page_plans import PagePlan
from bannerd.db.planning.records import Decision
from bannerd.solver import page as page_solver
from bannerd.solver.model import MAX_BIDS, MAX_BIDS_TIMES_SLOTS, MAX_PAGE_BIDS

_PAST_THE_LIMIT = "A {} plans its {:,} oldest bids only. Delete or pause some."

# Release 1.0 hashed these fields in this order. Any change would make its plans seem outdated.
_AS_STORED = attrgetter(
    "bid_id", "won", "reason", "name", "advertiser", "kind", "category", "height", "frequency", "price"
)
_AS_SEARCHED = attrgetter("bid_id", "won", "kind", "category", "height", "frequency")


@dataclass(frozen=True)
class Entry:
    """A bid in one period. Its decision has a reason only if the bid has won already or is set aside."""

    zone: str
    decision: Decision
    earnings: Fraction = Fraction(0)
    """Unrounded, and for the part of the period that is still to come."""
    is_line: bool = False
    """Whether it belongs to a booked deal."""
    sponsor: str | None = None
    roadblock: str | None = None
    """The deal with whose other lines it must air."""


@dataclass(frozen=True)
class PeriodProblem:
    """One period's contest. An entrant that has won already keeps its slots in the plan that it `revises`."""

    page: Page
    span: Span
    entries: list[Entry]
    priced: bool
    """Whether the figures are money. A period without prices is worth 0 in a horizon that has some."""
    revises: PagePlan | None = None
    earlier_winners: Collection[Decision] = ()
    may_displace: frozenset[int] = frozenset()
    """The guarantees that take their space from standard winners, if the unsold space is too little."""
    reasons_to_wait: Mapping[int, str] = field(default_factory=dict)
    """What entrants are told if they lose, where the solver's own reason would mislead."""
    page_key: str | None = None
    """For a revision, the key of the page with its present settings. `page` has the settings as planned."""

    @property
    def zone(self) -> Zone:
        return self.page.zone

    @cached_property
    def is_joint(self) -> bool:
        """Whether the page's search is needed: there are several zones, or lines that air together."""
        return len(self.page.books) > 1 or any(entry.roadblock for entry in self.entries)

    @cached_property
    def entrants(self) -> list[Decision]:
        """The bids that the solver gets."""
        return [entry.decision for entry in self._entering]

    @cached_property
    def set_aside(self) -> list[Decision]:
        """The bids that take no part, each with the reason."""
        unfit = [entry.decision for entry in self.entries if not competes(entry.decision)]
        reason = _PAST_THE_LIMIT.format("page" if self.is_joint else "zone", len(self._entering))
        return unfit + [
            replace(over.decision, reason=reason) for over in self._competing[len(self._entering) :]
        ]

    @cached_property
    def zones_by_id(self) -> dict[int, str]:
        return {entry.decision.bid_id: entry.zone for entry in self.entries}

    @cached_property
    def lines(self) -> set[int]:
        """The ids of the entrants that belong to booked deals."""
        return {entry.decision.bid_id for entry in self._entering if entry.is_line}

    @cached_property
    def fingerprint(self) -> str:
        """A hash that is equal for the same bids, terms and settings. Designs play no part."""
        return _digest(self._settings, [_AS_STORED(bid) for bid in (*self.entrants, *self.set_aside)])

    @cached_property
    def contest_key(self) -> str:
        """A hash that is equal for problems that one search can serve.

        It holds only the proportions of the earnings, since a longer period raises them all alike.
        """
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
    def instance(self) -> solver.Instance | page_solver.Page:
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
        if not self.is_joint:
            return solver.Instance.model_validate(
                {"slots": self.zone.slots, "height": self.zone.room, "bids": bids}
            )
        of_zones: dict[str, list[object]] = {name: [] for name in self.page.zones}
        for bid, entry in zip(bids, self._entering, strict=True):
            of_zones[entry.zone].append({**bid, "sponsor": entry.sponsor, "together": entry.roadblock})
        zones = [
            {"name": name, "height": zone.room, "bids": of_zones[name]}
            for name, zone in self.page.zones.items()
        ]
        return page_solver.Page.model_validate({"slots": self.zone.slots, "zones": zones})

    @cached_property
    def _competing(self) -> list[Entry]:
        return [entry for entry in self.entries if competes(entry.decision)]

    @cached_property
    def _entering(self) -> list[Entry]:
        on_a_page = min(MAX_PAGE_BIDS, MAX_BIDS_TIMES_SLOTS // self.zone.slots)
        return self._competing[: on_a_page if self.is_joint else MAX_BIDS]

    @property
    def _earnings(self) -> list[Fraction]:
        return [entry.earnings for entry in self._entering]

    @property
    def _has_prices(self) -> bool:
        return any(bid.price is not None for bid in self.entrants)

    @property
    def _settings(self) -> tuple[object, ...]:
        own = self.zone.room, self.zone.slots, self.zone.algorithm, self.zone.solve_seconds
        if not self.is_joint:
            return own
        rooms = [(name, zone.room) for name, zone in self.page.zones.items()]
        return *own, rooms, [(entry.zone, entry.sponsor, entry.roadblock) for entry in self._entering]

    def _proportions(self) -> list[Fraction]:
        unit = next(filter(None, self._earnings), 1)
        return [amount / unit for amount in self._earnings]


def fresh_problems(
    page: Page, horizon: Span, since: datetime, starts_at: datetime | None = None
) -> list[PeriodProblem]:
    """Returns a problem in which every bid competes afresh, for each period that has not ended by `since`.

    If `starts_at` is given, the first period starts then, so that it joins the plans before it.
    """
    contestants = [bid for bid in page.bids.values() if not bid.paused]
    unreadable = unreadable_entries(page)
    misfits = {bid.id: bid.misfit(page.zones[bid.zone]) for bid in contestants}
    contests: list[tuple[Span, list[Entry]]] = []
    for period, bids in page.periods(contestants, horizon):
        if period.ends_at > since:
            span = Span(starts_at, period.ends_at) if starts_at and not contests else period
            reasons = misfits | page.obstacles(bids)
            entries = [entry_of(page, bid, span, horizon, since, reasons[bid.id]) for bid in bids]
            contests.append((span, entries + unreadable))
    priced = any(has_prices(entries) for _span, entries in contests)
    return [PeriodProblem(page, span, entries, priced) for span, entries in contests]


def entry_of(
    page: Page, bid: StoredBid, span: Span, horizon: Span, since: datetime, reason: str | None = None
) -> Entry:
    """Returns the bid with its terms as they are now. It is set aside if there is a `reason`."""
    book = page.book_of(bid)
    decision = Decision(
        bid_id=bid.id,
        won=False,
        reason=reason or "",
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
    earnings = book.earnings(bid, still_to_come(span, since), horizon)
    ties = (sponsor_of(bid), page.roadblock_of(bid)) if book.zone.page else (None, None)
    return Entry(bid.zone, decision, earnings, bid.deal is not None, *ties)


def still_to_come(span: Span, since: datetime) -> Span:
    return Span(since, span.ends_at) if since in span else span


def unreadable_entries(page: Page) -> list[Entry]:
    """Returns the rows that would compete if they could be read. They are set aside in every period."""
    return [
        Entry(
            zone,
            Decision(
                bid_id=bid.id,
                won=False,
                reason=bid.reason,
                name=bid.name,
                kind=bid.kind,
                edit_id=book.edit_id,
            ),
        )
        for zone, book in page.books.items()
        for bid in book.unreadable
        if bid.kind != "house" and not bid.paused
    ]


def competes(bid: Decision) -> bool:
    """Returns whether a bid takes part. One that is set aside has a reason, and has not won."""
    return bid.won or not bid.reason


def has_prices(entries: Iterable[Entry]) -> bool:
    return any(entry.decision.price is not None and competes(entry.decision) for entry in entries)


def _digest(*parts: object) -> str:
    return sha256(ascii(parts).encode()).hexdigest()
