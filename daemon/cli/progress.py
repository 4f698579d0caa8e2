"""Shows a search's progress to someone at a terminal, and lets Ctrl-C end it with the best answer so far."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from decimal import Decimal
from threading import Event

from rich import progress
from rich.console import Console
from rich.progress_bar import ProgressBar

from bannerd.solver import Progress

_SECONDS_BETWEEN_LINES = 1


class _TimeBar(progress.ProgressColumn):
    """A bar that fills as time passes, since a search reports only when it has found something."""

    def render(self, task: progress.Task) -> ProgressBar:
        return ProgressBar(total=task.total or 1, completed=task.elapsed or 0, width=20)


def load_solver(warm_up: Callable[[], None], *, quiet: bool) -> None:
    console = Console(stderr=True, quiet=quiet)
    with console.status("Loading the solver. The first time, it is compiled, which takes a while."):
        warm_up()


@contextmanager
def stopping_on_ctrl_c(stop: Event) -> Iterator[None]:
    usual = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


@contextmanager
def showing_progress(
    name: str, time_limit: float, amount: Callable[[Decimal], str]
) -> Iterator[Callable[[Progress], None]]:
    """Gives a live bar in a terminal. Elsewhere, such as in a log, it prints at most one line a second."""
    console, next_line_at = Console(stderr=True), 0.0
    display = progress.Progress(
        _TimeBar(),
        progress.TextColumn(f"{{task.elapsed:.0f}} of {time_limit:g} s", "dim"),
        progress.TextColumn("{task.description}", markup=False),
        console=console,
        transient=True,
    )
    task = display.add_task(name, total=time_limit)

    def report(standing: Progress) -> None:
        nonlocal next_line_at
        line = f"{name}: best {amount(standing.value)}, bound {amount(standing.bound)}"
        display.update(task, description=line)
        if not console.is_terminal and standing.value and standing.seconds >= next_line_at:
            print(f"{line}, after {standing.seconds:.1f} s", file=sys.stderr)
            next_line_at = standing.seconds + _SECONDS_BETWEEN_LINES

    with display if console.is_terminal else nullcontext():
        yield report
