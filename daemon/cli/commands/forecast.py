"""bannerd forecast"""

from datetime import date
from typing import Annotated

import typer

from bannerd.daemon.cli.options import Config, Db, Json, Zones, open_context, parse_day
from bannerd.daemon.cli.output import print_json, print_table, say, warn


def command(
    first_day: Annotated[date, typer.Option(parser=parse_day, metavar="DATE", help="Such as 2027-03-01.")],
    last_day: Annotated[date, typer.Option(parser=parse_day, metavar="DATE", help="It is included.")],
    zone: Zones = None,
    hours: Annotated[str | None, typer.Option(metavar="TEXT", help='Such as "Mon-Fri 07:00-10:00".')] = None,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Show how many views each zone is expected to have, and how many are safe to sell."""
    from bannerd.daemon.actions.forecasts import get_forecasts
    from bannerd.daemon.audience import ENOUGH_DAYS
    from bannerd.daemon.calendar import hours_in_words

    rows, warnings = get_forecasts(open_context(db, config), zone, first_day, last_day, hours)
    for warning in warnings:
        warn(warning)
    if as_json:
        print_json(rows)
        return
    if hours and hours.strip():
        say(f"Hours: {hours_in_words(hours)}.")
    print_table(
        ["zone", "from", "to", "views", "safe", "days of history"],
        [(row.zone, row.first_day, row.last_day, row.views, row.safe, row.known_days) for row in rows],
    )
    say()
    say("The views are those of an ad with a share of 100%. The safe number is reached 19 times in 20.")
    if any(row.views is None for row in rows):
        say(f"A forecast needs {ENOUGH_DAYS} days of history in the table traffic, with most of their hours.")
