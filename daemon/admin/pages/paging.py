"""Long lists, a page at a time, and time, a month at a time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Annotated, Generic, TypeVar

from fastapi import Depends, Query

from bannerd.daemon.actions import local_time
from bannerd.daemon.admin.parameters import InContext
from bannerd.daemon.calendar import last_of_month
from bannerd.daemon.errors import bad_fields, quoted

PAGE_SIZE = 50

Item = TypeVar("Item")
PageNumber = Annotated[int, Query(ge=1, le=1_000_000)]


@dataclass(frozen=True)
class ListPage(Generic[Item]):
    rows: Sequence[Item]
    number: int
    total: int
    size: int = PAGE_SIZE

    @property
    def first(self) -> int:
        return (self.number - 1) * self.size + 1

    @property
    def last(self) -> int:
        return self.first - 1 + len(self.rows)


def offset_of(number: int) -> int:
    return (number - 1) * PAGE_SIZE


def last_page(total: int, size: int = PAGE_SIZE) -> int:
    return max(1, -(-total // size))


def page_of(items: Sequence[Item], number: int, size: int = PAGE_SIZE) -> ListPage[Item]:
    number = min(number, last_page(len(items), size))
    return ListPage(items[(number - 1) * size : number * size], number, len(items), size)


def months_around(month: date) -> tuple[date, date]:
    return (month - timedelta(days=1)).replace(day=1), last_of_month(month) + timedelta(days=1)


def _asked_month(context: InContext, month: str = "") -> date:
    """Returns the first day of the month in the query, or of the present one."""
    if not month:
        return local_time.today(context).replace(day=1)
    if found := re.fullmatch(r"(2[01][0-9]{2})-(0?[1-9]|1[0-2])", month.strip()):
        return date(int(found[1]), int(found[2]), 1)
    raise bad_fields(
        {"month": f"month is {quoted(month)}, but should be a year and a month, such as 2027-03."}
    )


AskedMonth = Annotated[date, Depends(_asked_month)]
