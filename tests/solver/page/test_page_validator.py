import pytest
from pydantic import ValidationError

from bannerd.solver import InvalidSchedule
from bannerd.solver.page import Page, PageBid, PageZone, check_page


def ad(name, **fields):
    return PageBid(name=name, **{"height": 1, "frequency": 1, "price": 1, **fields})


def two_zones(top, side, slots=2):
    zones = [PageZone(name="top", height=2, bids=top), PageZone(name="side", height=2, bids=side)]
    return Page(slots=slots, zones=zones)


@pytest.mark.parametrize(
    ("one", "other", "rivals"),
    [
        ({"sponsor": "oak"}, {"sponsor": "elm"}, True),
        ({"sponsor": "oak"}, {}, True),
        ({}, {}, True),
        ({"sponsor": "oak"}, {"sponsor": "oak"}, False),
        ({"together": "launch"}, {"together": "launch"}, False),
    ],
)
def test_one_category_in_two_zones_needs_one_sponsor(one, other, rivals):
    page = two_zones([ad("a", category="cars", **one)], [ad("b", category="cars", **other)])
    at_once = {"top": [[], ["a"]], "side": [[], ["b"]]}
    if rivals:
        with pytest.raises(InvalidSchedule, match='Slot 1 holds the rivals "a" and "b"'):
            check_page(page, at_once)
        assert check_page(page, {"top": [["a"], []], "side": [[], ["b"]]}) == 2
    else:
        assert check_page(page, at_once) == 2


def test_a_zone_shows_one_ad_of_a_category_even_for_one_sponsor():
    page = two_zones([ad(name, category="cars", sponsor="oak") for name in "ab"], [])
    with pytest.raises(InvalidSchedule, match='In the zone "top": Slot 0 holds the rivals'):
        check_page(page, {"top": [["a", "b"], []]})


@pytest.mark.parametrize("side", [[[], ["b"]], [[], []]])
def test_lines_that_air_together_have_the_same_slots(side):
    page = two_zones([ad("a", together="launch")], [ad("b", together="launch")])
    with pytest.raises(InvalidSchedule, match='Slot 0 holds only one of "a" and "b"'):
        check_page(page, {"top": [["a"], []], "side": side})


@pytest.mark.parametrize(
    ("slots", "message"),
    [
        ({"foot": [[], []]}, 'a zone "foot", which is not on the page'),
        ({"side": [["a"], []]}, 'In the zone "side": Slot 0 holds "a", which is not a bid'),
        ({"top": [["a"]]}, "has 1 slots, but the zone has 2"),
    ],
)
def test_a_schedule_of_another_shape_is_refused(slots, message):
    with pytest.raises(InvalidSchedule, match=message):
        check_page(two_zones([ad("a")], []), slots)


def test_area_counts_only_if_the_whole_page_has_no_price():
    free, slots = ad("a", price=None, height=2), {"top": [["a"], []]}
    assert check_page(two_zones([free], []), slots) == 2
    assert check_page(two_zones([free], [ad("b")]), slots) == 0


def test_names_are_unique_across_the_page():
    with pytest.raises(ValidationError, match='2 bids are named "a"'):
        two_zones([ad("a")], [ad("a")])


def test_a_page_past_the_limit_is_refused():
    with pytest.raises(ValidationError, match="600 bids, but one with 86,400 slots can have 578"):
        two_zones([ad(str(number)) for number in range(600)], [], slots=86_400)
