"""The five heuristics follow the paper."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bannerd.solver import GeneticSettings, solve
from bannerd.solver.core.arrays import zeros
from bannerd.solver.core.decoder import decode, evaluate, new_board
from bannerd.solver.core.problem import encode, name_schedule
from bannerd.solver.paper import genetic
from bannerd.solver.paper.generator import planted, priced_book
from support import plain_solver
from support.instances import FIGURE_2, book, instances, placed

GENETIC = ["ga", "ga-lslf", "ga-lsmf"]
papers_problems = instances(bids=20, slots=30, height=25, prices=False, guarantees=False, oversize=False)


def evolve(instance, algorithm, *, seed=0, threads=1, **changes):
    parameters = GeneticSettings(**{"population": 20, "generations": 10} | changes)
    return solve(instance, algorithm=algorithm, time_limit=60, seed=seed, threads=threads, genetic=parameters)


@given(papers_problems, st.booleans(), st.data())
def test_the_decoder_agrees_with_the_rule_slot_by_slot(instance, spread, data):
    order = np.array(data.draw(st.permutations(range(len(instance.bids)))))
    expected = plain_solver.decode(instance, [instance.bids[bid] for bid in order], spread=spread)
    problem = encode(instance, {bid.name: number for number, bid in enumerate(instance.bids)})

    slots = name_schedule(instance, decode(problem, order, spread, zeros(1), most=1000))
    assert slots == [sorted(bid.name for bid in bids) for bids in expected]
    fitness = evaluate(problem, new_board(problem), order, spread, zeros(1))
    assert fitness == plain_solver.worth(instance, plain_solver.winners(expected))


@pytest.mark.parametrize(
    ("algorithm", "reading"), [("lsmf", plain_solver.lsmf), ("subset-lslf", plain_solver.subset_lslf)]
)
@settings(max_examples=40)
@given(instance=papers_problems)
@pytest.mark.slow
def test_a_heuristic_chooses_the_winners_of_its_plain_reading(algorithm, reading, instance):
    assert placed(solve(instance, algorithm=algorithm)) == {bid.name for bid in reading(instance)}


@pytest.mark.parametrize(("hybrid", "heuristic"), [("ga-lsmf", "lsmf"), ("ga-lslf", "subset-lslf")])
@settings(max_examples=40)
@given(instance=instances(bids=16, slots=12, height=25, guarantees=False))
@pytest.mark.slow
def test_a_hybrid_is_never_worse_than_its_heuristic(hybrid, heuristic, instance):
    first_generation = evolve(instance, hybrid, population=2, generations=0)
    assert first_generation.value >= solve(instance, algorithm=heuristic).value


def test_ga_lsmf_finds_the_optimum_of_the_papers_figure_and_stops_there():
    result = evolve(FIGURE_2, "ga-lsmf", generations=None)
    assert (result.value, result.optimal) == (40, True)


def test_the_most_full_rule_is_kept_even_where_it_misses_the_optimum():
    assert evolve(book(3, 2, (1, 2), (1, 2), (1, 2)), "ga-lsmf").value == 4


@pytest.mark.parametrize("algorithm", GENETIC)
@pytest.mark.slow
def test_a_seed_and_a_generation_count_give_one_result_on_any_number_of_threads(algorithm, monkeypatch):
    monkeypatch.setattr(genetic, "_PARALLEL_SECONDS", 0)
    instance = priced_book(60, 40, categories=6)
    one, *others = (evolve(instance, algorithm, threads=threads, population=21) for threads in (1, 2, 5))
    assert one.generations == 10
    assert all(other.slots == one.slots for other in others)


@pytest.mark.parametrize(
    "change", [{"seed": 1}, {"population": 30}, {"crossover": 0.1}, {"mutation": 0.01}, {"elite": 0.9}]
)
def test_every_parameter_steers_the_search(change):
    instance = priced_book(60, 40)
    assert evolve(instance, "ga", **change).slots != evolve(instance, "ga").slots


@pytest.mark.parametrize("algorithm", GENETIC)
def test_generations_improve_on_the_first(algorithm):
    instance = priced_book(60, 40)
    first, later = (evolve(instance, algorithm, generations=count).value for count in (0, 100))
    assert first < later


def test_without_crossover_and_mutation_nothing_evolves():
    instance = planted(50, 25)
    first, later = (evolve(instance, "ga", crossover=0, mutation=0, generations=count) for count in (0, 20))
    assert first.value == later.value
