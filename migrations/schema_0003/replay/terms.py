"""Which terms of a bid were in force when.

An edit that takes something away counts at once. New terms wait for the next horizon or midnight, unless
they can air sooner.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import groupby, pairwise

from bannerd.daemon.book.bid import StoredBid
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import cron
from bannerd.daemon.calendar.days import DAY, DAY_SECONDS, LAST_DAY, start_of_day, wall_midnight
from bannerd.daemon.calendar.spans import Range, Span, intersection, moment_of
from bannerd.daemon.calendar.timing import Timing
from bannerd.db.planning.records import Plan
from bannerd.migrations.schema_0003.replay import earning
from bannerd.migrations.schema_0003.replay.facts import Outcome
from bannerd.migrations.schema_0003.replay.versions import Version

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
        return self.bid.timing(self.zone)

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


def terms_over_time(versions: Sequence[Version], outcomes: Outcomes, since: int = 0) -> list[Terms]:
    """Those of the zone that was asked about, in order and apart. They are exact from `since` on."""
    changes = [next(same) for _terms, same in groupby(versions, lambda version: version.terms)]
    # Reading plans is slow, and only a flight price remembers what it earned over a month before.
    has_flight = any(version.bid and version.bid.price_per == "flight" for version in changes)
    oldest = 0 if has_flight else since - 32 * DAY_SECONDS
    settled = list(_settle(changes, lambda start, end: outcomes(start, end) if end > oldest else ()))
    found: list[Terms] = []
    earning_terms: list[Terms] = []  # In any zone: a bid that is moved keeps what it has earned.
    last: list[Terms] = []
    last_end = 0
    for (start, version), (end, _next) in pairwise([*settled, (FOREVER, changes[-1])]):
        if not version.bid or start >= end:
            continue
        terms = Terms(start, end, version.bid, version.zone)
        if version.bid.price_per == "flight":
            earning_terms = _of_same_sale(earning_terms, terms)
            terms = replace(terms, balance=_flight_balance(earning_terms, terms))
        elif last and last_end == start:
            terms = replace(terms, balance=_unit_balance(last, terms))
        waiting = [later for later in changes if later.edit_id > version.edit_id and later.made_at < end]
        last, last_end = list(_less_what_was_taken_away(terms, waiting)) if version.here else [terms], end
        earning_terms += last
        found += last if version.here else []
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
    if held_space and before and before.bid_terms == version.bid_terms:
        replanned = (on_air(one.plan)[0] for one in running if _has_settings_of(version.zone, one.plan))
        return max(made_at, min(replanned, default=deadline))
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
    running = (before or version).zone
    return int(cron.next_firing(running.horizon_cron, running.tzinfo, made_at).timestamp())


def next_change_of_terms(zone: Zone, moment: datetime) -> datetime:
    """When an edit made at this moment takes its space: the next horizon or midnight, whichever is first."""
    midnight = start_of_day(zone.day_of(moment) + DAY, zone.tzinfo)
    return min(midnight, cron.next_firing(zone.horizon_cron, zone.tzinfo, moment))


def _has_settings_of(zone: Zone, plan: Plan) -> bool:
    """A revised plan keeps the slots and the horizon that it began with, whatever its zone has by then."""
    horizon = zone.horizon_at(moment_of(on_air(plan)[0]))
    settings = zone.slots, zone.interval_seconds, horizon.ends_at
    return settings == (plan.slots, plan.interval_seconds, plan.horizon_ends_at)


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


def _of_same_sale(earlier: list[Terms], terms: Terms) -> list[Terms]:
    """A flight that was over, and is given days after its old ones, is a new sale at the full price."""
    same_from, first_day = 0, terms.bid.first_day or date.min
    for count, (old, following) in enumerate(pairwise([*earlier, terms]), 1):
        if (old.bid.last_day or date.max) < first_day and old.timing.over_at(moment_of(following.start)):
            same_from = count
    return earlier[same_from:]


def _flight_balance(earlier: Sequence[Terms], terms: Terms) -> earning.Balance:
    """What another kind of price earned before the flight's first day is no part of it."""
    begins = terms.timing.flight()[0]
    earned = sum(
        old.earnings_to_the_cent((0 if old.bid.price_per == "flight" else begins, terms.start))
        for old in earlier
    )
    return earning.Balance(moment_of(terms.start), Fraction(earned))


def _unit_balance(parts: Sequence[Terms], terms: Terms) -> earning.Balance | None:
    """New hours or a new time zone leave a running day, week or month at its price.

    `parts` are those of the terms just before.
    """
    old, new, now = parts[0], terms.bid, terms.start
    if new.price_per == "horizon" or not (old.bid.price and new.price):
        return None
    if (old.bid.price_per, old.bid.first_day) != (new.price_per, new.first_day):
        return None
    first, last = unit = earning.unit_at(old.bid, old.zone, now)
    begins, ends = old.timing.start_of(first), old.timing.start_of(last + DAY)
    running = old.timing.flight()[0] <= now < old.timing.flight()[1] and old.timing.ranges(begins, ends)
    carried = old.balance if old.balance and old.balance.since.timestamp() >= begins else None
    retimed = replace(old.timing, last_day=new.last_day) != terms.timing
    if not (running and (retimed or carried) and unit == earning.unit_at(new, terms.zone, now)):
        return None
    before = Terms(begins, old.start, old.bid, old.zone)
    earned = carried.earned if carried else Fraction(before.earnings_to_the_cent((begins, now)))
    earned += sum(Fraction(part.earnings_to_the_cent((begins, now))) for part in parts)
    return earning.Balance(moment_of(now), earned * Fraction(new.price) / Fraction(old.bid.price))


def _less_what_was_taken_away(terms: Terms, waiting: Sequence[Version]) -> Iterator[Terms]:
    """While later versions wait, only the time that they keep is still sold."""
    edges = [terms.start, *(max(terms.start, version.made_at) for version in waiting), terms.end]
    for (start, end), timing in zip(
        pairwise(edges), [terms.timing, *(v.timing for v in waiting)], strict=True
    ):
        kept = [(start, end)] if timing == terms.timing else timing.ranges(start, end) if timing else []
        yield from (replace(terms, start=since, end=until) for since, until in kept if since < until)
