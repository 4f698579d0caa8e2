"""What a bid delivered on one day, and its credit for the rest. Every credit for time is decided here.

A credit is what the missed time would have earned. A guarantee at 240 a day, whose server is down from 18:00
to midnight, misses a quarter of the day and gets a credit of 60. Three things give that figure:

- The `Promise` says when the bid was to air, at which share, for how much money, and whether the plan had a
  place for it. `settling.py` builds it from the claims that `promises.py` finds.
- The `Evidence` says when servers were up, and what screens played.
- A `PromiseCheck` compares the two. Start reading at its method `credit`.

A goal of views is promised no time. Its credit for missing views is in `views.py`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from pydantic import TypeAdapter

from bannerd.daemon.book import rounded, zone_that_counted
from bannerd.daemon.calendar import (
    DAY,
    END_OF_TIME,
    Range,
    Span,
    difference,
    intersection,
    length,
    moment_of,
    union,
    wall_midnight,
)
from bannerd.db import Connection
from bannerd.db.counting.deliveries import Delivery, read_deliveries, read_uptimes
from bannerd.db.counting.plays import sum_plays
from bannerd.db.counting.screens import services_of
from bannerd.db.history.identities import names_of, shared_names

# Servers write their uptime about once a second. A server that wrote this recently counts as still up.
_COUNTING_LAG_SECONDS = 5
_ZERO = Fraction(0)
# After an edit, a bid may wait this long for its plan without a credit.
_EXCUSED_SECONDS = 60
# A screen's plays may differ from its promise by this many through rounding alone.
_FEW_PLAYS = 2
# A screen's log may lack the plays of this much time, because it has not sent them yet.
_SCREEN_LAG_SECONDS = 60


class Stint(NamedTuple):
    """An unbroken time, in Unix seconds, in which a bid was promised one share and earned evenly."""

    start: int
    end: int
    frequency: int
    cycle_seconds: int
    """The share is `frequency` intervals in this many seconds."""
    given: Fraction
    """The part of the share that had a place on air: usually 1, and 0 if the bid was paused or lost."""
    earned: Fraction | None
    """The money for this time. None if the hours began on the day before, which then gets their money."""

    def seconds_in(self, times: Sequence[Range]) -> int:
        return length(intersection([(self.start, self.end)], times))

    def intervals_in(self, times: Sequence[Range]) -> Fraction:
        """Returns the intervals that were promised within these times."""
        return Fraction(self.seconds_in(times) * self.frequency, self.cycle_seconds)

    def earned_in(self, times: Sequence[Range]) -> Fraction:
        return (self.earned or _ZERO) * Fraction(self.seconds_in(times), self.end - self.start)


class Promise(NamedTuple):
    """All that a bid was promised on one day. The ledger stores it, so a late fact needs no old plan."""

    day: Range
    """The calendar day. Stints may run on past its end."""
    stints: list[Stint]
    waits: Sequence[int] = ()
    """The Unix seconds of the edits after which the bid had to wait for a plan."""
    screens: Sequence[Range] = ()
    """When the zone had screens, whether or not they had made contact."""
    hours: Range = (0, 24)
    """The local hours whose plays count for the day's money. The hour 25 is 01:00 on the next day."""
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
        """The times at which the zone had at least one screen that had made contact."""
        return union(self.services)


def read_evidence(
    connection: Connection, zone_id: int, first_day: date, last_day: date, now: datetime
) -> Evidence:
    """Returns the evidence about these local days and their nights, under all names that the zone has had."""
    second = int(now.timestamp())
    within = moment_of(wall_midnight(first_day - DAY)), moment_of(wall_midnight(last_day + 3 * DAY))
    uptimes = read_uptimes(connection, names_of(connection, zone_id), within)
    up = [Span(uptime.starts_at, uptime.ends_at).unix for uptime in uptimes]
    up += [(end, second) for _start, end in up if 0 < second - end <= _COUNTING_LAG_SECONDS]
    services = [
        Span(service.starts_at, service.ends_at or moment_of(END_OF_TIME)).unix
        for service in services_of(connection, zone_id)
    ]
    scheduled: dict[tuple[date, int], int] = {}
    for count in counts_of(connection, zone_id, first_day, last_day):
        scheduled[count.day, count.bid_id] = scheduled.get((count.day, count.bid_id), 0) + count.scheduled
    plays = sum_plays(connection, zone_id, first_day - DAY, last_day + DAY, "hour") if services else {}
    return Evidence(second, union(up), services, scheduled, plays)


def counts_of(connection: Connection, zone_id: int, first_day: date, last_day: date) -> Iterator[Delivery]:
    """Yields the zone's counts of these days. On the day of a rename, a bid has one under each name."""
    shared = shared_names(connection, zone_id)
    for name in sorted(names_of(connection, zone_id)):
        for count in read_deliveries(connection, name, first_day, last_day):
            counted_in = (
                zone_that_counted(connection, count.bid_id, name, count.day) if name in shared else None
            )
            if counted_in in (None, zone_id):
                yield count


@dataclass(frozen=True)
class PromiseCheck:
    """Compares one bid's promise for one day with the evidence."""

    day: date
    bid_id: int
    promise: Promise
    evidence: Evidence

    def owed(self) -> Fraction:
        """Returns the intervals that were due on the calendar day so far."""
        return _intervals(self.promise.stints, intersection(self._due, [self.promise.day]))

    def delivered(self) -> int:
        """Returns the intervals that were delivered on the calendar day.

        On the web that is the servers' count, and with screens the mean of their plays. On a day that had
        both, each counts for its own part of the day.
        """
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
        """Returns the part of the day's `sold` that was due by now and was not delivered.

        While screens are in service, their plays decide what was missed. At all other times, the uptime and
        the plans decide. A day that was missed entirely is credited exactly its `sold`.
        """
        stints = [stint for stint in self.promise.stints if stint.earned]
        on_screens = intersection(self._due, self.evidence.in_service)
        missed = self._missed_time(stints, difference(self._due, on_screens), self._airing)
        missed += self._missed_on_screens(stints, on_screens)
        earned = sum(stint.earned or _ZERO for stint in stints)
        return sold if missed and missed == earned else min(sold, rounded(missed, digits))

    @cached_property
    def _airing(self) -> list[Range]:
        """The times at which a server was up, and the zone was not waiting for its first screen's contact."""
        return difference(self.evidence.uptime, difference(self.promise.screens, self.evidence.in_service))

    @cached_property
    def _due(self) -> list[Range]:
        """The promised time up to now, without the waits for a plan that are excused.

        A wait runs from an edit until the bid next airs in full. It is excused if it took at most a minute.
        """
        stints = self.promise.stints
        past = union((stint.start, min(stint.end, self.evidence.now)) for stint in stints if stint.frequency)
        if not self.promise.waits:
            return past
        placed = union((stint.start, stint.end) for stint in stints if stint.given == 1)
        starts = [start for start, _end in intersection(placed, self._airing)]
        excused = []
        for edited_at in self.promise.waits:
            aired_at = next((start for start in starts if start >= edited_at), edited_at)
            if aired_at - edited_at <= _EXCUSED_SECONDS:
                excused.append((edited_at, aired_at))
        return difference(past, union(excused))

    def _missed_time(self, stints: Sequence[Stint], due: list[Range], airing: list[Range]) -> Fraction:
        """Returns the money for the time that was `due`, less the money for the part that aired."""
        aired = intersection(due, airing)
        return sum((stint.earned_in(due) - stint.given * stint.earned_in(aired) for stint in stints), _ZERO)

    def _missed_on_screens(self, stints: Sequence[Stint], due: list[Range]) -> Fraction:
        """Returns the money for what the screens did not play of the time that was `due`.

        It compares three numbers of intervals: those that were `owed`, those that the servers `aired`, and
        those that the mean screen `played`. If 667 of 1,000 were played, a third of the money is missed.
        """
        if not due or not (owed := _intervals(stints, due)):
            return _ZERO
        played = self._mean_plays(stints, due, range(*self.promise.hours))
        aired = _aired_intervals(stints, intersection(due, self.evidence.uptime))
        # The day may end in the middle of a cycle, and a screen cannot play what the rotation did not hold.
        unfinished = aired - self.evidence.scheduled.get((self.day, self.bid_id), 0)
        if played and 0 < unfinished <= max(stint.frequency for stint in stints) and unfinished < aired:
            played += unfinished
        lag = max(Fraction(_SCREEN_LAG_SECONDS * stint.frequency, stint.cycle_seconds) for stint in stints)
        most_missing = _FEW_PLAYS + lag
        most_extra = min(Fraction(_FEW_PLAYS), (owed - aired) / 4)
        if played and -most_extra <= aired - played <= most_missing:
            # The screens played what the servers aired. The servers' times are more exact than a count.
            return self._missed_time(stints, due, self.evidence.uptime)
        if played and owed - played <= most_missing:
            return _ZERO  # The screens played on while no server was up.
        return sum((stint.earned_in(due) for stint in stints), _ZERO) * (1 - played / owed)

    def _mean_plays(self, stints: Sequence[Stint], within: list[Range], hours: Iterable[int]) -> Fraction:
        """Returns the plays of a mean screen, as if it had been in service whenever any screen was.

        A screen that was added at noon counts as half a screen on that day.
        """
        keys = ((self.day + hour // 24 * DAY, self.bid_id, hour % 24) for hour in hours)
        if not (plays := sum(self.evidence.plays.get(key, 0) for key in keys)):
            return _ZERO
        services = self.evidence.services
        owed_by_all = sum(_intervals(stints, intersection(within, [service])) for service in services)
        owed_by_one = _intervals(stints, intersection(within, self.evidence.in_service))
        return plays * owed_by_one / owed_by_all if owed_by_all else _ZERO


def _intervals(stints: Sequence[Stint], times: Sequence[Range]) -> Fraction:
    """Returns the intervals that were promised within these times."""
    return sum((stint.intervals_in(times) for stint in stints), _ZERO)


def _aired_intervals(stints: Sequence[Stint], times: Sequence[Range]) -> Fraction:
    """Returns the promised intervals within these times that had a place on air."""
    return sum((stint.given * stint.intervals_in(times) for stint in stints), _ZERO)
