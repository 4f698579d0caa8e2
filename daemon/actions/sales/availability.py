"""What is still free in a zone, what is sold, and what a sale would cost at list price."""

from collections.abc import Collection
from datetime import date

from pydantic import BaseModel

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales.quotes import TERMS, require_only
from bannerd.daemon.actions.values import Values, require_fit, typed_bid
from bannerd.daemon.audience import Audience
from bannerd.daemon.book import (
    Bid,
    Money,
    Zone,
    load_book,
    load_book_leniently,
    load_zone,
    page_around,
    part_of_monthly,
    recently,
    to_cents,
)
from bannerd.daemon.calendar import DAY, FIRST_DAY, LAST_DAY, add_months
from bannerd.daemon.errors import bad_fields
from bannerd.daemon.selling import (
    MOST_DAYS,
    Amounts,
    BidInZone,
    FreeDay,
    FreeSpace,
    coming_packings,
    guarantees_on,
    room_warnings,
    sold,
)
from bannerd.db.sales.zones import zone_names

AVAILABILITY_TERMS = ("height", "width", "first_day", "last_day", "hours", "category", "advertiser")


class ListPrice(BaseModel):
    """For the flight, which needs both days, and for one month. Each is None if the zone names no amount."""

    list_price: Money | None
    floor: Money | None
    monthly: Money | None


def get_availability(context: Context, zone: str, terms: Values) -> list[FreeDay]:
    """Returns the most that can still be guaranteed on each day. By default that is a month from today."""
    require_only(terms, AVAILABILITY_TERMS, "availability")
    now = context.clock()
    with context.database.read() as connection:
        book = load_book(connection, zone, recently(now))
        today = book.zone.day_of(now)
        packings, page = coming_packings(connection, zone, today), page_around(connection, book, now)
    bid = _sale(book.zone, {**terms, "frequency": 1})
    first_day = bid.first_day or today
    last_day = bid.last_day or add_months(min(first_day, LAST_DAY), 1) - DAY
    _check_days(first_day, last_day)
    if last_day < today:
        raise bad_fields({"last_day": f"last_day is {last_day}, which is past. Give today or a later day."})
    bid = bid.model_copy(update={"first_day": first_day, "last_day": last_day})
    free = FreeSpace(page, book.zone, guarantees_on(page, now), bid, packings)
    days = free.by_day(first_day, last_day, now)
    with context.database.read() as connection:
        estimates = Audience(connection, now).by_day(book.zone, bid.timing(book.zone))
    for day in (day for day in days if day.day in estimates):
        day.views = round(day.share * estimates[day.day].views)
    return days


def availability_warnings(context: Context, zone: str) -> list[str]:
    """Says why less may be free than `get_availability` gives."""
    with context.database.read() as connection:
        return room_warnings(load_book(connection, zone, recently(context.clock())))


def sold_by_day(
    context: Context, first_day: date, last_day: date, zones: Collection[str] | None = None
) -> dict[str, list[sold.SoldDay]]:
    """Returns how much of all zones, or of those named, is sold and asked for on each day."""
    _check_days(first_day, last_day)
    with context.database.read() as connection:
        return {
            name: sold.sold_by_day(
                connection, load_book_leniently(connection, name, first_day), first_day, last_day
            )
            for name in zones or zone_names(connection)
        }


def list_price(context: Context, zone: str, terms: Values) -> ListPrice:
    require_only(terms, TERMS, "a list price")
    with context.database.read() as connection:
        settings = load_zone(connection, zone)
    bid = _sale(settings, terms)
    amounts, rate = Amounts.of([BidInZone(bid, settings)]), settings.monthly_rate
    one_month = bid.model_copy(update={"last_day": None})
    monthly = None if rate is None else to_cents(part_of_monthly(rate, one_month, settings))
    return ListPrice(list_price=amounts.list_price, floor=amounts.floor, monthly=monthly)


def _sale(zone: Zone, terms: Values) -> Bid:
    bid, _rounded = typed_bid(zone, {"name": "this sale"}, terms)
    require_fit(bid, zone)
    return bid


def _check_days(first_day: date, last_day: date) -> None:
    if first_day > last_day:
        raise bad_fields({"last_day": f"last_day is {last_day}, before first_day {first_day}. Correct one."})
    if (last_day - first_day).days >= MOST_DAYS:
        fault = (
            f"last_day is {last_day}, over three years after {first_day}, which is the limit. Ask for less."
        )
        raise bad_fields({"last_day": fault})
    if first_day < FIRST_DAY or last_day > LAST_DAY:
        raise bad_fields(
            {"first_day": f"first_day is {first_day}. Give a day from {FIRST_DAY} to {LAST_DAY}."}
        )
