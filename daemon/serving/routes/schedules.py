"""The replies of /schedule. They are large, so they are built off the event loop and few are kept."""

import asyncio
from dataclasses import dataclass

from bannerd.daemon.airing import ZoneSnapshot
from bannerd.daemon.serving.routes.publisher import Publisher, listed_plans

_KEPT_BYTES = 16_000_000


@dataclass(frozen=True)
class _Built:
    zone: ZoneSnapshot
    depends_on: object
    body: bytes


class Schedules:
    def __init__(self) -> None:
        self._built: dict[str, _Built] = {}
        self._building = asyncio.Lock()

    async def body(self, zone: ZoneSnapshot, now: float, publisher: Publisher) -> bytes:
        depends_on = zone.day_at(now), [(plan.id, plan.ends_at <= now) for plan in listed_plans(zone, now)]
        async with self._building:
            built = self._built.pop(zone.name, None)
            if built is None or built.zone is not zone or built.depends_on != depends_on:
                text = await asyncio.to_thread(lambda: publisher.schedule(zone, now).model_dump_json())
                built = _Built(zone, depends_on, text.encode())
                while sum(len(kept.body) for kept in self._built.values()) > _KEPT_BYTES:
                    del self._built[next(iter(self._built))]
            self._built[zone.name] = built
        return built.body
