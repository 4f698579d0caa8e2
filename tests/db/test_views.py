"""The views read the database's real clock, so these tests do too."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

from bannerd.daemon.book import load_book, why_off_air
from bannerd.daemon.clock import system_clock
from bannerd.db.planning import plans
from support.books import ZoneUnderTest
from support.serving import add_bids, add_plan, add_zone

EDITS = [
    "UPDATE bids SET caption = 'still on air'",
    "UPDATE bids SET paused = true WHERE name = 'plain'",
    "UPDATE zones SET paused = true",
    "UPDATE bids SET height = 201 WHERE name = 'plain'",
    "UPDATE bids SET width = 201 WHERE name = 'plain'",
    "UPDATE zones SET direction = 'row'",
    "UPDATE plans SET direction = 'row'",
    *(f"UPDATE deals SET state = '{state}'" for state in ("draft", "offered", "declined", "cancelled")),
    "DELETE FROM deals",
    "UPDATE bids SET deal = NULL",
    "UPDATE bids SET first_day = {tomorrow} WHERE name = 'plain'",
    "UPDATE bids SET first_day = {today}, last_day = {today}",
    "UPDATE bids SET last_day = {yesterday} WHERE name = 'line'",
    "UPDATE bids SET last_day = {yesterday}, hours = '00:00-24:00' WHERE name = 'line'",
    "UPDATE bids SET zone = 'other' WHERE name = 'plain'",
    "UPDATE zones SET name = 'renamed' WHERE name = 'side'",
]


def by_the_rule(connection, now):
    [(plan_id, zone)] = connection.exec_driver_sql("SELECT id, zone FROM plans").all()
    plan, book = plans.read_plan(connection, plan_id), load_book(connection, zone)
    winners = [decision for decision in plans.read_decisions(connection, plan_id) if decision.won]
    return {winner.name for winner in winners if why_off_air(winner, plan, book, now) is None}


def test_on_air_agrees_with_the_rule_that_the_servers_follow(database, sql):
    now = datetime.now(UTC)
    # Where the date is not UTC's, and midnight is at least an hour away.
    hours_ahead = 14 if now.hour >= 11 else -12
    add_zone(database, timezone=f"Etc/GMT{-hours_ahead:+}")
    add_zone(database, "other")
    sql("INSERT INTO deals (name, state) VALUES ('fern', 'booked')")
    add_bids(database, "plain", "loser", width=200)
    add_bids(database, "line", deal="fern", width=90)
    add_plan(database, [["plain", "line"], [], [], []], now)
    today = (now + timedelta(hours=hours_ahead)).date()
    days = {
        name: f"'{today + timedelta(step)}'"
        for step, name in enumerate(["yesterday", "today", "tomorrow"], -1)
    }
    outcomes = set()
    for edit in EDITS:
        with database.write() as connection:
            connection.exec_driver_sql(edit.format(**days))
            listed = frozenset(connection.exec_driver_sql("SELECT name FROM on_air").scalars())
            assert listed == by_the_rule(connection, now), edit
            connection.rollback()
        outcomes.add(listed)
    assert len(outcomes) == 4


def test_a_gap_is_rounded_up(database, sql):
    add_zone(database)
    add_plan(database, [[]], datetime.now(UTC))
    for value, bound, gap in [("9999999.99", 10**7, "0.01"), ("0.93", 1, "7"), (2, 3, "33.34"), (5, 5, "0")]:
        sql(f"UPDATE plans SET value = {value}, bound = {bound}")
        assert Decimal(f"{sql('SELECT gap_percent FROM zone_fill')[0][0]}") == Decimal(gap)


def test_the_views_say_what_is_on_air_why_a_bid_lost_and_how_full_a_zone_is(database, sql):
    zone = ZoneUnderTest(database, system_clock, horizon_cron="@yearly", lead_seconds=0)
    zone.bid("winner", 5, 4, price=20)
    zone.bid("tall", 11, 1)
    zone.plan()
    assert sql("SELECT name, share_percent, price FROM on_air") == [("winner", 100, 20)]
    assert sql("SELECT name, substr(reason, 1, 12) FROM losing_bids") == [("tall", "height is 11")]
    assert sql("SELECT zone, fill_percent, gap_percent FROM zone_fill") == [("side", 50, 0)]
    start = f"{datetime.now(UTC):%Y}-01-01 00:00:00"
    assert sql(f"SELECT version FROM plans WHERE starts_at = '{start}'") == [(1,)]

    sql("DELETE FROM bids")
    assert sql("SELECT name FROM losing_bids") == []
    assert sql("SELECT count(*) FROM decisions") == [(2,)]
