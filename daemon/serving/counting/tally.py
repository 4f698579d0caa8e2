"""What one worker has seen since it last handed its counts on."""

import logging
import secrets
import threading
from collections.abc import Iterable
from datetime import date
from hashlib import blake2b

from bannerd.daemon.serving.counting.batch import Account, Batch, Interval, Visit
from bannerd.daemon.serving.counting.tokens import Action, Showing
from bannerd.daemon.serving.snapshot.airing import airing_at
from bannerd.daemon.serving.snapshot.model import Ad, ZoneSnapshot

log = logging.getLogger(__name__)

MOST_VISITS = 20_000
# A longer silence means that the process was frozen or that the clock jumped: nothing was on air.
_LONGEST_SILENCE_SECONDS = 5


class Tally:
    def __init__(self) -> None:
        self._intervals: list[Interval] = []
        self._visits: dict[int, Visit] = {}
        self._noted: dict[str, tuple[int, int]] = {}
        self._looked_at: float | None = None
        self._lock = threading.Lock()

    def note_visit(
        self, action: Action, zone: ZoneSnapshot, ad: Ad, showing: Showing, nonce: str, now: float
    ) -> None:
        """Without a nonce, nothing is a repeat."""
        identity = f"{action} {ad.id} {showing.starts_at} {nonce or secrets.token_hex(16)}"
        digest = int.from_bytes(blake2b(identity.encode(), digest_size=8).digest(), signed=True)
        visit = Visit(digest, showing.expires_at, action, _account(zone, ad, zone.day_at(now)))
        with self._lock:
            if len(self._visits) < MOST_VISITS:
                self._visits[digest] = visit

    def note_intervals(self, zones: Iterable[ZoneSnapshot], now: float) -> None:
        """Notes what has been on air since the last call, which should be about a second ago."""
        with self._lock:
            last, self._looked_at = self._looked_at, now
            since = last if last is not None and 0 <= now - last <= _LONGEST_SILENCE_SECONDS else now
            self._noted = {zone.name: self._note_zone(zone, since, now) for zone in zones}

    def take(self) -> Batch:
        with self._lock:
            intervals, visits = self._intervals, list(self._visits.values())
            self._intervals, self._visits = [], {}
        if len(visits) == MOST_VISITS:
            log.warning("Over %d views and clicks arrived at once. The rest were not counted.", MOST_VISITS)
        return Batch.model_construct(intervals=intervals, visits=visits)

    def _note_zone(self, zone: ZoneSnapshot, since: float, now: float) -> tuple[int, int]:
        """Returns the start and end of the last interval that it has noted."""
        starts_at, ends_at = self._noted.get(zone.name, (0, 0))
        moment = ends_at if starts_at <= since < ends_at else since if ends_at else now
        while moment <= now:
            airing = airing_at(zone, moment)
            if not airing.plan and not airing.ads:
                return 0, 0  # The interval stays open for the zone's first plan.
            starts_at, ends_at = airing.starts_at, airing.ends_at
            accounts = [_account(zone, placed.ad, airing.day) for placed in airing.ads]
            self._intervals.append(Interval(zone.name, starts_at, ends_at, accounts))
            moment = ends_at
        return starts_at, ends_at


def _account(zone: ZoneSnapshot, ad: Ad, day: date) -> Account:
    return Account(zone.name, day, ad.id, ad.name, ad.advertiser)
