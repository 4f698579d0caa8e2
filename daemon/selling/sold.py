"""How much of a zone is sold on each day."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from functools import cache, partial

from pydantic import BaseModel

from bannerd.daemon.book import Book, StoredBid, lenient_zone
from bannerd.daemon.calendar import Timing, days_from
from bannerd.daemon.selling.deals import first_days_sold
from bannerd.daemon.selling.timeline import Timeline
from bannerd.db import Connection
from bannerd.db.sales.browsing import Flight, flights_in
from bannerd.db.sales.zones import read_zone
from bannerd.solver import season

_STEPS = 5_000


class SoldDay(BaseModel):
    """For each kind of sale, the part of the zone's area that it asks for in the day's busiest period."""

    day: date
    guaranteed: float = 0
    offered: float = 0
    draft: float = 0
    standard: float = 0
    oversold: bool = False
    open: bool = True
    takeover: str | None = None
    """A booked takeover that runs on the day. It counts in none of the parts."""


def sold_by_day(connection: Connection, book: Book, first_day: date, last_day: date) -> list[SoldDay]:
    """Returns how much is sold on each day.

    Paused guarantees count, since they keep their space. A guarantee without a first day counts from the day
    on which it was sold.
    """
    zone = book.zone
    bids = [bid for bid in (*book.bids, *book.unbooked) if _field_for(book, bid) and not bid.misfit(zone)]
    starts = first_days_sold(
        connection, zone, [bid.id for bid in bids if bid.kind == "guaranteed" and not bid.first_day]
    )
    dated = (
        bid.model_copy(update={"first_day": starts[bid.id]}) if bid.id in starts else bid for bid in bids
    )
    timeline = Timeline(
        zone, [bid for bid in dated if bid.id not in starts or starts[bid.id] <= (bid.last_day or date.max)]
    )
    opening = Timing(zone.timezone, first_day, last_day, zone_hours=zone.hours)
    days = timeline.days(opening, *opening.flight_with_last_night())
    figures = cache(partial(_figures, book, timeline))
    taken = {
        run.day: line.deal
        for line in book.contestants
        if line.deal and book.deals[line.deal].takeover
        for run in line.timing(zone).runs(*opening.flight_with_last_night())
    }
    return [
        _sold_on(day, [figures(running) for running in days.get(day, ())], taken.get(day))
        for day in days_from(first_day, last_day)
    ]


def sold_flights(
    connection: Connection, zone: str, first_day: date, last_day: date, limit: int
) -> tuple[list[Flight], int]:
    """Returns up to `limit` of the largest flights in these days, and how many there are in all.

    A sale without a first day starts on the day on which it was sold.
    """
    flights, total = flights_in(connection, zone, first_day, last_day, limit)
    undated = [one.bid_id for one in flights if not one.first_day and one.state in (None, "booked")]
    if not undated:
        return flights, total
    starts = first_days_sold(connection, lenient_zone(read_zone(connection, zone) or {})[0], undated)
    dated = (one._replace(first_day=starts.get(one.bid_id, one.first_day)) for one in flights)
    begun = [one for one in dated if (one.first_day or last_day) <= min(last_day, one.last_day or last_day)]
    return begun, total - len(flights) + len(begun)


def _sold_on(day: date, periods: Sequence[dict[str, float]], takeover: str | None) -> SoldDay:
    most = {name: max(period.get(name, 0) for period in periods) for name in set().union(*periods)}
    return SoldDay.model_validate({"day": day, "open": bool(periods), "takeover": takeover, **most})


def _figures(book: Book, timeline: Timeline[StoredBid], running: int) -> dict[str, float]:
    """Returns the fields of `SoldDay` for a period in which this set of bids runs."""
    zone = book.zone
    areas = Counter[str]()
    guarantees = []
    for position in timeline.positions_in(running):
        ad, sort = timeline.ads[position], f"{_field_for(book, timeline.bids[position])}"
        areas[sort] += ad.height * ad.frequency
        if sort == "guaranteed":
            guarantees.append(ad)
    shortage = season.find_shortage(zone.slots, zone.room, guarantees, season.Allowance(_STEPS))
    parts = {sort: area / (zone.room * zone.slots) for sort, area in areas.items()}
    return parts | {"oversold": bool(shortage and shortage.proved)}


def _field_for(book: Book, bid: StoredBid) -> str | None:
    """Returns the field of `SoldDay` in which a bid counts, if any."""
    deal = book.deals.get(bid.deal) if bid.deal else None
    if bid.kind == "house" or (deal and deal.takeover and deal.state == "booked"):
        return None
    if deal and deal.state != "booked":
        return deal.state if deal.state in ("offered", "draft") else None
    return None if bid.paused and bid.kind == "standard" else bid.kind
