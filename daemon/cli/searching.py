"""Runs the solver for someone at a terminal: shows its progress, and lets Ctrl-C end it early."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path

from rich import progress
from rich.console import Console

from bannerd.daemon.cli.output import printable
from bannerd.daemon.cli.solution import amount
from bannerd.daemon.errors import UserError
from bannerd.solver import Algorithm, GeneticSettings, Instance, Progress, Result, TooLarge, solve, warm_up

_SECONDS_BETWEEN_LINES = 1


@dataclass
class Search:
    algorithm: Algorithm
    time_limit: float
    seed: int
    threads: int | None
    genetic: GeneticSettings
    quiet: bool
    interrupted: threading.Event = field(default_factory=threading.Event)

    def solve(self, path: Path, instance: Instance) -> Result:
        console = Console(stderr=True, quiet=self.quiet)
        with console.status("Loading the solver. The first time, it is compiled, which takes a while."):
            warm_up(self.algorithm)
        watching = nullcontext() if self.quiet else self._progress(console, printable(path.name), instance)
        try:
            with self._stopping_on_ctrl_c(), watching as on_progress:
                return solve(
                    instance,
                    algorithm=self.algorithm,
                    time_limit=self.time_limit,
                    seed=self.seed,
                    threads=self.threads,
                    genetic=self.genetic,
                    stop=self.interrupted,
                    on_progress=on_progress,
                )
        except TooLarge as error:
            raise UserError(f"{path}: {error}") from None

    @contextmanager
    def _stopping_on_ctrl_c(self) -> Iterator[None]:
        usual = signal.signal(signal.SIGINT, lambda *_: self.interrupted.set())
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)

    @contextmanager
    def _progress(
        self, console: Console, name: str, instance: Instance
    ) -> Iterator[Callable[[Progress], None]]:
        """A live line in a terminal. Elsewhere, such as in a log, at most one plain line a second."""
        next_line_at = 0.0
        display = progress.Progress(
            progress.SpinnerColumn(),
            progress.TextColumn(f"{{task.elapsed:.0f}} of {self.time_limit:g} s", "dim"),
            progress.TextColumn("{task.description}", markup=False),
            console=console,
            transient=True,
        )
        task = display.add_task(name)

        def report(standing: Progress) -> None:
            nonlocal next_line_at
            line = (
                f"{name}: best {amount(instance, standing.value)}, bound {amount(instance, standing.bound)}"
            )
            display.update(task, description=line)
            if not console.is_terminal and standing.value and standing.seconds >= next_line_at:
                print(f"{line}, after {standing.seconds:.1f} s", file=sys.stderr)
                next_line_at = standing.seconds + _SECONDS_BETWEEN_LINES

        with display if console.is_terminal else nullcontext():
            yield report
