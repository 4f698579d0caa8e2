"""What edits ask of a horizon that is running.

Guarantees get their present terms at once, and take what they need from standard winners. The other winners
stay as they are, and waiting bids compete for the rest.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime
from fractions import Fraction

from bannerd.daemon.book import Book, StoredBid, bids_by_period, name_key, to_cents
from bannerd.daemon.book.book import as_won, horizon_of, period_of
from bannerd.daemon.calendar import Span
from bannerd.daemon.planning.problems import (
    Entry,
    Problem,
    entry_of,
    has_prices,
    still_to_come,
    unreadable_entries,
)
from bannerd.db import Connection
from bannerd.db.planning.plans import guarantees_that_lost, read_decisions
from bannerd.db.planning.records import Decision, Plan

# Opening hours and the time zone are not among them: they say when a bid runs, which servers heed at once.
_SETTINGS_AS_PLANNED = ("height", "width", "direction", "slots", "interval_seconds")


def revised_problems(
    connection: Connection, book: Book, plans: Sequence[Plan], now: datetime
) -> list[Problem]:
    """Returns problems that together cover those of a running horizon's plans that the book has outdated."""
    bids = _BidsInHorizon(book, plans[0], now)
    revisions = (_Revision(bids, plan, read_decisions(connection, plan.id)) for plan in plans)
    return [problem for revision in revisions for problem in revision.problems()]


def needs_present_settings(connection: Connection, book: Book, plans: Sequence[Plan], now: datetime) -> bool:
    """Returns whether a guarantee can get its exact share only from a plan with the zone's new settings."""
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
    """The current bids, read against the zone's settings as they were when the horizon was planned."""

    def __init__(self, book: Book, running: Plan, now: datetime) -> None:
        self._current_zone, self.now = book.zone, now
        self.horizon = horizon_of(running)
        as_planned = {key: getattr(running, key) for key in _SETTINGS_AS_PLANNED}
        as_planned["horizon_cron"] = running.horizon_cron or book.zone.horizon_cron
        self.zone = book.zone.model_copy(update=as_planned)
        self.book = replace(book, zone=self.zone)
        self.by_id = {bid.id: bid for bid in book.bids if bid.kind != "house"}
        self.unreadable = {bid.id for bid in book.unreadable}
        self._periods: dict[frozenset[int], list[tuple[Span, list[StoredBid]]]] = {}

    def periods(self, paused_too: Collection[int]) -> list[tuple[Span, list[StoredBid]]]:
        """Returns the horizon's periods as they are now. A paused winner counts, since it keeps its slots."""
        left_out = frozenset(bid.id for bid in self.by_id.values() if bid.paused and bid.id not in paused_too)
        if left_out not in self._periods:
            bids = [bid for bid in self.by_id.values() if bid.id not in left_out]
            self._periods[left_out] = bids_by_period(self.zone, bids, self.horizon)
        return self._periods[left_out]

    def entry(self, bid: StoredBid, span: Span) -> Entry:
        """Returns a bid with its current terms. It gets its share, even if the zone's slots have changed."""
        frequency = -(-(bid.frequency or 0) * self.zone.slots // self._current_zone.slots)
        scaled = bid if frequency == bid.frequency else bid.model_copy(update={"frequency": frequency})
        misfit = scaled.misfit(self.zone) and (
            bid.misfit(self._current_zone)
            or _too_late(self.zone.name, "does not fit the zone as it was then")
        )
        return entry_of(self.book, scaled, span, self.horizon, self.now, misfit)


class _Revision:
    """Compares one plan's decisions with the current bids."""

    def __init__(self, bids: _BidsInHorizon, plan: Plan, decisions: list[Decision]) -> None:
        self._bids, self._plan = bids, plan
        self._span = period_of(plan)
        self._winners = {bid.bid_id: bid for bid in decisions if bid.won}
        self._losers = {bid.bid_id: bid for bid in decisions if not bid.won}
        self._entries: dict[tuple[int, Span], Entry] = {}

    def problems(self) -> list[Problem]:
        """Returns the periods into which the plan now falls, or none if it stands as it is."""
        problems: list[Problem] = []
        since, until = max(self._span.starts_at, self._bids.now), self._span.ends_at
        for period, running in self._bids.periods(paused_too=self._winners):
            if period.ends_at > since and period.starts_at < until:
                starts_at = period.starts_at if problems else self._span.starts_at
                span = Span(starts_at, min(period.ends_at, until))
                problems.append(self._problem(span, running))
        if len(problems) == 1 and not self._differs(problems[0]):
            return []
        among_priced = self._plan.priced and self._span != self._bids.horizon
        priced = among_priced or any(problem.priced for problem in problems)
        return [replace(problem, priced=priced) for problem in problems]

    def _problem(self, span: Span, running: list[StoredBid]) -> Problem:
        renewed = {bid.id for bid in running if self._needs_other_space(bid)}
        held = ({bid.id for bid in running} | self._bids.unreadable) - renewed
        staying = [self._staying(winner, span) for bid_id, winner in self._winners.items() if bid_id in held]
        # A paused guarantee gets its new terms too, so that it can be resumed.
        waiting = [
            self._entry(bid, span) for bid in running if bid.id in renewed or bid.id not in self._winners
        ]
        waiting += [
            bid for bid in unreadable_entries(self._bids.book) if bid.decision.bid_id not in self._winners
        ]
        bids = [entry.decision for entry in waiting]
        seen = {bid.bid_id for bid in bids if self._lost_as_it_is(bid)}
        space_freed = len(staying) < len(self._winners)
        guarantees = {bid.bid_id for bid in bids if bid.kind == "guaranteed" and not bid.reason}
        displacing = renewed | (guarantees if space_freed else guarantees - seen)
        return Problem(
            self._bids.zone,
            span,
            staying + waiting,
            has_prices(staying + waiting),
            revises=self._plan,
            earlier_winners=self._winners.values(),
            may_displace=frozenset(displacing),
            reasons_to_wait={bid.bid_id: self._reason_to_wait(bid, bid.bid_id in seen) for bid in bids},
        )

    def _differs(self, problem: Problem) -> bool:
        bids = [entry.decision for entry in problem.entries]
        same_winners = [bid for bid in bids if bid.won] == list(self._winners.values())
        return not (same_winners and all(bid.won or self._lost_as_it_is(bid) for bid in bids))

    def _lost_as_it_is(self, bid: Decision) -> bool:
        """Whether the plan has turned this bid down already, with the terms that it has now."""
        if not (loser := self._losers.get(bid.bid_id)):
            return False
        if stored := self._bids.by_id.get(bid.bid_id):
            bid = self._entry(stored, self._span).decision
        return loser == replace(bid, reason=bid.reason or loser.reason)

    def _reason_to_wait(self, bid: Decision, seen: bool) -> str:
        if seen:
            return self._losers[bid.bid_id].reason
        return _too_late(self._plan.zone, "does not fit into the unsold space")

    def _needs_other_space(self, bid: StoredBid) -> bool:
        """Returns whether a winner that is or was a guarantee has a new size, share or category."""
        winner = self._winners.get(bid.id)
        if not winner or "guaranteed" not in (winner.kind, bid.kind):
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
        if winner.price is None:
            return Entry(winner)
        rate = Fraction(winner.price) / self._span.seconds
        before, after = (to_cents(rate * (moment - self._span.unix[0])) for moment in span.unix)
        return Entry(
            replace(winner, price=after - before), rate * still_to_come(span, self._bids.now).seconds
        )

    def _entry(self, bid: StoredBid, span: Span) -> Entry:
        if (bid.id, span) not in self._entries:
            self._entries[bid.id, span] = self._bids.entry(bid, span)
        return self._entries[bid.id, span]


def _too_late(zone: str, obstacle: str) -> str:
    """Returns the reason why a standard bid that came during a horizon has to wait."""
    return (
        f"It came after this horizon was planned, and {obstacle}. It competes for the next one. "
        f"To let it compete now: bannerd plan --zone {zone} --replace"
    )
