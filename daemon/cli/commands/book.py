"""bannerd book"""

import atexit
import gc
from contextlib import nullcontext
from threading import Event
from typing import TYPE_CHECKING, Annotated

import typer

from bannerd.daemon.cli.options import Config, Db, Json, open_database
from bannerd.daemon.cli.output import print_json, print_table, say, warn

if TYPE_CHECKING:
    from bannerd.daemon.selling import Booking


def command(
    deals: Annotated[
        list[str] | None, typer.Argument(metavar="[DEAL]...", help="The offers to decide. Default: all.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the choice, and change nothing.")] = False,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="How long to search.")] = 10.0,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Book the offers that earn most together, and decline the rest. Ctrl-C takes the best choice so far."""
    from bannerd.daemon.actions.context import Context
    from bannerd.daemon.actions.sales import booking
    from bannerd.daemon.cli.progress import load_solver, showing_progress, stopping_on_ctrl_c
    from bannerd.daemon.clock import system_clock
    from bannerd.daemon.selling import Watch

    context, stop = Context(open_database(db, config), system_clock, None), Event()
    if booking.needs_a_search(context, deals, time_limit):
        atexit.register(gc.freeze)  # Collecting Numba's objects would hold up the exit by 0.4 s.
        load_solver(_warm_up, quiet=as_json)
    display = nullcontext() if as_json else showing_progress("offers", time_limit, "{:,.2f}".format)
    with stopping_on_ctrl_c(stop), display as on_progress:
        watch = Watch(stop, on_progress)
        if dry_run:
            outcome = booking.weigh_offers(context, deals, time_limit, watch).booking
        else:
            outcome = booking.book_offers(context, deals, time_limit, watch)
    _warn(outcome)
    if as_json:
        print_json(outcome)
    else:
        _describe(outcome, dry_run, all_offers=not deals)


def _warm_up() -> None:
    from contextlib import suppress

    from bannerd.solver import season

    with suppress(Exception):  # The search then fails in the same way, and booking falls back and says why.
        season.warm_up()


def _warn(outcome: "Booking") -> None:
    from bannerd.daemon.errors import quoted

    for offer in outcome.waiting:
        warn(f"Deal {quoted(offer.name)} stays offered. {offer.reason}")
    for warning in outcome.warnings:
        warn(warning)
    if outcome.failure:
        warn(f"The search failed, so the offers were taken greedily. {outcome.failure}")


def _describe(outcome: "Booking", dry_run: bool, *, all_offers: bool) -> None:
    if not (outcome.booked or outcome.declined):
        say("There is no offer to decide.")
        return
    rows = [(name, "booked", outcome.worth[name], "") for name in outcome.booked]
    rows += [(offer.name, "declined", outcome.worth[offer.name], offer.reason) for offer in outcome.declined]
    print_table(["deal", "decision", "worth", "reason"], rows)
    say()
    proof = "No choice earns more." if not outcome.gap else f"No choice earns more than {outcome.bound:,.2f}."
    if outcome.gap and not all_offers:
        proof = "The other open offers were weighed too."
    say(
        f"{'Would book' if dry_run else 'Booked'} {len(outcome.booked):,} of {len(rows):,} offers, "
        f"which adds {outcome.value:,.2f}. {proof}"
    )
    if all_offers and outcome.first_come < outcome.value:
        say(f"First come, first served would add {outcome.first_come:,.2f}.")
    if dry_run:
        say("Nothing was changed.")
