import pytest

from support.serving import add_bids, add_plan, add_zone, site


@pytest.mark.parametrize("dialect", ["sqlite"])
def test_a_house_ad_keeps_away_from_a_rival_whose_category_is_spelt_otherwise(database, clock):
    add_zone(database, slots=2)
    add_bids(database, "paid", category="Sports cars")
    add_bids(database, "own", kind="house", category="sports  CARS")
    add_plan(database, [["paid"], []], clock())
    with site(database, clock) as web:
        assert web.watch(2) == [["paid"], ["own"]]
