"""What was promised: to a guarantee all the time that it was sold for, to any bid the periods it won."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from bannerd.daemon.calendar.days import DAY_SECONDS
from bannerd.daemon.calendar.spans import Range, difference, intersection, union
from bannerd.migrations.schema_0003.replay.facts import Outcome
from bannerd.migrations.schema_0003.replay.terms import FOREVER, Terms, on_air
from bannerd.migrations.schema_0003.replay.versions import Version

_PLANNING_SECONDS = 60


class Share(NamedTuple):
    frequency: int
    slots: int
    interval_seconds: int

    def intervals(self, seconds: int) -> Fraction:
        return Fraction(seconds * self.frequency, self.slots * self.interval_seconds)


class Promise(NamedTuple):
    """A share of the time in which the terms hold."""

    terms: Terms
    share: Share


@dataclass
class Wins:
    """The periods that one bid won. A plan that was made late `answers` for more time than it `aired`."""

    answers: defaultdict[Share, list[Range]] = field(default_factory=lambda: defaultdict(list))
    aired: list[Range] = field(default_factory=list)


def time_answered_for(outcomes: Iterable[Outcome]) -> Iterator[tuple[Outcome, Range]]:
    """Each plan answers for its period, less the time before the zone's first plan or under another one."""
    # A zone that took a deleted one's name has both histories, which ran side by side.
    answered_until: defaultdict[datetime, int] = defaultdict(int)
    for outcome in sorted(outcomes, key=lambda outcome: (on_air(outcome.plan)[1], outcome.plan.id)):
        plan, until = outcome.plan, on_air(outcome.plan)[1]
        first = plan.first_planned_at
        since = max(int(max(plan.starts_at, first).timestamp()), answered_until[first])
        if since < until:
            yield outcome, (since, until)
            answered_until[first] = until


def wins_by_bid(answering: Iterable[tuple[Outcome, Range]]) -> defaultdict[int, Wins]:
    wins: defaultdict[int, Wins] = defaultdict(Wins)
    for outcome, answers_for in answering:
        plan, aired = outcome.plan, on_air(outcome.plan)
        for bid_id, decision in outcome.decisions.items():
            if decision.won and decision.frequency:
                wins[bid_id].answers[Share(decision.frequency, plan.slots, plan.interval_seconds)].append(
                    answers_for
                )
                wins[bid_id].aired.append(aired)
    return wins


def promises(
    versions: Sequence[Version], history: Sequence[Terms], wins: Wins, within: Range
) -> list[Promise]:
    found = []
    for terms in history:
        bid, zone, in_force = terms.bid, terms.zone, intersection([within], [(terms.start, terms.end)])
        if bid.kind == "guaranteed":
            shares = {Share(min(bid.frequency or 0, zone.slots), zone.slots, zone.interval_seconds): in_force}
        else:
            shares = {share: intersection(union(won), in_force) for share, won in wins.answers.items()}
        found += [Promise(_during(terms, one), share) for share, ranges in shares.items() for one in ranges]
    return found + list(_won_while_terms_waited(versions, history, wins, within))


def lifetimes(versions: Sequence[Version]) -> Iterator[tuple[Version, Range]]:
    return zip(versions, pairwise([*(version.made_at for version in versions), FOREVER]), strict=True)


def may_run(versions: Sequence[Version], within: Range) -> bool:
    """Whether any version's flight, with its last night, reaches into this time."""
    return any(
        version.timing and within[0] < min(until, version.timing.flight()[1] + 2 * DAY_SECONDS)
        for version, (_since, until) in lifetimes(versions)
    )


def off_air(versions: Sequence[Version]) -> list[Range]:
    """The time in which the bid or its zone was paused, or its row could not be read."""
    paused = (
        span
        for version, span in lifetimes(versions)
        if version.zone.paused or (version.bid and version.bid.paused)
    )
    return union(paused)


def being_planned(versions: Sequence[Version], wins: Wins) -> list[Range]:
    """The moments between an edit and the plan that answered it promptly, in which nothing could air yet."""
    starts = [start for start, _end in union(wins.aired)]
    waits = union(
        (version.made_at, start)
        for version in versions
        for start in starts
        if 0 < start - version.made_at <= _PLANNING_SECONDS + version.zone.solve_seconds
    )
    # Time on air was not spent waiting, and a pause is owed however soon it ends.
    return difference(waits, union([*wins.aired, *off_air(versions)]))


def _won_while_terms_waited(
    versions: Sequence[Version], history: Sequence[Terms], wins: Wins, within: Range
) -> Iterator[Promise]:
    """New terms may win some periods before they count for all. A flight price is earned from then only."""
    for version, lifetime in lifetimes(versions) if wins.aired else ():
        if not (version.bid and version.timing):
            continue
        settled = [(t.start, t.end) for t in history if t.timing == version.timing]
        waiting = intersection(difference(intersection([within], [lifetime]), settled), union(wins.aired))
        for terms in history:
            covered = (terms.timing.ranges(*one) for one in intersection(waiting, [(terms.start, terms.end)]))
            waiting = difference(waiting, union(one for ranges in covered for one in ranges))
        bid = (
            version.bid.model_copy(update={"price": None})
            if version.bid.price_per == "flight"
            else version.bid
        )
        for share, won in wins.answers.items():
            for one in intersection(union(won), waiting):
                yield Promise(Terms(*one, bid, version.zone), share)


def _during(terms: Terms, stretch: Range) -> Terms:
    return replace(terms, start=stretch[0], end=stretch[1])
