"""Checks of the statement, against earnings that are added up here from the seller's record."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from soaking.model import CYCLE, STEP

SLACK_PLAYS = 4  # Cycles are left unfinished, and an edit takes some seconds to reach the air.
SCREEN_LAG_SECONDS = 60  # A screen's log may be this far behind before anything is credited.


class Piece(NamedTuple):
    """Some time in which a bid is promised the same share, and earns the same cents each second."""

    start: int
    end: int
    frequency: int
    rate: Fraction
    rounding: Fraction


def wrong_sales(run):
    rows = _rows_by_name(run)
    for bid in run.bids:
        totals = {_earned(promise) for promise in _promises(bid, run.plans)}
        expected = sorted(map(_to_the_cent, totals))
        sold = rows.pop(bid.name, Counter())["sold"]
        if sold or any(expected):
            yield sold not in expected and f"{bid.name} is sold for {sold} cents, and earns {expected}."
    yield from (f"{name} is on the statement, and was never sold." for name in rows)


def wrong_credits(run):
    """A guarantee that nothing kept off the air gets none. Others get what the audience missed of them.

    The manual leaves rounding and unfinished cycles out of a credit, so that is not checked to the cent.
    """
    rows, delivered = _rows_by_name(run), _delivered(run)
    for bid in (bid for bid in run.bids if bid.name in rows):
        row, promises = rows[bid.name], _promises(bid, run.plans)
        limits = [limit for promise in promises for limit in _credit_limits(run, bid, promise, delivered)]
        if row["due"] != row["sold"] - row["credit"] or row["due"] < 0:
            yield f"The row of {bid.name} does not add up: {row}"
        else:
            fits = min(limits) <= row["credit"] <= max(limits)
            yield (
                not fits
                and f"{bid.name} has a credit of {row['credit']}, not {min(limits)} to {max(limits)}."
            )


def _rows_by_name(run):
    """In cents. A run near a month's end has two statements."""
    rows = defaultdict(Counter)
    for row in run.statement:
        rows[row["name"]].update({name: round(100 * row[name]) for name in ("sold", "credit", "due")})
    return rows


def _earned(promise):
    return sum(piece.rounding + piece.rate * (piece.end - piece.start) for piece in promise)


def _to_the_cent(cents):
    return math.floor(cents + Fraction(1, 2))


def _promises(bid, plans):
    """A new guarantee is promised at once if it fits. If no plan says whether it did, either may be right."""
    if not (first := next((terms for terms in bid.history if terms.sold), None)):
        return [[]]
    answers = plans.decisions_between(bid, first.at, bid.deadline(first))
    lost_until = min(bid.deadline(first), max((end for one, end in answers if not one.won), default=0))
    options = [not lost_until] if answers or not bid.guaranteed else [True, False]
    return [list(_pieces(bid, plans, first, fits, lost_until)) for fits in options]


def _pieces(bid, plans, first, fits, lost_until):
    """A flight earns nothing until it has room for good, so that its price still adds up."""
    end = bid.zone.midnight(first.last_day + 2)
    cuts = {*range(first.at - first.at % STEP, end + 1, STEP)}
    cuts |= {moment for terms in bid.history for moment in (terms.at, bid.deadline(terms))}
    cuts |= {moment for plan in plans.in_force[bid.zone.name] for moment in (plan.since, plan.until)}
    earned, terms, rate = Fraction(0), first if fits else None, None
    for start, until in pairwise(sorted(cut for cut in cuts if first.at <= cut <= end)):
        if not bid.runs(bid.terms_at(start), start):
            continue
        decision = plans.decision_at(bid, start)
        won = decision and decision.won
        if not (won or (bid.guaranteed and (fits or start >= bid.deadline(first)))):
            continue
        before, terms = terms, _counting(bid, terms, start, decision.edit_id if won else 0)
        rounding = Fraction(0)
        if bid.price_per != "flight":
            rate = Fraction(terms.price, bid.unit_seconds)
        elif start < lost_until:
            rate = Fraction(0)
        elif not rate or terms != before:
            rounding = _to_the_cent(earned) - earned  # New terms go on from what has been billed.
            rate = max(0, terms.price - earned - rounding) / Fraction(bid.seconds_left(terms, start))
        earned += rounding + rate * (until - start)
        yield Piece(start, until, terms.frequency, rate, rounding)


def _counting(bid, terms, moment, aired):
    """The terms that count now. New ones do from their deadline, or once a plan that saw them airs the bid.

    Those that were replaced while they waited never count. A flight does not wait for time that it lacks.
    """
    newer = [new for old, new in pairwise([None, *bid.history]) if new.sold and _differ(old, new)]
    newer = [one for one in newer if one.at <= moment and not (terms and one.edit_id <= terms.edit_id)]
    for one in reversed(newer):
        if bid.deadline(one) <= moment:
            return _counting(bid, one, moment, aired)
        if one.edit_id <= aired or (
            bid.price_per == "flight" and not bid.seconds_left(one, bid.deadline(one))
        ):
            return newer[-1]
    return terms


def _differ(old, new):
    return not old or replace(old, edit_id=new.edit_id, at=new.at, paused=new.paused) != new


def _delivered(run):
    """Intervals by bid and day: those that any visitor saw, or the mean of what the screens played."""
    screens, delivered = {screen for screen, *_ in run.played}, Counter()
    seen = {
        (showing.source if showing.zone.has_screens else None, showing.zone, showing.starts_at, name)
        for showing in run.showings
        if showing.starts_at < run.closed_at and (showing.source in screens) == showing.zone.has_screens
        for name in showing.ads
    }
    for screen, zone, starts_at, name in seen:
        delivered[name, zone.day(starts_at)] += Fraction(1, len(screens)) if screen else 1
    return delivered


def _credit_limits(run, bid, promise, delivered):
    days, least, most = defaultdict(list), 0, 0
    for piece in promise:
        if piece.start < run.closed_at:
            days[bid.zone.day(piece.start)].append(piece._replace(end=min(piece.end, run.closed_at)))
    pieces = [piece for pieces in days.values() for piece in pieces]
    unplanned = [piece for piece in pieces if not (run.plans.decision_at(bid, piece.start) or [False])[0]]
    prompt = all(any(0 <= piece.end - terms.at <= 60 for terms in bid.history) for piece in unplanned)
    # An outage can keep a bid's first plan from the servers.
    begun = min((piece.start for piece in pieces), default=0)
    cut_off = any(start - CYCLE <= begun <= end + CYCLE for start, end in run.faults.outages)
    paused = any(terms.paused for terms in bid.history)
    if bid.guaranteed and prompt and not (bid.zone.has_screens or paused or cut_off):
        return 0, 0
    for day, pieces in days.items():
        owed = sum(Fraction(piece.frequency * (piece.end - piece.start), CYCLE) for piece in pieces)
        missed, play = owed - delivered[bid.name, day], _earned(pieces) / owed
        forgiven = SCREEN_LAG_SECONDS / CYCLE if bid.zone.has_screens else 0
        if missed > SLACK_PLAYS + forgiven * max(piece.frequency for piece in pieces):
            least += max(0, play * (missed - SLACK_PLAYS) - _earned(unplanned))
        most += max(0, play * (missed + SLACK_PLAYS))
    return math.floor(least), math.ceil(most)
