"""Visitors and screens. Each keeps what it was shown, and what it reported."""

import math
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import httpx

from soaking.zones import Zone

PLAYS_PER_REQUEST = 200


class Showing(NamedTuple):
    """One interval as somebody saw it. `asked_at` is when they last had news, and a screen knows no plan."""

    source: str
    zone: Zone
    starts_at: int
    ads: list[str]
    asked_at: float
    seen_at: float
    plan: int | None = None
    stale: bool = False


@dataclass
class View:
    """`taken` says when each daemon first accepted it."""

    key: tuple[str, str, int]
    url: str
    taken: dict[str, float]


def _client():
    return httpx.Client(trust_env=False, verify=False, timeout=30)


class Visitor:
    """Asks one daemon for every zone. It reports some views, and most of them again later, to any daemon."""

    def __init__(self, name, daemons, zones, chance):
        self.name, self.showings, self.views, self.failures = name, [], [], 0
        self._daemons, self._zones, self._chance, self._client = daemons, zones, chance, _client()
        self._unreported = []

    def look(self):
        for zone in self._zones:
            try:
                self._look_at(zone)
            except httpx.HTTPError:
                self.failures += 1

    def report_views(self):
        """Apart from looking, which must not wait for a daemon that is starting."""
        while self._unreported:
            view = self._unreported.pop(0)
            self.views.append(view)
            for name in self._chance.choice([[self.name], self._daemons]):
                self._report(view, name)
        if self.views:
            self._report(self._chance.choice(self.views[-20:]), self._chance.choice(list(self._daemons)))

    def _look_at(self, zone):
        asked_at = time.time()
        slot = (
            self._client.get(f"{self._daemons[self.name]}/v1/zones/{zone.name}/slot")
            .raise_for_status()
            .json()
        )
        starts_at = int(datetime.fromisoformat(slot["starts_at"]).timestamp())
        names = [ad["name"] for ad in slot["ads"]]
        self.showings.append(
            Showing(self.name, zone, starts_at, names, asked_at, time.time(), slot["plan"], slot["stale"])
        )
        if slot["ads"] and self._chance.random() < 0.1:
            ad = self._chance.choice(slot["ads"])
            url = f"{ad['view_url']}?n={self._chance.getrandbits(48):x}"
            self._unreported.append(View((zone.name, ad["name"], zone.day(starts_at)), url, {}))

    def _report(self, view, name):
        with suppress(httpx.HTTPError):
            self._client.post(self._daemons[name] + view.url).raise_for_status()
            view.taken.setdefault(name, time.time())


class Screen:
    """Does what the player does, behind a balancer that picks a daemon at random and loses some answers.

    `offline` and `off` are stretches of time in which it has no network, and no power.
    """

    def __init__(self, name, zone, secret, daemons, chance, offline=(0, 0), off=(0, 0)):
        self.name, self.showings, self.plays, self.waiting = name, [], Counter(), []
        self.repeats, self.logged = 0, {}
        self._zone, self._secret, self._chance, self._client = zone, secret, chance, _client()
        self._urls, self._gaps, self._off = list(daemons.values()), (offline, off), off
        self._news, self._etag, self._logged, self._sent = None, "", None, []

    def ask(self):
        asked_at = time.time()
        reply = self._request("GET", "playlist", headers={"if-none-match": self._etag})
        if reply and reply.status_code == 200:
            self._news, self._etag = (reply.json(), asked_at), reply.headers["etag"]
        elif reply and reply.status_code == 304:
            self._news = self._news[0], asked_at

    def play(self):
        now = time.time()
        starts_at = int(now - now % self._zone.interval)
        if not self._news or starts_at == self._logged or self._off[0] <= now < self._off[1]:
            return
        (playlist, asked_at), self._logged = self._news, starts_at
        ads = _on_air(playlist, now)
        self.showings.append(
            Showing(self.name, self._zone, starts_at, [ad["name"] for ad in ads], asked_at, now)
        )
        hour = self._zone.day(starts_at), self._zone.clock(starts_at) // 3600
        self.plays.update((self.name, ad["name"], *hour) for ad in ads)
        self.logged[starts_at] = [ad["bid_id"] for ad in ads]
        shown = [[ad["bid_id"], ad["designs"][0]["design"]] for ad in ads]
        self.waiting.append(
            {"starts_at": starts_at, "ends_at": starts_at + self._zone.interval, "ads": shown}
        )

    def send_log(self):
        plays = self.waiting[:PLAYS_PER_REQUEST]
        if self._deliver(plays) and self._chance.random() < 0.8:
            del self.waiting[: len(plays)]
            self._sent.append(plays)

    def repeat_a_log(self):
        """As a proxy does that retries: an old log, or the one that is being sent just now."""
        plays = self._chance.choice(
            [self.waiting[:PLAYS_PER_REQUEST], self._chance.choice(self._sent or [[]])]
        )
        self.repeats += len(plays) * self._deliver(plays)

    def _deliver(self, plays):
        reply = self._request("POST", "plays", json={"plays": plays})
        return bool(reply) and (reply.is_success or reply.status_code == 422)

    def _request(self, method, path, **options):
        if any(start <= time.time() < end for start, end in self._gaps):
            return None
        with suppress(httpx.HTTPError):
            url = f"{self._chance.choice(self._urls)}/v1/screens/{self._secret}/{path}"
            return self._client.request(method, url, **options)


def _on_air(playlist, moment):
    """The player's arithmetic, for a zone with one house ad and one design for each bid."""
    stretch = next(stretch for stretch in playlist["stretches"] if moment < stretch["until"])
    ads = []
    if stretch["cycle"] is not None:
        stacks = playlist["cycles"][stretch["cycle"]]["stacks"]
        interval = math.floor(
            (max(moment, stretch["since"]) - stretch["origin"]) / stretch["interval_seconds"]
        )
        numbers = (stretch["winners"][winner] for winner in stacks[interval % len(stacks)])
        ads = [playlist["ads"][number] for number in numbers if number is not None]
    room = stretch["room"] - sum(ad["size"] for ad in ads)
    return ads + [ad for number in stretch["house_ads"] if (ad := playlist["ads"][number])["size"] <= room]
