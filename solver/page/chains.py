"""The page search's only move, the chain, and the two kernels that repeat it.

A *chain* works on two slots. A bundle arrives in one of them, whatever is in its way crosses to the other,
whatever is in the way there crosses back, and so on, as in a Kempe chain of graph colouring. A copy that
cannot cross is ejected. Both slots obey every rule when the chain ends, whether it is kept or undone.
"""

import math
from typing import NamedTuple

from bannerd.solver.core.arrays import Flags, Floats, Ints
from bannerd.solver.core.chance import below, uniform
from bannerd.solver.core.compiling import lean_kernel, subroutine

_NOWHERE = -1
_EJECTING = 0.2
# A copy next to a wait of this many even waits is always tried for a move. Others are tried less often.
_LONG_WAIT = 1.8
_SAMPLES, _FORGETTING = 4, 0.05


class PageBoard(NamedTuple):
    """A schedule in which bundles may lack some of their copies."""

    # For each bundle. These never change.
    height: Ints
    first_zone: Ints
    end_zone: Ints
    rivals: Flags
    frequency: Ints
    fixed: Flags
    on: Flags  # By bundle and slot.
    # For each slot. It holds the bundles seats[slot, : seated[slot]].
    room: Ints
    seats: Ints
    seated: Ints
    # The steps of the present chain, each a bundle with the slot that it left and the one that it came to.
    steps: Ints
    stream: Ints


@lean_kernel
def place_missing(
    board: PageBoard, missing: Ints, price: Floats, rise: Floats, lists: Ints, tries: int
) -> None:
    """Tries to place the `missing` copies of each bundle.

    A chain is kept unless the copies that it ejects have a higher price than the copy that it places. Each
    failure adds `rise` to the bundle's price, so that the bundles that are hard to place push the others out.
    """
    waiting = lists[0]
    clear = lists[1]
    roomy = lists[2]
    slots = len(board.seated)
    count = 0
    for bundle in range(len(missing)):
        waiting[count] = bundle
        count += missing[bundle] > 0
    for _ in range(tries):
        if not count:
            return
        rank = below(board.stream, count)
        bundle = waiting[rank]
        clear[bundle] = _slot_without_rivals(board, bundle, clear[bundle])
        roomy[bundle] = _slot_with_room(board, bundle, roomy[bundle])
        here = clear[bundle] if below(board.stream, 2) else below(board.stream, slots)
        there = roomy[bundle] if below(board.stream, 4) else below(board.stream, slots)
        if below(board.stream, 2):
            here, there = there, here
        if board.on[bundle, here]:
            here, there = there, here
        length = 0
        if not board.on[bundle, here]:
            length = _chain(board, bundle, _NOWHERE, here, there, price, price[bundle])
        if not length:
            price[bundle] += rise[bundle]
            continue
        missing[bundle] -= 1
        if not missing[bundle]:
            count -= 1
            waiting[rank] = waiting[count]
        for step in range(length):
            if board.steps[step, 2] == _NOWHERE:
                ejected = board.steps[step, 0]
                waiting[count] = ejected
                count += not missing[ejected]
                missing[ejected] += 1


@lean_kernel
def even_waits(board: PageBoard, price: Floats, temperature: float, tries: int) -> None:
    """Anneals with chains that eject nothing, so that the copies of each bundle are evenly spaced in time."""
    slots = len(board.seated)
    for _ in range(tries):
        there = below(board.stream, slots)
        if not board.seated[there]:
            continue
        bundle = board.seats[there, below(board.stream, board.seated[there])]
        if board.fixed[bundle] or not 1 < board.frequency[bundle] < slots:
            continue
        before, after = _wait(board, bundle, there, -1), _wait(board, bundle, there, 1)
        longest = max(before, after) / math.ceil(slots / board.frequency[bundle])
        if uniform(board.stream) > (longest / _LONG_WAIT) ** 6:
            continue
        shift = (uniform(board.stream) * (before + after) - before) * (0.3 + uniform(board.stream))
        here = (there + math.floor(shift) + (shift >= 0)) % slots
        if board.on[bundle, here]:
            continue
        length = _chain(board, bundle, there, here, there, price, -1.0)
        change = 0.0
        for step in range(length):
            moved, left, came = board.steps[step, 0], board.steps[step, 1], board.steps[step, 2]
            board.on[moved, came] = False
            change += _unevenness(board, moved, came) - _unevenness(board, moved, left)
            board.on[moved, came] = True
        if change > -temperature * math.log(1 - uniform(board.stream)):
            _undo(board, length)


@subroutine
def _chain(
    board: PageBoard, first: int, origin: int, here: int, there: int, price: Floats, funds: float
) -> int:
    """Brings a copy of `first` from `origin` to `here`, and pays for ejected copies from `funds`.

    Returns the number of steps, or 0 if the chain failed and was undone.
    """
    length, step = _step(board, 0, first, origin, here), 0
    while step < length:
        bundle, slot = board.steps[step, 0], board.steps[step, 2]
        blocker = _NOWHERE if slot == _NOWHERE else _blocker(board, bundle, slot, length)
        if blocker == _NOWHERE:
            step += 1
            continue
        across = here + there - slot
        ejecting = price[blocker] <= funds and uniform(board.stream) < _EJECTING
        if blocker != bundle and not board.on[blocker, across] and not ejecting:
            length = _step(board, length, blocker, slot, across)
            continue
        if price[blocker] > funds:
            blocker = bundle
        funds -= price[blocker]
        if funds < 0 or blocker == first:
            _undo(board, length)
            return 0
        length = _step(board, length, blocker, slot, _NOWHERE)
        step += blocker == bundle
    return length


@subroutine
def _blocker(board: PageBoard, bundle: int, slot: int, length: int) -> int:
    """Returns the bundle that must leave a slot in which `bundle` has arrived, or _NOWHERE if none must.

    That is a rival, or else any bundle in a zone that overflows. If the one in the way is fixed, or has
    already moved in this chain, `bundle` itself must leave.
    """
    crowded = _NOWHERE
    for zone in range(board.first_zone[bundle], board.end_zone[bundle]):
        if board.room[slot, zone] < 0 and board.height[bundle, zone]:
            crowded = zone
    blocker, seen = (_NOWHERE if crowded == _NOWHERE else bundle), 0
    for seat in range(board.seated[slot]):
        other = board.seats[slot, seat]
        if board.rivals[bundle, other]:
            return other if _may_leave(board, other, length) else bundle
        if crowded != _NOWHERE and board.height[other, crowded] and _may_leave(board, other, length):
            seen += 1
            if seen == 1 or not below(board.stream, seen):
                blocker = other
    return blocker


@subroutine
def _may_leave(board: PageBoard, bundle: int, length: int) -> bool:
    step = 0
    while step < length and board.steps[step, 0] != bundle:
        step += 1
    return step == length and not board.fixed[bundle]


@subroutine
def _step(board: PageBoard, length: int, bundle: int, left: int, came: int) -> int:
    board.steps[length, 0], board.steps[length, 1], board.steps[length, 2] = bundle, left, came
    _move(board, bundle, left, came)
    return length + 1


@subroutine
def _undo(board: PageBoard, length: int) -> None:
    for step in range(length - 1, -1, -1):
        _move(board, board.steps[step, 0], board.steps[step, 2], board.steps[step, 1])


@subroutine
def _move(board: PageBoard, bundle: int, left: int, came: int) -> None:
    if left != _NOWHERE:
        board.on[bundle, left] = False
        board.seated[left] -= 1
        seat = board.seated[left]
        while board.seats[left, seat] != bundle:
            seat -= 1
        board.seats[left, seat] = board.seats[left, board.seated[left]]
        for zone in range(board.first_zone[bundle], board.end_zone[bundle]):
            board.room[left, zone] += board.height[bundle, zone]
    if came != _NOWHERE:
        board.on[bundle, came] = True
        board.seats[came, board.seated[came]] = bundle
        board.seated[came] += 1
        for zone in range(board.first_zone[bundle], board.end_zone[bundle]):
            board.room[came, zone] -= board.height[bundle, zone]


@subroutine
def _slot_without_rivals(board: PageBoard, bundle: int, slot: int) -> int:
    """Returns `slot` while it holds neither the bundle nor a rival. Otherwise it samples a few others."""
    for _ in range(_SAMPLES):
        barred = board.on[bundle, slot] or uniform(board.stream) < _FORGETTING
        for seat in range(board.seated[slot]):
            barred |= board.rivals[bundle, board.seats[slot, seat]]
        if not barred:
            break
        slot = below(board.stream, len(board.seated))
    return slot


@subroutine
def _slot_with_room(board: PageBoard, bundle: int, slot: int) -> int:
    """Returns the roomiest of `slot` and a few samples, in one of the bundle's zones."""
    zone = board.first_zone[bundle] + below(board.stream, board.end_zone[bundle] - board.first_zone[bundle])
    while not board.height[bundle, zone]:
        zone += 1
    room = -1 if uniform(board.stream) < _FORGETTING else board.room[slot, zone]
    for _ in range(_SAMPLES):
        sample = below(board.stream, len(board.seated))
        if board.room[sample, zone] >= room:
            slot, room = sample, board.room[sample, zone]
    return slot


@subroutine
def _unevenness(board: PageBoard, bundle: int, slot: int) -> float:
    """Returns what a copy in a slot would add to the cost of the bundle's waits.

    A wait costs a high power of its length over the even wait, so that the longest waits count the most.
    """
    if board.frequency[bundle] == 1:
        return 0.0
    before, after = _wait(board, bundle, slot, -1), _wait(board, bundle, slot, 1)
    rate = 1 / math.ceil(len(board.seated) / board.frequency[bundle])
    cost = (before * rate) ** 6 + (after * rate) ** 6 - ((before + after) * rate) ** 6
    return float(cost * len(board.seated) / board.frequency[bundle])


@subroutine
def _wait(board: PageBoard, bundle: int, slot: int, direction: int) -> int:
    """Returns how far the bundle's next copy is from a slot, in one direction round the cycle."""
    slots, wait = len(board.seated), 0
    while True:
        slot, wait = slot + direction, wait + 1
        if not 0 <= slot < slots:
            slot -= direction * slots
        if board.on[bundle, slot]:
            return wait
