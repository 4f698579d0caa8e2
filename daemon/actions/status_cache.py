"""The slow part of looking at a zone, which reads all its bids several times."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from bannerd.daemon.serving.snapshot.loading import load_snapshot
from bannerd.daemon.serving.snapshot.model import ZoneSnapshot
from bannerd.daemon.status import ZoneStatus, zone_status
from bannerd.db import Connection
from bannerd.db.browsing import count_bids
from bannerd.db.changes import Stamp, read_stamps

LARGE_ZONE_BIDS = 2000

_KEPT_FOR = timedelta(minutes=2)


@dataclass(frozen=True)
class ZoneOverview:
    status: ZoneStatus
    snapshot: ZoneSnapshot
    bids: int


class StatusCache:
    """Keeps a large zone's overview for a little while, unless the zone is edited or its horizon ends."""

    def __init__(self) -> None:
        self._kept: dict[tuple[str, Stamp | None], tuple[datetime, ZoneOverview]] = {}

    def of(self, connection: Connection, zone: str, now: datetime) -> ZoneOverview:
        bids = count_bids(connection, zone)
        if bids < LARGE_ZONE_BIDS:
            return _overview(connection, zone, bids, now)
        key = zone, read_stamps(connection).get(zone)
        until, overview = self._kept.get(key, (now, None))
        if overview is None or until <= now:
            overview = _overview(connection, zone, bids, now)
            until = min(now + _KEPT_FOR, overview.status.running.ends_at if overview.status.running else now)
            # A new dictionary, since other threads may be reading the old one.
            others = {other: kept for other, kept in self._kept.items() if other[0] != zone and kept[0] > now}
            self._kept = others | {key: (until, overview)}
        return overview


def _overview(connection: Connection, zone: str, bids: int, now: datetime) -> ZoneOverview:
    return ZoneOverview(zone_status(connection, zone, now), load_snapshot(connection, zone, now), bids)
