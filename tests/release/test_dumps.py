import json
from contextlib import closing

import pytest
from alembic import command
from alembic.config import Config

from bannerd.daemon.planning import plan_zone
from bannerd.db import Database, migrate, schema
from support.clock import ManualClock, utc
from support.databases import DIALECTS, run_sql
from support.dumps import ASKED_AT, FOLDER, answers, as_far_as, load

DUMPS = sorted(FOLDER.glob("*.sql"))


def upgrade_at(database, moment):
    """Upgrades as if the database's clock, which dates the start of the log of edits, showed this moment."""
    if schema.stored_revision(database) == "0001":
        config = Config()
        config.set_main_option("script_location", "bannerd:migrations")
        with database.migration() as connection:
            config.attributes.update(connection=connection, on_step=lambda _step: None)
            command.upgrade(config, "0002")
        run_sql(database, f"UPDATE edits SET made_at = '{moment}' WHERE action = 'migrate'")
    migrate(database, now=utc(moment))


@pytest.mark.parametrize(
    ("dump", "dialect"), [pytest.param(dump, dump.stem[5:], id=dump.stem) for dump in DUMPS]
)
def test_a_released_database_is_upgraded_and_gives_the_same_answers(dump, db_url):
    expected = json.loads(dump.with_suffix(".json").read_text())
    with closing(Database(db_url)) as database:
        load(database, dump.read_text())
        upgrade_at(database, ASKED_AT)
        assert as_far_as(expected, answers(database)) == expected

        run_sql(database, "INSERT INTO bids (zone, name, height, frequency) VALUES ('sidebar', 'new', 1, 1)")
        assert len(plan_zone(database, "sidebar", clock=ManualClock(ASKED_AT))) == 2


def test_this_schema_has_its_dumps():
    assert {f"{schema.latest_revision()}-{dialect}" for dialect in DIALECTS} <= {dump.stem for dump in DUMPS}
