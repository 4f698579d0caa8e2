"""What one worker has seen since it last handed its counts on."""

import logging
import math
import os
import threading
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from hashlib import blake2b
from typing import NamedTuple, Self

from bannerd.daemon.airing import Ad, ZoneSnapshot, airing_at
from bannerd.daemon.serving.counting.batch import DIGEST_BYTES, Batch, Hour, Interval, Visits
from bannerd.daemon.serving.counting.tokens import Action, Showing
from bannerd.db.counting.deliveries import CountKey

log = logging.getLogger(__name__)

MOST_VISITS = 500_000
# A longer silence means that the process was frozen or that the clock jumped: nothing was on air.
_LONGEST_SILENCE_SECONDS = 5
_QUARTER_OF_AN_HOUR = 900  # In every time zone, an hour begins at a multiple of this.


class Countable(NamedTuple):
    """All that is needed to count the views, or the clicks, of one showing."""

    action: Action
    key: CountKey
    expires_at: int
    identity: bytes  # A visit's digest is the hash of this and the visit's nonce.
    traffic_hour: int | None

    @classmethod
    def of(cls, action: Action, zone: ZoneSnapshot, ad: Ad | None, showing: Showing, now: float) -> Self:
        """Returns what to count. A late visit counts on the day of its showing. With no ad, it is traffic."""
        instant = min(max(now, showing.starts_at), showing.ends_at - 1)
        _zone, day, hour = _hour_at(zone, instant)
        key = (
            _count_key(zone, ad, showing.design_id, day)
            if ad
            else CountKey(zone.name, day, showing.bid_id, "", None)
        )
        is_traffic = action == "view" and (ad is None or _measures_traffic(zone, ad, instant))
        identity = f"{action} {showing.bid_id} {showing.starts_at} ".encode()
        return cls(action, key, showing.expires_at, identity, hour if is_traffic else None)


class _Noted(NamedTuple):
    """What was last seen on air in a zone. It holds from `since` until `until`, or until `zone` changes."""

    zone: ZoneSnapshot
    since: int
    until: int
    starts_at: int | None  # None while it has neither a plan nor an ad, which is no uptime.
    bid_ids: frozenset[int]


class Tally:
    def __init__(self) -> None:
        self._intervals: list[Interval] = []
        self._digests: defaultdict[Countable, bytearray] = defaultdict(bytearray)
        self._visits = 0
        self._noted: dict[str, _Noted] = {}
        self._hours: list[Hour] = []
        self._quarters: dict[str, float] = {}
        self._looked_at: float | None = None
        self._zones: Mapping[str, ZoneSnapshot] = {}
        self._unchanged_until = 0.0
        self._visits_lock, self._intervals_lock = threading.Lock(), threading.Lock()

    def note_visit(self, shown: Iterable[Countable], nonce: bytes) -> None:
        """Counts one visit to each showing. A visit without a nonce is never taken for a repeat."""
        nonce = nonce or os.urandom(16)
        with self._visits_lock:
            if self._visits < MOST_VISITS:
                for one in shown:
                    self._digests[one] += blake2b(one.identity + nonce, digest_size=DIGEST_BYTES).digest()
                    self._visits += 1

    def note_intervals(self, zones: Mapping[str, ZoneSnapshot], now: float) -> None:
        """Notes what has been on air since the last call, which should be about a second ago.

        `zones` must be a new mapping whenever a snapshot has changed.
        """
        with self._intervals_lock:
            last, self._looked_at = self._looked_at, now
            if zones is self._zones and last is not None and last <= now < self._unchanged_until:
                return
            since = last if last is not None and 0 <= now - last <= _LONGEST_SILENCE_SECONDS else now
            gone = [noted for name, noted in self._noted.items() if name not in zones]
            looks = (self._note_zone(zone, since, now, gone) for zone in zones.values())
            self._noted = dict(zip(zones, looks, strict=True))
            quarter = now // _QUARTER_OF_AN_HOUR
            self._hours += (
                _hour_at(zone, now) for name, zone in zones.items() if self._quarters.get(name) != quarter
            )
            self._quarters = dict.fromkeys(zones, quarter)
            first_end = min((noted.until for noted in self._noted.values()), default=math.inf)
            self._zones, self._unchanged_until = zones, min(first_end, (quarter + 1) * _QUARTER_OF_AN_HOUR)

    def take(self) -> Batch:
        with self._intervals_lock, self._visits_lock:
            intervals, digests, count = self._intervals, self._digests, self._visits
            self._intervals, self._digests, self._visits = [], defaultdict(bytearray), 0
            hours, self._hours = self._hours, []
        if count >= MOST_VISITS:
            log.warning("Over %d views and clicks arrived at once. The rest were not counted.", MOST_VISITS)
        visits = [Visits(*shown[:3], bytes(packed), shown.traffic_hour) for shown, packed in digests.items()]
        return Batch.model_construct(intervals=intervals, visits=visits, hours=hours)

    def _note_zone(self, zone: ZoneSnapshot, since: float, now: float, gone: list[_Noted]) -> _Noted:
        noted = self._noted.get(zone.name)
        if noted and noted.zone is zone and noted.since <= since <= now < noted.until:
            return noted
        if noted is None or noted.starts_at is None:
            # A zone that is gone may be this one under its old name, with the interval counted already.
            noted = self._look(zone, now, gone)
        elif not noted.since <= since < noted.until:
            noted = self._look(zone, since, [noted])
        else:
            noted = self._look(zone, min(noted.until, now), [noted])
        while noted.until <= now:
            noted = self._look(zone, noted.until if noted.starts_at is not None else now, [noted])
        return noted

    def _look(self, zone: ZoneSnapshot, instant: float, earlier: list[_Noted]) -> _Noted:
        """Notes the ads on air that no earlier look has seen in this interval."""
        airing = airing_at(zone, instant)
        if not airing.plan and not airing.ads:
            return _Noted(zone, airing.since, airing.until, None, frozenset())
        same = [noted for noted in earlier if noted.starts_at == airing.starts_at]
        seen = frozenset[int]().union(*(noted.bid_ids for noted in same))
        count_keys = [
            _count_key(zone, placed.ad, placed.design.id, airing.stretch.day)
            for placed in airing.ads
            if placed.ad.id not in seen
        ]
        if count_keys or not any(noted.zone.name == zone.name for noted in same):
            self._intervals.append(Interval(zone.name, airing.starts_at, airing.ends_at, count_keys))
        seen |= {key.bid_id for key in count_keys}
        return _Noted(zone, airing.since, airing.until, airing.starts_at, seen)


def _measures_traffic(zone: ZoneSnapshot, ad: Ad, instant: float) -> bool:
    """Returns whether this ad's views count as the zone's traffic in this interval.

    One ad is chosen in each interval, so traffic needs no report or receipt of its own. The paid ads take
    turns, since the top of a zone is seen more often than its foot.
    """
    airing = airing_at(zone, instant)
    ads = [placed for placed in airing.ads if not placed.house] or airing.ads
    return bool(ads) and ads[airing.starts_at // airing.stretch.interval_seconds % len(ads)].ad.id == ad.id


def _hour_at(zone: ZoneSnapshot, instant: float) -> Hour:
    clock = datetime.fromtimestamp(instant, zone.timezone_at(instant))
    return Hour(zone.name, clock.date(), clock.hour)


def _count_key(zone: ZoneSnapshot, ad: Ad, design_id: int, day: date) -> CountKey:
    return CountKey(zone.name, day, ad.id, ad.name, ad.advertiser, design_id)
