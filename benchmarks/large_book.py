"""`auto` beside GA-LSMF on books of 10,000 bids, and on one at the limits, each in a process of its own."""

import argparse
import resource
from concurrent.futures import ProcessPoolExecutor

from common import show

from bannerd.solver import solve
from bannerd.solver.paper.generator import BookKind, priced_book

BOOKS = [
    ("sidebar", 10_000, 4320, 0),
    ("sidebar", 10_000, 4320, 12),
    ("mixed", 10_000, 4320, 0),
    ("sidebar", 50_000, 86_400, 0),
]


def measure(kind: BookKind, bids: int, slots: int, categories: int, seed: int) -> tuple[object, ...]:
    book = priced_book(bids, slots, kind=kind, categories=categories, seed=seed)
    auto = solve(book, time_limit=10)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    genetic = solve(book, algorithm="ga-lsmf", time_limit=10)
    gaps = f"{auto.gap:.3%}", f"{1 - genetic.value / auto.bound:.3%}"
    return f"{kind} {bids:,} × {slots:,}", categories, *gaps, f"{auto.seconds:.1f}", megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    seed = parser.parse_args().seed
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as process:
        rows = [process.submit(measure, *book, seed).result() for book in BOOKS]
    title = "Gaps to the bound in 10 s. Target for auto with 10,000 bids: 0.5% and 1,024 MB"
    show(title, ("book", "categories", "auto", "ga-lsmf", "auto's seconds", "auto's MB"), rows)


if __name__ == "__main__":
    main()
