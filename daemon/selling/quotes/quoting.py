"""Quotes one bid: checks that there is room for it, and then finds the price at which it wins."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Any, NamedTuple

from bannerd import solver
from bannerd.daemon.book import Bid, Book, Page, daypart_warning, load_book, page_around, recently, shuts_out
from bannerd.daemon.calendar import (
    DAY_SECONDS,
    END_OF_TIME,
    LAST_DAY,
    Range,
    Span,
    hours_in_words,
    last_of_month,
    moment_of,
    start_of_day,
)
from bannerd.daemon.errors import UserError, quoted
from bannerd.daemon.selling.deals import Amounts, BidInZone
from bannerd.daemon.selling.free_space import FreeSpace, RoomCheck, guarantees_on, room_warnings
from bannerd.daemon.selling.overselling import check_sales
from bannerd.daemon.selling.packings import Packing, coming_packings
from bannerd.daemon.selling.quotes.answer import Quote
from bannerd.daemon.selling.quotes.appraisal import Appraisal
from bannerd.daemon.selling.quotes.pricing import Stopwatch
from bannerd.daemon.selling.takeovers import as_stored
from bannerd.daemon.selling.timeline import MOST_DAYS, Timeline, first_common_run, first_run
from bannerd.daemon.selling.wording import local_time
from bannerd.db import Connection
from bannerd.db.planning.plans import plans_in_force, read_schedule, running_plan
from bannerd.db.planning.records import Placements
from bannerd.solver import page as page_solver

SEARCH_SECONDS = 1.0


@dataclass(frozen=True)
class Market:
    """All that a quote needs from the database, in a form that can be sent to another process."""

    book: Book
    page: Page
    now: datetime
    horizon: Span
    """The horizon that a sale without days is quoted for."""
    placements: Placements
    """The nearest plan's schedule. A quote's short search starts from it, to profit from the planner's."""
    packings: list[Packing]
    contest_at: datetime
    """When a new standard bid first competes with the present winners."""


def load_market(
    connection: Connection, zone: str, now: datetime, day: date | None = None, *, since: date | None = None
) -> Market:
    """Returns the market of the next horizon, or of the first that starts on or after a later day.

    Its book leaves out the bids that are over, unless they ended on `since` or later.
    """
    book = load_book(connection, zone, min(since or date.max, recently(now)))
    plans = plans_in_force(connection, zone, now)
    running, today = running_plan(plans, now), book.zone.day_of(now)
    starts_at = running.horizon_ends_at if running else book.zone.horizon_at(now).ends_at
    settled = (
        running
        and not book.zone.replan
        and (now - running.first_planned_at).total_seconds() >= book.zone.setup_seconds
    )
    contest_at = starts_at if settled else now
    if day and day < today:
        raise UserError(f"day is {day}, which is past. Give today or a later day.")
    if day and day > book.zone.day_of(starts_at):
        midnight = start_of_day(min(day, LAST_DAY), book.zone.tzinfo)
        starts_at = book.zone.horizon_at(midnight - timedelta(seconds=1)).ends_at
    nearest = [plan for plan in plans if plan.starts_at <= starts_at][-1:]
    placements = read_schedule(connection, nearest[0].id).placements if nearest else {}
    horizon = next(book.zone.horizons_from(starts_at))
    packings = coming_packings(connection, zone, today)
    return Market(book, page_around(connection, book, now), now, horizon, placements, packings, contest_at)


class _Times(NamedTuple):
    """The times for which a quote gives prices, and those in which it makes sure of room."""

    horizon: Span
    priced: Range
    checked: Range
    is_flight: bool


def quote(market: Market, bid: Bid, seconds: float = SEARCH_SECONDS) -> Quote:
    """Returns the quote for a bid's flight, or for one horizon if it has no last day.

    A stored bid of the same name is left out, since the new one would replace it.
    """
    zone = market.book.zone
    watch = Stopwatch(seconds)
    times = _times(market, bid)
    # A paused guarantee lends its space for one horizon, but not to a whole flight or another guarantee.
    binding = times.is_flight or bid.kind == "guaranteed"
    page = market.page
    others = [
        other
        for other in page.bids.values()
        if (other.zone, other.name) != (zone.name, bid.name) and not other.misfit(page.zones[other.zone])
        if not (page.takes_over(other) or (other.paused and not (binding and other.kind == "guaranteed")))
    ]
    ids = {other.id for other in others}
    guarantees = [other for other in guarantees_on(page, market.now) if other.id in ids]
    room = FreeSpace(page, zone, guarantees, bid, market.packings).room(*times.checked)
    fields = _terms(market, bid, times, room)
    if room.fits or (not room.proved and times.checked == times.priced):
        appraisal = Appraisal(page, market.book, others, bid, times.priced, market.now)
        left = max(watch.seconds_left, seconds / 2)
        solver.warm_up()
        solver.warm_up(zone.algorithm)
        if zone.page:
            page_solver.warm_up()
        found = appraisal.search({f"{key}": slots for key, slots in market.placements.items()}, left)
        if found["verdict"] != "no_room" and (room.fits or appraisal.is_complete):
            if found["verdict"] == "displaces":
                fields["warnings"] += _waiting(market, bid) + _longer_months(market, bid, times)
            flight_price = max(found["flight_price"], fields["floor"] or 0) if times.is_flight else None
            return Quote(**fields | found | {"flight_price": flight_price, "first_date": None})
        if room.fits:
            return Quote(**fields | found)
    if bid.kind == "guaranteed":
        since = datetime.fromtimestamp(times.checked[0], UTC)
        fields["warnings"] += check_sales(
            Timeline(zone, [*guarantees, bid], page), since, [bid.name], market.packings
        )
    certainty = f"{'Proved' if room.proved else 'Not proved'}: with it, they {room.reason}."
    if rival := room.rival:
        certainty += f" Its rival {quoted(rival.name)} is guaranteed in {quoted(rival.zone)}."
    return Quote(**fields, verdict="no_room", proved=room.proved, certainty=certainty)


def _waiting(market: Market, bid: Bid) -> list[str]:
    """Returns a warning if a standard bid starts in the running horizon, whose winners it cannot displace."""
    zone = market.book.zone
    if bid.kind == "guaranteed" or not (
        bid.first_day and bid.timing(zone).spans(Span(market.now, market.contest_at))
    ):
        return []
    return [
        f"A guarantee takes its space at once, but a standard bid only from "
        f"{local_time(zone, market.contest_at)}. To let it compete now, enter it and plan the zone again."
    ]


def _takeovers(market: Market, bid: Bid, times: _Times) -> Iterator[str]:
    """Yields a warning for each takeover that keeps the bid off the air within its time."""
    page, zone = market.page, market.book.zone
    sale = as_stored(bid, zone, 0)
    for line in page.bids.values():
        if page.takes_over(line) and not line.paused and shuts_out(line, sale):
            second = first_common_run(line.timing(page.zones[line.zone]), bid.timing(zone), times.checked[0])
            if second is not None and second < times.checked[1]:
                yield (
                    f"The takeover {quoted(line.deal)} keeps it off the air from "
                    f"{local_time(zone, moment_of(second))}. A guarantee is credited for that time."
                )


def _longer_months(market: Market, bid: Bid, times: _Times) -> list[str]:
    """Returns a warning if a monthly price, quoted for one horizon, earns less a day in a later month."""
    day = market.book.zone.day_of(times.horizon.starts_at)
    is_longest = last_of_month(day).day == 31 and bid.timing(market.book.zone).round_the_clock
    if bid.price_per != "month" or times.is_flight or (is_longest and not bid.first_day):
        return []
    return [
        f"This price wins on {day}. In another month it may be spread over more days, and lose. "
        "Give a last day for a price that wins throughout."
    ]


def _terms(market: Market, bid: Bid, times: _Times, room: RoomCheck) -> dict[str, Any]:
    """Returns the fields of the quote that take no search."""
    zone, warnings = market.book.zone, [daypart_warning(bid, market.book.zone)]
    warnings += [*room_warnings(market.book), *_takeovers(market, bid, times)]
    first_day = bid.first_day or zone.day_of(datetime.fromtimestamp(times.checked[0], UTC))
    line = BidInZone(bid.model_copy(update={"first_day": first_day}), zone)
    amounts = Amounts.of([line] if times.is_flight else [], market.now)
    if bid.last_day and not times.is_flight:
        day = zone.day_of(times.horizon.starts_at)
        warnings.append(
            f"Its flight is longer than three years, so the price is for its start on {day} alone."
        )
    return {
        "zone": zone.name,
        "starts_at": times.horizon.starts_at,
        "ends_at": times.horizon.ends_at,
        "last_day": bid.last_day if times.is_flight else None,
        "hours_in_words": bid.hours and hours_in_words(bid.hours),
        "height": bid.size(zone),
        "frequency": bid.frequency,
        "price_per": bid.price_per,
        "tightest_day": room.tightest_day,
        "list_price": amounts.list_price,
        "floor": amounts.floor,
        "greatest_frequency": room.greatest_frequency,
        "greatest_share": room.greatest_frequency / zone.slots,
        "first_date": room.first_date,
        "warnings": list(filter(None, warnings)),
    }


def _times(market: Market, bid: Bid) -> _Times:
    zone, timing, now = market.book.zone, bid.timing(market.book.zone), int(market.now.timestamp())
    if bid.kind == "house":
        raise UserError(f"{quoted(bid.name)} is a house ad, which fills unsold space and has no price.")
    if misfit := bid.misfit(zone):
        raise UserError(misfit)
    start, end = timing.flight_with_last_night()
    has_days = bid.last_day or start > now
    since = market.now if has_days else market.horizon.starts_at
    first = first_run(timing, int(since.timestamp())) or first_run(timing, now)
    if first is None:
        raise UserError("Its days and hours leave no time to come. Change them, then ask again.")
    instant = datetime.fromtimestamp(first, UTC)
    horizon = market.horizon if instant in market.horizon else zone.horizon_at(instant)
    is_flight = end - first <= (MOST_DAYS + 3) * DAY_SECONDS and bid.last_day is not None
    priced = first, end if is_flight else horizon.unix[1]
    if not (bid.last_day or bid.kind == "guaranteed"):
        return _Times(horizon, priced, priced, is_flight)
    checked_from = first_run(timing, now) or first
    return _Times(horizon, priced, (checked_from, end if is_flight else END_OF_TIME), is_flight)
