"""Kills and outages, and how far behind they allow a daemon to be."""

import time
from dataclasses import dataclass, field
from itertools import cycle

OUTAGE_SECONDS = 25
RECOVERY_SECONDS = 20  # docs/machines.md gives a daemon this long to find its database again.


@dataclass
class Faults:
    kills: list[float] = field(default_factory=list)
    restarts: list[float] = field(default_factory=list)
    outages: list[tuple[float, float]] = field(default_factory=list)

    def known_at(self, moment, delay):
        """The moment up to which a daemon must have acted on every edit, if that takes it `delay`."""
        for start, end in self.outages:
            if start <= moment < end + RECOVERY_SECONDS + delay:
                return start - delay
        return moment - delay

    def known_to_the_victim_at(self, moment, delay):
        """If its database is slow, a daemon that starts answers from its old snapshot at first."""
        downtimes = zip(self.kills, self.restarts, strict=False)
        kills = (killed for killed, back in downtimes if killed <= moment < back + delay)
        return min(self.known_at(one, delay) for one in (moment, *kills))


class Saboteur:
    """Kills one daemon again and again, and takes the database from both, by a crash or by silence."""

    def __init__(self, victim, relays):
        self.faults, self.logs = Faults(), []
        self._victim, self._relays, self._ways = victim, relays, cycle(["cut", "hang"])
        self._down_since = None

    def kill(self):
        self._victim.kill()
        self._down_since = time.time()
        self.faults.kills.append(self._down_since)
        self.logs.append(self._victim.log)
        self._victim.start()
        self.faults.restarts.append(time.time())
        self._down_since = None

    def lose_database(self):
        """For a daemon that starts without a database, the outage began when it was killed."""
        start, way = self._down_since or time.time(), next(self._ways)
        for relay in self._relays:
            getattr(relay, way)()
        time.sleep(OUTAGE_SECONDS)
        for relay in self._relays:
            relay.restore()
        self.faults.outages.append((start, time.time()))
