"""From columns of text to the fields of bids."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from bannerd.daemon.errors import quoted
from bannerd.daemon.files import numbers, shares, words
from bannerd.daemon.files.dates import DayReader
from bannerd.daemon.files.findings import Findings
from bannerd.daemon.files.number_column import NumberColumn
from bannerd.daemon.files.source import Hints
from bannerd.daemon.files.table import Absent, Ambiguous, BadCell, NoValue, Value

_Parser = Callable[[str], Value[Any]]

_WHEN_EMPTY = {"kind": "standard", "paused": False}
_WORD_READERS: dict[str, Callable[[str], object]] = {
    "category": words.read_category,
    "kind": words.read_kind,
    "paused": words.read_paused,
}
_FREE_TEXT = ("name", "advertiser", "caption")


class Target(NamedTuple):
    """Where the bids are to go."""

    slots: int
    width: int | None = None
    zone: str | None = None


@dataclass
class FieldReader:
    lines: list[int]
    cells: dict[str, list[str]]
    titles: dict[str, str]
    target: Target
    hints: Hints
    findings: Findings

    def read(self, fields: Collection[str]) -> list[dict[str, Any]]:
        """The values of each row. A share becomes a frequency."""
        rows: list[dict[str, Any]] = [{} for _ in self.lines]
        for field in self.cells:
            if field in fields:
                for at, value in self._column(field):
                    rows[at][field] = value
        if "share" in self.cells:
            for at, frequency in self._column("share"):
                self._put_share(at, frequency, rows[at])
        return rows

    def _column(self, field: str) -> Iterator[tuple[int, Any]]:
        parse = lru_cache(maxsize=4096, typed=True)(self._parser(field))
        doubted = False
        for at, (line, text) in enumerate(zip(self.lines, self.cells[field], strict=True)):
            if not text or (field not in _FREE_TEXT and words.is_placeholder(text)):
                if text and field == "price":
                    self.findings.warn(
                        f"price is {quoted(text)}, so it has none.", line, "bids with no price"
                    )
                if not isinstance(text, Absent):
                    yield at, _WHEN_EMPTY.get(field)
                continue
            try:
                if isinstance(text, NoValue):
                    raise BadCell(text.reason)
                value, remark = parse(text)
            except BadCell as error:
                repeated = doubted and isinstance(error, Ambiguous)
                doubted = doubted or isinstance(error, Ambiguous)
                self.findings.faults[line] += [] if repeated else [f"{field} is {quoted(text)}, {error}"]
                continue
            if remark:
                self.findings.warn(f"{field} is {quoted(text)}, {remark}", line, f"warnings about {field}")
            yield at, value

    def _put_share(self, at: int, frequency: int | None, values: dict[str, Any]) -> None:
        given = values.get("frequency")
        # A share beside a frequency is often worked out from it, and shown as a whole percentage.
        if given and frequency and abs(given - frequency) > max(1, self.target.slots / 200):
            share = quoted(self.cells["share"][at])
            self.findings.fault(
                self.lines[at],
                f"frequency is {given}, but share is {share}, which is {frequency} slots. Leave one empty.",
            )
        values["frequency"] = given or frequency

    def _parser(self, field: str) -> _Parser:
        whole_column = {
            "height": self._heights,
            "frequency": self._frequencies,
            "share": self._shares,
            "price": self._prices,
        }
        if field in whole_column:
            return whole_column[field]()
        if field in ("first_day", "last_day"):
            return lambda text: Value(self._days.read(text))
        read = _WORD_READERS.get(field, words.read_text)
        return lambda text: Value(read(text))

    def _heights(self) -> _Parser:
        column = NumberColumn(self.cells["height"], numbers.written_height, self.hints.decimal)

        def parse(text: str) -> Value[int]:
            width, room = column.write(text).width, self.target.width
            too_wide = width and room and width > room
            return Value(column.count(text), f"but the zone is only {room} wide." if too_wide else None)

        return parse

    def _frequencies(self) -> _Parser:
        column = NumberColumn(self.cells["frequency"], numbers.written_count, self.hints.decimal)
        return lambda text: self._slots(text, None) if shares.is_share(text) else Value(column.count(text))

    def _shares(self) -> _Parser:
        scale = shares.scale_of(set(self.cells["share"]), self.titles["share"])
        return lambda text: self._slots(text, scale)

    def _slots(self, text: str, scale: shares.Scale | None) -> Value[int]:
        return shares.to_slots(shares.read_share(text, scale), self.target.slots)

    def _prices(self) -> _Parser:
        column = NumberColumn(self.cells["price"], numbers.written_price, self.hints.decimal)
        if len(currencies := column.currencies) > 1:
            self.findings.warn(
                f"Its prices are in {' and '.join(currencies)}, but are compared as they stand."
            )
        return column.price

    @cached_property
    def _days(self) -> DayReader:
        return DayReader(self.cells.get("first_day", []) + self.cells.get("last_day", []), self.hints.dates)
