"""bannerd solve"""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from pydantic import ValidationError

from bannerd.daemon.cli.options import Column, Dates, DecimalMark, Encoding, HiddenRows, Ignore, Json, Sheet
from bannerd.daemon.cli.output import print_json, warn
from bannerd.daemon.errors import UserError, field_errors
from bannerd.solver import Algorithm, GeneticSettings, Instance
from bannerd.solver.model import MAX_HEIGHT, MAX_SLOTS

if TYPE_CHECKING:
    from bannerd.daemon.sheets import Hints

_GENETIC = GeneticSettings()


def _genetic(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Genetic algorithms")


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Bids as CSV, TSV, XLSX or JSON.")],
    slots: Annotated[
        int | None,
        typer.Option(min=1, max=MAX_SLOTS, metavar="N", help="The number of slots. JSON may hold it."),
    ] = None,
    height: Annotated[
        int | None,
        typer.Option(min=1, max=MAX_HEIGHT, metavar="S", help="The zone's height. JSON may hold it."),
    ] = None,
    algorithm: Annotated[
        Algorithm, typer.Option(help="auto earns most. The others are the paper's.")
    ] = "auto",
    time_limit: Annotated[float, typer.Option(min=0, metavar="T", help="Seconds for each file.")] = 10,
    seed: Annotated[int, typer.Option(metavar="K", help="Seeds the search.")] = 0,
    threads: Annotated[int | None, typer.Option(min=1, max=1024, help="Default: one for each core.")] = None,
    as_json: Json = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the slots as .svg or .png.")] = None,
    population: Annotated[int, _genetic("COUNT", "Sequences in a generation.")] = _GENETIC.population,
    crossover: Annotated[float, _genetic("P", "The chance that parents are crossed.")] = _GENETIC.crossover,
    mutation: Annotated[float, _genetic("P", "The chance that a child mutates.")] = _GENETIC.mutation,
    elite: Annotated[float, _genetic("FRACTION", "The fittest part, which breeds.")] = _GENETIC.elite,
    generations: Annotated[
        int | None, _genetic("COUNT", "Default: until the time limit or the bound.")
    ] = None,
    encoding: Encoding = None,
    decimal: DecimalMark = None,
    dates: Dates = None,
    sheet: Sheet = None,
    column: Column = None,
    ignore: Ignore = None,
    hidden_rows: HiddenRows = None,
) -> None:
    """Schedule the bids in a file, without a database. Ctrl-C gives the best schedule so far."""
    from bannerd.daemon.cli.solving import FileSolver, headline, print_solution, warn_of_short_bids
    from bannerd.daemon.pictures import check_plot, save_plot
    from bannerd.daemon.sheets import Hints

    if not math.isfinite(time_limit):
        raise UserError(f"--time-limit is {time_limit}. Give a number of seconds, such as 10.")
    if plot and len(files) > 1:
        raise UserError(f"--plot draws one schedule, but there are {len(files)} files. Solve one at a time.")
    if plot:
        check_plot(plot)
    genetic = _genetic_settings(
        population=population, crossover=crossover, mutation=mutation, elite=elite, generations=generations
    )
    hints = Hints(encoding, decimal, dates, sheet, column or (), ignore or (), hidden_rows=hidden_rows)
    instances = [_read(path, slots, height, hints) for path in files]
    solver = FileSolver(algorithm, time_limit, seed, threads, genetic, quiet=as_json)
    for path, instance in zip(files, instances, strict=True):
        result = solver.solve(path, instance)
        if as_json:
            print_json({"file": f"{path}", **dict(result)})
        else:
            print_solution(path, instance, result)
        warn_of_short_bids(path, result)
        if plot:
            save_plot(plot, instance, result.slots, headline(instance, result))
        if solver.interrupted.is_set():
            raise typer.Exit(130)


def _genetic_settings(**flags: object) -> GeneticSettings:
    try:
        return GeneticSettings.model_validate(flags)
    except ValidationError as error:
        raise UserError("\n".join(f"--{fault}" for fault in field_errors(error).values())) from None


def _read(path: Path, slots: int | None, height: int | None, hints: "Hints") -> Instance:
    from bannerd.daemon.sheets import read_file, read_instance

    instance, warnings = read_instance(read_file(path), f"{path}", slots=slots, height=height, hints=hints)
    for warning in warnings:
        warn(warning)
    return instance
