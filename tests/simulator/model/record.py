"""All that has happened: the rows after each edit, the plans, the uptime and the screens' plays."""

import json
from bisect import bisect_right
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from simulator.model.hours import NEVER, Timing, day_at


class Zone(NamedTuple):
    name: str
    height: int
    slots: int
    interval_seconds: int
    horizon_cron: str
    timezone: str
    hours: str | None
    paused: bool
    page: str | None = None


class Bid(NamedTuple):
    """`zone` is the zone's identity. A line has its deal's `state`, and all other bids are "booked"."""

    id: int
    zone: object
    name: str
    advertiser: str | None
    deal: str | None
    state: str
    kind: str
    height: int
    frequency: int | None
    category: str | None
    first_day: date | None
    last_day: date | None
    hours: str | None
    price: int
    price_per: str
    paused: bool
    together: bool = False
    takeover: bool = False

    def timing(self, zone):
        zone_hours = None if self.kind == "house" else zone.hours
        return Timing(zone.timezone, self.first_day, self.last_day, self.hours, zone_hours)


class Decision(NamedTuple):
    won: bool
    reason: str
    height: int
    frequency: int
    price: int
    price_per: str
    slots: set[int]
    category: str | None


@dataclass
class Plan:
    id: int
    starts_at: int
    ends_at: int
    horizon_starts_at: int
    horizon_ends_at: int
    planned_at: int
    superseded_at: int
    height: int
    slots: int
    interval_seconds: int
    horizon_cron: str
    origin: str
    rotation: list[int]
    decisions: dict[int, Decision] = field(default_factory=dict)

    @property
    def in_force(self):
        """From when until when, which may be no time at all."""
        return max(self.starts_at, self.planned_at), min(self.ends_at, self.superseded_at)

    def winner(self, bid_id):
        decision = self.decisions.get(bid_id)
        return decision if decision and decision.won else None

    def slot_at(self, second):
        return self.rotation[(second - self.starts_at) // self.interval_seconds % self.slots]


@dataclass
class Screen:
    """`plays` has what the database was told: the ids of the bids shown, by each interval's start."""

    zone: object
    added_at: int
    first_contact: int = NEVER
    plays: dict[int, list[int]] = field(default_factory=dict)


class Timeline:
    """A value over time, which is None before its first. Of those set in one second, the last counts."""

    def __init__(self):
        self.times, self.values = [], []

    def set(self, second, value):
        if self.times and self.times[-1] == second:
            del self.times[-1], self.values[-1]
        if value != self.last:
            self.times.append(second)
            self.values.append(value)

    def at(self, second):
        index = bisect_right(self.times, second)
        return self.values[index - 1] if index else None

    def changes(self, start, end):
        """Returns the seconds strictly between these two at which the value changes."""
        return self.times[bisect_right(self.times, start) : bisect_right(self.times, end - 1)]

    @property
    def last(self):
        return self.values[-1] if self.values else None


class Record:
    """Zones go by an identity, which is any value that outlasts a rename."""

    def __init__(self):
        self.zones, self.bids = defaultdict(Timeline), defaultdict(Timeline)
        self.posted_through = defaultdict(Timeline)
        self.plans, self.plans_by_id = defaultdict(list), {}
        self.uptime = Timeline()
        """True while a server was up, as far as the database has been told."""
        self.scheduled = Counter()
        """The intervals that servers have counted, by zone, day and bid."""
        self.screens = []
        self.adjustments = Counter()
        """By month and sponsor."""

    def note_rows(self, second, zones, deals, bids):
        """Takes all rows of the three tables as they stand now. `zones` is by identity."""
        identities, deals = (
            {row["name"]: key for key, row in zones.items()},
            {one["name"]: one for one in deals},
        )
        for key in self.zones.keys() | zones.keys():
            self.zones[key].set(second, _typed(Zone, zones[key]) if key in zones else None)
        present = {row["id"]: _bid(row, identities[row["zone"]], deals.get(row["deal"])) for row in bids}
        for bid_id in sorted(self.bids.keys() | present.keys()):
            self.bids[bid_id].set(second, present.get(bid_id))

    def note_plans(self, query, identities):
        """Reads the new plans, and which were superseded. `query` returns the rows of a SELECT as dicts."""
        newest = max(self.plans_by_id, default=0)
        for row in query(f"SELECT * FROM plans WHERE id > {newest} ORDER BY id"):
            values = {name: row[name] for name in Plan.__annotations__ if name != "decisions"}
            values |= {name: unix(value) for name, value in values.items() if name.endswith("_at")}
            rotation = values["rotation"]
            plan = Plan(
                **values | {"rotation": json.loads(rotation) if isinstance(rotation, str) else rotation}
            )
            self.plans_by_id[plan.id] = plan
            self.plans[identities[row["zone"]]].append(plan)
        if len(self.plans_by_id) and max(self.plans_by_id) > newest:
            self._note_decisions(query, newest)
        now = max((plan.planned_at for plan in self.plans_by_id.values()), default=0)
        if ids := [f"{one.id}" for one in self.plans_by_id.values() if now < one.in_force[1]]:
            for row in query(f"SELECT id, superseded_at FROM plans WHERE id IN ({', '.join(ids)})"):
                self.plans_by_id[row["id"]].superseded_at = unix(row["superseded_at"])

    def _note_decisions(self, query, newest):
        for row in query(f"SELECT * FROM decisions WHERE plan_id > {newest}"):
            terms = row["height"], row["frequency"], cents(row["agreed_price"]), row["price_per"]
            decision = Decision(bool(row["won"]), row["reason"], *terms, set(), row["category"])
            self.plans_by_id[row["plan_id"]].decisions[row["bid_id"]] = decision
        for row in query(f"SELECT * FROM assignments WHERE plan_id > {newest}"):
            self.plans_by_id[row["plan_id"]].decisions[row["bid_id"]].slots.add(row["slot"])

    def last_edit(self, zone):
        """Returns the second of the last edit to the zone, or to a bid that has been in it."""
        bids = (one for one in self.bids.values() if any(bid and bid.zone == zone for bid in one.values))
        return max(timeline.times[-1] for timeline in (self.zones[zone], *bids))

    def today(self, zone, second):
        """Returns the latest date that the zone has reached. A new time zone never turns it back."""
        timeline = self.zones[zone]
        spans = zip(pairwise([*timeline.times, NEVER]), timeline.values, strict=True)
        return max(
            day_at(min(second, end - 1), settings.timezone)
            for (start, end), settings in spans
            if settings and start <= second
        )


def unix(value):
    """Reads an instant as any of the three databases gives it."""
    moment = datetime.fromisoformat(value) if isinstance(value, str) else value
    return int(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()) if moment else NEVER


def cents(amount):
    return round(100 * Decimal(f"{amount or 0}"))


def day_of(value):
    return value and date.fromisoformat(f"{value}")


def _typed(kind, row):
    return kind(**{name: row[name] for name in kind._fields if name in row} | {"paused": bool(row["paused"])})


def _bid(row, zone, deal):
    values = {"zone": zone, "state": "booked", "price": cents(row["price"])}
    values |= {name: day_of(row[name]) for name in ("first_day", "last_day")}
    if deal:
        advertiser = row["advertiser"] or deal["advertiser"]
        values |= {"state": deal["state"], "kind": "guaranteed", "advertiser": advertiser}
        values |= {flag: bool(deal.get(flag)) for flag in ("together", "takeover")}
    return _typed(Bid, {**row, **values})
