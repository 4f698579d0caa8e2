"""Bounds a season zone by zone, with a decision diagram for each (Lagrangian decomposition).

An offer that runs in several zones has its worth divided between them. However it is divided, the zones'
longest paths add up to a bound. Moving worth to the zones that refuse the offer lowers that bound.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from bannerd.solver.core.arrays import Floats
from bannerd.solver.season.search.diagram import MAX_BITS, MAX_STATES, Diagram
from bannerd.solver.season.search.packer import MomentPacker
from bannerd.solver.season.search.rows import RowTable
from bannerd.solver.season.search.sharing import Sharing, zones_of
from bannerd.solver.season.search.standing import Standing

_FIRST_BITS, _FEW_STATES = 12, 1_000_000
# With more offers than this in an average moment, too few are tracked to beat the linear program.
_MOST_OFFERS_AT_ONCE = 60
# An offer that is worth 87% of what its space costs is half as urgent to track as one that is worth it all.
_STEEPNESS = 5
# A step moves this share of an offer's worth between zones that disagree. It shrinks after each batch.
_FIRST_STEP, _LEAST_STEP, _SHRINKING, _MOMENTUM = 0.02, 0.001, 0.7, 0.6
_STEPS_IN_A_BATCH, _STEPS_BETWEEN_NEW_ROWS = 12, 4
# The shares of the gap that a batch and a diagram must close. The n-th diagram's batches need only 1/n of it.
_PROGRESS_OF_A_BATCH, _PROGRESS_OF_A_DIAGRAM, _MAX_IDLE_DIAGRAMS = 0.05, 0.02, 2


def bound_by_diagrams(
    standing: Standing, table: RowTable, prices: Floats, packer: MomentPacker
) -> Iterator[None]:
    """Proves the bounds of ever larger diagrams, for as long as the bound falls enough.

    It yields between batches of steps, so that the caller can stop it. `table` and `prices` are the linear
    program's.
    """
    encoded = standing.encoded
    sharing = Sharing(encoded, standing.free, standing.best, zones_of(encoded))
    if encoded.is_offer[sharing.candidate].sum() > _MOST_OFFERS_AT_ONCE * len(sharing.moments):
        return
    sharing.follow_prices(table, prices)
    value_for_money = np.minimum(encoded.worth / (standing.cost + 1e-9), 1)[sharing.owner]
    urgency = value_for_money**_STEEPNESS * (sharing.ends - sharing.begins)
    bits, idle = _FIRST_BITS, 0
    for number in count(1):
        before, all_tracked = standing.bound, sharing.track(bits, urgency)
        diagram = Diagram(sharing, bits, packer)
        if not diagram.build():
            return
        yield from _lower(standing, diagram, number)
        sharing.shift()
        idle = 0 if _has_paid(standing, before, standing.bound, _PROGRESS_OF_A_DIAGRAM) else idle + 1
        if idle == _MAX_IDLE_DIAGRAMS:
            return
        # One more bit at most doubles the states.
        if not all_tracked and 2 * diagram.states < MAX_STATES:
            bits = min(MAX_BITS, bits + (2 if diagram.states < _FEW_STATES else 1))


def _lower(standing: Standing, diagram: Diagram, number: int) -> Iterator[None]:
    """Moves worth between the zones by subgradient steps, and proves each bound."""
    sharing, deciding = diagram.sharing, diagram.stays >= 0
    stays, at_first = diagram.stays[deciding], diagram.rewards[deciding]
    offer, direction = sharing.owner[stays], np.zeros(len(stays))
    step = _FIRST_STEP / math.sqrt(number)
    before = math.inf
    lowest = math.inf
    for steps in count(1):
        if not standing.seconds_left:
            break
        lowest = min(lowest, diagram.find_path())
        standing.prove(lowest)
        sharing.note_path(diagram.members.picked)
        taken = diagram.layers.takes[diagram.path[deciding]]
        disagreement = taken - np.bincount(offer, taken)[offer] / np.bincount(offer)[offer]
        direction = _MOMENTUM * direction + disagreement
        diagram.rewards[deciding] -= step * standing.encoded.worth[offer] * direction
        if steps % _STEPS_BETWEEN_NEW_ROWS == 1:
            diagram.learn()
        if steps % _STEPS_IN_A_BATCH == 0:
            standing.likelihood = sharing.mean_use()
            yield
            if not _has_paid(standing, before, lowest, _PROGRESS_OF_A_BATCH / number):
                break
            step, before = max(_LEAST_STEP, _SHRINKING * step), lowest
    sharing.add_to_stays(stays, diagram.rewards[deciding] - at_first)


def _has_paid(standing: Standing, before: float, after: float, share: float) -> bool:
    """Returns whether a bound has fallen by some share of its gap."""
    return not standing.solved and before - after > share * (after - standing.worth)
