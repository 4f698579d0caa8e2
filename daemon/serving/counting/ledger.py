"""Adding counts to the totals in the database. Whatever any server has added already is skipped."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from functools import lru_cache

from bannerd.daemon.serving.counting.batch import Batch, Hour, Interval
from bannerd.daemon.serving.counting.receipts import Receipts
from bannerd.daemon.serving.counting.tokens import empty_zone_id
from bannerd.db import Connection
from bannerd.db.counting import deliveries
from bannerd.db.counting.deliveries import CountKey, LatestInterval, Uptime
from bannerd.db.counting.receipts import last_unpacked_expiry
from bannerd.db.counting.traffic import add_traffic


def enter_counts(
    connection: Connection, by_zone: Mapping[str, Batch], receipts: Receipts, now: datetime, *, wait: bool
) -> set[str]:
    """Writes the counts, and returns their zones. Without `wait`, it skips zones that are locked."""
    if unpacked_until := last_unpacked_expiry(connection):
        deliveries.wait_for_release_1_0(connection)
    latest = deliveries.lock_zones(connection, by_zone, wait=wait)
    batch = Batch.joined(by_zone[zone] for zone in latest)
    amounts: list[tuple[CountKey, tuple[int, int, int]]] = []
    traffic = Counter(dict.fromkeys(batch.hours, 0))
    if batch.intervals:
        amounts += ((key, (1, 0, 0)) for key in _enter_intervals(connection, batch.intervals, latest))
    if batch.visits:
        for visits, new in receipts.enter(connection, batch.visits, now, unpacked_until):
            key = visits.key
            if new and key.bid_id != empty_zone_id(key.zone):
                amounts.append((key, (0, new, 0) if visits.action == "view" else (0, 0, new)))
            if new and visits.traffic_hour is not None:
                traffic[Hour(key.zone, key.day, visits.traffic_hour)] += new
    deliveries.lock_deliveries(connection, [key for key, _figures in amounts])
    deliveries.add_amounts(connection, amounts)
    add_traffic(connection, traffic.items())
    return set(latest)


def _enter_intervals(
    connection: Connection, intervals: list[Interval], latest: Mapping[str, LatestInterval]
) -> list[CountKey]:
    """Extends the zones' uptimes, and returns a key for each ad's interval that was not counted before."""
    within = (
        _instant(min(one.starts_at for one in intervals)),
        _instant(max(one.ends_at for one in intervals)),
    )
    stored = deliveries.read_uptimes(connection, {interval.zone for interval in intervals}, within)
    uptimes: defaultdict[str, list[Uptime]] = defaultdict(list)
    for uptime in stored:
        uptimes[uptime.zone].append(uptime)
    count_keys = []
    changed = dict(latest)
    for interval in intervals:
        zone = interval.zone
        span = Uptime(zone, _instant(interval.starts_at), _instant(interval.ends_at))
        last = changed[zone]
        if not _is_open(span, last, uptimes[zone]):
            continue
        counted = last.bid_ids if span.starts_at == last.starts_at else frozenset()
        count_keys += [key for key in interval.count_keys if key.bid_id not in counted]
        if last.starts_at is None or last.starts_at <= span.starts_at:
            until = max(span.ends_at, last.counted_until or span.ends_at)
            bid_ids = counted.union(key.bid_id for key in interval.count_keys)
            changed[zone] = LatestInterval(span.starts_at, until, bid_ids)
        uptimes[zone] = list(_merged([*uptimes[zone], span]))
    deliveries.replace_uptimes(connection, stored, set().union(*uptimes.values()))
    deliveries.set_latest_intervals(connection, dict(changed.items() - latest.items()))
    return count_keys


def _is_open(interval: Uptime, latest: LatestInterval, uptimes: list[Uptime]) -> bool:
    """Returns whether ads can still be counted in this interval.

    They can if no uptime covers it yet, or if it is the latest interval, in which an ad may still come on
    air.
    """
    if (
        latest.starts_at
        and latest.counted_until
        and latest.starts_at <= interval.starts_at < latest.counted_until
    ):
        return True
    return not any(known.covers(interval) for known in uptimes)


def _merged(uptimes: list[Uptime]) -> Iterator[Uptime]:
    running, *others = sorted(uptimes)
    for uptime in others:
        if uptime.starts_at > running.ends_at:
            yield running
            running = uptime
        running = running._replace(ends_at=max(uptime.ends_at, running.ends_at))
    yield running


@lru_cache(maxsize=256)  # Most zones' intervals begin and end together.
def _instant(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
