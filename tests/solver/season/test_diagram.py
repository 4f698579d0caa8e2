"""The bounds and the choices of the decision diagrams, and the knapsack inside them, against brute force."""

import math
from itertools import product

import numpy as np
import pytest

from bannerd.solver.core.budget import Budget
from bannerd.solver.season import Line, Moment, Offer, Season
from bannerd.solver.season.search import decomposing
from bannerd.solver.season.search.encoding import EncodedSeason
from bannerd.solver.season.search.knapsack import fill, new_tree
from bannerd.solver.season.search.packer import Knowledge, MomentPacker
from bannerd.solver.season.search.reopening import Reopener
from bannerd.solver.season.search.standard_bids import StandardBids
from bannerd.solver.season.search.standing import Standing
from bannerd.solver.season.search.team import bound_by_diagrams_alone
from support.seasons import best_value, earned_without_offers, small_season


def bound(season):
    return bound_by_diagrams_alone(EncodedSeason(season, {offer.name for offer in season.offers}))


def has_no_oversize_ad(season):
    """The search takes such offers out before it encodes a season."""
    return all(
        ad.height <= moment.height for moment in season.moments for ad in (*moment.lines, *moment.bids)
    )


@pytest.mark.slow
@pytest.mark.parametrize(("bits", "mean_excess"), [(1, 0.05), (10, 0.01)])
def test_the_bound_holds_and_is_close_whether_offers_are_loose_or_tracked(monkeypatch, bits, mean_excess):
    monkeypatch.setattr(decomposing, "_FIRST_BITS", bits)
    monkeypatch.setattr(decomposing, "MAX_BITS", bits)
    excesses = []
    for season in filter(has_no_oversize_ad, map(small_season, range(30))):
        best = float(best_value(season) + earned_without_offers(season))
        excesses.append(bound(season) / best - 1)
    assert min(excesses) >= 0
    assert np.mean(excesses) < mean_excess


@pytest.mark.slow
def test_reopening_alone_finds_the_best_choice():
    for season in filter(has_no_oversize_ad, map(small_season, range(30))):
        knowledge = Knowledge(EncodedSeason(season, {offer.name for offer in season.offers}))
        everyone = np.ones(len(knowledge.encoded.worth), bool)
        standing = Standing(knowledge, everyone, ~everyone, math.inf)
        bids = StandardBids(knowledge, Budget.starting_now(600, 0, 1, None))
        reopener = Reopener(standing, bids, MomentPacker(knowledge, standing.halt), np.random.default_rng(0))
        for _ in range(3):
            reopener.make_pass()
        assert standing.worth == pytest.approx(float(best_value(season) + earned_without_offers(season)))


def test_a_zone_whose_offers_are_all_tracked_is_bounded_exactly():
    # The linear program adds half of b to a and c, which makes 14.
    lines = [Line(name=name, offer=name, height=1, frequency=2) for name in "abc"]
    moments = [Moment(slots=3, height=1, lines=lines[day : day + 2], time=day) for day in range(2)]
    offers = [Offer(name=name, worth=worth) for name, worth in zip("abc", (5, 10, 4), strict=True)]
    assert bound(Season(offers=offers, moments=moments)) == pytest.approx(10)


@pytest.mark.parametrize("nodes", [1, 10_000])
def test_the_knapsack_picks_what_fits_and_its_bound_holds_also_when_it_is_cut_short(nodes):
    random, sets = np.random.default_rng(0), np.array(list(product([False, True], repeat=9)))
    for _ in range(100):
        weight, worth, limit = random.random((3, 9)).round(1), random.random(9), np.full(3, 2.05)
        loose, picked = np.arange(9) > 0, np.ones(9, bool)
        most = fill(weight.ravel(), limit, worth, loose, picked, new_tree(3, 9), nodes)
        best = (sets[sets[:, 0] & (sets @ weight.T <= limit).all(axis=1)] @ (worth * loose)).max()
        assert (weight @ picked <= limit).all()
        assert most >= best - 1e-12
        assert nodes == 1 or most == pytest.approx(best) == worth[picked & loose].sum()
