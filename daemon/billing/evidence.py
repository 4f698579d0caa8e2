"""Reading what servers and screens have reported about one zone, under all the names that it has had."""

from collections.abc import Iterator
from datetime import date, datetime

from bannerd.daemon.billing.credits import Evidence
from bannerd.daemon.book.history import zone_that_counted
from bannerd.daemon.calendar import END_OF_TIME, Span
from bannerd.daemon.calendar.days import DAY, wall_midnight
from bannerd.daemon.calendar.spans import moment_of, union
from bannerd.db import Connection
from bannerd.db.counting.deliveries import Delivery, read_deliveries, read_uptimes
from bannerd.db.counting.plays import sum_plays
from bannerd.db.counting.screens import services_of
from bannerd.db.history.identities import names_of, shared_names

# Servers write their uptime about once a second. A server that wrote this recently counts as still up.
_COUNTING_LAG_SECONDS = 5


def read_evidence(
    connection: Connection, zone_id: int, first_day: date, last_day: date, now: datetime
) -> Evidence:
    """Returns the evidence about these local days and their nights, under all names that the zone has had."""
    second = int(now.timestamp())
    within = moment_of(wall_midnight(first_day - DAY)), moment_of(wall_midnight(last_day + 3 * DAY))
    uptimes = read_uptimes(connection, names_of(connection, zone_id), within)
    up = [Span(uptime.starts_at, uptime.ends_at).unix for uptime in uptimes]
    up += [(end, second) for _start, end in up if 0 < second - end <= _COUNTING_LAG_SECONDS]
    services = [
        Span(service.starts_at, service.ends_at or moment_of(END_OF_TIME)).unix
        for service in services_of(connection, zone_id)
    ]
    scheduled: dict[tuple[date, int], int] = {}
    for count in counts_of(connection, zone_id, first_day, last_day):
        scheduled[count.day, count.bid_id] = scheduled.get((count.day, count.bid_id), 0) + count.scheduled
    plays = sum_plays(connection, zone_id, first_day - DAY, last_day + DAY, "hour") if services else {}
    return Evidence(second, union(up), services, scheduled, plays)


def counts_of(connection: Connection, zone_id: int, first_day: date, last_day: date) -> Iterator[Delivery]:
    """Yields the zone's counts of these days. On the day of a rename, a bid has one under each name."""
    shared = shared_names(connection, zone_id)
    for name in sorted(names_of(connection, zone_id)):
        for count in read_deliveries(connection, name, first_day, last_day):
            counted_in = (
                zone_that_counted(connection, count.bid_id, name, count.day) if name in shared else None
            )
            if counted_in in (None, zone_id):
                yield count
