"""What holds whichever algorithm is chosen."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bannerd.solver import ALGORITHMS, GeneticSettings, check_schedule, solve
from bannerd.solver.paper.generator import priced_book
from support.instances import FIGURE_2, book, instances, placed
from support.plain_solver import optimum

pytestmark = pytest.mark.parametrize("algorithm", ALGORITHMS)

BRIEF = GeneticSettings(population=10, generations=3)


def run(instance, algorithm, **options):
    return solve(instance, algorithm=algorithm, **{"genetic": BRIEF, "time_limit": 5} | options)


def assert_honest(instance, result, fixed=None):
    guarantees, best = optimum(instance, fixed)
    assert check_schedule(instance, result.slots) == result.value <= best <= result.bound
    assert result.value == best or not result.optimal
    assert len([bid for bid in instance.bids if bid.kind == "guaranteed"]) - len(result.short) == guarantees
    losers = [bid.name for bid in instance.bids if bid.name not in placed(result)]
    assert [rejection.name for rejection in result.rejected if rejection.reason] == losers


@settings(max_examples=35)
@given(instances())
@pytest.mark.slow
def test_the_optimum_lies_between_the_value_and_the_bound(algorithm, instance):
    assert_honest(instance, run(instance, algorithm))


@settings(max_examples=15)
@given(instances(), st.integers(1, 4))
@pytest.mark.slow
def test_fixed_placements_stay_and_the_rest_compete_around_them(algorithm, instance, early):
    earlier = {bid.name for bid in instance.bids[:early]}
    fixed = [[name for name in names if name in earlier] for names in run(instance, "subset-lslf").slots]
    result = run(instance, algorithm, fixed=fixed)
    assert all(set(before) <= set(after) for before, after in zip(fixed, result.slots, strict=True))
    assert_honest(instance, result, fixed)


@pytest.mark.parametrize(
    ("instance", "value"),
    [
        pytest.param(book(3, 5), 0, id="no bids"),
        pytest.param(book(1, 5, (3, 1), (2, 1), (1, 1)), 5, id="one slot"),
        pytest.param(book(3, 5, (5, 2), (5, 1), (5, 1)), 15, id="full height"),
        pytest.param(book(3, 5, (3, 3), (2, 3), (1, 3)), 15, id="every slot"),
        pytest.param(book(4, 9, (3, 2), (2, 3), (1, 1)), 13, id="all fit"),
        pytest.param(book(2, 5, (6, 1), (1, 3), (10**30, 10**30)), 0, id="none fits"),
        pytest.param(book(2, 5, (5, 1, 0), (5, 1, 0)), 0, id="all free"),
    ],
)
def test_edge_cases_are_solved_and_proved(algorithm, instance, value):
    result = run(instance, algorithm)
    assert (result.value, result.bound, result.optimal, result.gap) == (value, value, True, 0)


def test_a_time_limit_of_zero_gives_a_valid_schedule_and_a_true_bound(algorithm):
    result = run(FIGURE_2, algorithm, time_limit=0)
    assert check_schedule(FIGURE_2, result.slots) == result.value <= result.bound == 40


def test_a_guaranteed_bid_is_not_traded_for_any_price(algorithm):
    result = run(book(2, 4, (4, 2, "9999999999.99"), (1, 1, None, None, "guaranteed")), algorithm)
    assert (placed(result), result.value, result.short) == ({"b"}, 0, [])


def test_more_guaranteed_bids_beat_a_dearer_one(algorithm):
    terms = [(4, 2, 100), (2, 2, 1), (2, 2, 1)]
    result = run(book(2, 4, *[(*bid, None, "guaranteed") for bid in terms]), algorithm)
    assert (placed(result), result.short) == ({"b", "c"}, ["a"])


def test_guaranteed_bids_that_fit_in_only_one_way_are_all_placed(algorithm):
    heights = [26, 33, 41, 27, 35, 38, 28, 29, 43, 30, 31, 39, 25, 26, 49]
    instance = book(5, 100, *[(height, 1, 1, None, "guaranteed") for height in heights])
    assert run(instance, algorithm).short == []


def test_unpriced_bids_take_only_what_priced_ones_leave(algorithm):
    result = run(book(2, 10, (10, 2), (1, 2, "0.01"), (9, 2)), algorithm)
    assert (placed(result), result.value, result.optimal) == ({"b", "c"}, Decimal("0.01"), True)


def test_the_largest_prices_add_up_to_the_cent(algorithm):
    result = run(book(1, 3, *[(1, 1, f"9999999999.9{digit}") for digit in range(6, 10)]), algorithm)
    assert result.value <= Decimal("29999999999.94") <= result.bound


def test_more_rivals_than_fit_into_one_word_are_kept_apart(algorithm):
    instance = priced_book(300, 6, categories=100)
    result = run(instance, algorithm, time_limit=0.2)
    assert check_schedule(instance, result.slots) == result.value
