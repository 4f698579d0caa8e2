"""How evenly the rotation spaces each ad, beside a random order of the same slots.

An ad's longest wait around the cycle is given in units of its even wait, ⌈N / w⌉.
"""

import random
import time
from statistics import mean

from common import show

from bannerd.solver import solve
from bannerd.solver.paper.generator import priced_book
from bannerd.solver.rotation import choose_rotation, longest_waits

# Bids, slots and categories of rivals.
BOOKS = [(30, 20, 0), (60, 100, 0), (60, 100, 8), (200, 360, 0), (200, 360, 12)]
BOOKS += [(200, 4320, 0), (200, 4320, 12), (1000, 4320, 0)]
WORST_TARGET = 2.5


def measure(bids, slots, categories, algorithm):
    book = priced_book(bids, slots, categories=categories)
    schedule = solve(book, algorithm=algorithm, time_limit=2).slots
    started = time.thread_time()
    rotation = choose_rotation(schedule)
    seconds = time.thread_time() - started
    ours = longest_waits(schedule, rotation).values()
    shuffled = longest_waits(schedule, random.Random(0).sample(range(slots), slots)).values()
    target = 1.6 if slots <= 360 else 2.0
    met = mean(ours) <= target and max(ours) <= WORST_TARGET
    return [
        f"{bids} × {slots}{', rivals' * bool(categories)}",
        algorithm,
        f"{mean(ours):.2f} / {max(ours):.2f}",
        f"{mean(shuffled):.2f} / {max(shuffled):.2f}",
        f"{mean(ours) / mean(shuffled):.2f}",
        f"{target} / {WORST_TARGET} {'met' if met else 'MISSED'}",
        f"{seconds:.3f}",
    ]


def main():
    choose_rotation([["a"], ["a"], [], []])  # Loads the kernels.
    show(
        "Longest wait over even wait: the mean ad / the worst ad",
        ["bids × slots", "packed by", "rotation", "random order", "ratio", "target", "seconds"],
        [measure(*book, algorithm) for book in BOOKS for algorithm in ("lsmf", "auto")],
    )


if __name__ == "__main__":
    main()
