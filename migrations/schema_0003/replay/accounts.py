"""One bid's figures for one day, and how much of its promise was not kept."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from bannerd.daemon.calendar.spans import Range, difference, intersection, length, union
from bannerd.migrations.schema_0003.replay.promises import Promise

_ZERO = Fraction(0)
_FEW_PLAYS = 2
# How far the counts of a screen that is online may lag behind.
_SCREEN_LAG_SECONDS = 60


@dataclass
class Account:
    """Figures are in intervals, and for today, so far."""

    day: date
    bid_id: int
    name: str
    advertiser: str | None
    due: list[tuple[Promise, list[Range]]] = field(default_factory=list)
    old_promise: Fraction | None = None
    old_earnings: Fraction = _ZERO
    old_cycle: int = 0
    promised: int | None = None
    scheduled: int = 0
    views: int = 0
    clicks: int = 0
    plays: int = 0
    """The sum over all screens."""
    delivered: Fraction = _ZERO
    unaired: Fraction = _ZERO
    """The part of the promise whose time is known to have passed without the ad."""

    def owed(self, within: Sequence[Range] | None = None) -> Fraction:
        """What its terms promised, unrounded: in all of the day, or in some of it."""
        parts = ((promise, due if within is None else intersection(due, within)) for promise, due in self.due)
        return sum((promise.share.intervals(length(ranges)) for promise, ranges in parts), _ZERO)

    def settle(self, aired: Sequence[Range], screens: Sequence[Range], whole_day: Range) -> None:
        """Works out `delivered` and `unaired`. `screens` has each screen's time in service."""
        dark = ((promise, difference(due, aired)) for promise, due in self.due)
        self.unaired = sum((promise.share.intervals(length(ranges)) for promise, ranges in dark), _ZERO)
        self.delivered = Fraction(self.scheduled)
        if screens := [screen for screen in screens if intersection([screen], [whole_day])]:
            self.delivered = self._mean_of_screens(screens, whole_day)
            self.delivered += self._without(screens, intersection(aired, [whole_day]))
            lag = max((promise.share.intervals(_SCREEN_LAG_SECONDS) for promise, _due in self.due), default=0)
            if self.scheduled - self.delivered > _FEW_PLAYS + lag:
                self.unaired += self.scheduled - self.delivered

    def _mean_of_screens(self, screens: Sequence[Range], whole_day: Range) -> Fraction:
        """Each screen counts for its time in service."""

        def weight(ranges: Sequence[Range]) -> Fraction:
            return self.owed(ranges) if self.owed() else Fraction(length(intersection(ranges, [whole_day])))

        each = sum(weight([screen]) for screen in screens)
        return self.plays * weight(union(screens)) / each if each else _ZERO

    def _without(self, screens: Sequence[Range], aired: Sequence[Range]) -> Fraction:
        """While no screen is in service, what was on air is what was delivered."""
        alone = length(difference(aired, union(screens)))
        return Fraction(self.scheduled * alone, length(aired)) if alone else _ZERO

    @property
    def short(self) -> Fraction:
        """How far the count is below the promise. A surplus is negative."""
        return self.owed() + (self.old_promise or 0) - self.delivered

    @property
    def missed(self) -> Fraction:
        """The intervals that earn a credit.

        A count differs from its promise by rounding and by unfinished cycles. So the time without the ad
        decides, if the count roughly agrees. The count decides if it is more than a cycle worse, or if
        the ad aired all the same: from a repeated plan, or on screens that were offline.
        """
        short = self.short
        cycles = self.old_cycle + sum(promise.share.frequency for promise, _due in self.due)
        if -min(Fraction(_FEW_PLAYS), self.unaired / 4) <= short - self.unaired <= cycles:
            return self.unaired
        return short if short > min(Fraction(_FEW_PLAYS), self.unaired / 2) else _ZERO
