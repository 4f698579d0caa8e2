"""Each zone's reply for the running interval, built once."""

from dataclasses import dataclass, field

from bannerd.daemon.serving.airing import airing_at
from bannerd.daemon.serving.caching import cached_until, etag_of
from bannerd.daemon.serving.live import LiveZones
from bannerd.daemon.serving.publisher import Publisher
from bannerd.daemon.serving.replies import Slot
from bannerd.daemon.serving.snapshot import ZoneSnapshot

Headers = list[tuple[bytes, bytes]]


@dataclass(slots=True)
class CurrentReply:
    zone: ZoneSnapshot
    since: int
    until: int
    slot: Slot
    body: bytes
    etag: str
    _max_age: int = -1
    _headers: Headers = field(default_factory=list)

    def headers(self, now: float) -> Headers:
        """The tag sets its clock by Server-Time: Date is too coarse."""
        if (max_age := int(self.until - now)) != self._max_age:
            headers = {
                "content-type": "application/json",
                "content-length": f"{len(self.body)}",
                "etag": self.etag,
                "access-control-allow-origin": "*",
                "access-control-expose-headers": "*",
                **cached_until(self.until, now),
            }
            self._headers = [(name.encode(), value.encode()) for name, value in headers.items()]
            self._max_age = max_age
        return [*self._headers, (b"server-time", b"%.3f" % now)]


class CurrentReplies:
    """For the event loop's thread only."""

    def __init__(self, live: LiveZones, base_url: str) -> None:
        self._live, self._base_url = live, base_url
        self._replies: dict[str, CurrentReply] = {}

    def publisher(self) -> Publisher:
        return Publisher(self._base_url, self._live.key)

    def reply(self, zone: ZoneSnapshot, now: float) -> CurrentReply:
        reply = self._replies.get(zone.name)
        if reply is None:  # A good moment to let go of deleted zones.
            self._replies = {name: kept for name, kept in self._replies.items() if name in self._live.zones}
        if reply is None or reply.zone is not zone or not reply.since <= now < reply.until:
            reply = self._replies[zone.name] = self._build(zone, now)
        return reply

    def _build(self, zone: ZoneSnapshot, now: float) -> CurrentReply:
        airing = airing_at(zone, now)
        slot = self.publisher().slot(zone, airing)
        body = slot.model_dump_json().encode()
        return CurrentReply(zone, airing.since, airing.until, slot, body, etag_of(body))
