"""The soak's zones, each with a time zone of its own, so that a short run passes their midnights."""

import struct
import time
from dataclasses import dataclass
from datetime import date, timedelta

DAY = 86_400
STEP = 300  # Hours come in steps of five minutes.
CYCLE = 20  # Every zone shows each of its slots once in this many seconds.
HEIGHT = 600


def date_of(day):
    return date(1970, 1, 1) + timedelta(days=day)


@dataclass(frozen=True)
class Zone:
    """Days are numbered from 1970."""

    name: str
    offset: int
    horizon_cron: str
    interval: int = 1
    hours: str | None = None
    has_screens: bool = False

    @property
    def slots(self):
        return CYCLE // self.interval

    def day(self, moment):
        return int(moment + self.offset) // DAY

    def clock(self, moment):
        return int(moment + self.offset) % DAY


def make_zones(zoneinfo):
    """Writes their time zones into this folder. Each midnight is the first or the second step of the run."""
    midnight = (int(time.time()) + 60) // STEP * STEP + STEP
    first, second = ((DAY // 2 - moment) % DAY - DAY // 2 for moment in (midnight, midnight + STEP))
    zones = [
        Zone("ticker", first, "* * * * *"),
        Zone("sidebar", first, "0 0 * * *"),
        Zone("footer", second, "0 0 * * 4"),
        Zone("gym", first, "0 0 * * *", interval=2, hours="00:00-00:05, 06:00-24:00", has_screens=True),
    ]
    (zoneinfo / "Soak").mkdir(parents=True)
    for zone in zones:
        fixed_offset = struct.pack(">4s16x6llBB4s", b"TZif", 0, 0, 0, 0, 1, 4, zone.offset, 0, 0, b"LMT")
        (zoneinfo / "Soak" / zone.name).write_bytes(fixed_offset)
    return zones
