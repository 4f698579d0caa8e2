import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from bannerd.db import Database, SchemaError, migrate, require_schema
from bannerd.db.tables import metadata
from support.databases import empty_database, run_sql


def described(database):
    """What Alembic's comparison leaves out."""
    with database.read() as connection:
        inspector = sa.inspect(connection)
        return {
            table: (
                sorted((rule["name"], rule["sqltext"]) for rule in inspector.get_check_constraints(table)),
                [(column["name"], column["default"]) for column in inspector.get_columns(table)],
                inspector.get_pk_constraint(table)["constrained_columns"],
            )
            for table in metadata.tables
        }


def test_migrations_and_models_agree(database, dialect, tmp_path):
    with database.read() as connection:
        differences = compare_metadata(MigrationContext.configure(connection), metadata)
    left_to_triggers = [("add_fk", "bid_exists")] if dialect == "postgresql" else []
    assert [(kind, getattr(what, "name", what)) for kind, what, *_ in differences] == left_to_triggers
    with empty_database(dialect, tmp_path) as url, closing(Database(url)) as from_models:
        with from_models.write() as connection:
            metadata.create_all(connection)
        assert described(database) == described(from_models)


def test_migrating_again_keeps_the_rows(database, sql):
    sql("INSERT INTO zones (name, height, slots) VALUES ('side', 8, 5)")
    migrate(database)
    assert sql("SELECT name FROM zones") == [("side",)]


@pytest.mark.slow
def test_processes_that_start_together_create_one_schema(db_url, tmp_path):
    command = [sys.executable, "-m", "bannerd.daemon", "migrate", "--db", db_url]
    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(lambda _: subprocess.run(command, capture_output=True, text=True), range(2)))
    assert [(run.returncode, run.stderr) for run in runs] == [(0, "")] * 2


@pytest.mark.parametrize("dialect", ["mysql"])
def test_a_creation_that_was_interrupted_is_finished(database, sql):
    for statement in "DELETE FROM alembic_version", "DROP VIEW on_air", "DROP TABLE leases":
        sql(statement)
    require_schema(database, create=True)
    assert sql("SELECT * FROM on_air") == sql("SELECT * FROM leases") == []


@pytest.mark.parametrize(("stored", "remedy"), [("0000", "bannerd migrate"), ("9999", "pip install")])
def test_a_schema_of_another_release_is_refused_with_the_remedy(database, sql, stored, remedy):
    sql("UPDATE alembic_version SET version_num = :stored", stored=stored)
    with pytest.raises(SchemaError, match=f"has schema {stored}.*{remedy}"):
        require_schema(database, create=True)


def test_another_programs_tables_are_left_alone(db_url):
    with closing(Database(db_url)) as database:
        run_sql(database, "CREATE TABLE zones (id INTEGER)")
        with pytest.raises(SchemaError, match='"zones" that bannerd did not make'):
            migrate(database)
