"""What a call of the solver may spend, in seconds or in steps, and the means to end it early."""

import math
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, Self

from bannerd.solver.model.settings import GeneticSettings

# Every placement takes time and memory to name and check, so the time limit also limits a schedule's size.
SECONDS_PER_PLACEMENT, MAX_FINISHING_SHARE = 4e-7, 0.7
_FEW_PLACEMENTS, _MAX_PLACEMENTS = 1_000_000, 10_000_000


class Signal(Protocol):
    """An event of `threading` or `multiprocessing`."""

    def is_set(self) -> bool: ...


def check_limits(time_limit: float, threads: int | None) -> None:
    if not (math.isfinite(time_limit) and time_limit >= 0):
        raise ValueError(f"time_limit is {time_limit}. Give a number of seconds, 0 or more.")
    if threads is not None and threads < 1:
        raise ValueError(f"threads is {threads}. Give 1 or more, or None for every core.")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class Budget:
    """The time, seed and threads of one call. `placements` is the most that its schedule may hold."""

    deadline: float
    seed: int
    threads: int
    genetic: GeneticSettings
    stop: Signal | None = None
    interrupted: bool = False
    started: float = field(default_factory=time.monotonic)

    @classmethod
    def starting_now(
        cls,
        seconds: float,
        seed: int,
        threads: int | None,
        stop: Signal | None,
        genetic: GeneticSettings | None = None,
    ) -> Self:
        return cls(
            time.monotonic() + seconds, seed % 2**64, threads or _cores(), genetic or GeneticSettings(), stop
        )

    def __post_init__(self) -> None:
        in_time = MAX_FINISHING_SHARE * (self.deadline - self.started) / SECONDS_PER_PLACEMENT
        self.placements = int(min(max(_FEW_PLACEMENTS, in_time), _MAX_PLACEMENTS))

    @property
    def seconds_left(self) -> float:
        if self.interrupted or (self.stop is not None and self.stop.is_set()):
            return 0.0
        return max(0.0, self.deadline - time.monotonic())

    def is_set(self) -> bool:
        """Returns whether the time is up, so that a budget can be the `stop` of an inner search."""
        return not self.seconds_left

    @property
    def seconds_spent(self) -> float:
        return time.monotonic() - self.started

    def postpone(self, seconds: float) -> None:
        """Stops the clock for some seconds that were spent on compiling."""
        self.started += seconds
        self.deadline += seconds

    @contextmanager
    def ending_on_ctrl_c(self) -> Iterator[None]:
        """Makes the first Ctrl-C end the search, and the second raise. A program's own handler is kept."""
        usual = signal.default_int_handler
        if (
            threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGINT) is not usual
        ):
            yield
            return

        def interrupt(*_: object) -> None:
            self.interrupted = True
            signal.signal(signal.SIGINT, usual)

        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)


class Timer(NamedTuple):
    """A part of a call's time. It runs out at its own deadline, or when the whole call is stopped."""

    budget: Budget
    deadline: float

    @property
    def seconds_left(self) -> float:
        return max(0.0, min(self.budget.seconds_left, self.deadline - time.monotonic()))

    def part(self, share: float) -> "Timer":
        """Returns a timer for a share of the time that is left."""
        return Timer(self.budget, time.monotonic() + share * self.seconds_left)

    def is_set(self) -> bool:
        """Returns whether the time is up, so that a timer can be the `stop` of `solve`."""
        return not self.seconds_left


@dataclass
class Allowance:
    """The work that some questions about fit may take together.

    It is counted in steps of about a microsecond, not in seconds, so a question always gets the same answer.
    """

    steps: int = 1_500_000

    def spend(self, steps: int) -> bool:
        """Takes some steps, and returns whether there were that many left."""
        self.steps -= steps
        return self.steps >= 0
