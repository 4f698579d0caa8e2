import pytest
from fastapi.testclient import TestClient

from support.books import ZoneUnderTest
from support.dashboard import BEARER, admin_app


# For a test whose subject is the database: @pytest.mark.parametrize("dialect", DIALECTS).
@pytest.fixture
def dialect():
    return "sqlite"


@pytest.fixture
def app(database, clock):
    return admin_app(database, clock)


@pytest.fixture
def stranger(app):
    with TestClient(app) as client:
        yield client


@pytest.fixture
def owner(app):
    with TestClient(app, headers=BEARER) as client:
        yield client


@pytest.fixture
def zone(database, clock):
    return ZoneUnderTest(database, clock, "side", height=600, slots=4)
