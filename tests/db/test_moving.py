import json
import sqlite3
import uuid
from contextlib import closing
from datetime import date

import pytest
import sqlalchemy as sa

from bannerd.daemon.admin.access.token import admin_token
from bannerd.daemon.billing import close_month, statement_rows
from bannerd.daemon.clock import system_clock
from bannerd.daemon.process.restores import RestoreWatch
from bannerd.daemon.serving.counting.batch import Batch, CountKey, Visits
from bannerd.daemon.serving.counting.outbox import Outbox
from bannerd.daemon.serving.folder import Folder
from bannerd.daemon.settings import Settings
from bannerd.db import Conflict, Database, migrate
from bannerd.db.history.edits import recent_edits
from bannerd.db.moving.triggers import missing_triggers, restore_triggers, triggers_of
from bannerd.db.tables import metadata
from bannerd.migrations.schema_0003.sql import drop
from support.books import ZoneUnderTest
from support.clock import utc
from support.databases import empty_database, run_sql
from support.dumps import _use, answers
from support.serving import site

pytestmark = pytest.mark.slow
ONLY_SQLITE = pytest.mark.parametrize("dialect", ["sqlite"])
NEW_BID = "INSERT INTO bids (zone, name, height, frequency) VALUES ('{}', '{}', 1, 1)"


def contents(database):
    with database.read() as connection:
        return {
            name: sorted(connection.execute(table.select()), key=repr)
            for name, table in metadata.tables.items()
        }


def id_of_new_bid(database, zone, name):
    run_sql(database, NEW_BID.format(zone, name))
    return run_sql(database, "SELECT id FROM bids WHERE name = :name", name=name)[0][0]


def lose_triggers(database):
    with database.write() as connection:
        if database.dialect == "postgresql":
            for table in {trigger.table for trigger in triggers_of("postgresql")}:
                connection.exec_driver_sql(f"ALTER TABLE {table} DISABLE TRIGGER USER")
        else:
            drop(connection, triggers_of(database.dialect))


@pytest.fixture(scope="module")
def used(tmp_path_factory):
    """A SQLite file with sales, uploads, counts, a closed month, and a deleted bid with the highest id."""
    folder = tmp_path_factory.mktemp("used")
    with pytest.MonkeyPatch.context() as patch, closing(Database(f"{folder}/used.db")) as database:
        patch.chdir(folder)
        migrate(database)
        _use(database)
        run_sql(
            database,
            "INSERT INTO bids (id, zone, name, height, frequency) VALUES (900, 'sidebar', 'x', 1, 1)",
        )
        run_sql(database, "DELETE FROM bids WHERE id = 900")
        close_month(database, date(2027, 3, 1), utc("2027-04-02 12:00:00"))
        yield database


def test_a_copy_there_and_back_holds_every_row_and_goes_on_working(used, db_url, cli):
    there = cli("copy-db", "--db", used.file, "--to", db_url, "--json")
    assert (there.status, json.loads(there.out)["rows"]["closed_months"]) == (0, 1), there.err
    assert cli("copy-db", "--db", db_url, "--to", "back.db").status == 0
    with closing(Database(db_url)) as copy, closing(Database("back.db")) as back:
        assert contents(copy) == contents(back) == contents(used)
        assert answers(copy) == answers(back)
        with copy.read() as new, used.read() as old:
            march = date(2027, 3, 1), utc("2027-04-02 12:00:00")
            assert statement_rows(new, *march) == statement_rows(old, *march) != []
        # The source may be a backup, so each copy skips the ids that were given out after it.
        assert 1_000_900 < id_of_new_bid(copy, "sidebar", "new") < id_of_new_bid(back, "sidebar", "new")
        with pytest.raises(Conflict, match="closed"):
            run_sql(copy, "DELETE FROM ledger")
        assert "is not empty" in cli("copy-db", "--db", used.file, "--to", db_url).err
        # The log was written in another database's JSON, and still agrees with the rows.
        lose_triggers(copy)
        assert restore_triggers(copy) == 0


@ONLY_SQLITE
@pytest.mark.parametrize("server", ["postgresql", "mysql"])
def test_a_failed_copy_names_the_row_and_can_be_run_again(database, db_url, clock, sql, cli, server):
    zone = ZoneUnderTest(database, clock)
    for number in range(5):
        zone.bid(f"{number}", 1, 1, caption="x" * (1001 if number == 3 else 1))
    with empty_database(server, None) as url:
        assert "the row of bids with id 4" in cli("copy-db", "--db", db_url, "--to", url).err
        assert "unfinished copy" in cli("migrate", "--db", url).err
        sql("UPDATE bids SET caption = 'short'")
        assert cli("copy-db", "--db", db_url, "--to", url).status == 0
        with closing(Database(url)) as copy:
            assert contents(copy) == contents(database)


@ONLY_SQLITE
def test_a_copy_takes_the_admin_token_and_the_waiting_counts_along(database, db_url, sql, cli):
    settings, [(mark,)] = Settings(db=db_url), sql("SELECT mark FROM database_marks")
    token, click = (
        admin_token(settings),
        Visits("click", CountKey("side", date(2027, 3, 1), 1, "a", None), 0, b"8 bytes!"),
    )
    Outbox(Folder.of(database, settings, "counts")).put(Batch(visits=[click]), mark)
    assert cli("copy-db", "--db", db_url, "--to", "new.db").status == 0
    assert admin_token(Settings(db="new.db")) == token
    with closing(Database("new.db")) as copy:
        assert run_sql(copy, "SELECT clicks FROM deliveries") == [(1,)]


def test_lost_triggers_are_noticed_and_put_back_and_what_they_missed_is_logged(database, db_url, cli, caplog):
    def sql(statement):
        return run_sql(database, statement)

    sql("INSERT INTO zones (name, height, slots) VALUES ('old', 9, 4), ('gone', 9, 4)")
    sql("UPDATE zones SET name = 'side' WHERE name = 'old'")
    for name in "same", "dearer", "moved", "deleted":
        sql(NEW_BID.format("side", name))
    lose_triggers(database)
    sql("INSERT INTO zones (name, height, slots) VALUES ('top', 9, 4)")
    sql("DELETE FROM zones WHERE name = 'gone'")
    sql("UPDATE bids SET price = 12.5 WHERE name = 'dearer'")
    sql("UPDATE bids SET zone = 'top' WHERE name = 'moved'")
    sql("DELETE FROM bids WHERE name = 'deleted'")
    sql("INSERT INTO screens (name, zone) VALUES ('door', 'top')")

    status = cli("status", "--db", db_url)
    assert (status.status, "triggers are missing or disabled" in status.out) == (1, True)
    RestoreWatch(database, Settings(db=db_url), system_clock).look()
    assert "Run: bannerd migrate" in caplog.text

    assert "count from now: 6." in cli("migrate", "--db", db_url).out
    with database.read() as connection:
        logged = {(edit.new or edit.old)["name"]: edit for edit in recent_edits(connection, None, 6)}
    assert {name: edit.action for name, edit in logged.items()} == {
        **dict.fromkeys(["top", "door"], "insert"),
        **dict.fromkeys(["dearer", "moved"], "update"),
        **dict.fromkeys(["gone", "deleted"], "delete"),
    }
    assert (logged["dearer"].old["price"], logged["dearer"].new["price"]) == (None, 12.5)
    moved = logged["moved"]
    assert (moved.old_zone_id, moved.zone_id) == (logged["dearer"].zone_id, logged["top"].zone_id)
    assert sql("SELECT name FROM zone_identities WHERE NOT deleted ORDER BY id") == [("side",), ("top",)]
    assert sql("SELECT length(secret) FROM screens") == [(32,)]
    assert id_of_new_bid(database, "side", "later") > 1_000_000
    assert "triggers are" not in cli("status", "--db", db_url).out + cli("migrate", "--db", db_url).out


@pytest.mark.parametrize("dialect", ["mysql"])
def test_a_user_who_may_not_list_the_triggers_gets_no_false_alarm(database, db_url, sql):
    url, user = sa.make_url(db_url), f"reader_{uuid.uuid4().hex[:8]}"
    sql(f"GRANT SELECT ON {url.database}.* TO {user} IDENTIFIED BY 'secret'")
    try:
        with closing(Database(url.set(username=user, password="secret"))) as reader:
            sql("DROP TRIGGER bids_after_update")
            with reader.read() as connection:
                assert missing_triggers(connection) == ["bids_after_update"]
    finally:
        sql(f"DROP USER {user}")


@ONLY_SQLITE
@pytest.mark.parametrize("noticed_by", ["migrate", "run", "run, too late", "run, too late, without triggers"])
def test_a_link_never_leads_to_another_sponsor_after_a_restore(
    database, db_url, clock, cli, caplog, noticed_by
):
    def start():
        RestoreWatch(database, Settings(db=db_url), clock).look()

    def sell(name):
        clock.advance(1)
        zone.bid(name, 10, 4, click_url=f"https://example.com/{name}")
        zone.plan()

    zone = ZoneUnderTest(database, clock)
    with closing(sqlite3.connect(database.file)) as live, closing(sqlite3.connect(":memory:")) as backup:
        live.backup(backup)
        sell("first")
        start()
        with site(database, clock) as web:
            link = web.slot()["ads"][0]["link"]
        backup.backup(live)
    if "too late" not in noticed_by:
        cli("migrate", "--db", db_url) if noticed_by == "migrate" else start()
    if "without triggers" in noticed_by:
        lose_triggers(database)
        zone.bid("second", 10, 4, click_url="https://example.com/second")
        start()
        restore_triggers(database)
        zone.plan()
    else:
        sell("second")
    zone.sql("UPDATE edits SET made_at = :now WHERE table_name = 'bids'", now=f"{clock():%F %T}")
    start()
    with site(database, clock) as web:
        assert web.get(link).status_code == 404
        assert web.click(web.slot()["ads"][0]["link"]) == "https://example.com/second"
    is_reused = zone.sql("SELECT id FROM bids") == [(1,)]
    assert is_reused == ("The ids 1 were given" in caplog.text) == ("too late" in noticed_by)
