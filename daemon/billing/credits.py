"""What a day's promise delivered, and the credit for the rest. Missing views are credited in views.py.

A credit is what the missed time would have earned. On the web, time is missed while no server is up or the
ad has no place on air. In a zone with screens, their plays decide.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from pydantic import TypeAdapter

from bannerd.daemon.book import rounded
from bannerd.daemon.calendar.days import DAY
from bannerd.daemon.calendar.spans import Range, difference, intersection, length, union

_ZERO = Fraction(0)
_EXCUSED_SECONDS = 60
# A screen's count may differ from its promise by rounding, and its log lags behind.
_FEW_PLAYS, _SCREEN_LAG_SECONDS = 2, 60


class Stint(NamedTuple):
    """An unbroken time, in Unix seconds, in which a bid was promised one share and earned evenly."""

    start: int
    end: int
    frequency: int
    cycle_seconds: int
    """The share is `frequency` intervals in this many seconds."""
    given: Fraction
    """The part of the share that had a place on air: 0 while it was paused or had lost."""
    earned: Fraction | None
    """None if these hours began on the day before, to which their money belongs."""

    def seconds_in(self, times: Sequence[Range]) -> int:
        return length(intersection([(self.start, self.end)], times))

    def intervals_in(self, times: Sequence[Range]) -> Fraction:
        return Fraction(self.seconds_in(times) * self.frequency, self.cycle_seconds)

    def earned_in(self, times: Sequence[Range]) -> Fraction:
        return (self.earned or _ZERO) * Fraction(self.seconds_in(times), self.end - self.start)


class Promise(NamedTuple):
    """All that a bid was promised on one day. The ledger stores it, so a late fact needs no old plan."""

    day: Range
    """The calendar day. Stints may run on past its end."""
    stints: list[Stint]
    waits: Sequence[int] = ()
    """The edits after which the bid had to wait for a plan."""
    screens: Sequence[Range] = ()
    """When the zone had screens, whether or not they had made contact."""
    hours: Range = (0, 24)
    """The local hours whose plays count for the day's money. Those from 24 on are the next morning's."""
    from_release_1_1: bool = False

    def to_json(self) -> str:
        return _JSON.dump_json(self).decode()

    @staticmethod
    def of_json(text: str) -> "Promise":
        return _JSON.validate_json(text)


_JSON = TypeAdapter(Promise)


@dataclass(frozen=True)
class Evidence:
    """What servers and screens have reported about a zone, up to the Unix second `now`."""

    now: int
    uptime: list[Range]
    services: list[Range]
    """Each screen's time in the zone, from its first contact."""
    scheduled: Mapping[tuple[date, int], int]
    """The intervals that servers counted, by day and bid."""
    plays: Mapping[tuple[date, int, int], int]
    """The plays of all screens, by day, bid and local hour."""

    @cached_property
    def in_service(self) -> list[Range]:
        return union(self.services)


@dataclass(frozen=True)
class Account:
    """One bid's promise for one day, held against the evidence."""

    day: date
    bid_id: int
    promise: Promise
    evidence: Evidence

    def owed(self) -> Fraction:
        """Returns the intervals that were due on the calendar day so far."""
        return _intervals(self.promise.stints, intersection(self._due, [self.promise.day]))

    def delivered(self) -> int:
        """Returns the intervals of the calendar day: the servers' count, or the screens' mean plays."""
        whole_day = union([(self.promise.day[0], min(self.promise.day[1], self.evidence.now + 1))])
        scheduled = self.evidence.scheduled.get((self.day, self.bid_id), 0)
        web = difference(whole_day, union([*self.promise.screens, *self.evidence.in_service]))
        if web == whole_day:
            return scheduled
        stints, up = self.promise.stints, intersection(whole_day, self.evidence.uptime)
        aired = _aired_intervals(stints, up)
        on_the_web = scheduled * _aired_intervals(stints, intersection(up, web)) / aired if aired else _ZERO
        return round(on_the_web + self._mean_plays(stints, whole_day, range(24)))

    def credit(self, sold: Decimal, digits: int) -> Decimal:
        """Returns the part of the day's `sold` that was due by now and was not delivered."""
        stints = [stint for stint in self.promise.stints if stint.earned]
        on_screens = intersection(self._due, self.evidence.in_service)
        missed = self._missed_time(stints, difference(self._due, on_screens), self._airing)
        missed += self._missed_on_screens(stints, on_screens)
        earned = sum(stint.earned or _ZERO for stint in stints)
        return sold if missed and missed == earned else min(sold, rounded(missed, digits))

    @cached_property
    def _airing(self) -> list[Range]:
        """When the zone could show an ad: a server was up, and it was not waiting for its first screen."""
        return difference(self.evidence.uptime, difference(self.promise.screens, self.evidence.in_service))

    @cached_property
    def _due(self) -> list[Range]:
        """The promised time so far, less each wait for a plan after which the bid aired within a minute."""
        stints = self.promise.stints
        past = union((stint.start, min(stint.end, self.evidence.now)) for stint in stints if stint.frequency)
        if not self.promise.waits:
            return past
        placed = union((stint.start, stint.end) for stint in stints if stint.given == 1)
        starts = [start for start, _end in intersection(placed, self._airing)]
        waits = (
            (edit, next((start for start in starts if start >= edit), edit)) for edit in self.promise.waits
        )
        return difference(past, union(wait for wait in waits if wait[1] - wait[0] <= _EXCUSED_SECONDS))

    def _missed_time(self, stints: Sequence[Stint], due: list[Range], airing: list[Range]) -> Fraction:
        aired = intersection(due, airing)
        return sum((stint.earned_in(due) - stint.given * stint.earned_in(aired) for stint in stints), _ZERO)

    def _missed_on_screens(self, stints: Sequence[Stint], due: list[Range]) -> Fraction:
        """Plays decide. If they are about what the servers aired, the exact time without the ad does."""
        if not due or not (owed := _intervals(stints, due)):
            return _ZERO
        played = self._mean_plays(stints, due, range(*self.promise.hours))
        aired = _aired_intervals(stints, intersection(due, self.evidence.uptime))
        # The day may end in the middle of a cycle, and a screen cannot play what the rotation did not hold.
        unfinished = aired - self.evidence.scheduled.get((self.day, self.bid_id), 0)
        if played and 0 < unfinished <= max(stint.frequency for stint in stints) and unfinished < aired:
            played += unfinished
        lag = max(Fraction(_SCREEN_LAG_SECONDS * stint.frequency, stint.cycle_seconds) for stint in stints)
        if -min(Fraction(_FEW_PLAYS), (owed - aired) / 4) <= aired - played <= _FEW_PLAYS + lag and played:
            return self._missed_time(stints, due, self.evidence.uptime)
        if played and owed - played <= _FEW_PLAYS + lag:
            return _ZERO  # The screens played on while no server was up.
        return sum((stint.earned_in(due) for stint in stints), _ZERO) * (1 - played / owed)

    def _mean_plays(self, stints: Sequence[Stint], within: list[Range], hours: Iterable[int]) -> Fraction:
        """Returns the plays of one screen that was in service throughout. Each counts for its own time."""
        keys = ((self.day + hour // 24 * DAY, self.bid_id, hour % 24) for hour in hours)
        if not (plays := sum(self.evidence.plays.get(key, 0) for key in keys)):
            return _ZERO
        each = sum(_intervals(stints, intersection(within, [service])) for service in self.evidence.services)
        together = _intervals(stints, intersection(within, self.evidence.in_service))
        return plays * together / each if each else _ZERO


def _intervals(stints: Sequence[Stint], times: Sequence[Range]) -> Fraction:
    return sum((stint.intervals_in(times) for stint in stints), _ZERO)


def _aired_intervals(stints: Sequence[Stint], times: Sequence[Range]) -> Fraction:
    return sum((stint.given * stint.intervals_in(times) for stint in stints), _ZERO)
