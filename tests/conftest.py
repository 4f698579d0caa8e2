import gc
import os
import re
import shutil
from contextlib import closing
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings
from sqlalchemy import make_url

from bannerd.daemon.cli import main
from bannerd.db import Database, migrate
from support.clock import ManualClock
from support.databases import DIALECTS, ReusedMariaDB, empty_database, run_sql, stamp_edits

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
gc.set_threshold(100_000)  # Rarer collections save a fifth of the time.

# The fixtures and helpers that start a browser, a daemon or a server.
_NOT_QUICK = {"browser", "Daemon", "Relay"}
# These folders drive whole pages, processes, releases or months.
_SLOW_FOLDERS = {"admin", "process", "release", "simulator"}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="only tests that need no server, daemon or browser")


def pytest_ignore_collect(collection_path, config):
    is_slow = collection_path.parent.name == "tests" and collection_path.name in _SLOW_FOLDERS
    return (is_slow and config.getoption("quick")) or None


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if not _is_quick(item)])
        items[:] = filter(_is_quick, items)


def _is_quick(item):
    dialect = item.callspec.params.get("dialect", "sqlite") if hasattr(item, "callspec") else "sqlite"
    uses = {*item.fixturenames, *vars(item.module)}
    return dialect == "sqlite" and uses.isdisjoint(_NOT_QUICK) and not item.get_closest_marker("slow")


def pytest_collection_finish():
    """Spares the collector from walking all that was imported, which stalls a test for a second or more."""
    gc.freeze()


# For a test whose subject is not the database: @pytest.mark.parametrize("dialect", ["sqlite"]).
@pytest.fixture(params=DIALECTS)
def dialect(request):
    return request.param


@pytest.fixture(autouse=True)
def _no_settings_of_the_developer(monkeypatch, tmp_path):
    for name in list(os.environ):
        if name.startswith("BANNERD_") and not name.startswith("BANNERD_TEST_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def db_url(dialect, tmp_path, request):
    """An empty database of each kind. In a test that has the `database` too, it may have its tables."""
    if dialect == "mysql" and "database" in request.fixturenames:
        yield request.getfixturevalue("reused_mariadb").fresh_url()
        return
    copied = dialect == "postgresql" and "database" in request.fixturenames
    template = request.getfixturevalue("migrated_template") if copied else None
    with empty_database(dialect, tmp_path, template) as url:
        yield url


@pytest.fixture(scope="session")
def reused_mariadb():
    with ReusedMariaDB() as reused:
        yield reused


@pytest.fixture(scope="session")
def migrated_template():
    """The name of a PostgreSQL database. Copying it is much quicker than migrating."""
    with empty_database("postgresql", None) as url:
        with closing(Database(url)) as database:
            migrate(database)
        yield make_url(url).database


@pytest.fixture(scope="session")
def migrated_file(tmp_path_factory):
    """The same for SQLite."""
    file = tmp_path_factory.mktemp("migrated") / "bannerd.db"
    with closing(Database(str(file))) as database:
        migrate(database)
    return file


@pytest.fixture
def database(db_url, migrated_file):
    """An empty database of each kind, with its tables."""
    database = Database(db_url)
    if database.file and not database.file.exists():
        shutil.copy(migrated_file, database.file)
    else:
        migrate(database)
    yield database
    database.close()


@pytest.fixture
def sql(database, request):
    """Runs one statement. In a test that has the `clock`, its edits are made at that clock's time."""
    clock = request.getfixturevalue("clock") if "clock" in request.fixturenames else None

    def run(statement, **parameters):
        rows = run_sql(database, statement, **parameters)
        if clock and re.match(r"\s*(INSERT|UPDATE|DELETE|REPLACE)", statement, re.I):
            stamp_edits(database, clock)
        return rows

    return run


@pytest.fixture
def clock():
    return ManualClock()


@pytest.fixture
def cli(capsys):
    """Runs `bannerd` in this process. Returns its `status`, `out` and `err`."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
