"""Runs the solver on a file for someone at a terminal."""

import threading
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from bannerd.daemon.cli.output import printable
from bannerd.daemon.cli.progress import load_solver, showing_progress, stopping_on_ctrl_c
from bannerd.daemon.cli.solution import amount
from bannerd.daemon.errors import UserError
from bannerd.solver import Algorithm, GeneticSettings, Instance, Result, TooLarge, solve, warm_up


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
        load_solver(partial(warm_up, self.algorithm), quiet=self.quiet)
        display = showing_progress(printable(path.name), self.time_limit, partial(amount, instance))
        watching = nullcontext() if self.quiet else display
        try:
            with stopping_on_ctrl_c(self.interrupted), watching as on_progress:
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
