"""The rows of a report. They come from history alone, so no edit of a bid or a zone changes a past one."""

from datetime import date, datetime

from pydantic import BaseModel

from bannerd.daemon.errors import UserError
from bannerd.daemon.reports.promises import promises
from bannerd.db import Connection
from bannerd.db.deliveries import read_deliveries


class DeliveryRow(BaseModel):
    """One bid on one day. `promised` and `scheduled` are intervals; a house ad is promised none."""

    day: date
    zone: str
    bid_id: int
    name: str
    advertiser: str | None
    promised: int | None = None
    scheduled: int = 0
    views: int = 0
    clicks: int = 0


def delivery_rows(
    connection: Connection, zone: str, first_day: date, last_day: date, now: datetime
) -> list[DeliveryRow]:
    """By day and name. Both days are included, and are in the zone's time zone."""
    if first_day > last_day:
        raise UserError(f"The last day, {last_day}, is before the first, {first_day}. Swap them.")
    rows = {
        (delivery.day, delivery.bid_id): DeliveryRow(**vars(delivery))
        for delivery in read_deliveries(connection, zone, first_day, last_day)
    }
    for day, winner, intervals in promises(connection, zone, first_day, last_day, now):
        unserved = DeliveryRow(
            day=day, zone=zone, bid_id=winner.bid_id, name=winner.name, advertiser=winner.advertiser
        )
        rows.setdefault((day, winner.bid_id), unserved).promised = intervals
    return sorted(rows.values(), key=lambda row: (row.day, row.name, row.bid_id))
