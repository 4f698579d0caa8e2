"""What each bid is sold for and credited on each day, and so what each month's statement must say."""

import unicodedata
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from simulator.model.hours import DAY, NEVER, day_at, midnight
from simulator.model.prices import all_terms, to_cent
from simulator.model.record import Timeline

_EXCUSED_SECONDS = 60
_SCREEN_LAG_SECONDS, _FEW_PLAYS = 60, 2


class Piece(NamedTuple):
    """A time in which nothing changes for a bid. It is owed `frequency` intervals in `cycle` seconds."""

    start: int
    end: int
    earned: Fraction
    sold: int
    frequency: int
    cycle: int
    given: Fraction
    """The part of its share that had a place on air."""
    up: bool
    screens: int | None
    """How many of the zone's screens have made contact. None in a zone without any."""

    @property
    def owed(self):
        return Fraction((self.end - self.start) * self.frequency, self.cycle)

    @property
    def airs(self):
        return self.up and self.screens != 0

    @property
    def missed(self):
        return self.earned * (1 - self.given) if self.airs else self.earned


@dataclass
class Day:
    """One bid's day in one zone. `waits` are the edits after which the bid had no place on air."""

    bid_id: int
    zone: object
    date: date
    sponsor: str = ""
    pieces: list[Piece] = field(default_factory=list)
    waits: list[int] = field(default_factory=list)
    sold: int = 0
    credit: int = 0


def sponsor_key(name):
    return " ".join(unicodedata.normalize("NFKC", name or "").casefold().split())


class Bills:
    """The record's figures as they stand at the second `now`, with what is to come up to `last_day`."""

    def __init__(self, record, now, last_day):
        self._record, self._now, self._last_day = record, now, last_day
        self._plans = {zone: _plan_timelines(plans) for zone, plans in record.plans.items()}

    def days(self):
        """Returns each bid's days."""
        every = (day for bid_id in self._record.bids for day in self._days_of(bid_id)[1].values())
        return [day for day in every if day.date <= self._last_day]

    def would_earn(self, bid_id, start, end):
        """Returns what the bid's present terms earn in this time, if it wins."""
        terms = self._days_of(bid_id)[0][-1]
        price = terms.bid.price, terms.bid.price_per, terms.zone.horizon_cron
        return sum(
            terms.total(run.day, min(run.end, end), *price)
            - terms.total(run.day, max(run.start, start), *price)
            for run in terms.timing.runs(start, end)
        )

    def _days_of(self, bid_id):
        """Returns the bid's terms, and its days by zone and date."""
        found, seen, lowered = {}, [], []

        def day_of(terms, day):
            return found.setdefault((terms.bid.zone, day), Day(bid_id, terms.bid.zone, day))

        def sold_since(first_day):
            return sum(figures.sold for (_zone, day), figures in found.items() if day >= first_day)

        for terms in all_terms(self._record, bid_id, sold_since):
            seen.append(terms)
            if terms.scaled_by is not None:
                day, so_far = self._record.today(terms.bid.zone, terms.start), sold_since(terms.sale_began)
                day_of(terms, day).sold += to_cent(so_far * terms.scaled_by) - so_far
                lowered.append((terms, day))
            for day, piece in self._pieces(terms):
                figures = day_of(terms, day)
                figures.pieces.append(piece)
                figures.sold += piece.sold
                if (
                    piece.start == terms.start
                    and piece.given < 1
                    and not (terms.bid.paused or terms.zone.paused)
                ):
                    figures.waits.append(piece.start)
        for (zone, day), figures in found.items():
            figures.credit, figures.sponsor = self._credit(figures), self._sponsor(seen, zone, day)
        for terms, last in lowered:
            so_far = sum(one.credit for (_zone, day), one in found.items() if terms.sale_began <= day <= last)
            found[terms.bid.zone, last].credit += to_cent(so_far * terms.scaled_by) - so_far
        return seen, found

    def _pieces(self, terms):
        """Yields what was promised under these terms, each piece with the day that bills it."""
        record, zone = self._record, terms.bid.zone
        on_air, won = self._plans.get(zone) or (Timeline(), Timeline())
        screens, posted = [one for one in record.screens if one.zone == zone], record.posted_through[zone]
        moments = [self._now, *(at for one in screens for at in (one.added_at, one.first_contact))]
        end = min(terms.end, midnight(self._last_day + 2 * DAY, terms.zone.timezone))
        for run in terms.timing.runs(terms.start, end):
            since, until = max(run.start, terms.start), min(run.end, end)
            cuts = {at for one in (on_air, won, record.uptime) for at in one.changes(since, until)}
            today = record.today(zone, since)
            billed_on = today if day_at(since, terms.zone.timezone) < today else run.day
            night = midnight(run.day + DAY, terms.zone.timezone)
            cuts.update(at for at in (*moments, night) if since < at < until)
            for start, stop in pairwise([since, *sorted(cuts), until]):
                if promise := self._promise(terms, run.day, start, stop, on_air.at(start), won.at(start)):
                    present = [one.first_contact <= start for one in screens if one.added_at <= start]
                    day = max(billed_on, (posted.at(start) or date.min) + DAY)
                    up = bool(record.uptime.at(start))
                    yield day, Piece(start, stop, *promise, up, sum(present) if present else None)

    def _promise(self, terms, day, start, end, on_air, won):
        """A guarantee is promised its share of all its time, and a standard bid the periods that it won."""
        bid, zone = terms.bid, terms.zone
        price, price_per = bid.price, bid.price_per
        if bid.kind == "guaranteed":
            frequency, slots = min(bid.frequency, zone.slots), zone.slots
        elif winner := won and won.winner(bid.id):
            frequency, slots = winner.frequency, won.slots
            if "flight" not in (price_per, winner.price_per):
                price, price_per = winner.price, winner.price_per
        else:
            return None
        cron = won.horizon_cron if won and won.horizon_starts_at <= self._now else zone.horizon_cron
        before, after = (terms.total(day, second, price, price_per, cron) for second in (start, end))
        place, given = on_air and on_air.winner(bid.id), 0
        if place and place.height == bid.height and not (bid.paused or zone.paused):
            given = min(1, Fraction(len(place.slots) * slots, on_air.slots * frequency))
        cycle = slots * (won or zone).interval_seconds
        return after - before, to_cent(after) - to_cent(before), frequency, cycle, given

    def _credit(self, figures):
        """Returns what the missed time would have earned, rounded once for the day."""
        due = [piece for piece in figures.pieces if piece.start < self._now and piece.earned]
        for edit in figures.waits:
            airing = (
                one.start for one in figures.pieces if one.start >= edit and one.given == 1 and one.airs
            )
            if (aired_at := next(airing, NEVER)) - edit <= _EXCUSED_SECONDS:
                due = [piece for piece in due if not edit <= piece.start < aired_at]
        missed = sum(piece.missed for piece in due if not piece.screens)
        if on_screens := [piece for piece in due if piece.screens]:
            missed += self._missed_on_screens(figures, on_screens)
        sold = sum(piece.sold for piece in figures.pieces)
        everything = missed and missed == sum(piece.earned for piece in figures.pieces)
        return sold if everything else min(sold, to_cent(missed))

    def _missed_on_screens(self, figures, due):
        """The mean of the plays decides, unless it is close to what was aired or to what is owed."""
        bid_id, zone, day, pieces = figures.bid_id, figures.zone, figures.date, figures.pieces
        owed, aired = sum(one.owed for one in due), sum(one.owed * one.given for one in due if one.up)
        plays = sum(
            bid_id in ads and any(piece.start <= at < piece.end for piece in pieces)
            for screen in self._record.screens
            if screen.zone == zone
            for at, ads in screen.plays.items()
            if pieces[0].start <= at < pieces[-1].end
        )
        played = plays * owed / sum(one.owed * one.screens for one in due)
        unfinished = aired - self._record.scheduled[zone, day, bid_id]
        if played and 0 < unfinished <= max(one.frequency for one in pieces) and unfinished < aired:
            played += unfinished
        leeway = _FEW_PLAYS + max(Fraction(_SCREEN_LAG_SECONDS * one.frequency, one.cycle) for one in pieces)
        if played and -min(_FEW_PLAYS, (owed - aired) / 4) <= aired - played <= leeway:
            return sum(piece.missed for piece in due)
        return (
            0 if played and owed - played <= leeway else sum(one.earned for one in due) * (1 - played / owed)
        )

    def _sponsor(self, terms, zone, day):
        """The day of an edit is the new sponsor's."""
        here = [one for one in terms if one.bid.zone == zone]
        begun = [one for one in here if self._record.today(zone, one.start) <= day]
        return sponsor_key((begun[-1] if begun else here[0]).bid.advertiser)


def _plan_timelines(plans):
    """Returns the plan on air, and the plan whose winners count as having won.

    The last plan stays on air for want of another. A late plan's winners have won its whole period.
    """
    on_air, won, until = Timeline(), Timeline(), min(plan.planned_at for plan in plans)
    for plan in sorted(plans, key=lambda plan: (plan.in_force[1], plan.id)):
        start, end = plan.in_force
        if start < end:
            on_air.set(start, plan)
        if (since := max(until, plan.starts_at)) < end:
            won.set(since, plan)
            won.set(until := end, None)
    return on_air, won
