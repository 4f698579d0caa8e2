"""Runs the solver on a file for `bannerd solve`, and prints its result for a person."""

import math
import threading
from contextlib import nullcontext
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from pathlib import Path

from rich.console import Console
from rich.table import Table
from rich.text import Text

from bannerd.daemon.cli.output import printable
from bannerd.daemon.cli.progress import load_solver, showing_progress, stopping_on_ctrl_c
from bannerd.daemon.errors import UserError
from bannerd.daemon.pictures import draw_slots
from bannerd.solver import Algorithm, GeneticSettings, Instance, Result, TooLarge, solve, warm_up

_MOST_LOSERS = 6


@dataclass
class FileSolver:
    """The solver's settings from the command line. `interrupted` is set by Ctrl-C."""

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


def print_solution(path: Path, instance: Instance, result: Result) -> None:
    console = Console(highlight=False)
    winners = len(instance.bids) - len(result.rejected)
    console.print(Text(f"{printable(path.name)}: {headline(instance, result)}", "bold"), soft_wrap=True)
    console.print(
        f"{winners:,} of {len(instance.bids):,} bids placed, filling {_fill(instance, result)} of the space, "
        f"by {result.algorithm} in {result.seconds:.2f} s\n",
        soft_wrap=True,
    )
    draw_slots(console, instance, result.slots)
    if result.rejected:
        _print_losers(console, instance, result)
    console.print()


def warn_of_short_bids(path: Path, result: Result) -> None:
    """Warns of each guarantee that lost. It is sold already, so the warning is also given with --json."""
    console, short = Console(stderr=True), set(result.short)
    for loser in result.rejected:
        if loser.name in short:
            line = f'warning: {path}: GUARANTEED bid "{loser.name}" is NOT PLACED. {loser.reason}'
            console.print(Text(printable(line), "bold red"), soft_wrap=True)


def headline(instance: Instance, result: Result) -> str:
    earned = f"{'revenue' if instance.priced else 'area'} {amount(instance, result.value)}"
    if result.short:
        earned += f" with {len(result.short):,} guaranteed bid{'s' * (len(result.short) > 1)} short"
    if result.optimal:
        return f"{earned}, proved optimal"
    gap = math.ceil(result.gap * 10_000) / 100  # Rounded up, so that the claim stays true.
    return f"{earned}, within {gap:.2f}% of the best possible (bound {amount(instance, result.bound)})"


def amount(instance: Instance, value: Decimal) -> str:
    return f"{value:,.2f}" if instance.priced else f"{value:,.0f}"


def _fill(instance: Instance, result: Result) -> str:
    losers = {loser.name for loser in result.rejected}
    area = sum(bid.height * bid.frequency for bid in instance.bids if bid.name not in losers)
    return f"{1000 * area // (instance.slots * instance.height) / 10:g}%"


def _print_losers(console: Console, instance: Instance, result: Result) -> None:
    """Prints the losers that matter most: guarantees, then the highest prices, then the largest."""
    weight = {b.name: (b.kind == "guaranteed", b.price or 0, b.height * b.frequency) for b in instance.bids}
    losers = sorted(result.rejected, key=lambda loser: weight[loser.name], reverse=True)
    table = Table.grid(padding=(0, 2))
    table.add_column(max_width=28, overflow="fold")
    table.add_column()
    for loser in losers[:_MOST_LOSERS]:
        table.add_row(Text(printable(loser.name)), Text(printable(loser.reason), "dim"))
    console.print("\nNot placed", style="bold")
    console.print(table)
    if len(losers) > _MOST_LOSERS:
        console.print(f"and {len(losers) - _MOST_LOSERS:,} more, which --json lists")
