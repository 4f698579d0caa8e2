"""The command, and the promises of release 1.0, which the upgrade posts as they were reported."""

import csv
import io
import json
from datetime import date, timedelta

import pytest

from bannerd.daemon.billing import delivery_rows
from bannerd.db.tables import edits
from bannerd.migrations.schema_0003 import opening
from support.clock import utc
from support.serving import add_bids, add_plan, add_zone, site

on_sqlite = pytest.mark.parametrize("dialect", ["sqlite"])


def upgrade_from_release_1_0(database, clock):
    """Makes the log begin now, and posts the days before it."""
    with database.write() as connection:
        connection.execute(edits.update().values(action="migrate", made_at=clock()))
        opening.post_past_days(connection, clock(), lambda _step: None)


@pytest.fixture
def report(database, clock):
    def figures(*columns):
        upgrade_from_release_1_0(database, clock)
        with database.read() as connection:
            rows = delivery_rows(connection, "side", date.min, date.max, clock())
        return [(row.day.day, row.name, *(getattr(row, column) for column in columns)) for row in rows]

    return figures


def serve(database, clock, intervals, seconds):
    with site(database, clock) as web:
        web.watch(intervals, seconds)
        clock.advance(-1)
    clock.advance(1)


def test_days_are_the_zones_and_outlive_bids_assignments_and_the_zone(database, clock, sql, report):
    clock.set("2027-02-28 15:00:00")
    add_zone(database, timezone="Asia/Tokyo", horizon_cron="0 0 * * 1", interval_seconds=3 * 3600)
    add_bids(database, "a", "b")
    add_bids(database, "own", kind="house", height=600)
    add_plan(database, ["ab", "a", "a", ""], clock())
    serve(database, clock, 16, 3 * 3600)
    expected = [(day, *row) for day in (1, 2) for row in [("a", 6, 6), ("b", 2, 2), ("own", None, 2)]]
    assert report("promised", "scheduled") == expected
    for table in ("bids", "assignments", "zones"):
        sql(f"DELETE FROM {table}")
    assert report("promised", "scheduled") == expected


@on_sqlite
def test_downtime_is_promised_but_not_delivered(database, clock, report):
    clock.set("2027-03-01 00:00:00")
    add_zone(database, interval_seconds=3600)
    add_bids(database, "a")
    add_plan(database, "aaaa", clock())
    serve(database, clock, 3, 3600)
    clock.advance(16 * 3600)
    serve(database, clock, 5, 3600)
    assert report("promised", "scheduled") == [(1, "a", 24, 8)]


@on_sqlite
def test_a_23_hour_day_shows_as_a_shortfall(database, clock, report):
    clock.set("2027-03-27 23:00:00")
    add_zone(database, timezone="Europe/Berlin", interval_seconds=3600, slots=24)
    add_bids(database, "a")
    add_plan(database, "a" * 24, clock())
    serve(database, clock, 23, 3600)
    assert report("promised", "scheduled") == [(28, "a", 24, 23)]


@on_sqlite
def test_each_version_promises_for_its_own_time_and_nothing_before_the_zone_began(database, clock, report):
    add_zone(database, interval_seconds=3600, slots=2)
    add_bids(database, "a", "b", "c")
    for slots, hour in (["aa", 6], [["b", ""], 10]):
        times = {"planned_at": clock().replace(hour=hour), "first_planned_at": utc("2027-03-01 06:00:00")}
        add_plan(database, slots, clock(), **times)
    add_plan(database, "cc", clock() + timedelta(days=1))
    assert report("promised") == [(1, "a", 4), (1, "b", 1)]


@on_sqlite
def test_a_replan_with_a_new_cron_expression_promises_no_time_twice(database, clock, sql, report):
    add_zone(database, interval_seconds=3600, slots=1)
    add_bids(database, "a")
    add_plan(database, "a", clock(), first_planned_at=utc("2027-02-01"))
    sql("UPDATE zones SET horizon_cron = '0 6 * * *'")
    add_plan(database, "a", clock(), planned_at=clock(), first_planned_at=utc("2027-02-01"))
    assert report("promised") == [(1, "a", 12)]


@on_sqlite
def test_the_day_of_the_upgrade_adds_up_to_its_price(seller, database):
    zone = seller.open("2027-03-01")
    zone.bid("fern", 5, 2, price=100, kind="guaranteed", last_day=date(2027, 3, 1))
    seller.run_until("2027-03-01 10:20")
    upgrade_from_release_1_0(database, seller.clock)
    seller.run_until("2027-03-02")
    seller.post()
    assert seller.statement() == {"fern": (100, 0, 100)}


@pytest.fixture
def run(database, db_url, clock, cli):
    """`bannerd report`, after one interval in the past with a click."""
    clock.set("2020-03-01 12:00:00")
    add_zone(database)
    add_bids(database, "=1+1", advertiser='Café "Nord", Oslo')
    add_bids(database, "b")
    add_plan(database, [["=1+1"], ["b"]], clock())
    with site(database, clock) as web:
        web.get(web.slot()["ads"][0]["link"])
    clock.set("2020-03-02 00:00:00")
    upgrade_from_release_1_0(database, clock)
    return lambda *flags: cli("report", "--db", db_url, "--last-day", "2020-03-01", *flags)


def test_the_command_prints_json(run):
    assert json.loads(run("--json", "--advertiser", 'café "nord", oslo').out) == [
        {"day": "2020-03-01", "zone": "side", "bid_id": 1, "name": "=1+1", "advertiser": 'Café "Nord", Oslo'}
        | {"promised": 2160, "scheduled": 1, "views": 0, "clicks": 1, "delivered": 1}
    ]


@on_sqlite
@pytest.mark.slow
def test_the_command_prints_a_table_and_csv_that_holds_no_formula(run):
    assert run().out.splitlines()[-1].split() == ["2020-03-01", "side", "b", "2160", "0", "0", "0", "0"]
    row = next(csv.DictReader(io.StringIO(run("--csv", "--zone", "side").out)))
    assert (row["name"], row["advertiser"], row["clicks"]) == ("'=1+1", 'Café "Nord", Oslo', "1")


@on_sqlite
def test_bad_flags_get_one_line_with_the_remedy(run):
    for flags, remedy in [
        (["--zone", "nowhere"], "bannerd zone list"),
        (["--first-day", "1.3.2020"], "Write it as 2027-03-01"),
        (["--first-day", "2020-03-02"], "Swap them"),
        (["--csv", "--json"], "Choose one"),
    ]:
        result = run(*flags)
        assert (result.status > 0, result.out, result.err.count("\n")) == (True, "", 1)
        assert remedy in result.err
