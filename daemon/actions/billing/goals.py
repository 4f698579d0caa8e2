"""How far a goal of views has come, for a deal's page and its sponsor's link."""

from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date, datetime

from pydantic import BaseModel

from bannerd.daemon.actions.context import Context
from bannerd.daemon.book import (
    StoredBid,
    counted_from,
    lenient_zone,
    load_book_leniently,
    name_key,
    recently,
    typed_bid,
)
from bannerd.daemon.selling import BidInZone, load_deals
from bannerd.daemon.status import likely_shortfalls
from bannerd.db import Connection
from bannerd.db.counting.goals import counts_of_bid
from bannerd.db.sales.deals import read_bids_by_id, read_named_deals
from bannerd.db.sales.zones import read_zone


class GoalProgress(BaseModel):
    """The goals of some lines together. `views` counts each line up to its own goal, as the bill does."""

    goal: int
    views: int
    first_day: date
    last_day: date
    by_day: dict[date, int]
    """All the views of each day that had any."""
    warnings: list[str] = []


def goal_progress(
    connection: Connection, lines: Sequence[BidInZone], now: datetime, *, with_warnings: bool = True
) -> GoalProgress | None:
    """Returns the progress of the stored lines that have a goal of views, or None if no line has one."""
    goals = [
        (line.bid, line.zone) for line in lines if isinstance(line.bid, StoredBid) and line.bid.views_goal
    ]
    if not goals:
        return None
    by_day, views, days = Counter[date](), 0, list[date]()
    for bid, zone in goals:
        counts = counts_of_bid(connection, bid.id, counted_from(connection, bid, zone))
        for count in counts:
            by_day[count.day] += count.views
        views += min(bid.views_goal or 0, sum(count.views for count in counts))
        days += filter(None, (bid.first_day, bid.last_day))
    ids = {bid.id for bid, _zone in goals}
    unfinished = {zone.name for bid, zone in goals if with_warnings and not bid.timing(zone).over_at(now)}
    warnings: list[str] = []
    for name in sorted(unfinished):
        book = load_book_leniently(connection, name, recently(now))
        warnings += likely_shortfalls(connection, book, now, ids)
    return GoalProgress(
        goal=sum(bid.views_goal or 0 for bid, _zone in goals),
        views=views,
        first_day=min([*days, *+by_day]),
        last_day=max(days),
        by_day=dict(sorted((+by_day).items())),
        warnings=warnings,
    )


def sponsor_goals(context: Context, advertiser: str, bid_ids: Collection[int]) -> dict[str, GoalProgress]:
    """Returns the progress of each sale with a goal among these bids, by the sale's name.

    Lines that now belong to another sponsor are left out.
    """
    with context.database.read() as connection:
        rows = [row for row in read_bids_by_id(connection, bid_ids) if row["views_goal"]]
        deals = load_deals(connection, read_named_deals(connection, {row["deal"] for row in rows} - {None}))
        sales = [(deal.name, deal.deal.advertiser, deal.lines) for deal in deals]
        for bid in (typed_bid(row) for row in rows if row["deal"] is None):
            if isinstance(bid, StoredBid) and (row := read_zone(connection, bid.zone)):
                sales.append((f"{bid.name} in {bid.zone}", None, [BidInZone(bid, lenient_zone(row)[0])]))
        found = {}
        for name, of_deal, lines in sales:
            own = [line for line in lines if name_key(line.bid.advertiser or of_deal) == name_key(advertiser)]
            if progress := goal_progress(connection, own, context.clock(), with_warnings=False):
                found[name] = progress
    return found
