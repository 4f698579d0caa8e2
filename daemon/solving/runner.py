"""Where the solver runs."""

from collections.abc import Callable
from threading import Event
from typing import Any, Protocol, TypeVar

from bannerd import solver

Reply = TypeVar("Reply")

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


class Runner(Protocol):
    def warm_up(self, algorithm: solver.Algorithm) -> None: ...

    def call(self, function: Callable[..., Reply], *arguments: Any, timeout: float) -> Reply: ...


class InProcess:
    """For a command, which has nothing to protect from the solver."""

    def warm_up(self, algorithm: solver.Algorithm) -> None:
        solver.warm_up(algorithm)

    def call(self, function: Callable[..., Reply], *arguments: Any, timeout: float) -> Reply:
        try:
            return function(*arguments)
        except Exception as error:
            raise SolverFailed.from_error(error) from error
