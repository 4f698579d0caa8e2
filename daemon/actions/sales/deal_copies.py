"""Copying a deal, and renewing one for the time that follows it. Either makes a draft."""

import re
from collections.abc import Callable
from datetime import date
from functools import partial
from itertools import chain, count

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales.deal_lines import free_name
from bannerd.daemon.actions.sales.deals import SavedDeal, require_free, saved, whole_deal
from bannerd.daemon.actions.values import Values, validated
from bannerd.daemon.book import Bid, Creative, Deal, StoredBid, StoredCreative
from bannerd.daemon.calendar import DAY, FIRST_DAY, LAST_DAY, add_months, days_from, hours
from bannerd.daemon.errors import Refusal, quoted
from bannerd.daemon.selling import WholeDeal
from bannerd.db import Connection
from bannerd.db.sales import bids, browsing, creatives, deals

Shift = Callable[[date], date]


def copy_deal(context: Context, name: str, new_name: str | None = None) -> SavedDeal:
    """Returns a draft with the same lines, days and designs."""
    with context.database.write() as connection:
        copy = _copy(connection, whole_deal(connection, name), new_name, lambda day: day)
    return saved(context, copy, [])


def renew_deal(context: Context, name: str, new_name: str | None = None) -> SavedDeal:
    """Returns a draft that starts after the deal ends, and lasts as long."""
    with context.database.write() as connection:
        whole = whole_deal(connection, name)
        whole.lines = [
            line._replace(
                bid=line.bid.model_copy(update={"first_day": line.bid.first_day or whole.booked_on})
            )
            for line in whole.lines
        ]
        copy = _copy(connection, whole, new_name, _shift_past(whole))
    dated = any(line.bid.hours and hours.parse(line.bid.hours).dates for line in whole.lines)
    warnings = ["Its hours name dates, which were not moved. Type the new ones."] if dated else []
    return saved(context, copy, warnings)


def _shift_past(deal: WholeDeal) -> Shift:
    """Returns a function that moves a day of the deal to the matching day of its renewal.

    Whole months stay whole months, so January to March is followed by April to June. Other deals move by
    their number of days. That is rounded up to whole weeks if the hours differ by weekday, so that a weekend
    is followed by the next weekend.
    """
    first_day, last_day = deal.first_day, deal.last_day
    if not (first_day and last_day) or last_day - first_day >= LAST_DAY - last_day:
        raise Refusal(
            409, f"Deal {quoted(deal.name)} has no end to follow. Give it a first and a last day, or copy it."
        )
    following, days = last_day + DAY, (last_day - first_day).days + 1
    months = 12 * (following.year - first_day.year) + following.month - first_day.month
    by_the_week = all(line.bid.price_per == "week" for line in deal.lines)
    if add_months(first_day, months) == following and not (by_the_week and days % 7 == 0):
        return lambda day: add_months(day, months)
    if any(
        _minds_the_weekday(text)
        for bid, zone, _balance in deal.lines
        for text in (bid.hours, zone.hours)
        if text
    ):
        days += -days % 7
    return lambda day: day + days * DAY


def _minds_the_weekday(text: str) -> bool:
    week = [hours.parse(text).on(day) for day in days_from(FIRST_DAY, FIRST_DAY + 6 * DAY)]
    return any(times != week[0] for times in week)


def _copy(connection: Connection, whole: WholeDeal, new_name: str | None, shift: Shift) -> str:
    """Stores a draft copy of the deal with its days moved by `shift`, and returns the copy's name."""
    if whole.faults:
        raise Refusal(
            409, f"Deal {quoted(whole.name)} cannot be copied until this is mended. {whole.faults[0]}"
        )
    name = new_name or _next_name(connection, _with_its_month(whole, shift))
    kept = whole.deal.model_dump(include={"advertiser", "together", "takeover"})
    deal = validated(Deal, {"name": name, "state": "draft", **kept})
    require_free(connection, deal.name)
    deals.insert_deals(connection, [deal.model_dump()])
    for bid, zone, _balance in whole.lines:
        stem = _stem(bid.name, partial(browsing.bid_id_by_name, connection, zone.name))
        wanted = deal.name if bid.name == whole.deal.name else stem
        columns = _shifted(bid.model_dump(include=set(Bid.model_fields)), shift)
        own = {"deal": deal.name, "name": free_name(connection, zone.name, wanted, set()), "paused": False}
        new_id = bids.insert_bid(connection, zone.name, {**columns, **own})
        for row in creatives.read_creatives_of(connection, bid.id if isinstance(bid, StoredBid) else 0):
            design = validated(StoredCreative, row).model_dump(include=set(Creative.model_fields))
            creatives.insert_creative(connection, new_id, _shifted(design, shift))
    return deal.name


def _shifted(columns: Values, shift: Shift) -> Values:
    """Returns the columns with both days moved.

    It moves the day after the last day, so that the end of a month stays the end of a month.
    """
    first_day, last_day = columns["first_day"], columns["last_day"]
    first_day = shift(first_day) if first_day and first_day < LAST_DAY else first_day
    last_day = shift(last_day + DAY) - DAY if last_day and last_day < LAST_DAY else last_day
    return {**columns, "first_day": first_day, "last_day": last_day and max(last_day, first_day or last_day)}


def _with_its_month(whole: WholeDeal, shift: Shift) -> str:
    """Returns the copy's name. A name that ends in the deal's first month gets the copy's first month."""
    day = whole.first_day
    if day and (named := re.fullmatch(rf"(.*) {day:%Y-%m}(?: \d\d?)?", whole.deal.name)):
        return f"{named[1]} {shift(day):%Y-%m}"
    return whole.deal.name


def _next_name(connection: Connection, name: str) -> str:
    stem = _stem(name, partial(deals.read_deal, connection))
    names = chain([name], (f"{stem[:190]} {number}" for number in count(2)))
    return next(name for name in names if deals.read_deal(connection, name) is None)


def _stem(name: str, exists: Callable[[str], object]) -> str:
    """Returns the name without the number that an earlier copy added.

    "Radio 1" keeps its number unless "Radio" exists too.
    """
    stem = re.sub(r"(?<=\S) \d\d?$", "", name)
    return stem if exists(stem) else name
