"""Each zone's reply for the running interval, built once."""

from dataclasses import dataclass

from bannerd.daemon.airing import ZoneSnapshot, airing_at
from bannerd.daemon.serving.routes.caching import etag_of
from bannerd.daemon.serving.routes.publisher import Publisher
from bannerd.daemon.serving.routes.replies import Slot
from bannerd.daemon.serving.snapshot.live import LiveZones


@dataclass(frozen=True, slots=True)
class CurrentReply:
    zone: ZoneSnapshot
    since: int
    until: int
    slot: Slot
    body: bytes
    etag: str


class CurrentReplies:
    """For the event loop's thread only."""

    def __init__(self, live: LiveZones, base_url: str) -> None:
        self._live, self._base_url = live, base_url
        self._replies: dict[str, CurrentReply] = {}

    def publisher(self) -> Publisher:
        return Publisher(self._base_url, self._live.key)

    def reply(self, zone: ZoneSnapshot, now: float) -> CurrentReply:
        reply = self._replies.get(zone.name)
        if reply is None and len(self._replies) >= 2 * len(self._live.zones):  # Most are of deleted zones.
            self._replies = {name: kept for name, kept in self._replies.items() if name in self._live.zones}
        if reply is None or reply.zone is not zone or not reply.since <= now < reply.until:
            reply = self._replies[zone.name] = self._build(zone, now)
        return reply

    def _build(self, zone: ZoneSnapshot, now: float) -> CurrentReply:
        airing = airing_at(zone, now)
        slot = self.publisher().slot(zone, airing)
        body = slot.model_dump_json().encode()
        return CurrentReply(zone, airing.since, airing.until, slot, body, etag_of(body))
