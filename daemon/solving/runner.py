"""What runs the solver, in this process or in a child, and the ways in which that can fail."""

from collections.abc import Callable
from enum import Enum, auto
from functools import cache
from threading import Event
from typing import Any, Literal, Protocol, TypeVar

from bannerd import solver
from bannerd.solver import page

Reply = TypeVar("Reply")
SearchName = solver.Algorithm | Literal["page"]

hurried = Event()
"""Set in a child whose parent wants the best schedule so far."""


class SolverFailed(Exception):
    """The solver raised an error, died or overran."""

    @classmethod
    def from_error(cls, error: Exception) -> "SolverFailed":
        if isinstance(error, MemoryError):
            return cls("The solver ran out of memory.")
        if isinstance(error, solver.TooLarge):
            return cls(f"{error}")
        return cls(f"The solver raised {error!r}.")


class Closed(Exception):
    """The solver's process was ended on purpose."""


class Activity(Enum):
    """What a child is doing. It reports each change, because loading does not count against a time limit."""

    LOADING = auto()
    WORKING = auto()


def load_kernels(algorithm: SearchName) -> None:
    """Compiles, or loads from the cache, the kernels of an algorithm and those that choose a rotation."""
    if algorithm == "page":
        page.warm_up()
    else:
        solver.warm_up(algorithm)
    _load_rotation_kernels()


@cache
def _load_rotation_kernels() -> None:
    from bannerd.solver.rotation import choose_rotation

    choose_rotation([["ad"], ["ad"], [], []])


class Runner(Protocol):
    """Calls functions of the solver: a `SolverChild`, or `InProcess`."""

    def warm_up(self, algorithm: SearchName) -> None: ...

    def call(self, function: Callable[..., Reply], *arguments: Any, timeout: float) -> Reply: ...


class InProcess:
    """Runs the solver in this process. That suits a command, where a crash stops no serving."""

    def warm_up(self, algorithm: SearchName) -> None:
        load_kernels(algorithm)

    def call(self, function: Callable[..., Reply], *arguments: Any, timeout: float) -> Reply:
        try:
            return function(*arguments)
        except Exception as error:
            raise SolverFailed.from_error(error) from error
