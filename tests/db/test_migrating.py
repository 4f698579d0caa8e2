"""Migrations that are slow, that are killed, or that meet what an operator has added to the database."""

import subprocess
import sys
import threading
from contextlib import closing

import pytest
import sqlalchemy as sa

from bannerd.db import Database, SchemaError, migrate, schema
from bannerd.db.connecting.driver import Patience
from support.clock import utc
from support.databases import empty_database, run_sql
from support.dumps import FOLDER, load

LATER = utc("2027-03-05")

# Dies as by `kill -9`, once the statement that holds the given text has run.
KILLED_MIGRATION = f"""
import datetime, os, signal, sys
import sqlalchemy as sa
from bannerd.db import Database, migrate

@sa.event.listens_for(sa.Engine, "after_cursor_execute")
def die(connection, cursor, statement, *_):
    if sys.argv[2] in statement:
        os.kill(os.getpid(), signal.SIGKILL)

migrate(Database(sys.argv[1]), now={LATER!r})
"""


@pytest.fixture
def revision():
    return "0001"


@pytest.fixture
def released(db_url, dialect, revision):
    """A used database of a released schema."""
    with closing(Database(db_url)) as database:
        load(database, (FOLDER / f"{revision}-{dialect}.sql").read_text())
        yield database


def outline(database):
    with database.read() as connection:
        inspector = sa.inspect(connection)
        return {
            table: (
                [column["name"] for column in inspector.get_columns(table)],
                sorted(index["name"] for index in inspector.get_indexes(table)),
                connection.scalar(sa.select(sa.func.count()).select_from(sa.table(table))),
            )
            for table in inspector.get_table_names()
            if table != "changes"
        }


@pytest.mark.parametrize(
    ("dialect", "revision", "steps"),
    [
        # MariaDB keeps what each attempt has done. The others undo all at each death.
        ("mysql", "0001", ["CREATE TABLE edits", "TRIGGER bids_after_insert", "'migrate', kept.id"]),
        ("mysql", "0002", ["ALTER TABLE bids", "INSERT INTO ledger", "TRIGGER bids_after_insert"]),
        ("postgresql", "0002", ["INSERT INTO ledger"]),
        ("sqlite", "0001", ["'migrate', kept.id"]),
        ("sqlite", "0002", ["TRIGGER bids_after_insert"]),
    ],
)
@pytest.mark.slow
def test_a_migration_that_is_killed_can_be_run_again(released, revision, steps, db_url, dialect, tmp_path):
    for step in steps:
        assert subprocess.run([sys.executable, "-P", "-c", KILLED_MIGRATION, db_url, step]).returncode == -9
        assert schema.stored_revision(released) == revision
    migrate(released, now=LATER)
    with empty_database(dialect, tmp_path) as url, closing(Database(url)) as undisturbed:
        load(undisturbed, (FOLDER / f"{revision}-{dialect}.sql").read_text())
        migrate(undisturbed, now=LATER)
        assert (expected := outline(undisturbed)) == outline(released)
    run_sql(released, "UPDATE bids SET paused = true WHERE name = 'fern'")
    assert run_sql(released, "SELECT count(*) FROM edits") == [(expected["edits"][2] + 1,)]


@pytest.mark.slow
def test_a_slow_migration_outlasts_the_timeouts_and_shows_progress(released, db_url, cli, monkeypatch):
    monkeypatch.setitem(Database.__init__.__kwdefaults__, "patience", Patience(1, 1))
    monkeypatch.setattr("bannerd.daemon.cli.steps._QUIET_SECONDS", 0.5)
    holding = threading.Event()

    def hold_the_bids():
        with released.write() as operator:
            operator.exec_driver_sql("UPDATE bids SET caption = 'half typed'")
            holding.set()
            threading.Event().wait(2.5)

    threading.Thread(target=hold_the_bids).start()
    holding.wait()
    result = cli("migrate", "--db", db_url)
    *progress, last = result.out.splitlines()
    assert (result.status, last.endswith(f"is at schema {schema.latest_revision()}.")) == (0, True)
    assert len(progress) >= 2


def test_what_an_operator_added_to_the_bids_is_kept(released):
    for statement in [
        "ALTER TABLE bids ADD invoice VARCHAR(20)",
        "UPDATE bids SET invoice = 'paid' WHERE name = 'fern'",
        "CREATE INDEX by_invoice ON bids (invoice)",
        "CREATE VIEW paid AS SELECT name FROM bids WHERE invoice = 'paid'",
        "CREATE TABLE deals (name VARCHAR(20), phone VARCHAR(20))",
    ]:
        run_sql(released, statement)
    with pytest.raises(SchemaError, match=r'"deals" that bannerd did not make\. Rename it'):
        migrate(released)
    run_sql(released, "ALTER TABLE deals RENAME TO my_deals")
    migrate(released)
    assert run_sql(released, "SELECT name FROM paid") == [("fern",)]
    assert "by_invoice" in outline(released)["bids"][1]


@pytest.mark.parametrize("dialect", ["sqlite"])
def test_rows_that_only_the_sqlite_shell_could_store_are_kept(released):
    with released.connect() as shell:
        shell.exec_driver_sql("PRAGMA foreign_keys = OFF")
        shell.exec_driver_sql("UPDATE bids SET caption = x'e9ff00', image_hash = 'unknown', category = 7")
    released.close()
    migrate(released)
    run_sql(released, "UPDATE bids SET paused = true")
    assert run_sql(released, "SELECT DISTINCT hex(caption), image_hash FROM bids") == [("E9FF00", "unknown")]
