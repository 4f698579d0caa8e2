"""bannerd plan"""

from typing import Annotated

import typer

from bannerd.daemon.cli.options import Config, Db, Json, Zones, chosen_zones, open_context
from bannerd.daemon.cli.output import print_json, say, warn

Replace = Annotated[
    bool, typer.Option("--replace", help="Plan the running horizon afresh. Winners may lose.")
]


def command(
    zones: Zones = None, replace: Replace = False, db: Db = None, config: Config = None, as_json: Json = False
) -> None:
    """Make the plans that are due and post the days that are over, as the daemon would."""
    from rich.console import Console

    from bannerd.daemon.actions.billing.statements import post_days
    from bannerd.daemon.actions.plans import make_plans
    from bannerd.daemon.book import BrokenZone, planned_with
    from bannerd.daemon.errors import UserError
    from bannerd.daemon.solving import SolverFailed
    from bannerd.daemon.status import NO_ZONES, local, worth_of

    context = open_context(db, config)
    with context.database.read() as connection:
        names = chosen_zones(connection, zones)
        # Planning one zone of a page afresh plans them all.
        afresh = (
            {planned_with(connection, name)[0]: name for name in reversed(names)}.values() if replace else ()
        )
    plans, faults = [], []
    for name in names:
        try:
            with Console(stderr=True).status(f"Planning {name}"):
                status = make_plans(context, name, replace=name in afresh)
        except BrokenZone as error:
            faults.append(f"{error}")
            continue
        except SolverFailed as error:
            faults.append(f'Zone "{name}" was not planned. {error} Its earlier plans stay; try again.')
            continue
        for plan in filter(None, [status.running, *status.coming]):
            plans.append(plan)
            if not as_json:
                when = f"{local(plan.starts_at, status.timezone)} to {local(plan.ends_at, status.timezone)}"
                say(f"{name}, {when}: plan {plan.id}, {worth_of(plan)}.")
        for line in status.troubles + status.warnings:
            warn(f"{name}: {line}")
    post_days(context)
    if as_json:
        print_json(plans)
    if not names:
        warn(NO_ZONES)
    if faults:
        raise UserError("\n".join(faults))
