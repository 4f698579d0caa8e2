"""What was sold, and what the manual says follows from it. Times are Unix seconds, and money is in cents."""

import calendar
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

DAY = 86_400
STEP = 300  # Hours come in steps of five minutes.
CYCLE = 20  # Every zone shows each of its slots once in this many seconds.
HEIGHT = 600
LEAD_SECONDS = 75


def date_of(day):
    return date(1970, 1, 1) + timedelta(days=day)


@dataclass(frozen=True)
class Zone:
    """Days are numbered from 1970, and `hours` are pairs of seconds since the local midnight."""

    name: str
    offset: int
    horizon_seconds: int
    interval: int = 1
    hours: tuple[tuple[int, int], ...] = ((0, DAY),)
    has_screens: bool = False

    @property
    def slots(self):
        return CYCLE // self.interval

    def day(self, moment):
        return int(moment + self.offset) // DAY

    def clock(self, moment):
        return int(moment + self.offset) % DAY

    def midnight(self, day):
        return day * DAY - self.offset

    def is_open(self, moment):
        return any(start <= self.clock(moment) < end for start, end in self.hours)

    def next_horizon(self, moment):
        """Like the days, horizons of a week count from a Thursday."""
        return moment + self.horizon_seconds - (moment + self.offset) % self.horizon_seconds


class Edit(NamedTuple):
    id: int
    at: int
    values: dict


@dataclass(frozen=True)
class Terms:
    """A bid from one edit on. `sold` is false once it is deleted, and while its deal is not booked."""

    edit_id: int
    at: int
    frequency: int
    price: int
    last_day: int
    paused: bool
    sold: bool


@dataclass(eq=False)
class Bid:
    """Its fixed terms, and its edits. `hours` that run past midnight belong to the day before."""

    zone: Zone
    name: str
    guaranteed: bool
    height: int
    category: str | None
    first_day: int
    hours: tuple[int, int]
    price_per: str
    deal: str | None = None
    id: int | None = None
    history: list[Terms] = field(default_factory=list)

    def note(self, edit):
        """Edits may be noted out of order, since the seller learns late of the daemons' bookings."""
        earlier = [terms for terms in self.history if terms.edit_id < edit.id]
        later = [replace(terms, **edit.values) for terms in self.history[len(earlier) :]]
        values = {"edit_id": edit.id, "at": edit.at, **edit.values}
        self.history = [*earlier, replace(earlier[-1], **values) if earlier else Terms(**values), *later]

    def terms_at(self, moment):
        return next((terms for terms in reversed(self.history) if terms.at <= moment), None)

    def terms_between(self, since, until):
        """All that it had in this time, with None for the time before it was entered."""
        return [self.terms_at(since), *(terms for terms in self.history if since < terms.at <= until)]

    def runs(self, terms, moment):
        """Whether it is sold for this moment, paused or not."""
        if not (terms and terms.sold and self.zone.is_open(moment)):
            return False
        start, end = self.hours
        day, into = self.zone.day(moment - start), self.zone.clock(moment - start)
        return into < end - start and self.first_day <= day <= terms.last_day

    def may_air(self, terms, moment):
        return self.runs(terms, moment) and not terms.paused

    def deadline(self, terms):
        """When new terms count at the latest."""
        midnight = self.zone.midnight(self.zone.day(terms.at) + 1)
        horizon = self.zone.next_horizon(terms.at)
        return min(horizon, midnight) if self.guaranteed else horizon

    def seconds_left(self, terms, moment):
        steps = range(moment - moment % STEP, self.zone.midnight(terms.last_day + 2), STEP)
        return sum(step + STEP - max(step, moment) for step in steps if self.runs(terms, step))

    @property
    def unit_seconds(self):
        """The time over which a price is earned. That of a flight depends on when it is sold."""
        if self.price_per == "horizon":
            return self.zone.horizon_seconds
        first = date_of(self.first_day)
        days = {"day": 1, "week": 7, "month": calendar.monthrange(first.year, first.month)[1]}
        return days[self.price_per] * _open_seconds(self.zone, self.hours)


@cache
def _open_seconds(zone, hours):
    return STEP * sum(zone.is_open(zone.midnight(0) + clock) for clock in range(*hours, STEP))
