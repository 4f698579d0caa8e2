import threading

import pytest

from bannerd.solver import Bid, Instance, TooLarge, solve
from bannerd.solver.paper.generator import planted, priced_book


def bid(name, price, height=1, frequency=2, **terms):
    return Bid(name=name, height=height, frequency=frequency, price=price, **terms)


def proved(instance, **options):
    result = solve(instance, algorithm="ip", time_limit=60, **options)
    assert result.optimal
    return result.value


@pytest.mark.parametrize("height", [10, 15, 20])
def test_the_papers_problems_of_ten_slots_are_proved(height):
    assert {proved(planted(10, height, seed=seed)) for seed in range(4)} == {10 * height}


def test_it_finds_the_packing_that_the_most_full_rule_cannot():
    assert proved(Instance(slots=3, height=2, bids=[bid(name, 1) for name in "abc"])) == 3


@pytest.mark.parametrize(
    ("categories", "rivals", "value"),
    [("xyz", [], 7), ("xxz", [], 6), ("xyz", [("b", "c")], 5), ("xxz", [("c", "b")], 5), ("xxx", [], 4)],
)
def test_rivals_are_kept_apart(categories, rivals, value):
    bids = [bid(name, price, category=c) for name, price, c in zip("abc", (1, 2, 4), categories, strict=True)]
    assert proved(Instance(slots=2, height=3, bids=bids, rivals=rivals)) == value


def test_a_guaranteed_bid_beats_any_price():
    bids = [
        bid("sold", "0.01", kind="guaranteed"),
        bid("rich", "9999999999.99"),
        bid("small", 1, frequency=1),
    ]
    result = solve(Instance(slots=3, height=1, bids=bids), algorithm="ip")
    assert [loser.name for loser in result.rejected] == ["rich"]
    assert result.bound >= result.value


def test_a_fixed_bid_keeps_its_slot_and_bars_its_rivals_from_it():
    bids = [
        bid(name, price, frequency=1, category="cars") for name, price in [("old", 1), ("a", 2), ("b", 3)]
    ]
    result = solve(Instance(slots=2, height=2, bids=bids), algorithm="ip", fixed=[[], ["old"]])
    assert (result.slots, result.optimal) == ([["b"], ["old"]], True)


def test_a_search_that_is_stopped_gives_its_best_schedule_and_a_true_bound():
    book, stop = priced_book(40, 30), threading.Event()
    result = solve(
        book, algorithm="ip", time_limit=600, stop=stop, on_progress=lambda p: p.value and stop.set()
    )
    assert not result.optimal
    assert 0 < result.value < result.bound >= solve(book, algorithm="lsmf").value


def test_a_large_instance_is_pointed_to_auto():
    with pytest.raises(TooLarge, match=r"200 bids in 4,320 slots.*auto"):
        solve(priced_book(200, 4320), algorithm="ip")
