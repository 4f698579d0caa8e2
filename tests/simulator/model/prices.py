"""The terms on which a bid was sold from edit to edit, and how much of its price they have earned."""

import math
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from simulator.model.hours import DAY, NEVER, day_at, days, passed, unit_around
from simulator.model.record import Bid, Zone

EACH_MINUTE = "* * * * *"


def to_cent(amount):
    return math.floor(amount + Fraction(1, 2))


@dataclass
class Terms:
    """`carried` has, for each unit that an edit interrupted, that second and the part earned by then.

    A flight's part is in cents. `sale_began` is the first day that counts towards the flight's price.
    """

    start: int
    end: int
    bid: Bid
    zone: Zone
    carried: dict = field(default_factory=dict)
    sale_began: date | None = None
    ended: tuple[date, int] | None = None
    """The last day and the earnings of a flight that was edited after it was over."""
    scaled_by: Fraction | None = None

    @cached_property
    def timing(self):
        return self.bid.timing(self.zone)

    def unit(self, day, price_per, cron=None):
        if price_per == "flight":
            return self.bid.first_day, self.bid.last_day
        return unit_around(day, price_per, self.bid.first_day, cron)

    def total(self, day, second, price, price_per, cron):
        """Returns the running total, at this second, of the unit that holds the day."""
        if price_per == "horizon" and cron == EACH_MINUTE:
            return price * Fraction(second, 60)
        unit = self.unit(day, price_per, cron)
        if price_per == "flight":
            return self._part(price_per, unit, second, price)
        return price * self._part(price_per, unit, second, 1)

    def _part(self, price_per, unit, second, whole):
        """What an edit left of a unit is spread over the time that remains of it."""
        now = passed(self.timing, price_per, unit, second)
        if (price_per, unit) not in self.carried:
            return now
        since, earned = self.carried[price_per, unit]
        then = passed(self.timing, price_per, unit, since)
        return earned + max(0, whole - earned) * (now - then) / (1 - then) if now != then else earned

    def flight_earned(self, second):
        return to_cent(self.total(None, min(second, self.end), self.bid.price, "flight", None))


def all_terms(record, bid_id, sold_since):
    """Yields the bid's terms in order. `sold_since(day)` says what the earlier ones billed from a day on."""
    before = None
    for start, end, bid, zone in versions(record, bid_id):
        if bid.state == "booked" and bid.kind != "house":
            terms = Terms(start, end, bid, zone)
            if bid.price_per == "flight":
                _continue_flight(before, terms, sold_since)
            elif before and (before.end, before.bid.zone) == (start, bid.zone):
                _continue_unit(before, terms)
            yield (before := terms)


def versions(record, bid_id):
    """Yields the time from each edit of the bid or its zone to the next, with both rows."""
    timeline = record.bids[bid_id]
    for (start, end), bid in zip(pairwise([*timeline.times, NEVER]), timeline.values, strict=True):
        if bid:
            zone = record.zones[bid.zone]
            for since, until in pairwise([start, *zone.changes(start, end), end]):
                yield since, until, bid, zone.at(since)


def _continue_unit(before, terms):
    """New hours or a new time zone leave a running day, week or month at its price."""
    price_per, second = terms.bid.price_per, terms.start
    if price_per != before.bid.price_per or price_per == "horizon":
        return
    if before.timing._replace(last_day=None) == terms.timing._replace(last_day=None):
        terms.carried = before.carried
        return
    today, new_today = (day_at(second, one.zone.timezone) for one in (before, terms))
    is_over = before.timing.is_over_at(second)
    if max(one.bid.first_day or today for one in (before, terms)) > today:
        return
    for day in days(today - 2 * DAY, today + DAY):
        unit = before.unit(day, price_per)
        part = before._part(price_per, unit, second, 1)
        if unit[1] < new_today and passed(terms.timing, price_per, unit, second) in (1, None):
            part = 1  # The zone has left this unit, so its rest is not billed.
        if part is not None and (
            part == 1 or before.timing.has_day(today) or new_today < today or not is_over
        ):
            terms.carried[price_per, unit] = second, part


def _continue_flight(before, terms, sold_since):
    """A flight's price is a total, and what it has not earned yet is spread over the time that remains."""
    bid, second = terms.bid, terms.start
    if not before or before.bid.price_per != "flight":
        earned, terms.sale_began = sold_since(bid.first_day), bid.first_day
    else:
        terms.sale_began, terms.ended = before.sale_began, before.ended
        if (before.end, before.bid.price, before.timing) == (second, bid.price, terms.timing):
            terms.carried = before.carried
            return
        earned = before.flight_earned(second)
        if before.bid.last_day < day_at(second, terms.zone.timezone):
            terms.ended = before.bid.last_day, earned
        if terms.ended and terms.ended[0] < bid.first_day:  # It is sold again.
            earned, terms.sale_began, terms.ended = (
                max(0, earned - terms.ended[1]),
                terms.ended[0] + DAY,
                None,
            )
        if not earned:
            terms.sale_began = bid.first_day
    was_running = before and before.end == second and not before.timing.is_over_at(second)
    if earned > bid.price and (was_running or not terms.timing.is_over_at(second)):
        terms.scaled_by, earned = Fraction(bid.price, earned), bid.price
        terms.ended = terms.ended and (terms.ended[0], to_cent(terms.ended[1] * terms.scaled_by))
    terms.carried = {("flight", (bid.first_day, bid.last_day)): (second, earned)}
