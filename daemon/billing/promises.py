"""The claims of each bid: the share that it was promised, and how much of that had a place on air.

A guarantee is promised its share of all the time that it was sold for. A standard bid is promised the periods
that it won. `settling.py` cuts the claims into days, and `credits.py` credits what they missed.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from bannerd.daemon.airing import playing_at
from bannerd.daemon.book import Balances, Terms, as_won, has_size_won
from bannerd.daemon.calendar import Range, Span, difference, moment_of, union
from bannerd.db.history.identities import names_of, shared_names
from bannerd.db.planning.outcomes import WonPlan, read_won_plans
from bannerd.db.planning.plans import last_planned_day
from bannerd.db.planning.records import Plan

_NONE, _ALL = Fraction(0), Fraction(1)


class Claim(NamedTuple):
    """A share that was promised wherever the terms hold: `frequency` intervals in `cycle_seconds`."""

    terms: Terms
    frequency: int
    cycle_seconds: int
    given: Fraction
    """The part of the share that had a place on air."""
    waiting: bool
    """Whether the bid lacks its full place because no plan has given it one. False while it is paused."""


class _Timeline(NamedTuple):
    """Which plan held at which time. The times are in order and do not overlap."""

    times: list[Range]
    plans: list[WonPlan]

    @classmethod
    def of(cls, entries: Sequence[tuple[Range, WonPlan]]) -> "_Timeline":
        """Returns the timeline of these plans. Where two overlap, the later plan holds from its start."""
        ordered = sorted((one for one in entries if one[0][0] < one[0][1]), key=lambda one: one[0][0])
        ends = [*(following[0] for following, _plan in ordered[1:]), None]
        times = [
            (start, min(end, cut or end)) for ((start, end), _plan), cut in zip(ordered, ends, strict=False)
        ]
        return cls(times, [plan for _time, plan in ordered])

    def at(self, second: int) -> WonPlan | None:
        index = bisect_right(self.times, second, key=lambda time: time[0]) - 1
        return self.plans[index] if index >= 0 and second < self.times[index][1] else None


class _Repeated(NamedTuple):
    """A plan of the last planned day, with its times in Unix seconds as `playing_at` takes them."""

    starts_at: int
    ends_at: int
    horizon_starts_at: int
    timezone: str
    won: WonPlan


class Claims:
    """The claims of a zone's bids within some time, from their terms and the zone's plans.

    It keeps two timelines. `_in_force` says which plan's winners count as having won, and so what a standard
    bid was promised. `_on_air` says which plan the servers played, and so what any bid was given.
    """

    def __init__(self, balances: Balances, within: Range, now: int) -> None:
        self._balances, self._within, self._now = balances, within, now
        self._connection, self._zone = balances.history.connection, balances.history.identity
        plans = self._own_plans()
        planned = [(_on_air(one.plan), one) for one in plans]
        self._in_force = _Timeline.of(_in_force(plans))
        self._on_air = _Timeline.of(planned + list(self._repeats(union(time for time, _plan in planned))))
        timelines = (self._in_force, self._on_air)
        self._edges = sorted({edge for timeline in timelines for time in timeline.times for edge in time})
        self._winners = {bid_id for one in plans for bid_id in one.winners}

    def of(self, bid_id: int) -> list[Claim]:
        """Returns the bid's claims in order. Consecutive claims that are equal are joined."""
        claims: list[Claim] = []
        for terms in self._balances.terms(bid_id):
            start, end = max(terms.start, self._within[0]), min(terms.end, self._within[1])
            if start < end and (terms.bid.kind == "guaranteed" or bid_id in self._winners):
                inner = self._edges[bisect_right(self._edges, start) : bisect_right(self._edges, end - 1)]
                claims += _joined(
                    [(time, self._claim(terms, time[0])) for time in pairwise([start, *inner, end])]
                )
        return claims

    def _claim(self, terms: Terms, second: int) -> Claim | None:
        """Returns the claim that holds at this second, or None if the bid was promised nothing then."""
        bid, zone, in_force = terms.bid, terms.zone, self._in_force.at(second)
        plan = in_force and in_force.plan
        winner = in_force and in_force.winners.get(bid.id)
        if bid.views_goal:  # It is promised views and no time. A price per thousand earns none by time.
            return None if bid.price_per == "thousand" else Claim(terms, 0, 1, _ALL, waiting=False)
        if bid.kind == "guaranteed":
            frequency, slots = min(bid.frequency or 0, zone.slots), zone.slots
        elif bid.kind == "standard" and plan and winner and winner.frequency:
            frequency, slots = winner.frequency, plan.slots
            if (won := as_won(bid, winner)) is not bid:
                terms = replace(terms, bid=won)
        else:
            return None
        # A zone's new interval and horizon count from the next horizon.
        begun = plan if plan and plan.horizon_starts_at.timestamp() <= self._now else None
        if begun and bid.price_per == "horizon" and begun.horizon_cron not in (None, zone.horizon_cron):
            terms = replace(terms, zone=zone.model_copy(update={"horizon_cron": begun.horizon_cron}))
        paused = bid.paused or zone.paused
        given = _NONE if paused else self._given(terms, second, frequency, slots)
        return Claim(
            terms, frequency, slots * (plan or zone).interval_seconds, given, given < 1 and not paused
        )

    def _given(self, terms: Terms, second: int, frequency: int, slots: int) -> Fraction:
        """Returns the part of the share `frequency / slots` that the plan on air gave the bid."""
        on_air = self._on_air.at(second)
        winner = on_air and on_air.winners.get(terms.bid.id)
        if not (on_air and winner and has_size_won(terms.bid, winner, on_air.plan)):
            return _NONE
        held, wanted = (winner.frequency or 0) * slots, frequency * on_air.plan.slots
        return _ALL if held >= wanted else Fraction(held, wanted)

    def _own_plans(self) -> list[WonPlan]:
        """Returns the zone's plans, without those of another zone that has had the same name.

        A plan from an earlier release has no `zone_id`, so its name and its winners must tell.
        """
        zone, bids = self._zone, self._balances.history.bid_steps
        plans = read_won_plans(
            self._connection, names_of(self._connection, zone.id), *map(moment_of, self._within)
        )
        shared = shared_names(self._connection, zone.id) if plans else ()

        def is_own(one: WonPlan) -> bool:
            if one.zone_id is not None:
                return one.zone_id == zone.id
            if one.plan.superseded_at is None:
                return one.plan.zone == zone.name and not zone.deleted
            return one.plan.zone not in shared or not bids.keys().isdisjoint(one.winners)

        return list(filter(is_own, plans))

    def _repeats(self, planned: list[Range]) -> Iterator[tuple[Range, WonPlan]]:
        """Yields what servers played in the past times that had no plan. They repeat the last planned day."""
        past = union([(self._within[0], min(self._within[1], self._now))])
        for start, end in difference(past, planned) if not self._zone.deleted else ():
            last_day = self._last_planned_day(moment_of(start))
            has_hours = len(last_day) > 1 and self._has_hours()
            while last_day and start < end:
                playing = playing_at(last_day, start, has_hours)
                until = min(end, playing.ends_at or end)
                if playing.plan:
                    yield (start, until), playing.plan.won
                start = until

    def _last_planned_day(self, before: datetime) -> list[_Repeated]:
        if not (plans := last_planned_day(self._connection, self._zone.name, before)):
            return []
        found = read_won_plans(self._connection, [self._zone.name], plans[0].starts_at, plans[-1].ends_at)
        by_id = {one.plan.id: one for one in found}
        return [
            _Repeated(
                *Span(plan.starts_at, plan.ends_at).unix,
                int(plan.horizon_starts_at.timestamp()),
                plan.timezone,
                by_id[plan.id],
            )
            for plan in plans
        ]

    def _has_hours(self) -> bool:
        sold = (
            terms for bid_id in self._balances.history.bid_steps for terms in self._balances.terms(bid_id)
        )
        return any(terms.bid.kind != "house" and not terms.timing.round_the_clock for terms in sold)


def _on_air(plan: Plan) -> Range:
    """Returns the time from when the plan was made or began, until it ended or was superseded."""
    return Span(
        max(plan.starts_at, plan.planned_at), min(plan.ends_at, plan.superseded_at or plan.ends_at)
    ).unix


def _in_force(plans: Sequence[WonPlan]) -> list[tuple[Range, WonPlan]]:
    """Returns the time for which each plan's winners count as having won.

    That is the plan's whole period, even if the plan was made late. Left out are the time before the zone's
    first plan, and the time that an earlier version of the plan covered.
    """
    covered_until: defaultdict[datetime, int] = defaultdict(int)
    found = []
    for one in sorted(plans, key=lambda one: (_on_air(one.plan)[1], one.plan.id)):
        first, until = one.plan.first_planned_at, _on_air(one.plan)[1]
        since = max(int(max(one.plan.starts_at, first).timestamp()), covered_until[first])
        if since < until:
            found.append(((since, until), one))
            covered_until[first] = until
    return found


def _joined(parts: list[tuple[Range, Claim | None]]) -> list[Claim]:
    """Returns the claims with their terms cut to their times. Equal neighbours become one claim."""
    joined: list[tuple[Range, Claim | None]] = []
    for (start, end), claim in parts:
        if joined and joined[-1][1] == claim:
            start = joined.pop()[0][0]
        joined.append(((start, end), claim))
    return [
        claim._replace(terms=replace(claim.terms, start=start, end=end))
        for (start, end), claim in joined
        if claim
    ]
