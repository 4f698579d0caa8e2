"""A bill in the terminal."""

from typing import TYPE_CHECKING

from bannerd.daemon.cli.output import print_table, say

if TYPE_CHECKING:
    from bannerd.daemon.billing.bills import Bill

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
