"""One number to maximise: first the count of guaranteed bids, then value."""

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints

_MAX_TOTAL_WORTH = 1 << 61


class Objective:
    """A bid's worth is its value, in some unit, plus a premium above all values if it is guaranteed."""

    def __init__(self, value: Ints, guaranteed: Flags) -> None:
        # The common divisor loses nothing and sharpens bounds. A coarser unit is for sums that would
        # overflow; values are then rounded up, so that bounds still hold.
        exact_unit = max(1, int(np.gcd.reduce(value)))
        self.unit = max(exact_unit, int(value.sum()) * (int(guaranteed.sum()) + 1) // _MAX_TOTAL_WORTH + 1)
        units = -(-value // self.unit)
        self.premium = int(units.sum()) + 1
        self.worth = units + self.premium * guaranteed
