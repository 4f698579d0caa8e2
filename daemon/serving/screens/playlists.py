"""A zone's coming weeks, for the player.

The server works out all that the calendar decides, as stretches of time. Within a stretch only arithmetic
is left, which player/airing.js repeats. Fields may be added but never changed: a screen that was off during
an upgrade reads the new playlist with the old player, or the other way round.
"""

import asyncio
import json
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from bannerd.daemon.airing import Cycle, RunningAd, Stretch, ZoneSnapshot, stretch_at
from bannerd.daemon.serving.routes.caching import etag_of

Key = TypeVar("Key", bound=Hashable)
Json = dict[str, Any]

_DAY = 86_400
_LEAST_SECONDS, _MOST_SECONDS = 3 * _DAY, 31 * _DAY
_USUAL_STRETCHES = 1000
_DESIGN_FIELDS = (
    "image_url",
    "video_url",
    "caption",
    "frame_url",
    "frame_width",
    "frame_height",
    "tracker_url",
)
_PLAIN_FIELDS = (
    *("since", "until", "origin", "period_starts_at", "period_ends_at", "interval_seconds"),
    *("width", "height", "direction", "room"),
)


@dataclass(frozen=True)
class Playlist:
    """A playlist's JSON. It is valid during its first stretch, from `since` until `until`.

    It begins with that whole stretch and not with the present, so every server builds the same bytes.
    """

    zone: ZoneSnapshot
    since: int
    until: int
    body: bytes
    etag: str


class Playlists:
    """Each zone's playlist. It is built off the event loop, once for all the zone's screens."""

    def __init__(self) -> None:
        self._built: dict[str, Playlist] = {}
        self._building = asyncio.Lock()

    async def of(self, zone: ZoneSnapshot, now: float) -> Playlist:
        if built := self._fresh(zone, now):
            return built
        async with self._building:
            built = self._fresh(zone, now) or await asyncio.to_thread(build_playlist, zone, now)
            recent = {name: kept for name, kept in self._built.items() if now < kept.until}
            self._built = recent | {zone.name: built}
        return built

    def _fresh(self, zone: ZoneSnapshot, now: float) -> Playlist | None:
        built = self._built.get(zone.name)
        return built if built and built.zone is zone and built.since <= now < built.until else None


def build_playlist(zone: ZoneSnapshot, now: float) -> Playlist:
    stretches = list(_stretches(zone, now))
    writer = _Writer()
    playlist = {
        "stretches": [writer.stretch(stretch) for stretch in stretches],
        "cycles": [_cycle(cycle) for cycle in writer.cycles],
        "ads": [json.loads(ad) for ad in writer.ads],
    }
    body = json.dumps(playlist, separators=(",", ":")).encode()
    return Playlist(zone, stretches[0].since, stretches[0].until, body, etag_of(body))


def _stretches(zone: ZoneSnapshot, now: float) -> Iterator[Stretch]:
    """Yields the stretches of 31 days. It stops early after 1,000 stretches, but not before three days."""
    first = stretch = stretch_at(zone, now)
    count = 0
    while stretch.since - first.since < (_MOST_SECONDS if count < _USUAL_STRETCHES else _LEAST_SECONDS):
        yield stretch
        stretch, count = stretch_at(zone, stretch.until), count + 1


class _Numbered(dict[Key, int], Generic[Key]):
    """Gives each key the next number when it is first looked up."""

    def __missing__(self, key: Key) -> int:
        return self.setdefault(key, len(self))


class _Writer:
    """Writes each ad and each cycle once, for stretches to name by number."""

    def __init__(self) -> None:
        self.ads = _Numbered[str]()
        self.cycles = _Numbered[Cycle]()
        self._categories = _Numbered[str]()  # Their names are the seller's own business.

    def stretch(self, stretch: Stretch) -> Json:
        return {name: getattr(stretch, name) for name in _PLAIN_FIELDS} | {
            "cycle": self.cycles[stretch.plan.cycle] if stretch.plan else None,
            "winners": [running and self._ad(running) for running in stretch.winners],
            "first_turns": [running.first_turn if running else 0 for running in stretch.winners],
            "house_ads": [self._ad(running) for running in stretch.house_ads],
        }

    def _ad(self, running: RunningAd) -> int:
        ad = {
            "bid_id": running.ad.id,
            "name": running.ad.name,
            "size": running.size,
            "categories": [self._categories[name] for name in sorted(filter(None, running.categories))],
            "designs": [
                {"design": one.id} | {name: getattr(one, name) for name in _DESIGN_FIELDS}
                for one in running.designs
            ],
        }
        return self.ads[json.dumps(ad)]


def _cycle(cycle: Cycle) -> Json:
    positions = range(len(cycle))
    return {"stacks": [*map(cycle.stack, positions)], "house_turns": [*map(cycle.house_turn, positions)]}
