"""How much of a zone is sold on each day."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from functools import cache, partial

from pydantic import BaseModel

from bannerd.daemon.book import Book, StoredBid
from bannerd.daemon.calendar import Timing
from bannerd.daemon.calendar.days import days_from
from bannerd.daemon.selling.timeline import Timeline
from bannerd.solver import season

_STEPS = 5_000


class SoldDay(BaseModel):
    """The parts of the zone's area that each kind of sale asks for, in the period in which it asks most."""

    day: date
    guaranteed: float = 0
    offered: float = 0
    draft: float = 0
    standard: float = 0
    oversold: bool = False
    open: bool = True


def sold_by_day(book: Book, first_day: date, last_day: date) -> list[SoldDay]:
    """Paused guarantees count, since they keep their space."""
    zone = book.zone
    bids = [bid for bid in (*book.bids, *book.unbooked) if _sort_of(book, bid) and not bid.misfit(zone)]
    timeline = Timeline(zone, bids)
    opening = Timing(zone.timezone, first_day, last_day, zone_hours=zone.hours)
    days = timeline.days(opening, *opening.flight_with_last_night())
    figures = cache(partial(_figures, book, timeline))
    return [
        _sold_on(day, [figures(running) for running in days.get(day, ())])
        for day in days_from(first_day, last_day)
    ]


def _sold_on(day: date, periods: Sequence[dict[str, float]]) -> SoldDay:
    most = {name: max(period.get(name, 0) for period in periods) for name in set().union(*periods)}
    return SoldDay.model_validate({"day": day, "open": bool(periods), **most})


def _figures(book: Book, timeline: Timeline[StoredBid], running: int) -> dict[str, float]:
    zone, areas, guarantees = book.zone, Counter[str](), []
    for position in timeline.positions_in(running):
        ad, sort = timeline.ads[position], f"{_sort_of(book, timeline.bids[position])}"
        areas[sort] += ad.height * ad.frequency
        if sort == "guaranteed":
            guarantees.append(ad)
    shortage = season.find_shortage(zone.slots, zone.room, guarantees, season.Allowance(_STEPS))
    parts = {sort: area / (zone.room * zone.slots) for sort, area in areas.items()}
    return parts | {"oversold": bool(shortage and shortage.proved)}


def _sort_of(book: Book, bid: StoredBid) -> str | None:
    """Returns the field of `SoldDay` in which a bid counts, if any."""
    deal = book.deals.get(bid.deal) if bid.deal else None
    if bid.kind == "house":
        return None
    if deal and deal.state != "booked":
        return deal.state if deal.state in ("offered", "draft") else None
    return None if bid.paused and bid.kind == "standard" else bid.kind
