import sqlite3
from contextlib import closing

import pytest

from bannerd.db import Database, DatabaseError, migrate, schema
from bannerd.db.connecting.driver import Patience
from support.databases import run_sql


def test_a_commit_that_fails_leaves_no_lock_behind(tmp_path):
    """Without a write-ahead log, as after a restore, any reader holds up a commit."""
    file = tmp_path / "restored.db"
    with (
        closing(sqlite3.connect(file, isolation_level=None, timeout=0)) as operator,
        closing(Database(f"sqlite:///{file}?timeout=0")) as database,
    ):
        operator.executescript("CREATE TABLE notes (n INTEGER); BEGIN; SELECT * FROM notes")
        with pytest.raises(DatabaseError, match="locked"):
            run_sql(database, "INSERT INTO notes VALUES (1)")
        operator.commit()
        operator.execute("INSERT INTO notes VALUES (2)")
        assert run_sql(database, "SELECT n FROM notes") == [(2,)]


@pytest.mark.parametrize("dialect", ["mysql"])
def test_a_migration_that_does_not_get_its_turn_changes_nothing(db_url, monkeypatch):
    monkeypatch.setattr("bannerd.db.database.MIGRATING", Patience(lock_seconds=1, silence_seconds=None))
    with closing(Database(db_url)) as database, database.migration():
        with pytest.raises(DatabaseError, match="Another process is migrating"):
            migrate(database)
        assert schema.stored_revision(database) is None
