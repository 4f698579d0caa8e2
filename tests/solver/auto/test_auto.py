import threading
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings

from bannerd.solver import Bid, GeneticSettings, Instance, check_schedule, solve
from bannerd.solver.auto import portfolio, pricing, tree
from bannerd.solver.auto.exhaustive import pack_exhaustively
from bannerd.solver.auto.refill import refill
from bannerd.solver.auto.shapes import find_shapes
from bannerd.solver.core.budget import Budget
from bannerd.solver.core.problem import EMPTY, encode, name_schedule
from bannerd.solver.core.run import SearchRun
from bannerd.solver.paper.generator import planted, priced_book
from support.instances import book, instances
from support.plain_solver import optimum

fitting_instances = instances(prices=False, guarantees=False, oversize=False)


def proved(instance, **options):
    result = solve(instance, time_limit=60, **options)
    assert result.optimal
    return result


def empty_run(instance):
    problem = encode(instance, {bid.name: number for number, bid in enumerate(instance.bids)})
    return SearchRun(problem, Budget(np.inf, seed=0, threads=1, genetic=GeneticSettings()))


def search_patterns(instance):
    run = empty_run(instance)
    tree.BranchAndPrice(run, find_shapes(run.problem), np.random.default_rng(0)).search()
    assert check_schedule(instance, name_schedule(instance, run.best)) == run.worth
    return run


@settings(max_examples=80)
@given(instances())
@pytest.mark.slow
def test_tiny_instances_are_solved_and_proved(instance):
    assert proved(instance).value == optimum(instance)[1]


@given(fitting_instances)
@pytest.mark.slow
def test_patterns_alone_find_and_prove_the_optimum(instance):
    run = search_patterns(instance)
    assert run.worth == run.bound == optimum(instance)[1]


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [(pricing, "_TABLE_CELLS", 4), (pricing, "_SEARCH_STEPS", 3), (tree, "_MAX_QUEUE_BYTES", 1)],
)
@settings(max_examples=30)
@given(instance=fitting_instances)
@pytest.mark.slow
def test_the_bound_holds_when_the_search_for_patterns_runs_into_a_limit(module, limit, value, instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, limit, value)
        assert search_patterns(instance).bound >= optimum(instance)[1]


@given(instances(bids=20, slots=12, height=600, prices=False, guarantees=False, oversize=False))
@pytest.mark.slow
def test_refilling_alone_builds_valid_schedules(instance):
    run = empty_run(instance)
    refill(run, run.best, np.random.default_rng(0), steps=200)
    assert check_schedule(instance, name_schedule(instance, run.best)) == run.worth > 0


@given(instances(bids=6, prices=False, guarantees=False, oversize=False))
@pytest.mark.slow
def test_trying_every_packing_finds_one_just_when_there_is_one(instance):
    problem = empty_run(instance).problem
    schedule, area = pack_exhaustively(problem, np.ones(problem.bids, np.bool_)), int(problem.area.sum())
    assert (schedule is not None) == (optimum(instance)[1] == area)
    assert schedule is None or check_schedule(instance, name_schedule(instance, schedule)) == area


@settings(max_examples=40)
@given(fitting_instances)
@pytest.mark.slow
def test_a_tiny_book_is_solved_even_if_every_dive_fails(instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tree, "dive", lambda *_: EMPTY)
        run = search_patterns(instance)
    assert run.worth == run.bound == optimum(instance)[1]


def test_winners_whose_patterns_fit_only_in_fractions_of_slots_do_not_end_the_search():
    # The Grötzsch graph needs four colours, and yet only 2.9 in fractions.
    ring = [(n, (n + 1) % 5) for n in range(5)]
    pairs = [
        *ring,
        *((a, b + 5) for a, b in ring),
        *((a + 5, b) for a, b in ring),
        *((n, 10) for n in range(5, 10)),
    ]
    instance = book(
        3, 11, *[(1, 1, 10 + n) for n in range(11)], rivals=[(chr(97 + a), chr(97 + b)) for a, b in pairs]
    )
    assert [loser.name for loser in proved(instance).rejected] == ["a"]


def test_the_optimum_is_proved_when_the_guarantees_cannot_all_fit():
    mixed, random = priced_book(100, 75, kind="mixed", seed=2), Random(2)
    bids = [
        bid.model_copy(update={"kind": "guaranteed"}) if random.random() < 0.8 else bid for bid in mixed.bids
    ]
    assert len(proved(mixed.model_copy(update={"bids": bids})).short) == 7


def test_refilling_alone_fills_every_slot_despite_dense_rivals():
    random = Random(0)
    bids = [
        Bid(name=f"{n}", height=random.randint(1, 50), frequency=random.randint(1, 9)) for n in range(200)
    ]
    rivals = [(a.name, b.name) for a in bids for b in bids if a.name < b.name and random.random() < 0.3]
    run = empty_run(Instance(slots=60, height=50, bids=bids, rivals=rivals))
    refill(run, run.best, np.random.default_rng(0), steps=50_000)
    assert run.worth == 60 * 50


def test_it_finds_the_packing_that_ga_lsmf_cannot_and_tells_both_values():
    result = proved(book(3, 2, (1, 2), (1, 2), (1, 2)))
    assert (result.ga_lsmf_value, result.value) == (4, 6)


def test_the_bound_knows_that_an_ad_appears_once_in_a_slot():
    # By area, and by patterns of heights, all three fit: c in one slot, and a and b in the other two.
    assert proved(book(3, 4, (2, 3, 5), (2, 1, 1), (4, 1, 2))).bound == 6


@pytest.mark.parametrize(("slots", "height"), [(10, 10), (25, 15), (50, 25), (100, 50)])
def test_planted_problems_are_filled(slots, height):
    assert {proved(planted(slots, height, seed=seed)).value for seed in range(5)} == {slots * height}


@pytest.mark.parametrize("kind", ["sidebar", "mixed", "spots"])
@pytest.mark.parametrize("categories", [0, 4])
@pytest.mark.slow
def test_the_optimum_of_a_small_priced_book_is_that_of_the_integer_program(kind, categories):
    instance = priced_book(14, 6, kind=kind, categories=categories)
    assert proved(instance).value == proved(instance, algorithm="ip").value


def test_one_thread_is_enough():
    instance = priced_book(30, 20)
    assert proved(instance, threads=1).value == proved(instance, threads=3).value


def test_it_is_never_worse_than_its_start():
    instance = priced_book(30, 20)
    best = proved(instance)
    assert solve(instance, time_limit=0, start=best.slots).value == best.value


@pytest.mark.slow
def test_a_book_of_thousands_comes_within_a_thousandth_of_its_bound():
    stop = threading.Event()

    def stop_when_close(progress):
        if progress.value >= progress.bound * 999 / 1000:
            stop.set()

    assert solve(priced_book(2500, 1000), time_limit=60, stop=stop, on_progress=stop_when_close).gap <= 0.001


def test_with_too_many_shapes_the_bound_comes_from_heights_alone(monkeypatch):
    monkeypatch.setattr(portfolio, "_FEW_ROWS", 0)
    monkeypatch.setattr(portfolio, "_MAX_ROWS", 2)
    run = empty_run(book(2, 5, (3, 1, 4, "cars"), (3, 1, 4, "cars"), (3, 1, 4)))
    assert run.bound == 1200
    portfolio._search_patterns(run, np.random.default_rng(0))
    assert run.bound == 800
