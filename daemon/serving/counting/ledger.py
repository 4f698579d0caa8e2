"""Adding a batch to the totals, less whatever any server has added already."""

from collections import Counter, defaultdict
from datetime import UTC, datetime, timedelta

from bannerd.daemon.serving.counting.batch import Account, Batch, Interval, Visit
from bannerd.db import Connection, deliveries
from bannerd.db.deliveries import Delivery, Uptime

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


def _new_intervals(connection: Connection, intervals: list[Interval]) -> list[Interval]:
    """Those that were not within their zones' uptimes. Afterwards they are."""
    if not intervals:
        return []
    within = (
        _instant(min(one.starts_at for one in intervals)),
        _instant(max(one.ends_at for one in intervals)),
    )
    stored = deliveries.read_uptimes(connection, {interval.zone for interval in intervals}, within)
    by_zone: defaultdict[str, list[Uptime]] = defaultdict(list)
    for uptime in stored:
        by_zone[uptime.zone].append(uptime)
    new = []
    for interval in intervals:
        zone, starts_at, ends_at = interval.zone, _instant(interval.starts_at), _instant(interval.ends_at)
        if not any(known.starts_at <= starts_at and ends_at <= known.ends_at for known in by_zone[zone]):
            by_zone[zone] = _merged([*by_zone[zone], Uptime(zone, starts_at, ends_at)])
            new.append(interval)
    deliveries.replace_uptimes(connection, stored, set().union(*by_zone.values()))
    return new


def _merged(uptimes: list[Uptime]) -> list[Uptime]:
    merged: list[Uptime] = []
    for uptime in sorted(uptimes):
        if merged and uptime.starts_at <= merged[-1].ends_at:
            merged[-1] = merged[-1]._replace(ends_at=max(uptime.ends_at, merged[-1].ends_at))
        else:
            merged.append(uptime)
    return merged


def _instant(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
