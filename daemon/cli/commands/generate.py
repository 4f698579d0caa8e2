"""bannerd generate"""

import json
import math
from pathlib import Path
from typing import Annotated, Literal

import typer

from bannerd.solver.model import MAX_BIDS, MAX_HEIGHT, MAX_SLOTS

_BOOKS = "Priced books"


def command(
    kind: Annotated[
        Literal["planted", "sidebar", "mixed", "spots"],
        typer.Argument(
            help="planted is the paper's problem, with a known optimum. The rest are priced books."
        ),
    ] = "planted",
    slots: Annotated[int, typer.Option(min=1, max=MAX_SLOTS, metavar="N", help="The number of slots.")] = 100,
    height: Annotated[
        int | None,
        typer.Option(
            min=1, max=MAX_HEIGHT, metavar="S", help="Default: 1200 for sidebar, 180 for spots, else 100."
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="K", help="The same seed gives the same problem.")] = 0,
    bids: Annotated[
        int | None, typer.Option(min=0, max=MAX_BIDS, help="How many. Default: 60.", rich_help_panel=_BOOKS)
    ] = None,
    demand: Annotated[
        float | None,
        typer.Option(
            min=0, max=1000, help="The area asked for, over the zone's. Default: 2.", rich_help_panel=_BOOKS
        ),
    ] = None,
    categories: Annotated[
        int | None,
        typer.Option(min=0, max=MAX_BIDS, help="Groups of rivals. Default: none.", rich_help_panel=_BOOKS),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Default: standard output.")
    ] = None,
) -> None:
    """Make up a problem, as JSON for bannerd solve."""
    from bannerd.daemon.errors import UserError
    from bannerd.solver.paper.generator import planted, priced_book

    if kind == "planted" and (bids, demand, categories) != (None, None, None):
        raise UserError(
            "A planted problem takes no --bids, --demand or --categories. "
            "Leave them out, or ask for a priced book: bannerd generate sidebar."
        )
    if demand is not None and math.isnan(demand):
        raise UserError("--demand is nan. Give a number, such as 2.")
    if kind == "planted":
        instance = planted(slots, height or 100, seed=seed)
    else:
        instance = priced_book(
            60 if bids is None else bids,
            slots,
            kind=kind,
            height=height,
            demand=2 if demand is None else demand,
            categories=categories or 0,
            seed=seed,
        )
    text = json.dumps(instance.model_dump(exclude_defaults=True), default=float)
    if output is None:
        print(text)
        return
    try:
        output.write_text(f"{text}\n", encoding="utf-8")
    except OSError as error:
        raise UserError(f"{output} cannot be written: {error.strerror}. Give another --output.") from None
