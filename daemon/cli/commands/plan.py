"""bannerd plan"""

from typing import TYPE_CHECKING, Annotated

import typer

from bannerd.daemon.cli.options import Config, Db, Json, Zones, chosen_zones, open_database
from bannerd.daemon.cli.output import print_json, say, warn

if TYPE_CHECKING:
    from bannerd.daemon.status import ZoneStatus
    from bannerd.db import Database

Replace = Annotated[
    bool, typer.Option("--replace", help="Plan the running horizon afresh. Winners may lose.")
]


def command(
    zones: Zones = None, replace: Replace = False, db: Db = None, config: Config = None, as_json: Json = False
) -> None:
    """Make the plans that are due, as the daemon would, and show those in force."""
    from bannerd.daemon.book import BrokenZone
    from bannerd.daemon.errors import UserError
    from bannerd.daemon.solving import SolverFailed
    from bannerd.daemon.status.english import local, worth_of

    database = open_database(db, config)
    with database.read() as connection:
        names = chosen_zones(connection, zones)
    plans, faults = [], []
    for name in names:
        try:
            status, timezone = _plan(database, name, replace)
        except BrokenZone as error:
            faults.append(f"{error}")
            continue
        except SolverFailed as error:
            faults.append(f'Zone "{name}" was not planned. {error} Its earlier plans stay; try again.')
            continue
        for plan in filter(None, [status.running, *status.coming]):
            plans.append(plan)
            if not as_json:
                when = f"{local(plan.starts_at, timezone)} to {local(plan.ends_at, timezone)}"
                say(f"{name}, {when}: plan {plan.id}, {worth_of(plan)}.")
        for line in status.troubles + status.warnings:
            warn(f"{name}: {line}")
    if as_json:
        print_json(plans)
    if not names:
        warn("There are no zones yet. Add one: bannerd zone add sidebar --height 600 --slots 180")
    if faults:
        raise UserError("\n".join(faults))


def _plan(database: "Database", name: str, replace: bool) -> tuple["ZoneStatus", str]:
    from rich.console import Console

    from bannerd.daemon.book import load_zone
    from bannerd.daemon.clock import system_clock
    from bannerd.daemon.planning import plan_zone
    from bannerd.daemon.status import zone_status
    from bannerd.db.zones import update_zone

    with database.read() as connection:
        zone = load_zone(connection, name)
    if replace:
        with database.write() as connection:
            update_zone(connection, name, {"replan": True})
    with Console(stderr=True).status(f"Planning {name}"):
        plan_zone(database, name)
    with database.read() as connection:
        return zone_status(connection, name, system_clock()), zone.timezone
