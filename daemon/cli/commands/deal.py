"""bannerd deal"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bannerd.daemon.cli.bills import print_bill
from bannerd.daemon.cli.options import Config, Db, Json, hand_flags_down, open_database
from bannerd.daemon.cli.output import print_json, print_table, say, warn

if TYPE_CHECKING:
    from bannerd.daemon.actions.context import Context
    from bannerd.daemon.actions.sales.deals import DealView, SavedDeal

app = typer.Typer(help="List deals, and set their states.")

Name = Annotated[str, typer.Argument(metavar="DEAL")]
NewName = Annotated[str | None, typer.Option("--name", help="Default: the deal's name with a number.")]

_STATES = "draft, offered, booked, declined or cancelled."
_LISTED = ["name", "advertiser", "state", "first_day", "last_day", "worth"]
_OF_A_LINE = ["zone", "name", "height", "width", "frequency", "first_day", "last_day", "price", "price_per"]


@app.callback(invoke_without_command=True)
def _deal(context: typer.Context, db: Db = None, config: Config = None, as_json: Json = False) -> None:
    if context.invoked_subcommand is None:
        list_deals(None, None, db, config, as_json)
    else:
        hand_flags_down(context)


@app.command("list")
def list_deals(
    state: Annotated[str | None, typer.Option(help=f"Only those that are {_STATES}")] = None,
    since: Annotated[
        str | None, typer.Option(metavar="DATE", help="Only those that run then or later.")
    ] = None,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Show every deal, with its state and what it is worth."""
    from bannerd.daemon.actions.sales import deals
    from bannerd.daemon.sheets import parse_day

    day = parse_day(since, "since") if since else None
    found, _total = deals.list_deals(_context(db, config), state, limit=2**31, since=day)
    if as_json:
        print_json(found)
    elif not found:
        say(
            f"There is no {f'{state} ' if state else ''}deal{f' that runs on {day} or later' if day else ''}."
        )
    else:
        rows = [
            [*(getattr(deal, one) for one in _LISTED), ", ".join(deal.zones), _note(deal)] for deal in found
        ]
        print_table([*_LISTED, "zones", "note"], rows)


@app.command()
def show(name: Name, db: Db = None, config: Config = None, as_json: Json = False) -> None:
    """Show a deal with its lines."""
    from bannerd.daemon.actions.sales import deals

    deal = deals.get_deal(_context(db, config), name)
    if as_json:
        print_json(deal)
        return
    say(f"{deal.name} is {deal.state}. {_note(deal)}".strip())
    if deal.together:
        say("It is a roadblock: its lines on one page air together.")
    if deal.takeover:
        say("It is a takeover: its zones show nothing else.")
    for label, amount in (("List price", deal.list_price), ("Floor", deal.floor)):
        if amount is not None:
            say(f"{label}: {amount:,.2f}")
    if deal.goal:
        say(f"Views: {deal.goal.views:,} of {deal.goal.goal:,}")
        for warning in deal.goal.warnings:
            warn(warning)
    say()
    rows = [[line[column] for column in (*_OF_A_LINE, "hours_in_words")] for line in deal.lines]
    print_table([*_OF_A_LINE, "hours"], rows)
    if deal.bill:
        say()
        print_bill(deal.bill)


@app.command("set")
def set_state(
    name: Name,
    state: Annotated[str | None, typer.Argument(metavar="[STATE]", help=_STATES)] = None,
    state_flag: Annotated[str | None, typer.Option("--state", metavar="STATE", help="The same.")] = None,
    reason: Annotated[str | None, typer.Option(help="Why, such as for a declined deal.")] = None,
    decide_on: Annotated[str | None, typer.Option(metavar="DATE", help="When the daemon decides it.")] = None,
    together: Annotated[
        bool | None,
        typer.Option("--together/--no-together", help="Its lines on a page air at the same time."),
    ] = None,
    takeover: Annotated[
        bool | None, typer.Option("--takeover/--no-takeover", help="Its zones show nothing else.")
    ] = None,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Set a deal's state, without weighing it against other offers. It warns of overselling."""
    from bannerd.daemon.actions.sales import deals

    given: dict[str, object] = {"state": state or state_flag, "reason": reason, "decide_on": decide_on}
    given |= {"together": together, "takeover": takeover}
    if not (changes := {column: value for column, value in given.items() if value is not None}):
        raise typer.BadParameter(f"Give a state: {_STATES}")
    _report(deals.edit_deal(_context(db, config), name, changes), as_json)


@app.command()
def copy(
    name: Name, new_name: NewName = None, db: Db = None, config: Config = None, as_json: Json = False
) -> None:
    """Make a draft with the same lines and designs."""
    from bannerd.daemon.actions.sales.deal_copies import copy_deal

    _report(copy_deal(_context(db, config), name, new_name), as_json)


@app.command()
def renew(
    name: Name, new_name: NewName = None, db: Db = None, config: Config = None, as_json: Json = False
) -> None:
    """Make a draft that starts when the deal ends, and lasts as long."""
    from bannerd.daemon.actions.sales.deal_copies import renew_deal

    _report(renew_deal(_context(db, config), name, new_name), as_json)


@app.command()
def delete(name: Name, db: Db = None, config: Config = None, as_json: Json = False) -> None:
    """Delete a deal with its lines. What it has earned stays in the statements."""
    from bannerd.daemon.actions.sales import deals

    deals.delete_deal(_context(db, config), name)
    if as_json:
        print_json({"name": name, "deleted": True})
    else:
        say(f"Deleted {name}.")


def _context(db: str | None, config: Path | None) -> "Context":
    from bannerd.daemon.actions.context import Context
    from bannerd.daemon.clock import system_clock

    return Context(open_database(db, config), system_clock, None)


def _note(deal: "DealView") -> str:
    due = deal.due_at and f"The daemon decides it at {deal.due_at:%Y-%m-%d %H:%M} UTC."
    return deal.problem or due or (deal.reason if deal.state != "booked" else None) or ""


def _report(saved: "SavedDeal", as_json: bool) -> None:
    for warning in saved.warnings:
        warn(warning)
    deal = saved.deal
    if as_json:
        print_json(deal.model_dump() | {"warnings": saved.warnings})
    else:
        flight = f", from {deal.first_day} to {deal.last_day}" if deal.first_day and deal.last_day else ""
        say(f"{deal.name} is {'a draft' if deal.state == 'draft' else deal.state}{flight}.")
