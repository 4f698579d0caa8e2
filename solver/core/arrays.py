"""The array types that the kernels use."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def zeros(*shape: int) -> Ints:
    return np.zeros(shape, np.int64)


def flags_at(places: Ints, length: int) -> Flags:
    flags = np.zeros(length, np.bool_)
    flags[places] = True
    return flags
