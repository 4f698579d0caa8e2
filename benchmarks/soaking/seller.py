"""A seller who types SQL at random. Booking is left to the daemons."""

import time
from decimal import Decimal
from itertools import count

from soaking.zones import DAY, HEIGHT, STEP, date_of

STANDARD_BIDS_A_ZONE = 8
BOOKED_DEALS = 8  # Beyond this many, deals are cancelled, so that there is room to book.

_SOLD = "(deal IS NULL AND kind <> 'house' OR deal IN (SELECT name FROM deals WHERE state = 'booked'))"
_SECONDS = {"horizon": 60, "day": DAY, "week": 7 * DAY, "month": 31 * DAY, "flight": DAY}


class Seller:
    def __init__(self, connection, zones, chance):
        self.edits, self.due_at_once = 0, set()
        self._connection, self._chance, self._numbers = connection, chance, count()
        self._zones = {zone.name: zone for zone in zones}

    def add_zones(self):
        for zone in self._zones.values():
            shape = {"height": HEIGHT, "slots": zone.slots, "interval_seconds": zone.interval}
            times = {"horizon_cron": zone.horizon_cron, "timezone": f"Soak/{zone.name}", "hours": zone.hours}
            planning = {"lead_seconds": 75, "solve_seconds": 0.3, "setup_seconds": 0}
            self._insert("zones", name=zone.name, **shape, **times, **planning)
            self._insert(
                "bids", zone=zone.name, name="house", kind="house", height=50, caption="Your ad here"
            )

    def add_screen(self, name, zone):
        """Returns its secret."""
        self._insert("screens", name=name, zone=zone.name)
        return self._connection.execute("SELECT secret FROM screens WHERE name = %s", [name]).fetchone()[0]

    def open(self):
        for zone in self._zones.values():
            with self._connection.transaction():
                for _ in range(2):
                    self._add_bid(zone, guaranteed=True, heights=[50, 100])
                for _ in range(STANDARD_BIDS_A_ZONE):
                    self._add_bid(zone)
        for _ in range(4):
            self._offer()

    def edit(self):
        weights = {self._offer: 3, self._cancel: 2, self._replace: 3, self._reprice: 5, self._pause: 2}
        weights |= {self._resume: 3, self._shorten: 1, self._lower_share: 1, self._replan: 0.3}
        with self._connection.transaction():
            self._chance.choices(list(weights), list(weights.values()))[0]()
        self.edits += 1

    def close(self):
        self._connection.execute("UPDATE deals SET state = 'draft' WHERE state = 'offered'")

    def go_off_air(self):
        self._connection.execute("UPDATE zones SET paused = true")

    def _offer(self):
        name, due_at_once = f"deal-{next(self._numbers)}", self._chance.random() < 0.7
        decide_on = date_of(int(time.time()) // DAY - 2) if due_at_once else None
        with self._connection.transaction():
            self._insert("deals", name=name, advertiser=f"Sponsor of {name}", decide_on=decide_on)
            for zone in self._chance.sample([*self._zones.values()], self._chance.randint(1, 2)):
                self._add_bid(zone, guaranteed=True, deal=name)
        self.due_at_once.update([name] * due_at_once)

    def _cancel(self):
        booked = self._connection.execute(
            "SELECT name FROM deals WHERE state = 'booked' ORDER BY 1"
        ).fetchall()
        if len(booked) > self._chance.randint(0, BOOKED_DEALS):
            cancel = "UPDATE deals SET state = 'cancelled' WHERE name = %s"
            self._connection.execute(cancel, self._chance.choice(booked))

    def _replace(self):
        for bid_id, zone, _unit in self._one("deal IS NULL AND kind = 'standard'"):
            self._connection.execute("DELETE FROM bids WHERE id = %s", [bid_id])
            self._add_bid(self._zones[zone])

    def _reprice(self):
        for bid_id, _zone, unit in self._one("kind <> 'house'"):
            self._connection.execute("UPDATE bids SET price = %s WHERE id = %s", [self._price(unit), bid_id])

    def _pause(self):
        self._update("paused = true", "NOT paused")

    def _resume(self):
        self._update("paused = false", "paused")

    def _shorten(self):
        self._update("last_day = last_day - 1", "last_day > first_day")

    def _lower_share(self):
        """A share is never raised, since that could oversell."""
        self._update(
            "frequency = frequency - 1", "(kind = 'guaranteed' OR deal IS NOT NULL) AND frequency > 1"
        )

    def _replan(self):
        zone = self._chance.choice([*self._zones])
        self._connection.execute("UPDATE zones SET replan = true WHERE name = %s", [zone])

    def _one(self, condition):
        """Returns a list of one bid's id, zone and unit, or of none."""
        bids = self._connection.execute(f"SELECT id, zone, price_per FROM bids WHERE {condition} ORDER BY id")
        return self._chance.sample(bids.fetchall(), min(1, bids.rowcount))

    def _update(self, change, condition):
        for bid_id, *_ in self._one(f"{_SOLD} AND {condition}"):
            self._connection.execute(f"UPDATE bids SET {change} WHERE id = %s", [bid_id])

    def _add_bid(self, zone, guaranteed=False, deal=None, heights=(50, 100, 250)):
        pick, now, number = self._chance.choice, int(time.time()), next(self._numbers)
        first_day = zone.day(now) + pick([-1, 0, 0, 0, 1])
        start = now - now % STEP + STEP * pick([-1, 0, 0, 1])
        clocks = [zone.clock(edge) for edge in (start, start + STEP * pick([2, 2, 3, 1]))]
        hours = "-".join(f"{clock // 3600:02}:{clock // 60 % 60:02}" for clock in clocks)
        by_minute = zone.horizon_cron == "* * * * *"
        unit = pick(["day", "week", "month", *["flight"] * 2 * guaranteed, *["horizon"] * by_minute])
        self._insert(
            "bids",
            zone=zone.name,
            name=f"bid-{number}",
            deal=deal,
            kind="guaranteed" if guaranteed and not deal else "standard",
            height=pick(heights),
            frequency=self._chance.randint(1, zone.slots // 2),
            category=pick([None, None, "bikes", "banks"]) if deal or not guaranteed else None,
            price=self._price(unit) * (3 if deal else 1),
            price_per=unit,
            first_day=date_of(first_day),
            last_day=date_of(max(first_day, zone.day(now)) + pick([0, 1, 1])),
            hours=pick([None, hours.replace("-00:00", "-24:00")]),
            caption=f"Offer {number}",
        )

    def _price(self, unit):
        """It earns at least a cent a second, so that a second too many or too few shows."""
        return Decimal(self._chance.randint(1, 12) * _SECONDS[unit]) / 100

    def _insert(self, table, **row):
        marks = ", ".join(["%s"] * len(row))
        self._connection.execute(f"INSERT INTO {table} ({', '.join(row)}) VALUES ({marks})", [*row.values()])
