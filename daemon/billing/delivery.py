"""The rows of a report. They come from history alone, so no edit of a bid or a zone changes a past one."""

from datetime import date, datetime, timedelta

from pydantic import BaseModel

from bannerd.daemon.billing.ledger import Ledger
from bannerd.daemon.errors import UserError
from bannerd.db import Connection


class DeliveryRow(BaseModel):
    """One bid on one day. `promised`, `scheduled` and `delivered` are intervals; a house ad is promised none.

    `delivered` is `scheduled`, except in a zone with screens, where it is the mean of what they played.
    """

    day: date
    zone: str
    bid_id: int
    name: str
    advertiser: str | None
    promised: int | None = None
    scheduled: int = 0
    views: int = 0
    clicks: int = 0
    delivered: int = 0


def delivery_rows(
    connection: Connection, zone: str, first_day: date, last_day: date, now: datetime
) -> list[DeliveryRow]:
    """By day and name. Both days are included, and are in the zone's time zone."""
    if first_day > last_day:
        raise UserError(f"The last day, {last_day}, is before the first, {first_day}. Swap them.")
    tomorrow = now.date() + timedelta(days=1)
    ledger = Ledger(connection, zone, min(first_day, tomorrow), min(last_day, tomorrow), now)
    copied = DeliveryRow.model_fields.keys() - {"zone", "delivered"}
    rows = (
        DeliveryRow(
            zone=zone, delivered=round(one.delivered), **{name: getattr(one, name) for name in copied}
        )
        for one in ledger.accounts.values()
        if first_day <= one.day <= last_day
    )
    return sorted(rows, key=lambda row: (row.day, row.name, row.bid_id))
