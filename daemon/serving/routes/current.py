"""The replies that a worker builds once and keeps: each zone's running slot, and its schedule."""

import asyncio
from dataclasses import dataclass

from bannerd.daemon.airing import ZoneSnapshot, airing_at
from bannerd.daemon.serving.routes.caching import etag_of
from bannerd.daemon.serving.routes.publisher import Publisher, listed_plans
from bannerd.daemon.serving.routes.replies import Slot
from bannerd.daemon.serving.snapshot.live import LiveZones

_KEPT_SCHEDULE_BYTES = 16_000_000


@dataclass(frozen=True, slots=True)
class CurrentReply:
    zone: ZoneSnapshot
    since: int
    until: int
    slot: Slot
    body: bytes
    etag: str


class CurrentReplies:
    """Each zone's /slot reply for the running interval. Use it only from the event loop's thread."""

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


@dataclass(frozen=True)
class _BuiltSchedule:
    zone: ZoneSnapshot
    depends_on: object
    body: bytes


class Schedules:
    """The replies of /schedule. They are large, so they are built off the event loop and few are kept."""

    def __init__(self) -> None:
        self._built: dict[str, _BuiltSchedule] = {}
        self._building = asyncio.Lock()

    async def body(self, zone: ZoneSnapshot, now: float, publisher: Publisher) -> bytes:
        depends_on = zone.day_at(now), [(plan.id, plan.ends_at <= now) for plan in listed_plans(zone, now)]
        async with self._building:
            built = self._built.pop(zone.name, None)
            if built is None or built.zone is not zone or built.depends_on != depends_on:
                text = await asyncio.to_thread(lambda: publisher.schedule(zone, now).model_dump_json())
                built = _BuiltSchedule(zone, depends_on, text.encode())
                while sum(len(kept.body) for kept in self._built.values()) > _KEPT_SCHEDULE_BYTES:
                    del self._built[next(iter(self._built))]
            self._built[zone.name] = built
        return built.body
