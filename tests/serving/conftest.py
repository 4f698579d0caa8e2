import pytest

from support.databases import DIALECTS
from support.serving import add_bids, add_plan, add_zone, site


def pytest_generate_tests(metafunc):
    """Only tests that ask for `every_database` concern the database. The others run on SQLite."""
    if "dialect" in metafunc.fixturenames:
        dialects = DIALECTS if "every_database" in metafunc.fixturenames else ["sqlite"]
        if "row_locks" in metafunc.fixturenames:
            dialects = [dialect for dialect in DIALECTS if dialect != "sqlite"]
        metafunc.parametrize("dialect", dialects, indirect=True)


@pytest.fixture
def dialect(request):
    return request.param


@pytest.fixture
def every_database():
    pass


@pytest.fixture
def row_locks():
    pass


@pytest.fixture
def plan(database, clock):
    """Zone "side" shows ab, c, a and nothing, in that order, from noon on."""
    add_zone(database)
    add_bids(database, "a", "b", "c", price=4321.75)
    return add_plan(database, ["a", "ab", "", "c"], clock(), rotation=[1, 3, 0, 2])


@pytest.fixture
def web(database, clock, plan):
    with site(database, clock) as client:
        yield client
