"""Prints a bill, and a change to a bill."""

from typing import TYPE_CHECKING, Annotated

import typer

from bannerd.daemon.cli.output import print_json, print_table, say, warn

if TYPE_CHECKING:
    from bannerd.daemon.actions.billing.bills import Changed
    from bannerd.daemon.billing import Bill

DryRun = Annotated[bool, typer.Option("--dry-run", help="Show the bill that it gives, and change nothing.")]

_AMOUNTS = ("sold", "credit", "adjustment", "due")


def print_bill(bill: "Bill") -> None:
    if not bill.months:
        say("It bills nothing.")
        return
    rows = (
        [f"{one.month:%Y-%m}", *(getattr(one, name) for name in _AMOUNTS), "closed" if one.closed else ""]
        for one in bill.months
    )
    print_table(["month", *_AMOUNTS, ""], rows)
    if bill.total is None:
        say("And so on, as it has no last day.")
    else:
        say(f"Billed in all{', if it is booked now' if bill.if_booked else ''}: {bill.total:,}")


def print_change(changed: "Changed", as_json: bool) -> None:
    for warning in changed.oversold:
        warn(warning)
    if as_json:
        print_json(changed)
        return
    for sentence in (*changed.summary, ""):
        say(sentence)
    print_bill(changed.bill)
    if changed.before.total not in (None, changed.bill.total):
        say(f"Before the change: {changed.before.total:,}")
    say("This was a dry run, so nothing was changed." if changed.dry_run else "Saved.")
