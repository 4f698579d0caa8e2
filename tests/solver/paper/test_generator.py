import pytest
from hypothesis import given
from hypothesis import strategies as st

from bannerd.solver import solve
from bannerd.solver.paper.generator import planted, priced_book


def area(instance):
    return sum(bid.height * bid.frequency for bid in instance.bids)


@given(st.integers(1, 60), st.integers(2, 100_000) | st.integers(2, 12), st.integers())
def test_planted_bids_add_up_to_the_zone_in_heights_of_a_third_to_two_thirds(slots, height, seed):
    problem = planted(slots, height, seed=seed)
    assert area(problem) == slots * height
    assert all(height <= 3 * bid.height <= 2 * height and bid.frequency <= slots for bid in problem.bids)


@pytest.mark.parametrize("height", [1, 2, 3, 10, 15])
@pytest.mark.parametrize("slots", [1, 2, 7])
def test_all_planted_bids_fit_together(slots, height):
    for seed in range(3):
        assert solve(planted(slots, height, seed=seed), algorithm="ip").value == slots * height


@pytest.mark.parametrize("kind", ["sidebar", "mixed", "spots"])
def test_a_priced_book_asks_for_the_given_multiple_of_its_zone(kind):
    book = priced_book(100, 360, kind=kind, demand=3)
    assert area(book) / (book.slots * book.height) == pytest.approx(3, rel=0.05)
    assert all(bid.price > 0 for bid in book.bids)


@pytest.mark.parametrize("kind", ["sidebar", "mixed", "spots"])
@pytest.mark.parametrize("height", [1, 90])
def test_every_bid_of_a_book_fits_even_a_small_zone(kind, height):
    assert all(
        b.height <= height and b.frequency <= 2 for b in priced_book(9, 2, kind=kind, height=height).bids
    )


def test_categories_add_rivals_to_the_same_book():
    plain, with_rivals = priced_book(40, 20), priced_book(40, 20, categories=3)
    assert len({bid.category for bid in with_rivals.bids}) == 3
    assert [bid.model_copy(update={"category": None}) for bid in with_rivals.bids] == plain.bids


@pytest.mark.parametrize("generate", [planted, priced_book])
def test_the_seed_decides_the_problem(generate):
    assert generate(20, 30, seed=1) == generate(20, 30, seed=1) != generate(20, 30, seed=2)
