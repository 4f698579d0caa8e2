"""Two daemons on one PostgreSQL database sell, show, count and bill, through kills and outages.

A seller edits all the while. Afterwards every answer, count and row of the statement is checked against the
simulator's model, which shares no code with bannerd.
"""

import argparse
import os
import sys
import tempfile
from collections import Counter
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from common import show

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from simulator.checks import amounts_of
from simulator.model.bills import Bills
from simulator.model.hours import last_of_month
from soaking import air_checks
from soaking.memory import growth
from soaking.running import soak
from soaking.zones import STEP

from support.databases import SERVER_VARIABLES, empty_database


def wrong_amounts(column, run):
    bills = Bills(run.record, run.ended_at, last_of_month(max(run.statements))).days()
    found, expected = amounts_of(column, run.statements, bills)
    for key in (key for key in {*found, *expected} if found[key] or expected[key]):
        yield found[key] != expected[key] and f"{key} has a `{column}` of {found[key]}, not {expected[key]}."


CHECKS = {
    "wrong answers and plays": air_checks.wrong_intervals,
    "dark answers and plays": air_checks.dark_intervals,
    "cycles in which a guarantee was short": air_checks.short_lines,
    "losers for which there was room": air_checks.needless_losses,
    "offers decided early, late or twice": air_checks.wrong_bookings,
    "wrong totals of plays": air_checks.miscounted_plays,
    "wrong totals of views": air_checks.miscounted_views,
    "wrong totals of intervals": air_checks.miscounted_intervals,
    "statement rows with a wrong `sold`": partial(wrong_amounts, "sold"),
    "statement rows with a wrong `credit`": partial(wrong_amounts, "credit"),
}


def what_happened(run):
    lines = (bid for rows in run.record.bids.values() for bid in rows.values if bid and bid.deal)
    states = Counter(state for _deal, state in {(line.deal, line.state) for line in lines})
    steps = range(run.opened_at - run.opened_at % STEP + STEP, run.closed_at, STEP)
    midnights = sum(zone.clock(step) == 0 for zone in run.zones for step in steps)
    figures = {
        "edits, kills, outages": (run.edits, len(run.faults.kills), len(run.faults.outages)),
        "steps of five minutes, zones' midnights": (len(steps), midnights),
        "deals booked, declined, cancelled": (states["booked"], states["declined"], states["cancelled"]),
        "views, plays, intervals logged again": (len(run.views), run.played.total(), run.repeated_plays),
    }
    return [(title, ", ".join(map(str, numbers)), "", None) for title, numbers in figures.items()]


def verdicts(run):
    """A check that found nothing to check is missed too. The first findings of each go to stderr."""
    for title, check in CHECKS.items():
        results = list(check(run))
        findings = list(filter(None, results))
        sys.stderr.writelines(f"{finding}\n" for finding in findings[:10])
        yield title, f"{len(findings)} of {len(results)}", "0", bool(results) and not findings
    crashes = run.log.split("Traceback (most recent call last)")[1:]
    sys.stderr.writelines(f"Traceback{crash[:3000]}\n" for crash in crashes[:3])
    yield "tracebacks in the logs", len(crashes), "0", not crashes


def report(run, seconds):
    """Prints the table, and returns whether every target was met."""
    rows = [*what_happened(run), *verdicts(run), *growth(run.memory)]
    table = [(*row, {None: "", True: "met", False: "MISSED"}[met]) for *row, met in rows]
    show(f"A soak of {seconds} s", ["", "figure", "target", ""], table)
    return all(met is not False for *_, met in rows)


def main():
    server = SERVER_VARIABLES["postgresql"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=600, help="120 or more")
    parser.add_argument("--db", help=f"an empty database, which is kept; by default a new one at ${server}")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if not (arguments.db or os.environ.get(server)):
        parser.error(f"Set {server} to a PostgreSQL server's URL, or give --db.")
    seconds = max(120, arguments.seconds)
    database = nullcontext(arguments.db) if arguments.db else empty_database("postgresql", None)
    with tempfile.TemporaryDirectory() as folder, database as url:
        run = soak(url, Path(folder), seconds, arguments.seed)
    return not report(run, seconds)


if __name__ == "__main__":
    sys.exit(main())
