"""A part of a call's time."""

import time
from typing import NamedTuple

from bannerd.solver.core.budget import Budget


class Clock(NamedTuple):
    """Runs out at its own deadline, or when the whole call is stopped."""

    budget: Budget
    deadline: float

    @property
    def seconds_left(self) -> float:
        return max(0.0, min(self.budget.seconds_left, self.deadline - time.monotonic()))

    def part(self, share: float) -> "Clock":
        """Returns a clock for a share of the time that is left."""
        return Clock(self.budget, time.monotonic() + share * self.seconds_left)

    def is_set(self) -> bool:
        """Whether the time is up, so that a clock can be the `stop` of `solve`."""
        return not self.seconds_left
