"""Figures that span zones and months: each zone's summary, income, statements and the calendar.

They need whole books, so they come from the context's cache. With a large book they may lag a little.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

from bannerd.daemon.actions.background import Figures, Value
from bannerd.daemon.actions.billing import statements
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.local_time import today
from bannerd.daemon.actions.sales import availability, deals
from bannerd.daemon.actions.values import shown
from bannerd.daemon.actions.zones import zone_row
from bannerd.daemon.airing import Airing, ZoneSnapshot, airing_at, load_snapshot
from bannerd.daemon.billing import StatementRow
from bannerd.daemon.book import Zone, name_key
from bannerd.daemon.calendar import last_of_month
from bannerd.daemon.selling import SoldDay, sold_flights
from bannerd.daemon.status import ZoneStatus, zone_status
from bannerd.db import Connection
from bannerd.db.sales import browsing, zones
from bannerd.db.sales.browsing import Flight

_ENDING_SOON = timedelta(days=21)
_MOST_DEALS_AT_HOME = 6
_MOST_FLIGHTS_A_ZONE = 40


@dataclass(frozen=True)
class ZoneSummary:
    """A zone's settings, status and number of bids. `airing` follows the clock, even if the rest is old."""

    zone: dict[str, Any]
    status: ZoneStatus
    bids: int
    snapshot: ZoneSnapshot
    clock: Callable[[], datetime]

    @property
    def airing(self) -> Airing:
        return airing_at(self.snapshot, self.clock().timestamp())


@dataclass(frozen=True)
class SoldMonth:
    """How much of each zone is sold on an average open day of a month.

    `sold` has two parts for each zone: what is guaranteed, and what standard bids would fill besides.
    """

    first_day: date
    sold: dict[str, tuple[float, float]]


@dataclass(frozen=True)
class SalesSummary:
    """What Home shows of sales: this month and the next, the open offers, and deals that end soon.

    `ending` pairs each such deal with its renewal, or with None.
    """

    months: list[SoldMonth]
    offers: list[deals.DealView]
    offer_count: int
    ending: list[tuple[deals.DealView, deals.DealView | None]]


class SponsorPart(NamedTuple):
    """A sponsor's part of a statement."""

    name: str | None
    rows: list[StatementRow]
    totals: statements.StatementTotals


@dataclass(frozen=True)
class GroupedStatement:
    """A statement with its totals by sponsor. `lines` is a flat list of its rows, for paging."""

    totals: statements.StatementTotals
    lines: list[tuple[SponsorPart, StatementRow]]
    by_sponsor: dict[str, SponsorPart]

    @classmethod
    def from_groups(cls, sponsors: list[SponsorPart]) -> "GroupedStatement":
        lines = [(sponsor, row) for sponsor in sponsors for row in sponsor.rows]
        by_sponsor = {name_key(sponsor.name): sponsor for sponsor in sponsors}
        return cls(statements.StatementTotals.of([row for _, row in lines]), lines, by_sponsor)

    def of(self, advertiser: str) -> "GroupedStatement":
        """Returns the statement of one sponsor alone."""
        sponsor = self.by_sponsor.get(name_key(advertiser))
        return self.from_groups([sponsor] if sponsor else [])


@dataclass(frozen=True)
class ZoneMonth:
    """One zone's row of the calendar. `flights` may hold only some of the `flight_count` flights."""

    zone: dict[str, Any]
    days: list[SoldDay]
    flights: list[Flight]
    flight_count: int


def cached(context: Context, key: Hashable, work_out: Callable[[], Value]) -> Figures[Value]:
    return context.figures.get(context.database, context.clock(), key, work_out)


def this_month_and_next(day: date) -> tuple[date, date]:
    return day.replace(day=1), last_of_month(day) + timedelta(days=1)


def zone_summary(context: Context, zone: str) -> Figures[ZoneSummary]:
    def work_out() -> ZoneSummary:
        with context.database.read() as connection:
            return _summarize_zone(context, connection, zone)

    return cached(context, ("zone_summary", zone), work_out)


def zone_summaries(context: Context) -> Figures[list[ZoneSummary]]:
    """Returns the summary of every zone, with the zones in trouble first."""

    def work_out() -> list[ZoneSummary]:
        with context.database.read() as connection:
            found = [_summarize_zone(context, connection, name) for name in zones.zone_names(connection)]
        return sorted(found, key=lambda one: (not one.status.troubles, not one.status.warnings))

    return cached(context, "zone_summaries", work_out)


def sales(context: Context) -> Figures[SalesSummary]:
    day = today(context)
    return cached(context, ("sales", day), partial(_sales, context, day))


def grouped_statement(context: Context, month: date) -> Figures[GroupedStatement]:
    def work_out() -> GroupedStatement:
        groups = statements.get_statement(context, month).by_advertiser()
        return GroupedStatement.from_groups([SponsorPart(*group) for group in groups])

    return cached(context, ("grouped_statement", month), work_out)


def calendar(context: Context, month: date) -> Figures[list[ZoneMonth]]:
    return cached(context, ("calendar", month), partial(_calendar, context, month, last_of_month(month)))


def _summarize_zone(context: Context, connection: Connection, name: str) -> ZoneSummary:
    zone, now = shown(Zone, zone_row(connection, name)), context.clock()
    status = zone_status(connection, name, now, context.public_url)
    snapshot = load_snapshot(connection, name, now)
    return ZoneSummary(zone, status, browsing.count_bids(connection, name), snapshot, context.clock)


def _sales(context: Context, day: date) -> SalesSummary:
    this_month, next_month = this_month_and_next(day)
    by_zone = availability.sold_by_day(context, this_month, last_of_month(next_month))
    months = [_month(first_day, by_zone) for first_day in (this_month, next_month)]
    offers, offer_count = deals.list_deals(context, "offered", limit=_MOST_DEALS_AT_HOME)
    with context.database.read() as connection:
        names = browsing.deals_ending(connection, day, day + _ENDING_SOON, _MOST_DEALS_AT_HOME)
    ending = [deals.get_deal(context, name) for name in names]
    return SalesSummary(
        months, offers, offer_count, [(deal, deals.renewal_of(context, deal)) for deal in ending]
    )


def _month(first_day: date, by_zone: dict[str, list[SoldDay]]) -> SoldMonth:
    return SoldMonth(first_day, {zone: _mean_sold(days, first_day.month) for zone, days in by_zone.items()})


def _mean_sold(days: list[SoldDay], month: int) -> tuple[float, float]:
    open_days = [day for day in days if day.open and day.day.month == month]
    guaranteed = sum(min(1, day.guaranteed) for day in open_days)
    filled = sum(min(1, day.guaranteed + day.standard) for day in open_days)
    return guaranteed / max(1, len(open_days)), (filled - guaranteed) / max(1, len(open_days))


def _calendar(context: Context, first_day: date, last_day: date) -> list[ZoneMonth]:
    sold = availability.sold_by_day(context, first_day, last_day)
    with context.database.read() as connection:
        return [
            ZoneMonth(
                shown(Zone, zone_row(connection, name)),
                sold.get(name, []),
                *sold_flights(connection, name, first_day, last_day, _MOST_FLIGHTS_A_ZONE),
            )
            for name in zones.zone_names(connection)
        ]
