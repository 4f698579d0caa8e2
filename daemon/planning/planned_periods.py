"""From what a search found to a plan that is ready to store, with its figures in the period's own money."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Self

from bannerd.daemon.book import to_cents
from bannerd.daemon.book.book import period_of
from bannerd.daemon.calendar import Span
from bannerd.daemon.planning.problems import Problem
from bannerd.daemon.solving import Solution
from bannerd.db.planning.records import Decision, Origin, Outcome, Placements, Plan, Schedule

_CENT = Decimal("0.01")
_OFFERED = re.compile(r"([Ii]t offers (?:a fair )?)[\d,]+\.\d\d")
_USUAL = re.compile(r"(winners pay )[\d,]+\.\d\d")


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """Who wins a contest. It holds no amounts, so it serves periods of any length."""

    placements: Placements
    rotation: Sequence[int]
    reasons: Mapping[int, str]
    algorithm: str
    optimal: bool
    gap: Fraction
    """How far the bound lies above the value, as a part of what all entrants together are worth."""
    lead: Fraction | None
    """In the same unit, how far the value lies above that of `auto`'s genetic start."""
    seconds: float
    origin: Origin
    failure: str | None = None

    @classmethod
    def of_search(cls, problem: Problem, solution: Solution, origin: Origin) -> Self:
        result, ids = solution.result, {name: bid_id for bid_id, name in problem.names.items()}
        bids, priced = problem.instance.bids, problem.instance.priced
        whole = sum(bid.price or 0 for bid in bids) if priced else _worth(problem.entrants, priced)
        return cls(
            placements={ids[name]: slots for name, slots in solution.placements.items()},
            rotation=solution.rotation,
            reasons={ids[rejection.name]: rejection.reason for rejection in result.rejected},
            algorithm=result.algorithm,
            optimal=result.optimal,
            gap=_part(result.bound - result.value, whole),
            lead=None if result.ga_lsmf_value is None else _part(result.value - result.ga_lsmf_value, whole),
            seconds=result.seconds,
            origin=origin,
            failure=solution.failure,
        )

    @classmethod
    def of_plan(cls, problem: Problem, plan: Plan, schedule: Schedule) -> Self:
        entrants = [bid for bid in schedule.decisions if bid.bid_id in problem.names]
        whole = _worth(entrants, plan.priced)
        return cls(
            placements=schedule.placements,
            rotation=schedule.rotation,
            reasons={bid.bid_id: bid.reason for bid in entrants if not bid.won},
            algorithm=plan.algorithm,
            optimal=plan.optimal,
            gap=_part(plan.bound - plan.value, whole),
            lead=None if plan.ga_lsmf_value is None else _part(plan.value - plan.ga_lsmf_value, whole),
            seconds=0.0,
            origin="reused",
        )


@dataclass(frozen=True)
class PlannedPeriod:
    """A plan that is not stored yet."""

    problem: Problem
    span: Span
    outcome: Outcome
    schedule: Schedule

    @property
    def keeps_the_winners(self) -> bool:
        """Whether it differs from the plan that it revises in its losers alone."""
        plan, winners = self.problem.revises, [bid for bid in self.schedule.decisions if bid.won]
        same_span = plan is not None and period_of(plan) == self.span
        return same_span and _with_edits(winners) == _with_edits(self.problem.earlier_winners)


def planned_period(problem: Problem, verdict: Verdict) -> PlannedPeriod:
    winners = [bid for bid in problem.entrants if bid.bid_id in verdict.placements]
    paying = [bid for bid in winners if bid.price]
    usual_rate = _worth(paying, priced=True) / (sum(map(_area, paying)) or 1)
    decisions = [_decide(bid, problem, verdict, usual_rate) for bid in problem.entrants]
    schedule = Schedule(verdict.rotation, verdict.placements, decisions + problem.set_aside)
    return PlannedPeriod(problem, problem.span, _outcome(problem, verdict, winners), schedule)


def without_needless_cuts(periods: Iterable[PlannedPeriod]) -> list[PlannedPeriod]:
    """Joins the parts of a revised plan that came out alike, as when a new guarantee displaced no one."""
    joined: list[PlannedPeriod] = []
    for period in periods:
        if joined and period.problem.revises and _alike(joined[-1], period):
            joined[-1] = _join(joined[-1], period)
        else:
            joined.append(period)
    return joined


def _decide(bid: Decision, problem: Problem, verdict: Verdict, usual_rate: Decimal) -> Decision:
    if bid.bid_id in verdict.placements:
        return replace(bid, won=True, reason=f"It runs in {bid.frequency:,} of {problem.zone.slots:,} slots.")
    # The solver saw scaled prices, and perhaps those of another period.
    reason = verdict.reasons.get(bid.bid_id) or problem.reasons_to_wait[bid.bid_id]
    reason = _OFFERED.sub(lambda found: f"{found[1]}{bid.price or 0:,.2f}", reason)
    reason = _USUAL.sub(lambda found: f"{found[1]}{usual_rate * _area(bid):,.2f}", reason)
    return replace(bid, won=False, reason=reason)


def _outcome(problem: Problem, verdict: Verdict, winners: list[Decision]) -> Outcome:
    value, whole = _worth(winners, problem.priced), Fraction(_worth(problem.entrants, problem.priced))
    gap, optimal = verdict.gap * whole, verdict.optimal
    if (plan := problem.revises) and plan.priced == problem.priced and plan.bound > plan.value:
        # The solver took the winners as given, so the doubt about their choice carries over.
        part = Fraction(problem.span.seconds, period_of(plan).seconds)
        gap, optimal = gap + Fraction(plan.bound - plan.value) * part, False
    return Outcome(
        algorithm=verdict.algorithm,
        priced=problem.priced,
        value=value,
        bound=value + (max(_CENT, to_cents(gap)) if gap else 0),
        optimal=optimal,
        ga_lsmf_value=None
        if verdict.lead is None
        else max(0 * _CENT, value - to_cents(verdict.lead * whole)),
        fill=sum(map(_area, winners)) / (problem.zone.room * problem.zone.slots),
        seconds=verdict.seconds,
        origin=verdict.origin,
        failure=verdict.failure,
    )


def _alike(earlier: PlannedPeriod, later: PlannedPeriod) -> bool:
    def terms(period: PlannedPeriod) -> object:
        return _with_edits(replace(bid, price=None, reason="") for bid in period.schedule.decisions)

    return earlier.problem.revises == later.problem.revises and terms(earlier) == terms(later)


def _join(earlier: PlannedPeriod, later: PlannedPeriod) -> PlannedPeriod:
    prices = {bid.bid_id: bid.price or 0 for bid in earlier.schedule.decisions}
    decisions = [
        bid if bid.price is None else replace(bid, price=bid.price + prices[bid.bid_id])
        for bid in later.schedule.decisions
    ]
    first, second = earlier.outcome, later.outcome
    if first.priced:
        first = replace(first, value=first.value + second.value, bound=first.bound + second.bound)
    span = Span(earlier.span.starts_at, later.span.ends_at)
    return PlannedPeriod(earlier.problem, span, first, replace(earlier.schedule, decisions=decisions))


def _with_edits(decisions: Iterable[Decision]) -> set[tuple[Decision, int | None]]:
    return {(bid, bid.edit_id) for bid in decisions}


def _worth(bids: Iterable[Decision], priced: bool) -> Decimal:
    """Returns what the bids earn together, or else the area that they fill."""
    if priced:
        return sum((bid.price for bid in bids if bid.price), 0 * _CENT)
    return Decimal(sum(map(_area, bids)))


def _area(bid: Decision) -> int:
    return (bid.height or 0) * (bid.frequency or 0)


def _part(amount: Decimal, whole: Decimal | int) -> Fraction:
    return Fraction(amount) / Fraction(whole) if whole else Fraction(0)
