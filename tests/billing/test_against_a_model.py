"""Random sales, edits and outages over two weeks, with the real planner and server beside a simple model."""

import random
from collections import Counter
from contextlib import ExitStack
from dataclasses import asdict
from datetime import date, timedelta
from zoneinfo import ZoneInfo

import pytest

from bannerd.daemon.actions.billing.delivery import report
from support.sales_model import DAY, HOURS, MINUTE, Model, Sale
from support.serving import site

SLOTS, MOST_BIDS, DAYS = 4, 10, 14
BERLIN = ZoneInfo("Europe/Berlin")


class Weeks:
    def __init__(self, seller, seed, start, horizon_cron):
        self.seller, self.clock, self.chance = seller, seller.clock, random.Random(seed)
        self.zone = seller.open(start, height=MOST_BIDS, horizon_cron=horizon_cron, timezone=BERLIN.key)
        self.model, self.plays, self.edited_on = Model(BERLIN, SLOTS), Counter(), {}
        self.daemon, self.web = ExitStack(), None

    def sell(self, today):
        pick, name = self.chance, f"bid {len(self.edited_on)}"
        first = today + pick.randint(-2, 3) * DAY
        last, hours = first + pick.randint(2, 14) * DAY, pick.choice(list(HOURS))
        sale = Sale(pick.randint(1, SLOTS), pick.randint(10, 99), first, last, hours)
        self.zone.bid(name, 1, kind="guaranteed", price_per="day", **asdict(sale))
        self.model.enter(name, sale)
        self.edited_on[name] = today

    def edit(self, name, today):
        pick, sale = self.chance, self.model.typed[name]
        changes = [
            {"paused": not sale.paused},
            {"last_day": max(sale.first_day, min(sale.last_day, today - DAY))},
        ]
        if self.web and not sale.paused:
            changes += [
                {"frequency": pick.randint(1, SLOTS)},
                {"price": pick.randint(10, 99)},
                {"paused": True},
            ]
            changes += [
                {"last_day": sale.last_day + 3 * DAY},
                {"first_day": min(sale.last_day, today + DAY)},
            ] * (sale.first_day <= today)
        if change := pick.choice([*changes, *changes, None]):
            (column,) = change
            self.zone.sql(f"UPDATE bids SET {column} = :{column} WHERE name = :name", name=name, **change)
            self.model.edit(name, **change)
        else:
            self.zone.sql("DELETE FROM bids WHERE name = :name", name=name)
            del self.model.typed[name]
        self.edited_on[name] = today

    def pass_hour(self):
        pick, now = self.chance, self.clock()
        wall = now.astimezone(BERLIN)
        # The model spreads a price by real minutes, which gives other parts of a day on which clocks change.
        steady = (now - DAY).astimezone(BERLIN).utcoffset() == (now + DAY).astimezone(BERLIN).utcoffset()
        if steady and pick.random() < (0.015 if self.web else 0.1):
            self.web = self.stop_daemon() if self.web else self.start_daemon()
        if steady and wall.hour > 0:
            if len(self.edited_on) < MOST_BIDS and pick.random() < 0.05:
                self.sell(wall.date())
            untouched = [name for name in self.model.typed if self.edited_on[name] != wall.date()]
            if untouched and pick.random() < 0.06:
                self.edit(pick.choice(untouched), wall.date())
        if self.web:
            self.watch(now)
        for minute in range(60):
            self.model.pass_minute(now + minute * MINUTE, bool(self.web))
        self.clock.now = now + timedelta(hours=1)

    def start_daemon(self):
        self.zone.plan()
        return self.daemon.enter_context(site(self.seller.database, self.clock))

    def stop_daemon(self):
        """Just before the hour, for an interval counts if a server was up at any moment of it."""
        self.clock.advance(-1)
        self.daemon.close()
        self.clock.advance(1)

    def watch(self, now):
        self.zone.plan()
        self.web.catch_up()
        shown, shares = set(self.web.names()), self.model.may_air(now)
        assert {name for name, share in shares.items() if share == 1} <= shown <= shares.keys(), now
        self.plays.update(shown)


@pytest.mark.parametrize("dialect", ["sqlite"])
@pytest.mark.parametrize(
    ("seed", "start", "horizon_cron"),
    [
        (1, "2027-03-17 23:00", "@daily"),
        (2, "2027-10-20 22:00", "@weekly"),
        (3, "2027-03-20 23:00", "@monthly"),
    ],
)
def test_what_airs_is_promised_and_is_billed_agrees_with_the_model(seller, seed, start, horizon_cron):
    weeks = Weeks(seller, seed, start, horizon_cron)
    model, first = weeks.model, date.fromisoformat(start[:10])
    with weeks.daemon:
        weeks.web = weeks.start_daemon()
        for _hour in range(24 * DAYS):
            weeks.pass_hour()
        weeks.stop_daemon()
    weeks.zone.sql("DELETE FROM bids")
    rows = report(seller.context, None, first, date.max, None).rows
    billed = [row for month in {first + days * DAY for days in (0, 31)} for row in seller.rows(month)]

    assert len(model.sold) > 5
    assert any(model.credit.values())
    promised = Counter({(row.name, row.day): row.promised or 0 for row in rows})
    assert [
        key for key in {*promised, *model.promised} if abs(promised[key] - model.promised[key] / 60) > 1
    ] == []
    for name in model.sold:
        assert sum(row.delivered for row in rows if row.name == name) == weeks.plays[name]
        assert weeks.plays[name] == pytest.approx(model.aired[name] / 60, abs=SLOTS, rel=0.05)
        own = [row for row in billed if row.name == name]
        assert float(sum(row.sold for row in own)) == pytest.approx(float(model.sold[name]), abs=0.02)
        minutes = sum(minutes for (other, _day), minutes in model.promised.items() if other == name)
        two_plays = float(model.sold[name] * 120 / minutes)
        assert float(sum(row.credit for row in own)) == pytest.approx(
            float(model.credit[name]), abs=two_plays
        )
