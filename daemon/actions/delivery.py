"""Delivery over some days, for a whole zone or for one sponsor."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from bannerd.daemon.actions.context import Context
from bannerd.daemon.book import BrokenZone, load_zone
from bannerd.daemon.errors import bad_fields
from bannerd.daemon.reports import DeliveryRow, delivery_rows
from bannerd.db import Connection

_USUAL_DAYS_BACK = 30
_MOST_DAYS = 366


@dataclass(frozen=True)
class Totals:
    """`kept` is what was scheduled of the promises: neither a house ad nor a surplus hides a shortfall."""

    promised: int
    kept: int
    scheduled: int
    views: int
    clicks: int

    @classmethod
    def of(cls, rows: Sequence[DeliveryRow]) -> "Totals":
        owed: Counter[int] = Counter()
        got: Counter[int] = Counter()
        for row in rows:
            owed[row.bid_id] += row.promised or 0
            got[row.bid_id] += row.scheduled
        views, clicks = sum(row.views for row in rows), sum(row.clicks for row in rows)
        return cls(owed.total(), (owed & got).total(), got.total(), views, clicks)


@dataclass(frozen=True)
class Delivery:
    first_day: date
    last_day: date
    rows: list[DeliveryRow]

    @property
    def totals(self) -> Totals:
        return Totals.of(self.rows)

    def by_day(self) -> dict[date, Totals]:
        """Days with nothing included."""
        count = (self.last_day - self.first_day).days + 1
        days: dict[date, list[DeliveryRow]] = {self.first_day + timedelta(day): [] for day in range(count)}
        for row in self.rows:
            days[row.day].append(row)
        return {day: Totals.of(rows) for day, rows in days.items()}

    def by_bid(self) -> list[tuple[DeliveryRow, Totals]]:
        """Each bid's latest row, for its name, with its totals. The most viewed come first."""
        bids: dict[int, list[DeliveryRow]] = {}
        for row in self.rows:
            bids.setdefault(row.bid_id, []).append(row)
        return sorted(((rows[-1], Totals.of(rows)) for rows in bids.values()), key=lambda bid: -bid[1].views)


def get_delivery(
    context: Context,
    zone: str,
    first_day: date | None,
    last_day: date | None,
    advertiser: str | None,
    bid_id: int | None,
) -> Delivery:
    with context.database.read() as connection:
        today = _today(context, connection, zone)
        last_day = last_day or max(today, first_day or today)
        first_day = first_day or date.fromordinal(max(1, last_day.toordinal() - _USUAL_DAYS_BACK))
        if (last_day - first_day).days >= _MOST_DAYS:
            fault = f"first_day is {first_day}, but a report covers {_MOST_DAYS} days at most. Ask for fewer."
            raise bad_fields({"first_day": fault})
        rows = delivery_rows(connection, zone, first_day, last_day, context.clock())
    if advertiser is not None:
        rows = [row for row in rows if (row.advertiser or "").casefold() == advertiser.strip().casefold()]
    return Delivery(first_day, last_day, [row for row in rows if bid_id in (None, row.bid_id)])


def _today(context: Context, connection: Connection, zone: str) -> date:
    try:
        return load_zone(connection, zone).day_of(context.clock())
    except BrokenZone:
        return context.clock().date()
