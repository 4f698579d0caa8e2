"""Long lists, a page at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from fastapi import Query

PAGE_SIZE = 50

Item = TypeVar("Item")
PageNumber = Annotated[int, Query(ge=1, le=1_000_000)]


@dataclass(frozen=True)
class Page(Generic[Item]):
    rows: Sequence[Item]
    number: int
    total: int

    @property
    def first(self) -> int:
        return offset_of(self.number) + 1

    @property
    def last(self) -> int:
        return offset_of(self.number) + len(self.rows)


def offset_of(number: int) -> int:
    return (number - 1) * PAGE_SIZE


def last_page(total: int) -> int:
    return max(1, -(-total // PAGE_SIZE))


def page_of(items: Sequence[Item], number: int) -> Page[Item]:
    number = min(number, last_page(len(items)))
    return Page(items[offset_of(number) : offset_of(number + 1)], number, len(items))
