"""Stretches of time, and sets of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta


def moment_of(unix_second: float) -> datetime:
    return datetime.fromtimestamp(unix_second, UTC)


@dataclass(frozen=True, order=True)
class Span:
    """From `starts_at` up to, and not including, `ends_at`; both in UTC."""

    starts_at: datetime
    ends_at: datetime

    @classmethod
    def of_unix(cls, start: float, end: float) -> "Span":
        return cls(moment_of(start), moment_of(end))

    @property
    def unix(self) -> tuple[int, int]:
        """Both ends in whole Unix seconds."""
        return int(self.starts_at.timestamp()), int(self.ends_at.timestamp())

    @property
    def seconds(self) -> int:
        start, end = self.unix
        return end - start

    def __contains__(self, instant: datetime) -> bool:
        return self.starts_at <= instant < self.ends_at

    def intervals(self, interval_seconds: int) -> int:
        """Returns how many whole intervals fit into the span."""
        return (self.ends_at - self.starts_at) // timedelta(seconds=interval_seconds)


Range = tuple[int, int]
"""The seconds from a start up to, and not including, an end.

The functions below return lists of ranges that are "in order and apart": sorted, and without overlaps.
"""


def union(ranges: Iterable[Range]) -> list[Range]:
    merged: list[Range] = []
    for start, end in sorted(ranges):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        elif start < end:
            merged.append((start, end))
    return merged


def intersection(these: Sequence[Range], those: Sequence[Range]) -> list[Range]:
    """Returns the time that is in both lists. Each must be in order and apart."""
    common, here, there = [], 0, 0
    while here < len(these) and there < len(those):
        start, end = max(these[here][0], those[there][0]), min(these[here][1], those[there][1])
        if start < end:
            common.append((start, end))
        if these[here][1] < those[there][1]:
            here += 1
        else:
            there += 1
    return common


def difference(these: Sequence[Range], those: Sequence[Range]) -> list[Range]:
    """Returns the time that is in `these` and not in `those`. Each list must be in order and apart."""
    if not these:
        return []
    edges = [these[0][0], *(edge for taken in those for edge in taken), these[-1][1]]
    return intersection(these, union(zip(edges[::2], edges[1::2], strict=True)))


def length(ranges: Iterable[Range]) -> int:
    return sum(end - start for start, end in ranges)
