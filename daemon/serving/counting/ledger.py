"""Adding a batch to the totals, less whatever any server has added already."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta

from bannerd.daemon.serving.counting.batch import Account, Batch, Interval, Visit
from bannerd.db import Connection, deliveries
from bannerd.db.deliveries import Delivery, Span

# A batch can be written twice, the second time late, if a server dies just after writing it.
_RECEIPTS_LINGER = timedelta(hours=1)


def enter_batch(connection: Connection, batch: Batch, now: datetime) -> None:
    deliveries.lock_deliveries(connection)
    scheduled = Counter(
        account for interval in _new_intervals(connection, batch.intervals) for account in interval.accounts
    )
    visits = Counter((visit.account, visit.action) for visit in _new_visits(connection, batch.visits, now))
    accounts: list[Account] = list(dict.fromkeys([*scheduled, *(account for account, _action in visits)]))
    deliveries.add_deliveries(
        connection,
        [Delivery(*one, scheduled[one], visits[one, "view"], visits[one, "click"]) for one in accounts],
    )


def _new_visits(connection: Connection, visits: list[Visit], now: datetime) -> list[Visit]:
    if not visits:
        return []
    distinct = {visit.digest: visit for visit in visits}
    # Counts that waited out an outage get fresh receipts, since other servers' repeats waited too.
    expiries = {digest: max(now, _instant(visit.expires_at)) for digest, visit in distinct.items()}
    new = deliveries.add_receipts(connection, expiries)
    deliveries.prune_receipts(connection, now - _RECEIPTS_LINGER, limit=1000 + len(new))
    return [visit for digest, visit in distinct.items() if digest in new]


def _new_intervals(connection: Connection, intervals: list[Interval]) -> Iterator[Interval]:
    by_zone = defaultdict(list)
    for interval in intervals:
        by_zone[interval.zone].append(interval)
    for zone, of_zone in by_zone.items():
        yield from _extend_uptimes(connection, zone, of_zone)


def _extend_uptimes(connection: Connection, zone: str, intervals: list[Interval]) -> list[Interval]:
    """Returns the intervals that were not within the zone's uptimes before."""
    within = (
        _instant(min(one.starts_at for one in intervals)),
        _instant(max(one.ends_at for one in intervals)),
    )
    spans, new = deliveries.read_uptimes(connection, zone, within), []
    for interval in intervals:
        starts_at, ends_at = _instant(interval.starts_at), _instant(interval.ends_at)
        if not any(since <= starts_at and ends_at <= until for since, until in spans):
            spans = _merged([*spans, (starts_at, ends_at)])
            new.append(interval)
    if new:
        deliveries.replace_uptimes(connection, zone, within, spans)
    return new


def _merged(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for since, until in sorted(spans):
        if merged and since <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(until, merged[-1][1])
        else:
            merged.append((since, until))
    return merged


def _instant(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
