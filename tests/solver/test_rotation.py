from statistics import mean

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bannerd.solver import Bid, Instance, check_schedule, solve
from bannerd.solver.paper.generator import priced_book
from bannerd.solver.rotation import choose_rotation, longest_waits, spread_newcomers


def waits_by_watching(slots, rotation):
    """Plays the cycle twice, and notes each ad's longest wait."""
    seen, longest = {}, {}
    for time, slot in enumerate(rotation * 2):
        for name in slots[slot]:
            longest[name] = max(longest.get(name, 0), time - seen.get(name, time))
            seen[name] = time
    return {name: wait / -(-len(slots) // sum(name in s for s in slots)) for name, wait in longest.items()}


@given(st.lists(st.lists(st.sampled_from("abcde"), unique=True), min_size=1, max_size=14))
def test_any_schedule_gets_one_permutation_whose_waits_are_told_truly(slots):
    rotation = choose_rotation(slots)
    assert sorted(rotation) == list(range(len(slots)))
    assert choose_rotation(slots) == rotation
    assert longest_waits(slots, rotation) == waits_by_watching(slots, rotation)


def test_shares_that_can_interleave_perfectly_do():
    slots = [["half"]] * 6 + [["quarter"]] * 3 + [[]] * 3
    assert waits_by_watching(slots, choose_rotation(slots)) == {"half": 1, "quarter": 1}


@pytest.mark.parametrize(
    ("bids", "slots", "categories", "mean_wait"),
    [(30, 20, 0, 1.6), (60, 100, 8, 1.6), (200, 360, 0, 1.6), (200, 4320, 12, 2.0)],
)
@pytest.mark.slow
def test_a_packed_sidebar_is_played_evenly(bids, slots, categories, mean_wait):
    schedule = solve(priced_book(bids, slots, categories=categories), algorithm="lsmf").slots
    waits = longest_waits(schedule, choose_rotation(schedule)).values()
    assert mean(waits) <= mean_wait
    assert max(waits) <= 2.5


def test_a_newcomer_is_spread_over_the_rotation_that_stays():
    bids = [Bid(name="old", height=1, frequency=12), Bid(name="new", height=1, frequency=4)]
    slots, rotation = [["old", "new"]] * 4 + [["old"]] * 8, [0, 2, 1, 3, 11, 4, 10, 5, 9, 6, 8, 7]
    spread = spread_newcomers(Instance(slots=12, height=2, bids=bids), slots, {"new"}, rotation)
    assert waits_by_watching(spread, rotation) == {"old": 1, "new": 1}


@given(st.integers(0, 1000), st.integers(1, 30), st.sampled_from([0, 3]))
@pytest.mark.slow
def test_spreading_breaks_no_rule_moves_no_winner_and_lengthens_no_wait(seed, size, categories):
    book = priced_book(10, size, demand=0.8, categories=categories, seed=seed)
    book = book.model_copy(update={"rivals": [("ad-1", "ad-2"), ("ad-9", "ad-3")]})
    result, newcomers = solve(book, algorithm="lsmf"), {"ad-1", "ad-2", "ad-3", "ad-4"}
    rotation = choose_rotation([sorted(set(names) - newcomers) for names in result.slots])
    spread = spread_newcomers(book, result.slots, newcomers, rotation)
    assert check_schedule(book, spread) == result.value
    assert [set(names) - newcomers for names in spread] == [set(names) - newcomers for names in result.slots]
    before, after = waits_by_watching(result.slots, rotation), waits_by_watching(spread, rotation)
    assert all(after[name] <= before[name] for name in before)
