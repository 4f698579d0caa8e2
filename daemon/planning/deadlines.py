"""How far ahead a zone is planned, and how long a search may take so that no plan is late."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple, Self

from bannerd.daemon.book import Zone
from bannerd.daemon.calendar import Span
from bannerd.db import Connection
from bannerd.db.counting.screens import has_screens

_MOST_HORIZONS_AHEAD = 10
# Screens keep 48 hours of plans. The extra hour is for making them and handing them out.
_LEAD_FOR_SCREENS = timedelta(hours=49)

_LEAST_SECONDS = 0.2
_MOST_SECONDS_WITHOUT_A_PLAN = 30.0
# Time for a hung solver to be noticed, the plan to be stored, and the servers to load it.
_RESERVE_SECONDS = 20.0
_OVERHEAD_SECONDS = 0.5
_PATIENCE_SECONDS = 2.0


@dataclass(frozen=True)
class PlanningLead:
    """How far ahead a zone is planned."""

    lead: timedelta
    least_lead: timedelta = timedelta(0)
    """Only the next ten horizons get the whole `lead`. Later horizons get this lead."""

    @classmethod
    def of(cls, connection: Connection, zones: Collection[Zone]) -> Self:
        """Returns the lead of zones that are planned as one, which is the longest of their leads."""
        on_screens = any(has_screens(connection, zone.name) for zone in zones)
        least = _LEAD_FOR_SCREENS if on_screens else timedelta(0)
        return cls(max(least, timedelta(seconds=max(zone.lead_seconds for zone in zones))), least)

    def due_at(self, starts: Sequence[datetime]) -> datetime:
        """Returns when to plan the last of the horizons with these starts. The first is the running one."""
        due_at = starts[-1] - self.lead
        if len(starts) > _MOST_HORIZONS_AHEAD:
            return max(due_at, min(starts[-_MOST_HORIZONS_AHEAD - 1], starts[-1] - self.least_lead))
        return due_at


class Ticket(NamedTuple):
    """A zone's place in the queue: earliest start first."""

    starts_at: datetime
    solved_by: datetime
    zone: str
    seconds: float

    def overdue(self, now: datetime) -> bool:
        """Returns whether waiting any longer would shorten the zone's own search."""
        return (self.solved_by - now).total_seconds() < self.seconds - _PATIENCE_SECONDS


def time_limit(zone: Zone, horizon: Span, now: datetime, *, on_air: bool, most: float = math.inf) -> float:
    """Returns the seconds that a horizon's searches share. `on_air` says whether it has a plan already."""
    if now < horizon.starts_at:
        available = seconds_before(horizon.starts_at, now)
    else:
        available = (horizon.ends_at - now).total_seconds() / 2
        if not on_air:
            available = min(available, _MOST_SECONDS_WITHOUT_A_PLAN)
    return min(zone.solve_seconds, max(_LEAST_SECONDS, min(available, most)))


def fair_share(queue: Sequence[Ticket], solvers: int, now: datetime) -> float:
    """Returns the seconds that the first ticket may use, so that with equal shares all finish in time."""
    shares = (
        (queue[ahead].solved_by - now).total_seconds() / (1 + ahead // solvers) - _OVERHEAD_SECONDS
        for ahead in _places(solvers, len(queue) - 1)
    )
    return min(shares, default=math.inf)


def _places(first: int, last: int) -> Iterator[int]:
    """Yields the places in a queue that are worth checking: the first 50, and later ones 2% apart."""
    while last >= first:
        yield last
        last -= 1 + last // 50


def seconds_before(start: datetime, now: datetime) -> float:
    """Returns how long a search may take whose plan must be on air at `start`."""
    seconds = (start - now).total_seconds()
    return max(seconds - _RESERVE_SECONDS, seconds / 2 - 1)
