"""No offer is booked at a loss, however little time there is to schedule the standard bids."""

from decimal import Decimal
from functools import cache, partial

import pytest

from bannerd.solver import Bid, Instance, solve
from bannerd.solver.paper.generator import priced_book
from bannerd.solver.season import Line, Moment, Offer, Season, choose_greedily, choose_offers
from support.seasons import small_season, true_value

CENT = Decimal("0.01")
HASTY = [choose_greedily, partial(choose_offers, time_limit=0)]
SIZE = {"height": 30, "frequency": 12}


@cache
def crowd(seed):
    """Returns 200 bids, and exactly what they lose by one ad of SIZE."""
    book = priced_book(200, 120, kind="spots", seed=seed)
    guarantee = Bid(name="line", kind="guaranteed", **SIZE)
    beside = Instance(slots=book.slots, height=book.height, bids=[*book.bids, guarantee])
    alone, together = solve(book, time_limit=600), solve(beside, time_limit=600)
    assert alone.optimal
    assert together.optimal
    return book, alone.value - together.value


def offered(book, **worths):
    lines = [Line(name=name, offer=name, **SIZE) for name in worths]
    return Season(
        offers=[Offer(name=name, worth=worth) for name, worth in worths.items()],
        moments=[Moment(slots=book.slots, height=book.height, lines=lines, bids=book.bids)],
    )


@pytest.mark.parametrize("choose", [*HASTY, partial(choose_offers, time_limit=0.2)])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_an_offer_a_cent_below_what_hundreds_of_bids_lose_is_declined(seed, choose):
    book, loss = crowd(seed)
    choice = choose(offered(book, low=loss - CENT))
    assert choice.booked == []
    assert choice.declined[0].loss >= loss


@pytest.mark.parametrize("seed", range(3))
def test_a_losing_offer_does_not_ride_on_a_gainful_one(seed):
    book, loss = crowd(seed)
    choice = choose_offers(offered(book, high=10 * loss, low=loss * Decimal("0.95")), time_limit=0.2)
    assert choice.booked == ["high"]
    assert choice.loss + choice.doubt >= loss - CENT


@pytest.mark.slow
def test_an_offer_just_above_what_hundreds_of_bids_lose_is_booked():
    book, loss = crowd(0)
    assert choose_offers(offered(book, fair=loss * Decimal("1.05")), time_limit=5).booked == ["fair"]


@pytest.mark.parametrize("choose", HASTY)
def test_without_time_the_true_value_is_never_below_nothing_nor_below_the_value_less_its_doubt(choose):
    for season in (small_season(seed, offers=4, bids=6) for seed in range(60)):
        choice = choose(season)
        assert true_value(season, choice.booked) >= max(0, choice.value - choice.doubt - CENT)
