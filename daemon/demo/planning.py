"""Gets a quick plan on air, then asks for the best one, and tells the user of each."""

import math
import sys
import time
from contextlib import suppress

from bannerd.daemon.clock import system_clock
from bannerd.daemon.demo.sample import PAGE, SIDEBAR, ZONES
from bannerd.db import Database, DatabaseError
from bannerd.db.planning import plans
from bannerd.db.planning.records import Plan, rounded_up_percent
from bannerd.db.sales import zones

_QUIET_SECONDS = 5


def follow_planning(database: Database) -> None:
    with suppress(DatabaseError):  # The demo has ended, and its database is gone.
        waiting = "Compiling the solver, on the first run only. Until then the page shows house ads."
        quick = _await_plan(database, "lsmf", waiting)
        _tell(f"The sidebar is on air with a quick plan: {_summary(database, quick)}.")
        with database.write() as connection:
            for zone in ZONES:
                page = "magazine" if zone in PAGE else None
                zones.update_zone(connection, zone.name, {"algorithm": "auto", "replan": True, "page": page})
        best = _await_plan(database, "page", "Searching for a better plan. The first time takes a minute.")
        proof = (
            "proved the best possible"
            if best.optimal
            else f"within {rounded_up_percent(best.gap)} of the best possible"
        )
        _tell(f"The full search is on air: {_summary(database, best)}, {proof}.")
        _tell("The sidebar and the leaderboard are now one page: the night trains show in both at once,")
        _tell("and the two makers of boots never meet.")


def _await_plan(database: Database, algorithm: str, if_slow: str) -> Plan:
    explain_at = time.monotonic() + _QUIET_SECONDS
    while True:
        with database.read() as connection:
            in_force = plans.plans_in_force(connection, SIDEBAR.name, system_clock())
        if found := [plan for plan in in_force if plan.algorithm == algorithm]:
            return found[0]
        if time.monotonic() > explain_at:
            _tell(if_slow)
            explain_at = math.inf
        time.sleep(0.25)


def _summary(database: Database, plan: Plan) -> str:
    with database.read() as connection:
        won = [decision.won for decision in plans.read_decisions(connection, plan.id)]
    return f"{sum(won)} of {len(won)} bids won, which fill {plan.fill:.0%} of it"


def _tell(line: str) -> None:
    print(line, file=sys.stderr)
