import pytest

from support.selling import Seller


@pytest.fixture
def dialect():
    """A test whose subject is the database asks for the others by name."""
    return "sqlite"


@pytest.fixture
def seller(database, clock):
    """Has the zone "side". It is noon on Monday, 1 March 2027."""
    seller = Seller(database, clock)
    seller.zone()
    return seller
