"""All that the calendar decides about what is on air: the plan, and the ads and designs that may run."""

from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache

from bannerd.daemon.airing.model import Ad, Design, ServedPlan, ZoneSnapshot
from bannerd.daemon.airing.periods import period_at
from bannerd.daemon.calendar import DAY, DAY_SECONDS, Span, Timing, start_of_day

# Hours that hold for longer than a week without a break always hold.
_LOOK_AHEAD_SECONDS = 9 * DAY_SECONDS


@dataclass(frozen=True, slots=True)
class RunningAd:
    """An ad that may show, with the designs that are in date.

    `untils` says when each design must stop, if ever. The designs take turns, and the ad's first play after
    the stretch's `origin` shows the one with the index `first_turn`.
    """

    ad: Ad
    size: int
    designs: tuple[Design, ...]
    untils: tuple[int | None, ...]
    categories: frozenset[str]
    first_turn: int = 0
    category: str | None = None
    """The category in which a winner has rivals on its page."""


@dataclass(frozen=True, slots=True)
class Stretch:
    """A time, within one local day, in which only the rotation changes what is on air.

    Intervals are counted from `origin`, and are cut short where the period starts or ends. `winners` has an
    entry for each of the plan's, which is None if that one is off the air.
    """

    since: int
    until: int
    day: date
    plan: ServedPlan | None
    stale: bool
    origin: int
    period_starts_at: int | None
    period_ends_at: int | None
    interval_seconds: int
    width: int
    height: int
    direction: str
    winners: tuple[RunningAd | None, ...]
    house_ads: tuple[RunningAd, ...]

    @property
    def room(self) -> int:
        return self.width if self.direction == "row" else self.height


def stretch_at(zone: ZoneSnapshot, instant: float) -> Stretch:
    """Returns the stretch that contains an instant."""
    period, day, timezone = period_at(zone, instant), zone.day_at(instant), zone.timezone_at(instant)
    plan, shape = period.plan, period.plan or zone
    midnight, next_midnight = (int(start_of_day(one, timezone).timestamp()) for one in (day, day + DAY))
    start = max(midnight, period.starts_at or midnight)
    # Where clocks are put back over midnight, a day goes on after the next has begun.
    end = max(min(next_midnight, period.ends_at or next_midnight), int(instant) + 1)
    calendar = _Calendar(start, end, instant, midnight, plan.horizon if plan and not period.stale else None)
    winners = (
        [_winner(zone, plan, index, calendar, day) for index in range(len(plan.winners))] if plan else []
    )
    house_ads = [calendar.running(ad, size) for ad in zone.house_ads() if (size := ad.size(shape.direction))]
    if any(winner and winner.ad.takes_over for winner in winners):
        house_ads = []
    return Stretch(
        since=calendar.since,
        until=calendar.until,
        day=day,
        plan=plan,
        stale=period.stale,
        origin=plan.starts_at if plan else 0,
        period_starts_at=period.starts_at,
        period_ends_at=period.ends_at,
        interval_seconds=shape.interval_seconds,
        width=shape.width,
        height=shape.height,
        direction=shape.direction,
        winners=tuple(winners),
        house_ads=tuple(filter(None, house_ads)),
    )


def timing_of(ad: Ad, design: Design) -> Timing:
    """Returns when the ad may show this design. Hours that reach past midnight keep their day's designs."""
    timing = ad.timing
    if not (design.first_day or design.last_day):
        return timing
    first_day = max(filter(None, [timing.first_day, design.first_day]), default=None)
    last_day = min(filter(None, [timing.last_day, design.last_day]), default=None)
    return replace(timing, first_day=first_day, last_day=last_day)


def candidate_designs(ad: Ad) -> list[Design]:
    """Returns the designs that take turns: all that are not paused, but the bid's own only if not blank."""
    return [design for design in ad.designs if not (design.paused or (design.id == 0 and design.is_blank))]


class _Calendar:
    """Says which ads run at an instant, and narrows `since` and `until` to the time in which that holds."""

    def __init__(self, start: int, end: int, instant: float, midnight: int, horizon: Span | None) -> None:
        self.since, self.until, self.midnight = start, end, midnight
        self._within, self._instant, self._horizon = (start, end), instant, horizon
        self._ends: dict[Timing, int | None] = {}

    def running(self, ad: Ad, size: int, planned_category: str | None = None) -> RunningAd | None:
        if self._end_of_run(ad.timing) is None:
            return None
        in_date = [design for design in candidate_designs(ad) if self._end_of_run(timing_of(ad, design))]
        designs = tuple(in_date or ad.designs[:1])
        untils = tuple(self._must_stop_at(timing_of(ad, design)) for design in designs)
        return RunningAd(ad, size, designs, untils, frozenset(filter(None, [ad.category, planned_category])))

    def _end_of_run(self, timing: Timing) -> int | None:
        """Returns when the timing's present run ends within the period and the day, or None if it is off."""
        if timing not in self._ends:
            ranges = timing.ranges(*self._within, self._horizon)
            for edge in (edge for run in ranges for edge in run):
                if edge <= self._instant:
                    self.since = max(self.since, edge)
                else:
                    self.until = min(self.until, edge)
            self._ends[timing] = next((end for start, end in ranges if start <= self._instant < end), None)
        return self._ends[timing]

    def _must_stop_at(self, timing: Timing) -> int | None:
        """Returns when the timing's present run ends, also on a later day, or None if it never does."""
        if timing.daypart:  # Finding the last of a long run of short horizons would be slow.
            return self._end_of_run(timing)
        limit = self.midnight + _LOOK_AHEAD_SECONDS
        end = next((end for end in _ends_of_runs(timing, self.midnight, limit) if end > self._instant), limit)
        if end < limit:
            return end
        return timing.flight()[1] if timing.last_day else None


@lru_cache(maxsize=4096)
def _ends_of_runs(timing: Timing, since: int, until: int) -> list[int]:
    return [end for _start, end in timing.ranges(since, until)]


def _winner(
    zone: ZoneSnapshot, plan: ServedPlan, index: int, calendar: _Calendar, day: date
) -> RunningAd | None:
    winner = plan.winners[index]
    if winner.id in plan.off_air:
        return None
    running = calendar.running(zone.ads[winner.id], winner.size, winner.category)
    if running and zone.page:
        running = replace(running, category=winner.category_now(running.ad))
    if running is None or len(running.designs) == 1:
        return running
    # Plays are numbered as if the rotation had always run, so turns go on from one horizon to the next.
    # With hours left out, that could favour one design daily, so then each day starts with the next one.
    unbroken = plan.is_whole_horizon and running.ad.timing.round_the_clock
    since, turn = (0, 0) if unbroken else (calendar.midnight, day.toordinal())
    turn -= plan.cycle.plays(index, -((plan.starts_at - since) // plan.interval_seconds))
    return replace(running, first_turn=turn % len(running.designs))
