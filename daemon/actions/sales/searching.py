"""Where a search runs. A web worker leaves it to a child process, and so never loads the solver."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from bannerd.daemon.actions.context import Context
from bannerd.daemon.errors import Refusal
from bannerd.daemon.solving import InProcess, Runner

Reply = TypeVar("Reply")

_QUEUE_SECONDS = 15
_SEARCH_SECONDS = 90


@contextmanager
def turn_at_the_solver(context: Context, in_process: bool) -> Iterator[Runner]:
    if in_process:
        yield InProcess()
        return
    if not context.solver_turn.acquire(timeout=_QUEUE_SECONDS):
        raise Refusal(503, "Other quotes or bookings are being worked out. Try again in a moment.")
    try:
        yield context.solver
    finally:
        context.solver_turn.release()


def search(context: Context, in_process: bool, function: Callable[..., Reply], *arguments: Any) -> Reply:
    """Calls a function that needs the solver, and returns its answer."""
    if in_process:
        return function(*arguments)
    with turn_at_the_solver(context, in_process) as runner:
        runner.warm_up("auto")
        return runner.call(function, *arguments, timeout=_SEARCH_SECONDS)
