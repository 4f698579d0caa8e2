"""bannerd status"""

from typing import TYPE_CHECKING

import typer

from bannerd.daemon.cli.options import Config, Db, Json, Zones, chosen_zones, open_database
from bannerd.daemon.cli.output import print_json, say

if TYPE_CHECKING:
    from bannerd.daemon.status import ZoneStatus
    from bannerd.db import Connection


def command(zones: Zones = None, db: Db = None, config: Config = None, as_json: Json = False) -> None:
    """Explain each zone's schedule. Exits with 1 if a plan is late or stale, or a guaranteed bid is short."""
    from bannerd.daemon.clock import system_clock
    from bannerd.daemon.status import zone_status

    with open_database(db, config).read() as connection:
        statuses = [zone_status(connection, name, system_clock()) for name in chosen_zones(connection, zones)]
        timezones = [_timezone(connection, status) for status in statuses]
    if as_json:
        print_json(statuses)
    else:
        for status, timezone in zip(statuses, timezones, strict=True):
            _describe(status, timezone)
        if not statuses:
            say("There are no zones yet. Add one: bannerd zone add sidebar --height 600 --slots 180")
    if any(status.troubles for status in statuses):
        raise typer.Exit(1)


def _timezone(connection: "Connection", status: "ZoneStatus") -> str:
    from bannerd.daemon.book import BrokenZone, load_zone

    try:
        return load_zone(connection, status.zone).timezone
    except BrokenZone:
        return "UTC"


def _describe(status: "ZoneStatus", timezone: str) -> None:
    from bannerd.daemon.status.english import local, worth_of

    say(f"{status.zone}: {'in trouble' if status.troubles else 'ok'}")
    for trouble in status.troubles:
        say(f"  Trouble: {trouble}")
    say(f"  {status.schedule}")
    if plan := status.running:
        say(f"  On air until {local(plan.ends_at, timezone)}: plan {plan.id}, {worth_of(plan)}.")
    for plan in status.coming:
        say(f"  From {local(plan.starts_at, timezone)}: plan {plan.id}, {worth_of(plan)}.")
    if status.next_planning_at:
        say(f"  Next planning: {local(status.next_planning_at, timezone)}.")
    for warning in status.warnings:
        say(f"  Warning: {warning}")
