"""Delivery over some days, for a whole zone or for one sponsor."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from bannerd.daemon.actions.context import Context
from bannerd.daemon.billing import DeliveryRow, DesignRow, SponsorNames, delivery_rows, design_rows
from bannerd.daemon.book import UnknownZone, lenient_zone, name_key
from bannerd.daemon.errors import bad_fields
from bannerd.db import Connection
from bannerd.db.history import identities
from bannerd.db.sales.zones import read_zone, zone_names

_USUAL_DAYS_BACK = 30
_MOST_DAYS = 366


@dataclass(frozen=True)
class DeliveryTotals:
    """The sums of some delivery rows.

    `kept` counts each bid's delivery only up to its promise, so that neither a house ad nor one bid's surplus
    hides another bid's shortfall.
    """

    promised: int
    kept: int
    scheduled: int
    views: int
    clicks: int
    delivered: int

    @classmethod
    def of(cls, rows: Sequence[DeliveryRow]) -> "DeliveryTotals":
        owed: Counter[int] = Counter()
        got: Counter[int] = Counter()
        for row in rows:
            owed[row.bid_id] += row.promised or 0
            got[row.bid_id] += row.delivered
        counts = (sum(getattr(row, name) for row in rows) for name in ("scheduled", "views", "clicks"))
        scheduled, views, clicks = counts
        return cls(owed.total(), (owed & got).total(), scheduled, views, clicks, got.total())


@dataclass(frozen=True)
class DeliveryReport:
    first_day: date
    last_day: date
    rows: list[DeliveryRow]
    designs: list[DesignRow]

    @property
    def totals(self) -> DeliveryTotals:
        return DeliveryTotals.of(self.rows)

    def by_day(self) -> dict[date, DeliveryTotals]:
        """Returns the totals of every day, including days with no delivery."""
        count = (self.last_day - self.first_day).days + 1
        days: dict[date, list[DeliveryRow]] = {self.first_day + timedelta(day): [] for day in range(count)}
        for row in self.rows:
            days[row.day].append(row)
        return {day: DeliveryTotals.of(rows) for day, rows in days.items()}

    def by_bid(self) -> list[tuple[DeliveryRow, DeliveryTotals]]:
        """Returns the latest row and the totals of each bid, most viewed first.

        A bid that changed sponsor is listed once for each sponsor.
        """
        bids: dict[tuple[int, str], list[DeliveryRow]] = {}
        for row in self.rows:
            bids.setdefault((row.bid_id, name_key(row.advertiser)), []).append(row)
        return sorted(
            ((rows[-1], DeliveryTotals.of(rows)) for rows in bids.values()), key=lambda bid: -bid[1].views
        )

    def by_design(self) -> list[DesignRow]:
        """Returns each design's latest row, with its figures added up over all days."""
        summed: dict[tuple[str, int, int], DesignRow] = {}
        for row in self.designs:
            key = (row.zone, row.bid_id, row.creative_id)
            if earlier := summed.get(key):
                figures = ("scheduled", "views", "clicks", "plays")
                row = row.model_copy(update={f: getattr(row, f) + getattr(earlier, f) for f in figures})
            summed[key] = row
        return [summed[key] for key in sorted(summed)]


def get_delivery(
    context: Context,
    zone: str,
    first_day: date | None,
    last_day: date | None,
    advertiser: str | None = None,
    bid_id: int | None = None,
) -> DeliveryReport:
    """Returns one zone's delivery. A deleted or renamed zone is found by any name that it has had."""
    return _within_a_year(context, [zone], first_day, last_day, advertiser, bid_id)


def sponsor_delivery(
    context: Context, advertiser: str, first_day: date | None, last_day: date | None
) -> DeliveryReport:
    """Returns one sponsor's delivery in all zones."""
    return _within_a_year(context, None, first_day, last_day, advertiser, None)


def report(
    context: Context,
    zones: Sequence[str] | None,
    first_day: date | None,
    last_day: date | None,
    advertiser: str | None,
) -> DeliveryReport:
    """Returns the delivery of the named zones, or of all zones, with no limit on the number of days."""
    now = context.clock()
    with context.database.read() as connection:
        names = _present_names(connection, zones)
        first_day, last_day = _days(_today(connection, names, now), first_day, last_day)
        sponsors = SponsorNames.read(connection)
        rows, designs = [], []
        for zone in names:
            found = delivery_rows(connection, zone, first_day, last_day, now)
            if advertiser is not None:
                found = [
                    row
                    for row in found
                    if name_key(sponsors.now_called(row.advertiser, row.day)) == name_key(advertiser)
                ]
            rows += found
            designs += design_rows(connection, zone, found)
    return DeliveryReport(first_day, last_day, rows, designs)


def latest_today(context: Context) -> date:
    """Returns today's date in the zone whose time is furthest ahead."""
    with context.database.read() as connection:
        return _today(connection, zone_names(connection), context.clock())


def _within_a_year(
    context: Context,
    zones: Sequence[str] | None,
    first_day: date | None,
    last_day: date | None,
    advertiser: str | None,
    bid_id: int | None,
) -> DeliveryReport:
    first, last = _days(context.clock().date(), first_day, last_day)
    if (last - first).days >= _MOST_DAYS:
        fault = f"first_day is {first}, but a report covers {_MOST_DAYS} days at most. Ask for fewer."
        raise bad_fields({"first_day": fault})
    whole = report(context, zones, first_day, last_day, advertiser)
    rows = [row for row in whole.rows if bid_id in (None, row.bid_id)]
    designs = [row for row in whole.designs if bid_id in (None, row.bid_id)]
    return DeliveryReport(whole.first_day, whole.last_day, rows, designs)


def _days(today: date, first_day: date | None, last_day: date | None) -> tuple[date, date]:
    last_day = last_day or max(today, first_day or today)
    return first_day or date.fromordinal(max(1, last_day.toordinal() - _USUAL_DAYS_BACK)), last_day


def _present_names(connection: Connection, wanted: Sequence[str] | None) -> list[str]:
    if not wanted:
        return sorted({zone.name for zone in identities.all_identities(connection)})
    meant = {name: identities.identity_named(connection, name) for name in wanted}
    if unknown := [name for name, zone in meant.items() if zone is None]:
        raise UnknownZone(min(unknown))
    return sorted({zone.name for zone in meant.values() if zone})


def _today(connection: Connection, zones: Sequence[str], now: datetime) -> date:
    """Returns today's date in whichever of the zones is furthest ahead. A deleted zone counts as UTC+14."""
    rows = [read_zone(connection, zone) for zone in zones]
    anywhere = (now + timedelta(hours=14)).date()
    return max((lenient_zone(row)[0].day_of(now) if row else anywhere for row in rows), default=now.date())
