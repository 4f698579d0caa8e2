"""A month's flights as bars, packed into as few lanes of a table as they need."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from bannerd.db.sales.browsing import Flight


@dataclass(frozen=True)
class Bar:
    """A flight in its lane. `gap` is the empty days before it, and `length` its days within the month."""

    flight: Flight
    gap: int
    length: int
    starts_earlier: bool
    ends_later: bool


def draw_lanes(flights: Iterable[Flight], first_day: date, last_day: date) -> list[list[Bar]]:
    """Returns the lanes from the top down, with what is sold above what is only offered or pencilled in."""
    sold: list[Flight] = []
    pending: list[Flight] = []
    for flight in flights:
        (pending if flight.state in ("offered", "draft") else sold).append(flight)
    return _packed(sold, first_day, last_day) + _packed(pending, first_day, last_day)


def _packed(flights: list[Flight], first_day: date, last_day: date) -> list[list[Bar]]:
    lanes: list[list[Bar]] = []
    for flight in sorted(flights, key=lambda flight: max(flight.first_day or first_day, first_day)):
        starts, ends = flight.first_day or date.min, flight.last_day or date.max
        left, right = (max(starts, first_day) - first_day).days, (min(ends, last_day) - first_day).days + 1
        lane = next((lane for lane in lanes if _days_taken(lane) <= left), None)
        if lane is None:
            lane = []
            lanes.append(lane)
        lane.append(Bar(flight, left - _days_taken(lane), right - left, starts < first_day, ends > last_day))
    return lanes


def _days_taken(lane: list[Bar]) -> int:
    return sum(bar.gap + bar.length for bar in lane)
