"""Which terms of a bid were in force when.

An edit that takes something away counts at once. New terms wait for the next horizon or midnight, unless
they can air sooner.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import groupby, pairwise

from bannerd.daemon.book import earning
from bannerd.daemon.book.bid import StoredBid
from bannerd.daemon.book.versions import Version
from bannerd.daemon.book.when import cron
from bannerd.daemon.book.when.days import DAY_SECONDS, LAST_DAY, wall_midnight
from bannerd.daemon.book.when.periods import next_change_of_terms
from bannerd.daemon.book.when.spans import Range, Span, intersection, moment_of
from bannerd.daemon.book.when.timing import Timing
from bannerd.daemon.book.zone import Zone
from bannerd.db.outcomes import Outcome
from bannerd.db.records import Plan

FOREVER = wall_midnight(LAST_DAY)

Outcomes = Callable[[int, int], Sequence[Outcome]]
"""Gives the plans that overlap the time between two Unix seconds, and maybe more."""


@dataclass(frozen=True)
class Terms:
    """What was sold from `start` until `end`, in Unix seconds, wherever the bid's timing holds."""

    start: int
    end: int
    bid: StoredBid
    zone: Zone
    balance: earning.Balance | None = None

    @property
    def timing(self) -> Timing:
        return Timing.of(self.bid, self.zone)

    def earnings(self, within: Range, horizon: Span | None = None) -> Fraction:
        span = self._part(within)
        return earning.earnings(self.bid, self.zone, span, horizon, self.balance) if span else Fraction(0)

    def earnings_to_the_cent(self, within: Range, horizon: Span | None = None) -> Decimal:
        span = self._part(within)
        cents = span and earning.earnings_to_the_cent(self.bid, self.zone, span, horizon, self.balance)
        return cents or Decimal("0.00")

    def _part(self, within: Range) -> Span | None:
        start, end = max(self.start, within[0]), min(self.end, within[1])
        return Span.of_unix(start, end) if start < end else None


def terms_over_time(versions: Sequence[Version], outcomes: Outcomes) -> list[Terms]:
    """Those of the zone that was asked about, in order and apart."""
    changes = [next(same) for _terms, same in groupby(versions, lambda version: version.terms)]
    settled = list(_settle(changes, outcomes))
    found: list[Terms] = []
    earning_terms: list[Terms] = []  # In any zone: a bid that is moved keeps what it has earned.
    for (start, version), (end, _next) in pairwise([*settled, (FOREVER, changes[-1])]):
        if not version.bid or start >= end:
            continue
        terms = Terms(start, end, version.bid, version.zone)
        if version.bid.price_per == "flight":
            if earning_terms and _is_sold_anew(earning_terms[-1], terms):
                earning_terms = []
            earned = sum((earlier.earnings((0, start)) for earlier in earning_terms), Fraction(0))
            terms = replace(terms, balance=earning.Balance(moment_of(start), earned))
        waiting = [later for later in changes if later.edit_id > version.edit_id and later.made_at < end]
        kept = list(_less_what_was_taken_away(terms, waiting)) if version.here else [terms]
        earning_terms += kept
        found += kept if version.here else []
    return found


def on_air(plan: Plan) -> Range:
    """From when the plan was made or began, until it ended or was superseded. It may be empty."""
    return Span(
        max(plan.starts_at, plan.planned_at), min(plan.ends_at, plan.superseded_at or plan.ends_at)
    ).unix


def _settle(changes: Sequence[Version], outcomes: Outcomes) -> Iterator[tuple[int, Version]]:
    """Each version with the second from which it counts. One that is replaced while it waits never does."""
    in_force: Version | None = None
    latest_start = FOREVER
    for version, following in zip(changes, [*changes[1:], None], strict=True):
        start = min(_counts_from(version, in_force, outcomes), max(latest_start, version.made_at))
        if following and following.made_at < start:
            latest_start = start
        else:
            in_force, latest_start = version, FOREVER
            yield start, version


def _counts_from(version: Version, before: Version | None, outcomes: Outcomes) -> int:
    if not (version.bid and version.timing) or version.migrated:
        return version.made_at
    made_at, deadline = version.made_at, _deadline(version, before)
    held_space = bool(before and before.timing and before.timing.ranges(made_at, deadline))
    if not held_space and (version.bid.kind != "guaranteed" or not version.timing.ranges(made_at, deadline)):
        return made_at
    last_moment = version.timing.flight()[1] + DAY_SECONDS
    if held_space and version.bid.price_per == "flight" and not version.timing.ranges(deadline, last_moment):
        return made_at  # The rest of its price could not be earned later.
    waiting = [(made_at, deadline)]
    running = [one for one in outcomes(made_at, deadline) if intersection(waiting, [on_air(one.plan)])]
    if not running or made_at < running[0].plan.first_planned_at.timestamp() + version.zone.setup_seconds:
        return made_at
    won, lost = _answers(version, version.bid, running)
    if not held_space and not lost and (won or _has_room(version, version.bid, running)):
        return made_at
    return min(deadline, max(made_at, min(won, default=deadline), *lost))


def _deadline(version: Version, before: Version | None) -> int:
    """Only a guarantee takes space at midnight. All else waits for the next horizon."""
    zone, made_at = version.zone, moment_of(version.made_at)
    guaranteed = any(one and one.bid and one.bid.kind == "guaranteed" for one in (version, before))
    if guaranteed and not (before and before.bid_terms == version.bid_terms):
        return int(next_change_of_terms(zone, made_at).timestamp())
    return int(cron.next_firing(zone.horizon_cron, zone.tzinfo, made_at).timestamp())


def _answers(version: Version, bid: StoredBid, running: Sequence[Outcome]) -> tuple[list[int], list[int]]:
    """Of the plans that saw this version: when those begin that it won, and when those end that it lost."""
    won, lost = [], []
    for outcome in running:
        decision = outcome.decisions.get(bid.id)
        if decision and (decision.edit_id or 0) >= version.edit_id:
            if decision.won:
                won.append(on_air(outcome.plan)[0])
            else:
                lost.append(on_air(outcome.plan)[1])
    return won, lost


def _has_room(version: Version, bid: StoredBid, running: Sequence[Outcome]) -> bool:
    """Whether it would have aired at once had a planner seen it, judged by area."""
    area = bid.size(version.zone) * (bid.frequency or 0) / (version.zone.room * version.zone.slots)
    return all(outcome.plan.fill + area <= 1 + 1e-9 for outcome in running)


def _is_sold_anew(earlier: Terms, terms: Terms) -> bool:
    """A flight that is over, and is given days after its old ones, earns its price again."""
    old_end, new_start = earlier.bid.last_day, terms.bid.first_day
    over = earlier.timing.over_at(moment_of(terms.start))
    return bool(over and old_end and new_start and old_end < new_start)


def _less_what_was_taken_away(terms: Terms, waiting: Sequence[Version]) -> Iterator[Terms]:
    """While later versions wait, only the time that they keep is still sold."""
    edges = [terms.start, *(max(terms.start, version.made_at) for version in waiting), terms.end]
    for (start, end), timing in zip(
        pairwise(edges), [terms.timing, *(v.timing for v in waiting)], strict=True
    ):
        kept = [(start, end)] if timing == terms.timing else timing.ranges(start, end) if timing else []
        yield from (replace(terms, start=since, end=until) for since, until in kept if since < until)
