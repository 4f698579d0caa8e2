from types import SimpleNamespace

import pytest
from fastapi.testclient import TestClient

from support.books import ZoneUnderTest
from support.dashboard import BEARER, admin_app


# For a test whose subject is the database: @pytest.mark.parametrize("dialect", DIALECTS).
@pytest.fixture
def dialect():
    return "sqlite"


@pytest.fixture(scope="session")
def _shared_app():
    """Building the routes takes longer than most tests, so one app is pointed at each test's database."""
    current = SimpleNamespace()
    return admin_app(current, lambda: current.clock()), current


@pytest.fixture
def app(_shared_app, database, clock):
    app, current = _shared_app
    current.read, current.write, current.clock = database.read, database.write, clock
    return app


@pytest.fixture
def stranger(app, request):
    """Each test calls from an address of its own, and so starts with no wrong guesses."""
    return TestClient(app, client=(request.node.name, 1))


@pytest.fixture
def owner(app):
    return TestClient(app, headers=BEARER)


@pytest.fixture
def zone(database, clock):
    return ZoneUnderTest(database, clock, "side", height=600, slots=4)
