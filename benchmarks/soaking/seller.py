"""A seller who types SQL at random, and keeps a record of it. Booking is left to the daemons."""

import time
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import count

from soaking.model import DAY, HEIGHT, LEAD_SECONDS, STEP, Bid, Edit, date_of
from soaking.stored import unix

STANDARD_BIDS_A_ZONE = 8
BOOKED_DEALS = 8  # Beyond this many, deals are cancelled, so that there is room to book.
_CRON = {60: "* * * * *", DAY: "0 0 * * *", 7 * DAY: "0 0 * * 4"}


@dataclass
class Deal:
    lines: list[Bid]
    due_at_once: bool
    decisions: list[Edit] = field(default_factory=list)


class Seller:
    def __init__(self, connection, zones, chance):
        self.bids, self.deals, self.edits = [], {}, 0
        self._connection, self._zones, self._chance, self._numbers = connection, zones, chance, count()

    def add_zones(self):
        for zone in self._zones:
            shape = {"height": HEIGHT, "slots": zone.slots, "interval_seconds": zone.interval}
            times = {"horizon_cron": _CRON[zone.horizon_seconds], "timezone": f"Soak/{zone.name}"}
            planning = {"lead_seconds": LEAD_SECONDS, "solve_seconds": 0.3, "setup_seconds": 0}
            self._insert("zones", name=zone.name, hours=_hours(*zone.hours), **shape, **times, **planning)
            self._insert(
                "bids", zone=zone.name, name="house", kind="house", height=50, caption="Your ad here"
            )

    def add_screen(self, name, zone):
        """Returns its secret."""
        self._insert("screens", name=name, zone=zone.name)
        return self._connection.execute("SELECT secret FROM screens WHERE name = %s", [name]).fetchone()[0]

    def open(self):
        for zone in self._zones:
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
        """Resumes everything, since what a paused bid is sold for depends on the second of asking."""
        for bid in self._standing(lambda bid: bid.history[-1].paused):
            self._update(bid, paused=False)
        self._connection.execute("UPDATE deals SET state = 'draft' WHERE state = 'offered'")

    def go_off_air(self):
        self._connection.execute("UPDATE zones SET paused = true")

    def learn_decisions(self):
        """Notes each change of a deal's state, which the log of edits alone can date."""
        rows = self._connection.execute(
            f"SELECT row_key, id, {unix('made_at')}, new_values::json ->> 'state' FROM edits "
            "WHERE table_name = 'deals' AND action = 'update' ORDER BY id"
        )
        states = defaultdict(list)
        for name, edit_id, at, state in rows:
            states[name].append(Edit(edit_id, at, {"state": state}))
        for name, edits in states.items():
            deal = self.deals[name]
            for edit in edits[len(deal.decisions) :]:
                for line in deal.lines:
                    line.note(edit._replace(values={"sold": edit.values["state"] == "booked"}))
            deal.decisions = edits

    def _offer(self):
        name, due_at_once = f"deal-{next(self._numbers)}", self._chance.random() < 0.7
        decide_on = date_of(int(time.time()) // DAY - 2) if due_at_once else None
        with self._connection.transaction():
            self._insert("deals", name=name, advertiser=f"Sponsor of {name}", decide_on=decide_on)
            zones = self._chance.sample(self._zones, self._chance.randint(1, 2))
            lines = [self._add_bid(zone, guaranteed=True, deal=name) for zone in zones]
        self.deals[name] = Deal(lines, due_at_once)

    def _cancel(self):
        booked = self._connection.execute(
            "SELECT name FROM deals WHERE state = 'booked' ORDER BY 1"
        ).fetchall()
        if len(booked) > self._chance.randint(0, BOOKED_DEALS):
            cancel = "UPDATE deals SET state = 'cancelled' WHERE name = %s"
            self._connection.execute(cancel, self._chance.choice(booked))

    def _replace(self):
        for bid in self._one(lambda bid: not bid.guaranteed):
            self._connection.execute("DELETE FROM bids WHERE id = %s", [bid.id])
            self._note(bid, sold=False)
            self._add_bid(bid.zone)

    def _reprice(self):
        for bid in self._one(lambda bid: True, offers_too=True):
            self._update(bid, price=self._price(bid))

    def _pause(self):
        for bid in self._one(lambda bid: not bid.history[-1].paused):
            self._update(bid, paused=True)

    def _resume(self):
        for bid in self._one(lambda bid: bid.history[-1].paused):
            self._update(bid, paused=False)

    def _shorten(self):
        for bid in self._one(lambda bid: bid.history[-1].last_day > bid.first_day):
            self._update(bid, last_day=bid.history[-1].last_day - 1)

    def _lower_share(self):
        """A share is never raised, since that could oversell."""
        for bid in self._one(lambda bid: bid.guaranteed and bid.history[-1].frequency > 1):
            self._update(bid, frequency=bid.history[-1].frequency - 1)

    def _replan(self):
        zone = self._chance.choice(self._zones)
        self._connection.execute("UPDATE zones SET replan = true WHERE name = %s", [zone.name])

    def _standing(self, wanted):
        self.learn_decisions()
        return [bid for bid in self.bids if bid.history[-1].sold and wanted(bid)]

    def _one(self, wanted, offers_too=False):
        """A list of one bid, or of none."""
        bids = self._standing(wanted)
        if offers_too:
            bids += [line for deal in self.deals.values() if not deal.decisions for line in deal.lines]
        return self._chance.sample(bids, min(1, len(bids)))

    def _add_bid(self, zone, guaranteed=False, deal=None, heights=(50, 100, 250)):
        pick, now, number = self._chance.choice, int(time.time()), next(self._numbers)
        first_day = zone.day(now) + pick([-1, 0, 0, 0, 1])
        start = zone.clock(now - now % STEP + STEP * pick([-1, 0, 0, 1]))
        hours = pick([(0, DAY), (start, start + STEP * pick([2, 2, 3, 1]))])
        if not any(zone.is_open(zone.midnight(0) + clock) for clock in range(*hours, STEP)):
            hours = 0, DAY
        units = [
            "day",
            "week",
            "month",
            *["flight"] * 2 * guaranteed,
            *["horizon"] * (zone.horizon_seconds == 60),
        ]
        category = pick([None, None, "bikes", "banks"]) if deal or not guaranteed else None
        bid = Bid(
            zone, f"bid-{number}", guaranteed, pick(heights), category, first_day, hours, pick(units), deal
        )
        terms = {
            "frequency": self._chance.randint(1, zone.slots // 2),
            "price": self._price(bid),
            "last_day": max(first_day, zone.day(now)) + pick([0, 1, 1]),
            "paused": False,
        }
        self._insert(
            "bids",
            **{name: getattr(bid, name) for name in ("name", "height", "category", "price_per", "deal")},
            **_columns(terms),
            zone=zone.name,
            kind="guaranteed" if guaranteed and not deal else "standard",
            first_day=date_of(first_day),
            hours=_hours(hours),
            caption=f"Offer {number}",
        )
        bid.id = self._connection.execute("SELECT id FROM bids WHERE name = %s", [bid.name]).fetchone()[0]
        self._note(bid, **terms, sold=not deal)
        self.bids.append(bid)
        return bid

    def _price(self, bid):
        """All but a flight earn whole cents a second, so that a second too many or too few shows."""
        if bid.price_per == "flight":
            return self._chance.randint(1_000_000, 9_000_000)
        return self._chance.randint(1, 40 if bid.deal else 12) * bid.unit_seconds

    def _update(self, bid, **terms):
        ((column, value),) = _columns(terms).items()
        if terms != {column: getattr(bid.history[-1], column)}:
            self._connection.execute(f"UPDATE bids SET {column} = %s WHERE id = %s", [value, bid.id])
            self._note(bid, **terms)

    def _note(self, bid, **terms):
        """An edit counts from the second that the database's clock gave it."""
        query = f"SELECT id, {unix('made_at')} FROM edits WHERE table_name = 'bids' AND row_key = %s"
        bid.note(Edit(*max(self._connection.execute(query, [str(bid.id)])), terms))

    def _insert(self, table, **row):
        marks = ", ".join(["%s"] * len(row))
        self._connection.execute(f"INSERT INTO {table} ({', '.join(row)}) VALUES ({marks})", [*row.values()])


def _columns(terms):
    written = {"price": lambda cents: Decimal(cents) / 100, "last_day": date_of}
    return {name: written[name](value) if name in written else value for name, value in terms.items()}


def _hours(*pairs):
    def clock(second):
        return f"{second // 3600:02}:{second // 60 % 60:02}"

    if pairs == ((0, DAY),):
        return None
    return ", ".join(f"{clock(start)}-{clock(end - DAY if end > DAY else end)}" for start, end in pairs)
