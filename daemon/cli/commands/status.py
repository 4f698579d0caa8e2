"""bannerd status"""

from typing import TYPE_CHECKING

import typer

from bannerd.daemon.cli.options import Config, Db, Json, Zones, chosen_zones, open_context
from bannerd.daemon.cli.output import print_json, say

if TYPE_CHECKING:
    from bannerd.daemon.status import ZoneStatus

_MOST_PLANS_LISTED = 12


def command(zones: Zones = None, db: Db = None, config: Config = None, as_json: Json = False) -> None:
    """Explain each zone's schedule. Exits with 1 if a plan is late, a guarantee short or a screen silent."""
    from bannerd.daemon.actions.plans import general_warnings, statuses_of
    from bannerd.daemon.status import NO_ZONES

    context = open_context(db, config)
    with context.database.read() as connection:
        names = chosen_zones(connection, zones)
    statuses, general = statuses_of(context, names), general_warnings(context)
    if as_json:  # It is a list of zones, so each repeats what concerns them all.
        print_json([status.model_copy(update={"warnings": status.warnings + general}) for status in statuses])
    else:
        for status in statuses:
            _describe(status)
        for warning in general:
            say(f"Warning: {warning}")
        if not statuses:
            say(NO_ZONES)
    if any(status.troubles for status in statuses):
        raise typer.Exit(1)


def _describe(status: "ZoneStatus") -> None:
    from bannerd.daemon.selling import listed
    from bannerd.daemon.status import count, local, worth_of

    say(f"{status.zone}: {'in trouble' if status.troubles else 'ok'}")
    for trouble in status.troubles:
        say(f"  Trouble: {trouble}")
    say(f"  {status.schedule}")
    if plan := status.running:
        say(f"  On air until {local(plan.ends_at, status.timezone)}: plan {plan.id}, {worth_of(plan)}.")
    for plan in status.coming[:_MOST_PLANS_LISTED]:
        say(f"  From {local(plan.starts_at, status.timezone)}: plan {plan.id}, {worth_of(plan)}.")
    if later := status.coming[_MOST_PLANS_LISTED:]:
        say(f"  And {count(len(later), 'more plan')}, until {local(later[-1].ends_at, status.timezone)}.")
    if status.next_planning_at:
        say(f"  Next planning: {local(status.next_planning_at, status.timezone)}.")
    for warning in status.warnings:
        say(f"  Warning: {warning}")
    if names := [order.name for order in status.without_artwork]:
        say(f"  No artwork, so visitors see the name: {listed(names)}. Add an image or a caption.")
