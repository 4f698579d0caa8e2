"""Cuts a season into stretches of time, so that the work grows only in proportion to its length."""

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints, flags_at
from bannerd.solver.season.search.encoding import EncodedSeason


class SeasonTimeline:
    """When each candidate runs, counted in moments. A *seam* is the point just before a moment."""

    def __init__(self, encoded: EncodedSeason, free: Flags) -> None:
        count, pairs = len(encoded.cover), encoded.matters[encoded.pair_moment]
        self._first, self._last = np.full(len(free), count), np.full(len(free), -1)
        np.minimum.at(self._first, encoded.pair_candidate[pairs], encoded.pair_moment[pairs])
        np.maximum.at(self._last, encoded.pair_candidate[pairs], encoded.pair_moment[pairs])
        self._count, self._placed = count, free & (self._last >= 0)
        self._middle = (self._first + self._last) / 2
        self._crossing_worth = self._crossing(encoded.worth)
        self.overlap = float(self._crossing(np.ones(len(free))).sum() / max(1, count))
        """How many of the free candidates cross a seam, on average."""

    def _crossing(self, amounts: Floats) -> Floats:
        """Returns for each seam the sum of some amounts over the candidates that cross it."""
        placed, seams = self._placed, self._count + 1
        begun = np.bincount(self._first[placed] + 1, amounts[placed], seams)
        return np.cumsum(begun - np.bincount(self._last[placed] + 1, amounts[placed], seams))

    def stretches(self, candidates: Flags, size: int, random: np.random.Generator) -> list[Flags]:
        """Splits candidates by time into sets of about `size`, at other places each time."""
        order = np.flatnonzero(candidates)
        if not len(order):
            return []
        spread = (self._last - self._first)[order].clip(0) / 4
        order = order[np.argsort(random.normal(self._middle[order], spread), kind="stable")]
        first = random.integers(size // 2, size + 1) if len(order) > 1.5 * size else len(order)
        cuts = np.arange(first, len(order) - size // 3, size)
        return [flags_at(part, len(candidates)) for part in np.split(order, cuts)]

    def seams(self, parts: int) -> Ints:
        """Returns seams that make about equal parts, each moved a little to where least worth crosses it."""
        middles = np.sort(self._middle[self._placed])
        places = (np.arange(1, parts)[:, None] + [-0.15, 0.15]) / parts * len(middles)
        ranges = middles[places.astype(np.int64)].astype(np.int64) + np.array([0, 1])
        return np.unique(
            [low + self._crossing_worth[low : high + 1].argmin() for low, high in ranges]
        ).astype(np.int64)
