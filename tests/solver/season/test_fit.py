"""The quick questions about fit, against brute force."""

from random import Random

import pytest

from bannerd.solver import Bid, Instance, check_schedule
from bannerd.solver.season import Allowance, Shortage, find_shortage, greatest_frequency, pack, slots_of
from bannerd.solver.season.fit import patterns
from support.seasons import fits


def nearly_full_zone(seed):
    random = Random(seed)
    slots, height, ads = random.randint(2, 5), random.choice([10, 12, 20]), []
    while sum(ad.height * ad.frequency for ad in ads) < 0.75 * slots * height:
        size = {"height": random.randint(2, height * 2 // 3), "frequency": random.randint(1, slots - 1)}
        ads.append(Bid(name=f"{len(ads)}", **size, category=random.choice([None, None, "cars"])))
    return slots, height, ads


@pytest.fixture(params=["listed", "generated"], autouse=True)
def _patterns(request, monkeypatch):
    if request.param == "generated":
        monkeypatch.setattr(patterns, "_MAX_LISTED_SHAPES", 0)
    yield
    patterns.all_patterns.cache_clear()


def test_ads_are_packed_just_when_they_fit():
    for slots, height, ads in map(nearly_full_zone, range(150)):
        packing = pack(slots, height, ads)
        assert (
            fits(slots, height, ads)
            == (not isinstance(packing, Shortage))
            == (not find_shortage(slots, height, ads))
        )
        if not isinstance(packing, Shortage):
            filled = check_schedule(Instance(slots=slots, height=height, bids=ads), slots_of(packing, slots))
            assert filled == sum(ad.height * ad.frequency for ad in ads)


@pytest.mark.parametrize("category", [None, "cars"])
def test_the_greatest_frequency_is_that_of_brute_force(category):
    for slots, height, ads in map(nearly_full_zone, range(80)):
        newcomers = [
            Bid(name="new", height=3, frequency=often + 1, category=category) for often in range(slots)
        ]
        most = sum(fits(slots, height, [*ads, newcomer]) for newcomer in newcomers)
        assert greatest_frequency(slots, height, ads, 3, category)[0] == most


def test_without_the_allowance_to_search_nothing_is_called_proved():
    ads = [Bid(name=name, height=2, frequency=1) for name in "ab"]
    assert pack(1, 4, ads, Allowance(0)) == Shortage(
        "need 100% of the space, and a quick search did not fit them in", proved=False
    )
