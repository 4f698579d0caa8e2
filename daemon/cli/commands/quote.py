"""bannerd quote"""

import atexit
import gc
import time
from itertools import count
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bannerd.daemon.cli.options import Config, Db, Json, open_database
from bannerd.daemon.cli.output import print_json, print_table, say, warn

if TYPE_CHECKING:
    from bannerd.daemon.book import Bid, Book, Zone
    from bannerd.daemon.selling import Market, Quote

# Python's own start and exit take the rest of three seconds.
_COMMAND_SECONDS = 2.1
_LEAST_SEARCH_SECONDS = 0.4


def _option(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text)


def command(
    zone: Annotated[str, typer.Option("--zone", metavar="ZONE", help="The zone to sell in.")],
    height: Annotated[str | None, _option("PIXELS", "The ad's height.")] = None,
    share: Annotated[str | None, _option("PERCENT", "Its share of the time, such as 25%.")] = None,
    frequency: Annotated[str | None, _option("SLOTS", "Or its number of slots.")] = None,
    category: Annotated[str | None, _option("NAME", "It never shares a slot with this category.")] = None,
    guaranteed: Annotated[
        bool, typer.Option("--guaranteed", help="Check its flight for overselling.")
    ] = False,
    first_day: Annotated[str | None, _option("DATE", "The first day of its flight.")] = None,
    last_day: Annotated[str | None, _option("DATE", "The last day of its flight.")] = None,
    daypart: Annotated[str | None, _option("CRON", "Only horizons whose start matches.")] = None,
    bid: Annotated[str | None, _option("NAME", "Quote a bid that the zone has, such as a loser.")] = None,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Say whether an ad can be sold in the next horizon, and at what price it wins. Changes nothing."""
    started = time.monotonic()
    from bannerd.daemon.clock import system_clock
    from bannerd.daemon.selling import load_market

    if share and frequency:
        raise typer.BadParameter("Give --share or --frequency, not both.")
    if bid is None and not (height and (share or frequency)):
        raise typer.BadParameter(
            "Give --height with --share or --frequency, or name a stored bid with --bid."
        )
    with open_database(db, config).read() as connection:
        market = load_market(connection, zone, system_clock())
    terms = {
        **_size(market.book.zone, height, share, frequency),
        **_flight(first_day=first_day, last_day=last_day),
        "category": category,
        "daypart": daypart,
        "kind": "guaranteed" if guaranteed else None,
    }
    answer = _quote_in_time(market, _bid(market.book, bid, terms), started)
    for warning in answer.warnings:
        warn(warning)
    if as_json:
        print_json(answer)
    else:
        _describe(answer, market.book.zone)


def _quote_in_time(market: "Market", bid: "Bid", started: float) -> "Quote":
    """The search gets what loading the solver has left."""
    from bannerd.daemon.selling import quote
    from bannerd.solver import warm_up

    atexit.register(gc.freeze)  # Collecting Numba's objects would hold up the exit by 0.4 s.
    warm_up()
    return quote(market, bid, max(_LEAST_SEARCH_SECONDS, started + _COMMAND_SECONDS - time.monotonic()))


def _size(zone: "Zone", height: str | None, share: str | None, frequency: str | None) -> dict[str, object]:
    from bannerd.daemon.sheets import parse_frequency, parse_height, parse_share

    size: dict[str, object] = {"height": parse_height(height) if height else None}
    if wanted := share or frequency:
        size["frequency"], rounded = (parse_share if share else parse_frequency)(wanted, zone.slots)
        if rounded:
            warn(rounded)
    return size


def _flight(**days: str | None) -> dict[str, object]:
    from bannerd.daemon.sheets import parse_day

    return {field: parse_day(text, field) for field, text in days.items() if text}


def _bid(book: "Book", name: str | None, terms: dict[str, object]) -> "Bid":
    """Flags change a stored bid's terms, for this quote only."""
    from pydantic import ValidationError

    from bannerd.daemon.book import Bid
    from bannerd.daemon.errors import UserError, explain, quoted

    taken = {bid.name for bid in book.bids}
    unused = next(label for n in count() if (label := f"this sale{'*' * n}") not in taken)
    values: dict[str, object] = {"name": unused}
    if name is not None:
        stored = next((bid for bid in book.bids if bid.name == name), None)
        if stored is None:
            raise UserError(f'Zone "{book.zone.name}" has no valid bid {quoted(name)}. See `bannerd export`.')
        values = stored.model_dump(exclude={"id", "zone"})
    try:
        return Bid.model_validate(values | {key: value for key, value in terms.items() if value is not None})
    except ValidationError as error:
        raise UserError(explain(error)) from None


def _describe(answer: "Quote", zone: "Zone") -> None:
    from bannerd.daemon.status.english import local

    share = f"{answer.frequency:,} of {zone.slots:,} slots ({100 * answer.frequency / zone.slots:.3g}%)"
    say(f"Height {answer.height} in {share} of {zone.name}, from {local(answer.starts_at, zone.timezone)}:")
    say(answer.answer)
    say(answer.certainty)
    if answer.displaced:
        say()
        print_table(
            ["displaced", "price"],
            [(bid.name, bid.price and round(bid.price, 2)) for bid in answer.displaced],
        )
