"""bannerd availability"""

from itertools import groupby
from typing import TYPE_CHECKING, Annotated

import typer

from bannerd.daemon.cli.options import Config, Db, Json, open_database
from bannerd.daemon.cli.output import print_json, print_table, say, warn

if TYPE_CHECKING:
    from bannerd.daemon.selling import FreeDay


def command(
    zone: Annotated[str, typer.Option("--zone", metavar="ZONE", help="The zone to sell in.")],
    height: Annotated[str | None, typer.Option(metavar="PIXELS", help="The ad's height.")] = None,
    width: Annotated[str | None, typer.Option(metavar="PIXELS", help="Or its width, in a row.")] = None,
    first_day: Annotated[str | None, typer.Option(metavar="DATE", help="Default: today.")] = None,
    last_day: Annotated[str | None, typer.Option(metavar="DATE", help="Default: a month on.")] = None,
    hours: Annotated[str | None, typer.Option(metavar="TEXT", help='Such as "Mon-Fri 07:00-10:00".')] = None,
    category: Annotated[str | None, typer.Option(metavar="NAME", help="Its rivals' category.")] = None,
    advertiser: Annotated[
        str | None, typer.Option(metavar="NAME", help="Its sponsor, whose ads in other zones are no rivals.")
    ] = None,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Show, day by day, the greatest share that can still be guaranteed to an ad."""
    from bannerd.daemon.actions.context import Context
    from bannerd.daemon.actions.sales.availability import availability_warnings, get_availability
    from bannerd.daemon.calendar import hours_in_words
    from bannerd.daemon.clock import system_clock

    terms = {"height": height, "width": width, "first_day": first_day, "last_day": last_day}
    context = Context(open_database(db, config), system_clock, None)
    days = get_availability(
        context, zone, terms | {"hours": hours, "category": category, "advertiser": advertiser}
    )
    for warning in availability_warnings(context, zone):
        warn(warning)
    if as_json:
        print_json(days)
        return
    if hours and hours.strip():
        say(f"Hours: {hours_in_words(hours)}.")
    _describe([day for day in days if day.runs])


def _describe(days: "list[FreeDay]") -> None:
    """Prints the days as a table. Neighbouring days with the same answer share a row."""
    from bannerd.daemon.selling import percent

    def share(day: "FreeDay") -> str:
        return percent(day.share) + ("" if day.proved else " or more")

    if not days:
        say("The ad would run on none of these days. Check its hours, and those of the zone.")
        return
    alike = [list(group) for _key, group in groupby(days, lambda day: (day.frequency, day.proved))]
    rows = [(group[0].day, group[-1].day, group[0].frequency, share(group[0])) for group in alike]
    views = [sum(day.views or 0 for day in group) for group in alike]
    if any(views):
        print_table(
            ["from", "to", "slots", "share", "expected views"],
            [(*row, n) for row, n in zip(rows, views, strict=True)],
        )
    else:
        print_table(["from", "to", "slots", "share"], rows)
    tightest = min(days, key=lambda day: (day.frequency, not day.proved))
    say()
    say(f"Throughout, {share(tightest)} can be guaranteed. The tightest day is {tightest.day}.")
