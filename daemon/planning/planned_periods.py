"""Turns what a search found into plans that are ready to store, with each period's own amounts of money."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Self

from bannerd.daemon.book import Zone, period_of, to_cents
from bannerd.daemon.planning.problems import PeriodProblem
from bannerd.daemon.solving import Solution
from bannerd.db.planning.records import Decision, Origin, Outcome, Placements, Plan, Schedule
from bannerd.solver.page import PageRejection

_CENT = Decimal("0.01")
_OFFERED = re.compile(r"([Ii]t offers (?:a fair )?)[\d,]+\.\d\d")
_ID_AFTER_A_NAME = re.compile(r'(?: \(id \d+\))+(?=")')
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
    rivals: Mapping[int, str] = field(default_factory=dict)
    """For each loser that a rival on its page keeps out, a sentence that names the rival and its zone."""

    @classmethod
    def of_search(cls, problem: PeriodProblem, solution: Solution, origin: Origin) -> Self:
        result = solution.result
        ids = {name: bid_id for bid_id, name in problem.names.items()}
        bids, priced = problem.instance.bids, problem.instance.priced
        whole = sum(bid.price or 0 for bid in bids) if priced else _worth(problem.entrants, priced)
        return cls(
            placements={ids[name]: slots for name, slots in solution.placements.items()},
            rotation=solution.rotation,
            reasons={ids[one.name]: _plain(problem, one.reason) for one in result.rejected},
            rivals={
                ids[one.name]: _plain(problem, one.in_the_way)
                for one in result.rejected
                if isinstance(one, PageRejection) and one.rival
            },
            algorithm=result.algorithm,
            optimal=result.optimal,
            gap=_part(result.bound - result.value, whole),
            lead=None if result.ga_lsmf_value is None else _part(result.value - result.ga_lsmf_value, whole),
            seconds=result.seconds,
            origin=origin,
            failure=solution.failure,
        )

    @classmethod
    def of_plan(cls, problem: PeriodProblem, plan: Plan, schedule: Schedule) -> Self:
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
class ZonePlan:
    """One zone's part of a planned period."""

    zone: Zone
    outcome: Outcome
    schedule: Schedule


@dataclass(frozen=True)
class PlannedPeriod:
    """A period's plans, one for each zone, which are not stored yet."""

    problem: PeriodProblem
    verdict: Verdict
    parts: list[ZonePlan]

    @property
    def keeps_the_winners(self) -> bool:
        """Whether only the losers differ from the plan that this period revises."""
        plan = self.problem.revises
        winners = [bid for part in self.parts for bid in part.schedule.decisions if bid.won]
        same_span = plan is not None and period_of(plan) == self.problem.span
        # A winner may have had to move although its terms are the same, as when it has a new rival.
        stayed = {bid.bid_id for bid in self.problem.entrants if bid.won} == self.verdict.placements.keys()
        return same_span and stayed and _with_edits(winners) == _with_edits(self.problem.earlier_winners)


def planned_period(problem: PeriodProblem, verdict: Verdict) -> PlannedPeriod:
    return PlannedPeriod(
        problem, verdict, [_zone_plan(problem, verdict, zone) for zone in problem.page.zones.values()]
    )


def _zone_plan(problem: PeriodProblem, verdict: Verdict, zone: Zone) -> ZonePlan:
    entrants, set_aside = (
        [bid for bid in bids if problem.zones_by_id[bid.bid_id] == zone.name]
        for bids in (problem.entrants, problem.set_aside)
    )
    winners = [bid for bid in entrants if bid.bid_id in verdict.placements]
    paying = [bid for bid in winners if bid.price]
    usual_rate = _worth(paying, priced=True) / (sum(map(_area, paying)) or 1)
    decisions = [_decide(bid, problem, verdict, usual_rate) for bid in entrants]
    placements = {bid.bid_id: verdict.placements[bid.bid_id] for bid in winners}
    outcome = _outcome(problem, verdict, zone, entrants, winners)
    return ZonePlan(zone, outcome, Schedule(verdict.rotation, placements, decisions + set_aside))


def _plain(problem: PeriodProblem, sentence: str) -> str:
    """Returns the solver's sentence without the ids that tell apart bids of one name in several zones."""
    return _ID_AFTER_A_NAME.sub("", sentence) if problem.is_joint else sentence


def _decide(bid: Decision, problem: PeriodProblem, verdict: Verdict, usual_rate: Decimal) -> Decision:
    if bid.bid_id in verdict.placements:
        return replace(bid, won=True, reason=f"It runs in {bid.frequency:,} of {problem.zone.slots:,} slots.")
    # The solver saw scaled prices, and perhaps those of another period.
    reason = verdict.reasons.get(bid.bid_id) or problem.reasons_to_wait[bid.bid_id]
    if (rival := verdict.rivals.get(bid.bid_id, "")) not in reason:
        reason = f"{reason.partition(' The rival ')[0]} {rival}"
    reason = _OFFERED.sub(lambda found: f"{found[1]}{bid.price or 0:,.2f}", reason)
    reason = _USUAL.sub(lambda found: f"{found[1]}{usual_rate * _area(bid):,.2f}", reason)
    return replace(bid, won=False, reason=reason)


def _outcome(
    problem: PeriodProblem, verdict: Verdict, zone: Zone, entrants: list[Decision], winners: list[Decision]
) -> Outcome:
    """Returns one zone's figures. A page's gap is divided among its zones by their entrants' worth."""
    value, whole = _worth(winners, problem.priced), Fraction(_worth(entrants, problem.priced))
    gap, optimal = verdict.gap * whole, verdict.optimal
    revised = problem.revises.parts if problem.revises else ()
    plan = next((part for part in revised if part.zone == zone.name), None)
    if plan and plan.priced == problem.priced and plan.bound > plan.value:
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
        fill=sum(map(_area, winners)) / (zone.room * zone.slots),
        seconds=verdict.seconds,
        origin=verdict.origin,
        failure=verdict.failure,
    )


def _with_edits(decisions: Iterable[Decision]) -> set[tuple[Decision, int | None]]:
    return {(bid, bid.edit_id) for bid in decisions}


def _worth(bids: Iterable[Decision], priced: bool) -> Decimal:
    """Returns what the bids earn together, or without prices, the area that they fill."""
    if priced:
        return sum((bid.price for bid in bids if bid.price), 0 * _CENT)
    return Decimal(sum(map(_area, bids)))


def _area(bid: Decision) -> int:
    return (bid.height or 0) * (bid.frequency or 0)


def _part(amount: Decimal, whole: Decimal | int) -> Fraction:
    return Fraction(amount) / Fraction(whole) if whole else Fraction(0)
