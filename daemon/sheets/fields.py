"""From columns of text to the fields of bids."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple

from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets import numbers, shares, words
from bannerd.daemon.sheets.dates import DayReader
from bannerd.daemon.sheets.findings import Findings
from bannerd.daemon.sheets.number_column import NumberColumn
from bannerd.daemon.sheets.source import Hints
from bannerd.daemon.sheets.table import Absent, Ambiguous, BadCell, NoValue, Value

_Parser = Callable[[str], Value[Any]]

_WHEN_EMPTY = {"kind": "standard", "paused": False}
_WORD_READERS: dict[str, Callable[[str], object]] = {
    "category": words.read_category,
    "kind": words.read_kind,
    "paused": words.read_paused,
}
_FREE_TEXT = ("name", "advertiser", "caption")
_LINKS = ("image_url", "click_url")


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

    def __post_init__(self) -> None:
        self._doubted: set[str] = set()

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

    def _column(self, field: str) -> Iterable[tuple[int, Any]]:
        """Each value with its row's index. A bad cell, or an absent one, has none."""
        cells = self.cells[field]
        if field in _FREE_TEXT + _LINKS and _are_plain(cells, field):
            return enumerate(cells)
        return self._parsed(
            field, lru_cache(maxsize=4096, typed=True)(partial(_read, field, self._parser(field)))
        )

    def _parsed(self, field: str, parse: _Parser) -> Iterator[tuple[int, Any]]:
        for at, text in enumerate(self.cells[field]):
            if isinstance(text, Absent):
                continue
            try:
                value, remark = parse(text)
            except BadCell as error:
                self._refuse(field, at, error)
                continue
            if remark:
                sentence = f"{field} is {quoted(text)}, {remark}"
                self.findings.warn(sentence, self.lines[at], f"warnings about {field}")
            yield at, value

    def _refuse(self, field: str, at: int, error: BadCell) -> None:
        sentences = self.findings.faults[self.lines[at]]
        if isinstance(error, Ambiguous):
            if field in self._doubted:
                return
            self._doubted.add(field)
        sentences.append(f"{field} is {quoted(self.cells[field][at])}, {error}")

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


def _are_plain(cells: list[str], field: str) -> bool:
    """Whether a column of text can be taken as it is, which spares most names and links a call each."""
    shortest = 1 if field in _FREE_TEXT else words.LONGEST_PLACEHOLDER + 1
    return all(type(text) is str and len(text) >= shortest and text.isascii() for text in cells)


def _read(field: str, parse: _Parser, text: str) -> Value[Any]:
    if isinstance(text, NoValue):
        raise BadCell(text.reason)
    if text and (field in _FREE_TEXT or not words.is_placeholder(text)):
        return parse(text)
    return Value(_WHEN_EMPTY.get(field), "so it has none." if text and field == "price" else None)
