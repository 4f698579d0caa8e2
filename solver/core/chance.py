"""Random numbers for kernels.

A *stream* is an array of one cell that holds a generator's state. Its numbers do not depend on which thread
draws them.
"""

import numpy as np

from bannerd.solver.core.arrays import Ints
from bannerd.solver.core.compiling import subroutine


def new_stream(random: np.random.Generator) -> Ints:
    return random.integers(1 << 62, size=1)


@subroutine
def uniform(stream: Ints) -> float:
    """Returns a number in [0, 1), by Steele, Lea and Flood's SplitMix64."""
    state = np.uint64(stream[0]) + np.uint64(0x9E3779B97F4A7C15)
    stream[0] = np.int64(state)
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((state ^ (state >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@subroutine
def below(stream: Ints, limit: int) -> int:
    """Returns a whole number in [0, limit)."""
    return int(uniform(stream) * limit)
