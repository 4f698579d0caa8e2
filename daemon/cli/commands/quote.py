"""bannerd quote"""

import atexit
import gc
import time
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bannerd.daemon.cli.options import Config, Db, Json, open_database
from bannerd.daemon.cli.output import print_json, print_table, say, warn

if TYPE_CHECKING:
    from bannerd.daemon.actions.context import Context
    from bannerd.daemon.selling import DealQuote, Quote

# Python's own start and exit take the rest of three seconds.
_COMMAND_SECONDS = 2.1
_LEAST_SEARCH_SECONDS = 0.4


def _option(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text)


def command(
    zone: Annotated[str | None, typer.Option("--zone", metavar="ZONE", help="The zone to sell in.")] = None,
    height: Annotated[str | None, _option("PIXELS", "The ad's height.")] = None,
    width: Annotated[str | None, _option("PIXELS", "Or its width, in a row.")] = None,
    share: Annotated[str | None, _option("PERCENT", "Its share of the time, such as 25%.")] = None,
    frequency: Annotated[str | None, _option("SLOTS", "Or its number of slots.")] = None,
    views_goal: Annotated[str | None, _option("VIEWS", "Or a number of views, between both days.")] = None,
    category: Annotated[str | None, _option("NAME", "It never shares a slot with this category.")] = None,
    advertiser: Annotated[
        str | None, _option("NAME", "Its sponsor, whose ads in other zones are no rivals.")
    ] = None,
    guaranteed: Annotated[
        bool, typer.Option("--guaranteed", help="Check for room even without a last day, for ever.")
    ] = False,
    first_day: Annotated[str | None, _option("DATE", "The first day of its flight.")] = None,
    last_day: Annotated[
        str | None, _option("DATE", "The last day. The quote then covers the flight.")
    ] = None,
    hours: Annotated[str | None, _option("TEXT", 'When it runs, such as "Mon-Fri 07:00-10:00".')] = None,
    daypart: Annotated[str | None, _option("CRON", "Only horizons whose start matches.")] = None,
    price_per: Annotated[
        str | None, _option("UNIT", "horizon, day, week, month, flight or thousand.")
    ] = None,
    bid: Annotated[str | None, _option("NAME", "Quote a bid that the zone has, such as a loser.")] = None,
    deal: Annotated[str | None, _option("NAME", "Give the price at which an offer would be booked.")] = None,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Say whether an ad or a deal can be sold, and at what price. Changes nothing."""
    started = time.monotonic()
    from bannerd.daemon.actions.context import Context
    from bannerd.daemon.actions.sales import quotes
    from bannerd.daemon.clock import system_clock

    size = {"height": height, "width": width, "share": share, "frequency": frequency, "category": category}
    times = {"first_day": first_day, "last_day": last_day, "hours": hours, "daypart": daypart}
    given = (
        size
        | times
        | {"advertiser": advertiser}
        | {"price_per": price_per, "views_goal": views_goal, "kind": "guaranteed" if guaranteed else None}
    )
    terms = {name: value for name, value in given.items() if value}
    _check_flags(zone, terms, bid, deal)
    context = Context(open_database(db, config), system_clock, None)
    atexit.register(gc.freeze)  # Collecting Numba's objects would hold up the exit by 0.4 s.
    answer: Quote | DealQuote
    if deal is not None:
        answer = quotes.quote_deal(context, deal, in_process=True)
    else:
        answer = quotes.quote_sale(
            context, f"{zone}", terms, like=bid, seconds=_seconds_after_loading(started), in_process=True
        )
    for warning in answer.warnings:
        warn(warning)
    if as_json:
        print_json(answer)
    else:
        _describe(context, answer)


def _check_flags(zone: str | None, terms: dict[str, str], bid: str | None, deal: str | None) -> None:
    if deal is not None:
        if terms or bid:
            raise typer.BadParameter("--deal quotes the deal as it is stored. Leave out the other terms.")
    elif zone is None:
        raise typer.BadParameter("Give --zone, or name an offer with --deal.")
    elif {"share", "frequency"} <= terms.keys():
        raise typer.BadParameter("Give --share or --frequency, not both.")
    elif bid is None and not (
        terms.keys() & {"height", "width"} and terms.keys() & {"share", "frequency", "views_goal"}
    ):
        raise typer.BadParameter(
            "Give --height with --share, --frequency or --views-goal, or name a stored bid with --bid."
        )


def _seconds_after_loading(started: float) -> float:
    """Returns the seconds that loading the solver leaves for the search."""
    from bannerd.solver import warm_up

    warm_up()
    return max(_LEAST_SEARCH_SECONDS, started + _COMMAND_SECONDS - time.monotonic())


def _describe(context: "Context", answer: "Quote | DealQuote") -> None:
    from bannerd.daemon.selling import Quote

    say(_heading(context, answer) if isinstance(answer, Quote) else f"Deal {answer.deal}:")
    say(answer.answer)
    say(answer.certainty)
    if answer.displaced:
        say()
        elsewhere = {bid.zone for bid in answer.displaced} - {None, getattr(answer, "zone", None)}
        if elsewhere:
            print_table(
                ["displaced", "price", "zone"], [[bid.name, bid.price, bid.zone] for bid in answer.displaced]
            )
        else:
            print_table(["displaced", "price"], [[bid.name, bid.price] for bid in answer.displaced])


def _heading(context: "Context", answer: "Quote") -> str:
    from bannerd.daemon.book import load_zone

    with context.database.read() as connection:
        zone = load_zone(connection, answer.zone)
    share = f"{answer.frequency:,} of {zone.slots:,} slots ({100 * answer.frequency / zone.slots:.3g}%)"
    until = f" to {answer.last_day}" if answer.last_day else ""
    return (
        f"{'Width' if zone.direction == 'row' else 'Height'} {answer.height} in {share} of {zone.name}, "
        f"from {answer.starts_at.astimezone(zone.tzinfo):%Y-%m-%d %H:%M %Z}{until}"
        f"{f', {answer.hours_in_words}' if answer.hours_in_words else ''}:"
    )
