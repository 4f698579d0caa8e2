"""The decoder beside the same rule in plain Python, and how GA-LSMF scales with slots, cores and bids."""

import resource
import sys
import timeit
from functools import partial
from pathlib import Path

import numpy as np
from common import show, sidebar_book

from bannerd.solver import Instance, solve, warm_up
from bannerd.solver.core.arrays import zeros
from bannerd.solver.core.decoder import evaluate, new_board
from bannerd.solver.core.problem import encode

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import plain_solver

BIDS, BOOKS = 200, 5


def decoding_microseconds(slots: int, *, plain: bool = False) -> float:
    """The mean over several books, each in a random order, of the quickest of several decodings."""
    orders = (np.random.default_rng(seed).permutation(BIDS) for seed in range(BOOKS))
    books = (sidebar_book(BIDS, slots, seed) for seed in range(BOOKS))
    return 1e6 * float(np.mean(list(map(plain_seconds if plain else kernel_seconds, books, orders))))


def plain_seconds(book: Instance, order: np.ndarray) -> float:
    sequence = [book.bids[bid] for bid in order]
    return min(timeit.repeat(lambda: plain_solver.decode(book, sequence), number=1, repeat=10))


def kernel_seconds(book: Instance, order: np.ndarray) -> float:
    problem, halt = encode(book, {}), zeros(1)
    board = new_board(problem)
    return min(timeit.repeat(lambda: evaluate(problem, board, order, False, halt), number=100)) / 100


def generations(bids: int) -> list[int]:
    """On two cores and on one: the best of several runs, taken in turns."""
    run = partial(solve, sidebar_book(bids, 360), algorithm="ga-lsmf", time_limit=1)
    return np.max([[run(threads=threads).generations for threads in (2, 1)] for _ in range(5)], 0).tolist()


def peak_megabytes() -> int:
    solve(sidebar_book(10_000, 4320), algorithm="ga-lsmf", time_limit=5)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def row(what: str, figure: float, other: float, target: str) -> tuple[str, ...]:
    return what, f"{figure:,.0f}", f"{other:,.0f}", f"{figure / other:.2f}", target


def main() -> None:
    warm_up("ga-lsmf")
    plain, small, large = decoding_microseconds(360, plain=True), *map(decoding_microseconds, (360, 4320))
    rows = [
        row("µs a decoding, 360 slots: plain Python, kernel", plain, small, "30 or more"),
        row("µs a decoding: 4,320 slots, 360 slots", large, small, "1.5 or less"),
        row("generations in 1 s: two cores, one", *generations(BIDS), "1.6 or more"),
        row("the same with 1,000 bids", *generations(1000), "1.6 or more"),
        row("MB for 10,000 bids on 4,320 slots, limit", peak_megabytes(), 1024, "under 1"),
    ]
    show(f"GA-LSMF's kernels, {BIDS} bids", ("measure", "figure", "against", "ratio", "target"), rows)


if __name__ == "__main__":
    main()
