"""The exact answer for a few bids: list every stack that one slot can hold, and let HiGHS count them out."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from bannerd.daemon.book import Zone

_MOST_BIDS = 40
_MOST_STACKS = 5_000
_SECONDS = 0.3


class Need(NamedTuple):
    height: int
    frequency: int
    category: str | None


def can_be_stacked(zone: Zone, needs: list[Need]) -> bool | None:
    """None if there are too many stacks, or too little time, to tell."""
    if len(needs) > _MOST_BIDS:
        return None
    stacks = list(islice(_stacks(needs, zone.height, ()), _MOST_STACKS + 1))
    if len(stacks) > _MOST_STACKS:
        return None
    import highspy
    import numpy as np

    model = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, value in {"output_flag": False, "threads": 1, "time_limit": _SECONDS}.items():
        model.setOptionValue(option, value)
    # A row for each bid, whose spare copies could be dropped, and a last row for the slots.
    for low, high in [*((need.frequency, highspy.kHighsInf) for need in needs), (0, zone.slots)]:
        model.addRow(low, high, 0, np.empty(0, np.int32), np.empty(0))
    for column, stack in enumerate(stack for stack in stacks if _is_full(needs, zone.height, stack)):
        rows = np.array([*stack, len(needs)], np.int32)
        model.addCol(0, 0, zone.slots, len(rows), rows, np.ones(len(rows)))
        model.changeColIntegrality(column, highspy.HighsVarType.kInteger)
    model.run()
    status = highspy.HighsModelStatus
    return {status.kOptimal: True, status.kInfeasible: False}.get(model.getModelStatus())


def _stacks(needs: list[Need], height: int, stack: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    yield stack
    for bid in _additions(needs, height, stack):
        if not stack or bid > stack[-1]:
            yield from _stacks(needs, height, (*stack, bid))


def _is_full(needs: list[Need], height: int, stack: tuple[int, ...]) -> bool:
    return not _additions(needs, height, stack)


def _additions(needs: list[Need], height: int, stack: tuple[int, ...]) -> list[int]:
    room = height - sum(needs[bid].height for bid in stack)
    barred = {needs[bid].category for bid in stack} - {None}
    return [
        bid
        for bid, need in enumerate(needs)
        if need.height <= room and need.category not in barred and bid not in stack
    ]
