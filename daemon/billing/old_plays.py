"""Summing old plays from a row for each hour into a row for each day, to save space.

No credit may change, and a late log must still count. So a day is not summed across an hour at which one
day's money ends and the next day's begins.
"""

import logging
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime

from bannerd.daemon.billing.credits import Promise
from bannerd.daemon.calendar import DAY
from bannerd.db import Connection, Database
from bannerd.db.billing.ledger import rows_of_zone
from bannerd.db.counting import plays
from bannerd.db.counting.plays import Plays
from bannerd.db.counting.screens import services_of
from bannerd.db.history.identities import all_identities

log = logging.getLogger(__name__)

_DAYS_AT_ONCE = 7

Cuts = Mapping[tuple[date, int], set[int]]
"""By calendar day and bid, the hours at which one day's money ends or another's begins."""


def sum_old_plays(database: Database, now: datetime, days: int) -> None:
    """Sums the posted days that are more than this many days old. Each step is a short transaction."""
    with database.read() as connection:
        services = [
            (zone.id, service.id, min(zone.posted_through, now.date() - (days + 1) * DAY))
            for zone in all_identities(connection)
            if zone.posted_through
            for service in services_of(connection, zone.id)
        ]
    saved = 0
    for zone_id, history_id, through in services:
        while True:
            with database.read() as connection:
                first_day = plays.first_day_with_hours(connection, history_id)
                if first_day is None or first_day > through:
                    break
                last_day = min(through, first_day + (_DAYS_AT_ONCE - 1) * DAY)
                cuts = _cuts(connection, zone_id, first_day, last_day)
            with database.write() as connection:
                hours = plays.take_plays(connection, history_id, first_day, last_day)
                plays.insert_plays(connection, sums := _summed(hours, cuts))
            saved += len(hours) - len(sums)
    if saved:
        log.info("Summed the plays of over %d days ago into days, which saves %d rows.", days, saved)


def _cuts(connection: Connection, zone_id: int, first_day: date, last_day: date) -> Cuts:
    """Returns the hours across which plays must not be summed.

    Hours such as 22:00-02:00 earn for the day on which they began, so that bid's days are cut at 02:00.
    """
    cuts = defaultdict[tuple[date, int], set[int]](set)
    for row in rows_of_zone(connection, zone_id, first_day - 2 * DAY, last_day + DAY):
        if row.promise and row.kind != "price":
            for hour in Promise.of_json(row.promise).hours:
                cuts[row.day + hour // 24 * DAY, row.bid_id].add(hour % 24)
    return cuts


def _summed(rows: Iterable[Plays], cuts: Cuts) -> list[Plays]:
    """Returns one row for each day, design and stretch between two cuts, with the names of its last hour.

    A summed row is marked by a negative `hour`: its first hour less 24.
    """
    stretches = defaultdict[tuple[date, int, int, int], list[Plays]](list)
    for row in rows:
        hour = (row.hour or 0) % 24
        start = max((cut for cut in cuts.get((row.day, row.bid_id), ()) if cut <= hour), default=0)
        stretches[row.day, row.bid_id, row.creative_id, start].append(row)
    return [
        replace(
            max(same, key=lambda row: (row.hour or 0) % 24),
            hour=start - 24,
            plays=sum(row.plays for row in same),
        )
        for (*_, start), same in stretches.items()
    ]
