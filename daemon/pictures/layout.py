"""Where each ad stands in a picture of the slots, and in which colour."""

import colorsys
from collections.abc import Container, Sequence
from dataclasses import dataclass

from bannerd.solver import Bid, Instance

_GOLDEN_ANGLE = 0.381966
_LIGHTNESS = (0.7, 0.8, 0.64)


@dataclass
class Block:
    """One ad, at the same level in neighbouring columns."""

    rank: int
    left: int
    width: int
    bottom: int
    height: int


@dataclass(frozen=True)
class Layout:
    """A block's `rank` is its ad's place among the `winners`, which go by falling area."""

    winners: list[Bid]
    blocks: list[Block]
    columns: int
    gaps: Container[int] = ()
    """The columns that only keep two slots apart."""


def numbered_layout(instance: Instance, slots: Sequence[Sequence[str]]) -> Layout:
    """A column for each slot, in their own order."""
    winners, stacks = _stacks(instance, slots)
    return Layout(winners, _blocks(winners, stacks, join=False), len(stacks))


def grouped_layout(instance: Instance, slots: Sequence[Sequence[str]], columns: int) -> Layout:
    """Alike slots side by side, so that an ad makes a few wide blocks. The columns are an even sample."""
    winners, stacks = _stacks(instance, slots)
    stacks.sort(key=lambda stack: (*stack, len(winners)))
    sample = [stacks[(2 * column + 1) * len(stacks) // (2 * columns)] for column in range(columns)]
    return Layout(winners, _blocks(winners, sample, join=True), columns)


def colour(rank: int) -> str:
    """Light enough for dark text. Ads of nearby ranks, which often touch, get distant hues."""
    channels = colorsys.hls_to_rgb((0.58 + rank * _GOLDEN_ANGLE) % 1, _LIGHTNESS[rank % 3], 0.58)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def _stacks(instance: Instance, slots: Sequence[Sequence[str]]) -> tuple[list[Bid], list[list[int]]]:
    names = set[str]().union(*slots)
    winners = sorted(
        (bid for bid in instance.bids if bid.name in names), key=lambda b: -b.height * b.frequency
    )
    ranks = {bid.name: rank for rank, bid in enumerate(winners)}
    return winners, [sorted(ranks[name] for name in slot) for slot in slots]


def _blocks(winners: list[Bid], stacks: list[list[int]], *, join: bool) -> list[Block]:
    blocks = []
    latest: dict[int, Block] = {}
    for column, stack in enumerate(stacks):
        bottom = 0
        for rank in stack:
            block = latest.get(rank)
            if join and block and (block.left + block.width, block.bottom) == (column, bottom):
                block.width += 1
            else:
                latest[rank] = Block(rank, column, 1, bottom, winners[rank].height)
                blocks.append(latest[rank])
            bottom += winners[rank].height
    return blocks
