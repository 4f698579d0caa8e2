"""Kernels check no index, so a wrong one would corrupt memory silently. Here they are all checked."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

SCHEDULES = """
from bannerd.solver import solve
from bannerd.solver.paper.generator import priced_book
from bannerd.solver.rotation import choose_rotation

for seed in range({books}):
    kind = ("sidebar", "mixed", "spots")[seed % 3]
    book = priced_book({bids}, {slots}, kind=kind, categories=5 * (seed % 4 == 3), seed=seed)
    for algorithm in ("ga", "ga-lslf", "auto"):
        choose_rotation(solve(book, algorithm=algorithm, time_limit=0.05).slots)
"""
SEASONS = """
from bannerd.solver.season import choose_offers
from support.seasons import best_value, small_season

assert solve(priced_book(8, 4), time_limit=60).optimal
for season in map(small_season, range(5)):
    assert choose_offers(season, time_limit=60).value == round(best_value(season), 2)
"""
PAGES = """
from bannerd.solver.page import Page, PageBid, PageZone, solve_page

books = [priced_book(6, 4, categories=2, seed=seed) for seed in range(2)]
zones = [
    PageZone(name=z, height=book.height, bids=[PageBid(**dict(bid, name=z + bid.name)) for bid in book.bids])
    for z, book in zip("ab", books)
]
solve_page(Page(slots=4, zones=zones), time_limit=0.5)
"""


def assert_runs(script, **settings):
    paths = os.pathsep.join([str(Path(__file__).parents[2]), *sys.path])
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", script]
    run = subprocess.run(
        command, env=os.environ | settings | {"PYTHONPATH": paths}, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr


@pytest.mark.slow
def test_no_kernel_reads_or_writes_outside_its_arrays(tmp_path):
    assert_runs(
        SCHEDULES.format(books=24, bids=40, slots=30), NUMBA_BOUNDSCHECK="1", NUMBA_CACHE_DIR=str(tmp_path)
    )


@pytest.mark.slow
def test_every_kernel_also_runs_as_plain_python():
    assert_runs(SCHEDULES.format(books=4, bids=10, slots=6) + SEASONS + PAGES, NUMBA_DISABLE_JIT="1")
