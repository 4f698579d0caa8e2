"""Where each ad stands in a picture of the slots, and in which colour."""

import colorsys
from collections.abc import Container, Sequence
from dataclasses import dataclass

from bannerd.solver import Bid, Instance

_GOLDEN_ANGLE = 0.381966
_LIGHTNESS = (0.7, 0.8, 0.64)


@dataclass
class PictureBlock:
    """One ad, at the same level in neighbouring columns."""

    rank: int
    left: int
    width: int
    bottom: int
    height: int


@dataclass(frozen=True)
class PictureLayout:
    """The blocks of a picture. A block's `rank` is its ad's place in `winners`, which go by falling area."""

    winners: list[Bid]
    blocks: list[PictureBlock]
    columns: int
    gaps: Container[int] = ()
    """The columns that only keep two slots apart."""


def numbered_layout(instance: Instance, slots: Sequence[Sequence[str]]) -> PictureLayout:
    """Returns a layout with a column for each slot, in the slots' own order."""
    winners, stacks = _stacks(instance, slots)
    return PictureLayout(winners, _blocks(winners, stacks, join=False), len(stacks))


def grouped_layout(instance: Instance, slots: Sequence[Sequence[str]], columns: int) -> PictureLayout:
    """Returns a layout with similar slots side by side, so that each ad makes a few wide blocks.

    Its columns are an even sample of the slots.
    """
    winners, stacks = _stacks(instance, slots)
    stacks.sort(key=lambda stack: (*stack, len(winners)))
    sample = [stacks[(2 * column + 1) * len(stacks) // (2 * columns)] for column in range(columns)]
    return PictureLayout(winners, _blocks(winners, sample, join=True), columns)


def colour(rank: int) -> str:
    """Returns a colour that is light enough for dark text. Nearby ranks, which often touch, differ most."""
    channels = colorsys.hls_to_rgb((0.58 + rank * _GOLDEN_ANGLE) % 1, _LIGHTNESS[rank % 3], 0.58)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def _stacks(instance: Instance, slots: Sequence[Sequence[str]]) -> tuple[list[Bid], list[list[int]]]:
    names = set[str]().union(*slots)
    winners = sorted(
        (bid for bid in instance.bids if bid.name in names), key=lambda b: -b.height * b.frequency
    )
    ranks = {bid.name: rank for rank, bid in enumerate(winners)}
    return winners, [sorted(ranks[name] for name in slot) for slot in slots]


def _blocks(winners: list[Bid], stacks: list[list[int]], *, join: bool) -> list[PictureBlock]:
    blocks = []
    latest: dict[int, PictureBlock] = {}
    for column, stack in enumerate(stacks):
        bottom = 0
        for rank in stack:
            block = latest.get(rank)
            if join and block and (block.left + block.width, block.bottom) == (column, bottom):
                block.width += 1
            else:
                latest[rank] = PictureBlock(rank, column, 1, bottom, winners[rank].height)
                blocks.append(latest[rank])
            bottom += winners[rank].height
    return blocks
