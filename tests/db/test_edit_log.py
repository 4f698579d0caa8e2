"""Every edit is logged, however it was made, and alike on each database."""

import json
import sqlite3
from contextlib import closing
from datetime import UTC, datetime

import pytest
import sqlalchemy as sa

from bannerd.db import Conflict
from bannerd.db.history import changes
from bannerd.db.tables import edits, metadata
from support.databases import DIALECTS

SALE = [
    "INSERT INTO zones (name, height, slots) VALUES ('side', 600, 4), ('top', 90, 4)",
    "INSERT INTO deals (name, advertiser, decide_on) VALUES ('fern', 'Füße 🚲 \"&\"', '2027-02-01')",
    "INSERT INTO bids (deal, zone, name, height, frequency, price, first_day) "
    "VALUES ('fern', 'side', 'line 🚲', 250, 1, 9999999999.99, '2027-03-01')",
    "INSERT INTO creatives (bid_id, caption) VALUES (1, 'second')",
]


@pytest.fixture(params=[*DIALECTS, "sqlite-shell"])
def way_in(request):
    return request.param


@pytest.fixture
def dialect(way_in):
    return way_in.removesuffix("-shell")


@pytest.fixture
def edit(database, sql, way_in):
    """Runs a statement on the sale. Returns what it logged, and the zones whose stamps it changed."""

    def type_in(statement):
        if way_in != "sqlite-shell":
            return sql(statement)
        with closing(sqlite3.connect(database.file, isolation_level=None)) as shell:
            try:
                return shell.execute(statement).fetchall()
            except sqlite3.IntegrityError as error:
                raise Conflict(error) from None

    def state():
        with database.read() as connection:
            return connection.execute(edits.select().order_by("id")).all(), changes.read_stamps(connection)

    def run(statement):
        earlier, stamps = state()
        type_in(statement)
        logged, new_stamps = state()
        return logged[len(earlier) :], {zone for zone in new_stamps if new_stamps[zone] != stamps.get(zone)}

    for statement in SALE:
        type_in(statement)
    return run


def outline(logged):
    return sorted((row.table_name, row.action, row.row_key, row.zone, row.old_zone) for row in logged)


def test_an_edit_holds_its_time_and_the_whole_row_before_and_after(database, edit):
    [row], touched = edit("UPDATE bids SET paused = true, zone = 'top'")
    old, new = json.loads(row.old_values), json.loads(row.new_values)
    assert (outline([row]), touched) == ([("bids", "update", "1", "top", "side")], {"side", "top"})
    assert new == {**old, "paused": True, "zone": "top"}
    assert old["paused"] is False
    assert (old["name"], old["price"], old["first_day"]) == ("line 🚲", 9999999999.99, "2027-03-01")
    assert abs(datetime.now(UTC) - row.made_at).total_seconds() < 60
    with database.read() as connection:
        inserts = connection.execute(sa.select(edits).where(edits.c.action == "insert")).all()
    values = {row.table_name: json.loads(row.new_values) for row in inserts}
    assert {table: set(row) for table, row in values.items()} == {
        table: set(metadata.tables[table].c.keys()) for table in ("zones", "deals", "bids", "creatives")
    }
    assert values["deals"]["advertiser"] == 'Füße 🚲 "&"'


def test_only_a_real_change_is_logged_and_it_reaches_the_zones_concerned(edit):
    assert edit("UPDATE bids SET height = 250")[0] == []
    assert edit("UPDATE zones SET replan = true WHERE name = 'top'") == ([], {"top"})
    for statement, expected in {
        "UPDATE bids SET name = 'LINE 🚲'": ("bids", "update", "1", "side", None),
        "UPDATE deals SET state = 'booked'": ("deals", "update", "fern", None, None),
        "UPDATE creatives SET caption = 'second '": ("creatives", "update", "1", "side", None),
        "DELETE FROM creatives": ("creatives", "delete", "1", "side", None),
    }.items():
        logged, touched = edit(statement)
        assert (outline(logged), touched) == ([expected], {"side"})


def test_a_renaming_takes_the_bids_along_and_logs_them(edit):
    logged, _ = edit("UPDATE zones SET name = 'rail' WHERE name = 'side'")
    assert outline(logged) == [
        ("bids", "update", "1", "rail", "side"),
        ("zones", "update", "rail", "rail", "side"),
    ]
    logged, touched = edit("UPDATE deals SET name = 'moss'")
    assert outline(logged) == [("bids", "update", "1", "rail", None), ("deals", "update", "moss", None, None)]
    [line] = [row for row in logged if row.table_name == "bids"]
    assert json.loads(line.new_values) == {**json.loads(line.old_values), "deal": "moss"}
    assert (json.loads(line.old_values)["deal"], touched) == ("fern", {"rail"})


@pytest.mark.parametrize(
    ("statement", "parent"),
    [
        ("DELETE FROM bids", []),
        (
            "DELETE FROM deals WHERE name IN (SELECT deal FROM bids)",
            [("deals", "delete", "fern", None, None)],
        ),
        ("DELETE FROM zones WHERE name = 'side'", [("zones", "delete", "side", "side", None)]),
    ],
    ids=["bid", "deal", "zone"],
)
def test_a_deletion_logs_all_that_goes_with_it(edit, sql, statement, parent):
    logged, touched = edit(statement)
    children = [("bids", "delete", "1", "side", None), ("creatives", "delete", "1", "side", None)]
    assert outline(logged) == children + parent
    assert touched == {"side"} & {name for (name,) in sql("SELECT name FROM zones")}
    assert sql("SELECT id FROM bids") == sql("SELECT id FROM creatives") == []


def test_a_reference_to_nothing_is_refused(edit):
    for statement in [
        *(
            f"UPDATE {table} SET {column} = 'unknown'"
            for table in ("bids", "creatives")
            for column in ("image_hash", "narrow_image_hash", "video_hash")
        ),
        "UPDATE bids SET deal = 'unknown'",
        "UPDATE creatives SET bid_id = 7",
        "INSERT INTO creatives (bid_id) VALUES (7)",
        "INSERT INTO bids (zone, name, height, frequency, image_hash) VALUES ('top', 'new', 1, 1, 'unknown')",
    ]:
        with pytest.raises(Conflict):
            edit(statement)


@pytest.mark.parametrize("way_in", ["postgresql"])
def test_truncating_is_logged_as_deleting(edit, sql):
    logged, touched = edit("TRUNCATE bids")
    assert outline(logged) == [
        ("bids", "delete", "1", "side", None),
        ("creatives", "delete", "1", "side", None),
    ]
    assert (touched, sql("SELECT id FROM creatives")) == ({"side"}, [])


@pytest.mark.parametrize("way_in", ["sqlite", "sqlite-shell", "mysql"])
def test_a_row_that_is_replaced_is_logged_as_deleted_and_one_that_stays_is_not(edit, dialect):
    again = "INTO bids (zone, name, height, frequency) VALUES ('side', 'line 🚲', 90, 1)"
    assert edit(f"INSERT {'OR ' * (dialect == 'sqlite')}IGNORE {again}")[0] == []
    upsert = "ON CONFLICT (zone, name) DO UPDATE SET" if dialect == "sqlite" else "ON DUPLICATE KEY UPDATE"
    assert [row.action for row in edit(f"INSERT {again} {upsert} height = 80")[0]] == ["update"]
    of_bids = [row for row in edit(f"REPLACE {again}")[0] if row.table_name == "bids"]
    assert [(row.action, row.row_key == "1") for row in of_bids] == [("delete", True), ("insert", False)]
