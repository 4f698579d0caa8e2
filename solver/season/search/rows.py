"""What is known so far about what fits. A *row* is a linear inequality over the candidates of one moment."""

from typing import NamedTuple

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.season.search.encoding import GUARANTEE, EncodedSeason

_TOLERANCE = 1e-9


class FitRow(NamedTuple):
    """Says that the `weights` of the chosen `candidates` add up to at most `limit`."""

    candidates: Ints
    weights: Floats
    limit: float
    proved: bool
    """If not, the row only keeps the search away from ads for which no packing was found."""


class RowTable(NamedTuple):
    """Some rows as a sparse matrix, over some of the candidates. A *cell* is one weight, sorted by row."""

    moment: Ints
    limit: Floats
    # For each cell. Its column is its candidate's place among those of the table.
    row: Ints
    column: Ints
    weight: Floats

    @property
    def first_cell(self) -> Ints:
        return np.searchsorted(self.row, np.arange(len(self.limit) + 1))

    def only(self, rows: Flags) -> "RowTable":
        cells, numbers = rows[self.row], np.cumsum(rows) - 1
        return RowTable(
            self.moment[rows],
            self.limit[rows],
            numbers[self.row[cells]],
            self.column[cells],
            self.weight[cells],
        )


class DenseRows(NamedTuple):
    """The proved rows of one moment. `weight` has a line for each, and a column for each candidate."""

    candidates: Ints
    weight: Floats
    limit: Floats

    def over(self, free: Flags, chosen: Flags) -> "DenseRows":
        """Returns these rows over the `free` candidates, if the others stay as `chosen`."""
        columns = free[self.candidates]
        limit = self.limit - (self.weight * (chosen[self.candidates] & ~columns)).sum(axis=1)
        return DenseRows(
            self.candidates[columns], self.weight.compress(columns, axis=1), limit.clip(_TOLERANCE)
        )


class KnownRows:
    """The rows of every moment. Any thread may add a row, and none is ever taken away."""

    def __init__(self, encoded: EncodedSeason) -> None:
        self.proved = 0
        self._by_moment: list[dict[bytes, FitRow]] = [{} for _ in encoded.cover]
        self._dense: dict[int, tuple[int, DenseRows]] = {}
        self._owners = {
            moment: np.unique(
                np.append(GUARANTEE, encoded.moments.owner[encoded.entries(moment)]), return_inverse=True
            )
            for moment in np.flatnonzero(encoded.matters).tolist()
        }

    def add(self, moment: int, weights: Floats, limit: float, proved: bool = True) -> bool:
        """Adds a row that is given by the weights of a moment's entries. Returns whether it is new."""
        owners, position = self._owners[moment]
        summed = np.bincount(position[1:], weights, len(owners)).astype(np.float64)
        left, summed = limit - summed[0], summed[1:]
        if left < -_TOLERANCE * limit:  # The guarantees alone are too many.
            summed = np.ones(len(summed))
        return self._keep(moment, FitRow(owners[1:], summed, max(0.0, left), proved))

    def add_mean(self, moment: int, rows: DenseRows, prices: Floats) -> None:
        """Adds the mean of a moment's rows, each weighted by its price."""
        parts = prices / prices.sum()
        weights = (parts[:, None] * rows.weight).sum(axis=0)
        limit = float((parts * rows.limit).sum())
        self._keep(moment, FitRow(rows.candidates, weights, limit, True))

    def _keep(self, moment: int, row: FitRow) -> bool:
        key = np.append(row.weights, [row.limit, row.proved]).round(7).tobytes()
        new = self._by_moment[moment].setdefault(key, row) is row
        self.proved += new and row.proved
        return new

    def candidates(self, moment: int) -> Ints:
        """Returns the candidates of a moment that matters, in order."""
        return self._owners[moment][0][1:]

    def dense(self, moment: int) -> DenseRows:
        count, dense = self._dense.get(moment, (0, None))
        if dense is None or count < len(self._by_moment[moment]):
            listed = list(self._by_moment[moment].values())
            weight = np.array([row.weights for row in listed if row.proved])
            limit = np.array([row.limit for row in listed if row.proved])
            dense = DenseRows(self.candidates(moment), weight, limit + _TOLERANCE * (1 + limit))
            self._dense[moment] = len(listed), dense
        return dense

    def table(self, moments: Ints, free: Flags, chosen: Flags, proved_only: bool = False) -> RowTable:
        """Returns the moments' rows that can bind the `free` candidates, if the others stay as `chosen`."""
        listed = [
            (moment, row)
            for moment in moments.tolist()
            for row in list(self._by_moment[moment].values())
            if row.proved or not proved_only
        ]
        count = len(listed)
        row = np.repeat(np.arange(count), [len(row.weights) for _, row in listed])
        candidate = np.concatenate([zeros(0), *(row.candidates for _, row in listed)])
        weight = np.concatenate([np.zeros(0), *(row.weights for _, row in listed)])
        whole = np.array([row.limit for _, row in listed])
        cells = free[candidate]
        limit = (whole - np.bincount(row, weight * (chosen[candidate] & ~cells), count)).clip(0)
        limit += _TOLERANCE * (1 + whole)
        moment = np.array([moment for moment, _ in listed], np.int64)
        column = np.cumsum(free) - 1
        table = RowTable(moment, limit, row[cells], column[candidate[cells]], weight[cells])
        return table.only(np.bincount(table.row, table.weight, count) > limit)
