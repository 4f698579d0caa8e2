"""What edits ask of a horizon that is running.

Guarantees get their present terms at once, and take what they need from standard winners. The other winners
stay as they are, and waiting bids compete for the rest.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime
from fractions import Fraction

from bannerd.daemon.book import (
    GIVES_WAY,
    Book,
    Contender,
    Page,
    StoredBid,
    as_won,
    giving_way,
    horizon_of,
    name_key,
    period_of,
    sponsor_key,
    to_cents,
)
from bannerd.daemon.calendar import Span
from bannerd.daemon.planning.page_plans import PagePlan
from bannerd.daemon.planning.problems import (
    Entry,
    PeriodProblem,
    entry_of,
    has_prices,
    still_to_come,
    unreadable_entries,
)
from bannerd.db import Connection
from bannerd.db.planning.plans import guarantees_that_lost, read_decisions
from bannerd.db.planning.records import Decision, Placements, Plan

# A running horizon keeps these settings. A change of the opening hours or the time zone counts at once.
_SETTINGS_AS_PLANNED = ("height", "width", "direction", "slots", "interval_seconds")
_LOST_EARLIER = "It lost earlier in this horizon, and does not fit beside the present winners."


def revised_problems(
    connection: Connection, page: Page, plans: Sequence[PagePlan], now: datetime
) -> list[PeriodProblem]:
    """Returns the problems that replace those plans of the running horizon that edits have outdated."""
    bids = _BidsInHorizon(page, plans[0], now)
    return [problem for plan in plans for problem in _Revision(connection, bids, plan).problems()]


def needs_present_settings(
    connection: Connection, page: Page, plans: Sequence[PagePlan], now: datetime
) -> bool:
    """Returns whether a guarantee can get its exact share only from a plan with its zone's new settings."""
    return any(
        _outgrows(connection, book, [plan.parts[index] for plan in plans], now)
        for index, book in enumerate(page.books.values())
    )


def _outgrows(connection: Connection, book: Book, plans: Sequence[Plan], now: datetime) -> bool:
    """Returns `needs_present_settings` for one zone."""
    zone, running = book.zone, plans[0]
    grown = zone.height > running.height or zone.width > running.width
    if not grown and (zone.slots, zone.direction) == (running.slots, running.direction):
        return False
    rest, plan_ids = Span(now, running.horizon_ends_at), {plan.id for plan in plans}
    short = {
        bid.bid_id for plan_id, bid in guarantees_that_lost(connection, zone.name, now) if plan_id in plan_ids
    }
    return any(
        bid.id in short or (bid.frequency or 0) * running.slots % zone.slots
        for bid in book.contestants
        if bid.kind == "guaranteed"
        and not bid.misfit(zone)
        and bid.timing(zone).spans(rest, horizon_of(running))
    )


class _BidsInHorizon:
    """The current bids, read against their zones' settings as they were when the horizon was planned."""

    def __init__(self, page: Page, running: PagePlan, now: datetime) -> None:
        self.current, self.now = page, now
        self.horizon = horizon_of(running)
        self.page = replace(
            page, books={part.zone: _as_planned(page.books[part.zone], part) for part in running.parts}
        )
        self.page_key = page.key(self.horizon)
        self.by_id = page.bids
        self.unreadable = {bid.id: bid for book in page.books.values() for bid in book.unreadable}
        self._periods: dict[frozenset[int], list[tuple[Span, list[StoredBid]]]] = {}

    def periods(self, winners: Collection[int]) -> list[tuple[Span, list[StoredBid]]]:
        """Returns the horizon's periods as they are now. Paused winners count, except takeovers."""
        left_out = frozenset(
            bid.id
            for bid in self.by_id.values()
            if bid.paused and (bid.id not in winners or bid.deal in self.page.takeovers)
        )
        if left_out not in self._periods:
            bids = [bid for bid in self.by_id.values() if bid.id not in left_out]
            self._periods[left_out] = self.page.periods(bids, self.horizon)
        return self._periods[left_out]

    def entry(self, bid: StoredBid, span: Span) -> Entry:
        """Returns a bid with its current terms. It gets its share, even if the zone's slots have changed."""
        zone, current_zone = self.page.zones[bid.zone], self.current.zones[bid.zone]
        frequency = -(-(bid.frequency or 0) * zone.slots // current_zone.slots)
        scaled = bid if frequency == bid.frequency else bid.model_copy(update={"frequency": frequency})
        misfit = scaled.misfit(zone) and (
            bid.misfit(current_zone) or _too_late(zone.name, "does not fit the zone as it was then")
        )
        return entry_of(self.page, scaled, span, self.horizon, self.now, misfit)


def _as_planned(book: Book, running: Plan) -> Book:
    settings = {key: getattr(running, key) for key in _SETTINGS_AS_PLANNED}
    settings["horizon_cron"] = running.horizon_cron or book.zone.horizon_cron
    return replace(book, zone=book.zone.model_copy(update=settings))


class _Revision:
    """Compares one plan's decisions with the current bids."""

    def __init__(self, connection: Connection, bids: _BidsInHorizon, plan: PagePlan) -> None:
        self._bids, self._plan = bids, plan
        self._span = period_of(plan)
        decisions = [(part.zone, bid) for part in plan.parts for bid in read_decisions(connection, part.id)]
        self._winners = {bid.bid_id: bid for _zone, bid in decisions if bid.won}
        self._losers = {bid.bid_id: bid for _zone, bid in decisions if not bid.won}
        self._won_in = {bid.bid_id: zone for zone, bid in decisions if bid.won}
        self._entries: dict[tuple[int, Span], Entry] = {}
        self._ties_changed = any(part.page_key != bids.page_key for part in plan.parts)
        is_on_a_page = self._ties_changed and bids.page.zone.page
        self._placements: Placements = plan.read_schedule(connection).placements if is_on_a_page else {}

    def problems(self) -> list[PeriodProblem]:
        """Returns a problem for each period that the plan now spans, or none if the plan still holds."""
        problems: list[PeriodProblem] = []
        since, until = max(self._span.starts_at, self._bids.now), self._span.ends_at
        for period, running in self._bids.periods(self._winners):
            if period.ends_at > since and period.starts_at < until:
                starts_at = period.starts_at if problems else self._span.starts_at
                span = Span(starts_at, min(period.ends_at, until))
                problems.append(self._problem(span, running))
        if len(problems) == 1 and not (self._ties_changed or self._differs(problems[0])):
            return []
        among_priced = self._plan.priced and self._span != self._bids.horizon
        priced = among_priced or any(problem.priced for problem in problems)
        return [replace(problem, priced=priced) for problem in problems]

    def _problem(self, span: Span, running: list[StoredBid]) -> PeriodProblem:
        """Returns one period's problem: the winners that stay, and the bids that wait for space.

        A winner is `renewed` if it must give up its slots and compete again.
        """
        obstacles = self._bids.current.obstacles(running)
        renewed = {
            bid.id
            for bid in running
            if bid.id in self._winners and (bid.id in obstacles or self._needs_other_space(bid))
        }
        held = ({bid.id for bid in running} | self._bids.unreadable.keys()) - renewed
        staying = [self._staying(winner, span) for bid_id, winner in self._winners.items() if bid_id in held]
        clashing = self._clashing(staying)
        staying = [entry for entry in staying if entry.decision.bid_id not in clashing]
        entering = [
            bid for bid in running if bid.id not in obstacles and not self._entry(bid, span).decision.reason
        ]
        renewed |= clashing | self._parted(entering, {entry.decision.bid_id for entry in staying})
        staying = [entry for entry in staying if entry.decision.bid_id not in renewed]
        # A paused guarantee gets its new terms too, so that it can be resumed.
        waiting = [
            _set_aside(self._entry(bid, span), obstacles.get(bid.id))
            for bid in running
            if bid.id in renewed or bid.id not in self._winners
        ]
        waiting += [
            bid for bid in unreadable_entries(self._bids.page) if bid.decision.bid_id not in self._winners
        ]
        bids = [entry.decision for entry in waiting]
        seen = {bid.bid_id for bid in bids if self._lost_as_it_is(bid)}
        # A winner that is no longer a guarantee can be made to give way.
        kinds = ((self._winners[one.decision.bid_id].kind, one.decision.kind) for one in staying)
        demoted = ("guaranteed", "standard") in kinds
        space_freed = self._ties_changed or demoted or len(staying) < len(self._winners)
        guarantees = {bid.bid_id for bid in bids if bid.kind == "guaranteed" and not bid.reason}
        displacing = (renewed & guarantees) | (guarantees if space_freed else guarantees - seen)
        return PeriodProblem(
            self._bids.page,
            span,
            staying + waiting,
            has_prices(staying + waiting),
            revises=self._plan,
            earlier_winners=self._winners.values(),
            may_displace=frozenset(displacing),
            reasons_to_wait={
                entry.decision.bid_id: self._reason_to_wait(entry, seen, space_freed) for entry in waiting
            },
            page_key=self._bids.page_key,
        )

    def _clashing(self, staying: list[Entry]) -> set[int]:
        """Returns the winners that must give way because they share a slot with a new rival.

        Of two such winners, the one whose sponsor was edited gives way.
        """
        slots = {bid_id: set(held) for bid_id, held in self._placements.items()}
        contenders = [
            Contender(
                (self._has_new_sponsor(bid), bid.kind != "guaranteed"),
                bid.bid_id,
                one.zone,
                bid.category,
                one.sponsor,
            )
            for one in staying
            if (bid := one.decision).category and one.sponsor and bid.bid_id in slots
        ]
        return giving_way(
            contenders, lambda one, other: not slots[one.bid_id].isdisjoint(slots[other.bid_id])
        )

    def _has_new_sponsor(self, winner: Decision) -> bool:
        bid = self._bids.by_id.get(winner.bid_id)
        return bid is None or name_key(bid.advertiser) != name_key(winner.advertiser)

    def _parted(self, entering: list[StoredBid], staying: set[int]) -> set[int]:
        """Returns the staying lines that would not air together with all other lines of their roadblock."""
        roadblocks = defaultdict(list)
        for bid in entering:
            if deal := self._bids.page.roadblock_of(bid):
                roadblocks[deal].append(bid.id)
        return {
            bid_id
            for lines in roadblocks.values()
            if not staying.issuperset(lines)
            or len({tuple(self._placements.get(one, ())) for one in lines}) > 1
            for bid_id in staying.intersection(lines)
        }

    def _differs(self, problem: PeriodProblem) -> bool:
        bids = [entry.decision for entry in problem.entries]
        same_winners = [bid for bid in bids if bid.won] == list(self._winners.values())
        return not (same_winners and all(bid.won or self._lost_as_it_is(bid) for bid in bids))

    def _lost_as_it_is(self, bid: Decision) -> bool:
        """Whether the plan has turned this bid down already, with the terms that it has now."""
        if not (loser := self._losers.get(bid.bid_id)):
            return False
        if stored := self._bids.by_id.get(bid.bid_id):
            bid = replace(self._entry(stored, self._span).decision, reason=bid.reason)
        return loser == replace(bid, reason=bid.reason or loser.reason)

    def _reason_to_wait(self, entry: Entry, seen: set[int], space_freed: bool) -> str:
        loser = self._losers.get(entry.decision.bid_id)
        if loser and loser.reason.startswith(GIVES_WAY):
            return "It competed again after a takeover, for space that other bids had or got."
        if loser and loser.bid_id in seen:
            # The bids that its old reason blames may be those that have gone.
            return _LOST_EARLIER if space_freed and loser.kind == "standard" else loser.reason
        return _too_late(entry.zone, "does not fit into the unsold space")

    def _needs_other_space(self, bid: StoredBid) -> bool:
        """Returns whether a winner has a new zone, or as a guarantee a new size, share or category."""
        winner = self._winners[bid.id]
        if self._won_in[bid.id] != bid.zone:
            return True
        if "guaranteed" not in (winner.kind, bid.kind):
            return False
        current = self._entry(bid, self._span).decision
        same_size = (winner.height, winner.frequency) == (current.height, current.frequency)
        return not (same_size and name_key(winner.category) == name_key(bid.category))

    def _staying(self, winner: Decision, span: Span) -> Entry:
        """Returns a winner that keeps its slots, with what it earns in this span."""
        if (bid := self._bids.by_id.get(winner.bid_id)) is None:
            return self._prorated(winner, span)
        paying = bid if winner.kind == "guaranteed" else as_won(bid, winner)
        entry = self._entry(bid, span) if paying is bid else self._bids.entry(paying, span)
        terms = {
            name: getattr(entry.decision, name) for name in ("kind", "price", "agreed_price", "price_per")
        }
        return replace(entry, decision=replace(winner, **terms))

    def _prorated(self, winner: Decision, span: Span) -> Entry:
        """Returns a winner whose row cannot be read, with its planned price cut to this span."""
        sponsor = sponsor_key(winner.advertiser, self._bids.unreadable[winner.bid_id].deal, winner.bid_id)
        entry = Entry(self._won_in[winner.bid_id], winner, sponsor=sponsor)
        if winner.price is None:
            return entry
        rate = Fraction(winner.price) / self._span.seconds
        before, after = (to_cents(rate * (instant - self._span.unix[0])) for instant in span.unix)
        earnings = rate * still_to_come(span, self._bids.now).seconds
        return replace(entry, decision=replace(winner, price=after - before), earnings=earnings)

    def _entry(self, bid: StoredBid, span: Span) -> Entry:
        if (bid.id, span) not in self._entries:
            self._entries[bid.id, span] = self._bids.entry(bid, span)
        return self._entries[bid.id, span]


def _set_aside(entry: Entry, reason: str | None) -> Entry:
    return replace(entry, decision=replace(entry.decision, reason=reason)) if reason else entry


def _too_late(zone: str, obstacle: str) -> str:
    """Returns the reason why a standard bid that came during a horizon has to wait."""
    return (
        f"It came after this horizon was planned, and {obstacle}. It competes for the next one. "
        f"To let it compete now: bannerd plan --zone {zone} --replace"
    )
