"""When an ad plays: its next turns as a strip, and its longest wait."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby, pairwise

from bannerd.daemon.admin.drawing.stacks import Rectangle
from bannerd.db.planning.records import Plan

_STRIP_INTERVALS = 48


@dataclass(frozen=True)
class NextPlays:
    blocks: list[Rectangle]
    next_at: datetime
    longest_wait_seconds: int


class Timetable:
    """Tells when a plan's slots are on air from `since` on. `since` must be the start of an interval."""

    def __init__(self, plan: Plan, rotation: Sequence[int], since: datetime) -> None:
        self.since = since
        self._interval = timedelta(seconds=plan.interval_seconds)
        self._seconds = plan.interval_seconds
        self._cycle = len(rotation)
        elapsed = (since - plan.starts_at) // self._interval
        self._turn_of = {slot: (turn - elapsed) % self._cycle for turn, slot in enumerate(rotation)}
        left = (plan.ends_at - since) // self._interval
        self._shown = min(left, _STRIP_INTERVALS) if left > 0 else _STRIP_INTERVALS
        self.strip_seconds = self._shown * plan.interval_seconds

    def plays(self, slots: Sequence[int]) -> NextPlays:
        """Returns the next plays of the ad that is in these slots."""
        turns = sorted(self._turn_of[slot] for slot in slots)
        longest = max(later - turn for turn, later in pairwise([*turns, turns[0] + self._cycle])) - 1
        return NextPlays(
            self._strip(set(turns)), self.since + turns[0] * self._interval, longest * self._seconds
        )

    def _strip(self, turns: set[int]) -> list[Rectangle]:
        width = 100 / self._shown
        groups = groupby(range(self._shown), key=lambda interval: interval % self._cycle in turns)
        runs = [list(run) for playing, run in groups if playing]
        return [Rectangle(run[0] * width, 0, len(run) * width, 100) for run in runs]
