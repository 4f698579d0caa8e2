from functools import partial

import pytest

from support.books import ZoneUnderTest


@pytest.fixture
def dialect():
    """A test whose subject is the database asks for the others by name."""
    return "sqlite"


@pytest.fixture
def new_zone(database, clock):
    return partial(ZoneUnderTest, database, clock)
