"""From rows of `traffic` to what `bannerd forecast` says."""

import json
import sqlite3
from contextlib import closing
from datetime import UTC, date, datetime, timedelta

import pytest

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.forecasts import get_forecasts
from bannerd.db import DatabaseError
from bannerd.db.tables.audience import traffic

TODAY = date(2027, 3, 1)
only_sqlite = pytest.mark.parametrize("dialect", ["sqlite"])


@pytest.fixture(autouse=True)
def _zone(sql):
    sql("INSERT INTO zones (name, height, slots) VALUES ('side', 250, 100)")


def record(database, days=range(-14, 0), views=100, today=TODAY):
    rows = [
        {"zone": "side", "day": today + timedelta(day), "hour": hour, "views": views}
        for day in days
        for hour in range(24)
    ]
    with database.write() as connection:
        connection.execute(traffic.insert(), rows)


@pytest.fixture
def tomorrow(database, clock):
    """Returns each zone's expected views on the day after the clock's."""

    def ask(hours=None):
        day = clock().date() + timedelta(1)
        rows, _ = get_forecasts(Context(database, clock, None), None, day, day, hours)
        return {row.zone: row.views for row in rows}

    return ask


def test_history_follows_a_zone_and_not_its_name(database, sql, tomorrow):
    record(database, views=10**12)
    sql("UPDATE zones SET name = 'rail'")
    sql("INSERT INTO zones (name, height, slots) VALUES ('side', 250, 100)")
    assert tomorrow() == {"rail": 24 * 10**12, "side": None}
    sql("DELETE FROM zones WHERE name = 'rail'")
    sql("INSERT INTO zones (name, height, slots) VALUES ('rail', 250, 100)")
    assert tomorrow() == {"rail": None, "side": None}


@only_sqlite
def test_it_does_so_in_a_shell_without_foreign_keys_too(database, sql, tomorrow):
    record(database)
    with closing(sqlite3.connect(database.file, isolation_level=None)) as shell:
        with pytest.raises(sqlite3.IntegrityError, match="names no zone"):
            shell.execute("INSERT INTO traffic VALUES ('sied', '2027-01-01', 0, 1)")
        shell.execute("UPDATE zones SET name = 'rail'")
        assert tomorrow() == {"rail": 2400}
        shell.execute("DELETE FROM zones")
    assert sql("SELECT * FROM traffic") == []


def test_the_database_refuses_rows_that_make_no_sense(sql, dialect):
    refused = {
        "'side', '2027-01-01', 24, 1": "hour_is_0_to_23",
        "'side', '2027-01-01', 0, -1": "views_is_0_to",
        "'sied', '2027-01-01', 0, 1": "zone",
    }
    if dialect == "sqlite":
        refused["'side', '2027-1-1', 0, 1"] = "day_is_yyyy_mm_dd"
        refused["'side', '2027-01-01', 0, '1,000'"] = "views_is"
        refused["'side', '2027-01-01', 0.5, 1"] = "hour_is_a_whole_number"
    for values, rule in refused.items():
        with pytest.raises(DatabaseError, match=rule):
            sql(f"INSERT INTO traffic VALUES ({values})")


@only_sqlite
def test_the_running_hour_and_later_rows_are_not_believed(database, sql, tomorrow):
    record(database)
    record(database, range(3), views=0)
    sql("UPDATE traffic SET views = 100 WHERE day = '2027-03-01' AND hour < 12")
    assert tomorrow() == {"side": 2400}


@only_sqlite
def test_only_the_zones_opening_hours_count(database, sql, tomorrow):
    record(database)
    sql("UPDATE zones SET hours = '09:00-17:00', timezone = 'America/New_York'")
    assert (tomorrow(), tomorrow("16:00-20:00")) == ({"side": 800}, {"side": 100})


def test_a_new_interval_is_assumed_and_then_measured(database, sql, clock, tomorrow):
    record(database, range(-14, 1))
    sql("UPDATE zones SET interval_seconds = 40")
    sql("UPDATE zones SET name = 'rail'")
    assert tomorrow() == {"rail": 1200}
    sql("UPDATE zones SET name = 'side'")
    record(database, [1], views=80)
    clock.set("2027-03-03 00:00:00")
    assert tomorrow() == {"side": 1920}


@pytest.fixture
def forecast(cli, db_url):
    """Runs the command for days that are counted from the real today."""

    def run(first, last, *flags):
        first_day, last_day = (datetime.now(UTC).date() + timedelta(day) for day in (first, last))
        return cli("forecast", "--db", db_url, "--first-day", first_day, "--last-day", last_day, *flags)

    return run


@only_sqlite
def test_the_command_gives_each_zone_and_passes_over_a_broken_one(database, sql, forecast):
    record(database, today=datetime.now(UTC).date())
    sql(
        "INSERT INTO zones (name, height, slots, timezone) VALUES ('new', 9, 9, 'UTC'), ('bad', 9, 9, 'Mars')"
    )
    result = forecast(1, 7, "--json")
    new, side = json.loads(result.out)
    assert (new["zone"], new["views"], new["safe"]) == ("new", None, None)
    assert (side["zone"], side["views"], side["known_days"]) == ("side", 16_800, 14)
    assert 12_000 < side["safe"] < 16_800
    assert 'Zone "bad": timezone is "Mars"' in result.err

    table = forecast(1, 7, "--zone", "side", "--zone", "new", "--hours", "Mon-Fri 7-10").out
    assert "Monday to Friday" in table
    assert " 1500 " in table
    assert "needs 7 days" in table


@only_sqlite
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((5, 1), "before first_day"),
        ((-9, -2), "Give a day from today"),
        ((1, 9999), "Give a day from today"),
        ((1, 2, "--hours", "teatime"), 'hours is "teatime"'),
        ((1, 2, "--zone", "sied"), "sied"),
    ],
)
@pytest.mark.slow
def test_a_bad_question_is_refused(forecast, arguments, message):
    result = forecast(*arguments)
    assert (result.status, result.out) == (1, "")
    assert message in result.err
