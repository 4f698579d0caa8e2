"""Turns columns of text into the fields of bids."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple

from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets.cells import dates, numbers, shares, words
from bannerd.daemon.sheets.cells.numbers import NumberColumn
from bannerd.daemon.sheets.columns import ColumnChoice, flags_for
from bannerd.daemon.sheets.findings import ColumnReading, Findings
from bannerd.daemon.sheets.source import Hints
from bannerd.daemon.sheets.table import Absent, Ambiguous, BadCell, Link, NoValue, Row, Value
from bannerd.daemon.sheets.vocabulary import (
    ANSWERS,
    PLACEHOLDERS,
    WORDS,
    has_word,
    phrase,
    says_sold,
)

_Parser = Callable[[str], Value]
Values = dict[str, Any]

_WHEN_EMPTY = {"kind": "standard", "paused": False}
_FREE_TEXT = ("name", "advertiser", "caption", "html", "deal_advertiser", "deal_reason")
_CAP = re.compile(r"\d+ *(?:[x×]|times|(?:/|in|per) *(?:7|12|24|48|72)|(?:/|per) *[a-z]).*", re.IGNORECASE)
_HEIGHT_FIRST = re.compile(r"\bh(?:eight)? ?(?:x|by)? ?w(?:idth)?\b")
_LAST_MINUTE = re.compile("^(23:59.*|11:59 ?pm)", re.IGNORECASE)
_SHARE_UNITS = {1: "fractions", 100: "percent", 3600: "seconds an hour"}
_NEEDS_A_START = "but there is no first day to count from. Give one."
_READ_APART = ("price", "price_per", "discount", "zone", "length")
_MAY_BE_A_CAP = "but may be how often one visitor sees the ad, which bannerd does not limit."


class Destination(NamedTuple):
    """What the reader must know of the zone that a row goes to."""

    slots: int
    width: int | None = None
    is_row: bool = False


@dataclass
class FieldReader:
    """Reads a sheet column by column, since a cell's meaning can depend on the rest of its column.

    `destinations` and `values` have one entry for each of the `rows`, and `at` is always an index into them.
    """

    rows: list[Row]
    destinations: list[Destination]
    choice: ColumnChoice
    hints: Hints
    findings: Findings
    from_1904: bool = False

    def __post_init__(self) -> None:
        self.values: list[Values] = [{} for _ in self.rows]
        self.statuses: dict[int, str] = {}
        """The status of each row that has one, by the row's index."""
        self.sold: set[int] = set()
        """The indexes of the rows that are marked as booked, or were chosen to be guaranteed."""
        self._doubted: set[int] = set()
        self._cells: dict[int, list[str]] = {}

    def read(self, fields: Collection[str]) -> None:
        """Fills in `values` for these fields. A bad or absent cell leaves no entry."""
        for field, column in self.choice.columns.items():
            if field in fields and field not in _READ_APART:
                for at, value in self.parsed(field, column, self._parser(field, column)):
                    self.values[at][field] = value
        steps = {
            self._resolve_size: ("height", "width"),
            self._resolve_frequency: ("frequency", "share"),
            self._resolve_flight: ("flight", "last_day"),
            self._resolve_hours: ("weekdays", "from_time", "to_time"),
            self._resolve_status: ("status", "active", "deal_state"),
        }
        given = self.choice.columns.keys() & {*fields}
        for step, sources in steps.items():
            if not given.isdisjoint(sources):
                for at, values in enumerate(self.values):
                    step(at, values)
        if "length" in fields and "length" in self.choice.columns:
            self._resolve_lengths(self.choice.columns["length"])
        self._resolve_kinds()

    def cells(self, column: ColumnReading | None) -> list[str]:
        """Returns the column's text in every row, with the value of --fill in the empty cells."""
        if column is None:
            return []
        if constant := self.choice.constants.get(column.number):
            return [constant] * len(self.rows)
        if column.number not in self._cells:
            cells = [row.cell(column.number - 1) for row in self.rows]
            fill = self.choice.fills.get(column.field or "")
            self._cells[column.number] = [cell or fill for cell in cells] if fill else cells
        return self._cells[column.number]

    def parsed(
        self, field: str, column: ColumnReading, parse: _Parser, only: Iterable[int] | None = None
    ) -> Iterator[tuple[int, Any]]:
        """Yields each row's index and value, and records the bad cells. `only` limits it to some rows."""
        cells = self.cells(column)
        read = lru_cache(maxsize=4096, typed=True)(partial(_read, field, parse))
        if _are_plain(cells, field):
            yield from enumerate(cells)
            return
        for at in range(len(cells)) if only is None else only:
            text = cells[at]
            if isinstance(text, Absent):
                continue
            try:
                value, remark = read(text.note if isinstance(text, Link) and _is_label(field, text) else text)
            except BadCell as error:
                self.refuse(at, field, column, error)
                continue
            if remark:
                self.remark(at, field, column, remark)
            yield at, value

    def refuse(self, at: int, field: str, column: ColumnReading, error: BadCell) -> None:
        """Records a bad cell. Of a column's ambiguous cells, only the first gets a message."""
        line = self.rows[at].line
        self.findings.faults.setdefault(line, [])
        if not (isinstance(error, Ambiguous) and column.number in self._doubted):
            self.findings.fault(line, f"{field} is {self._shown(at, column)}, {error}", column)
        if isinstance(error, Ambiguous):
            self._doubted.add(column.number)

    def remark(self, at: int, field: str, column: ColumnReading, remark: str) -> None:
        sentence = f"{field} is {self._shown(at, column)}, {remark}"
        self.findings.warn(sentence, self.rows[at].line, f"warnings about {field}")

    def _shown(self, at: int, column: ColumnReading) -> str:
        return quoted(self.cells(column)[at])

    def _parser(self, field: str, column: ColumnReading) -> _Parser:
        if field in ("height", "width"):
            sizes = NumberColumn(self.cells(column), numbers.written_height, self.hints.decimal)
            return partial(_size, sizes, bool(_HEIGHT_FIRST.search(phrase(column.title))))
        if field == "frequency":
            counts = NumberColumn(self.cells(column), numbers.written_count, self.hints.decimal)
            return partial(self._frequency, counts)
        if field == "views_goal":
            views = NumberColumn(self.cells(column), numbers.written_views, None)
            return lambda text: Value(None if text == "0" else views.count(text))
        if field == "share":
            whole = shares.whole_of(set(self.cells(column)), column.title)
            column.unit = _SHARE_UNITS.get(whole or 100, f"parts of {whole}")
            return lambda text: Value(shares.read_share(text, whole))
        if field in ("first_day", "last_day", "decide_on"):
            return lambda text: self._days.limit(text, field == "last_day")
        if field in ("status", "deal_state"):
            return partial(words.read_status, column)
        if field == "kind":
            return partial(words.read_kind, column)
        parsers = {
            "flight": self._flight,
            "hours": words.read_hours,
            "paused": words.read_paused,
            "active": words.read_active,
            "deal_together": words.read_yes_or_no,
            "deal_takeover": words.read_yes_or_no,
        }
        return parsers.get(field, partial(words.read_text, field))

    @cached_property
    def _days(self) -> dates.DayReader:
        columns = self.choice.columns
        days = [text for field in ("first_day", "last_day") for text in self.cells(columns.get(field))]
        flights = map(dates.split_flight, dict.fromkeys(self.cells(columns.get("flight"))))
        days += (end for ends in flights for end in ends or ())
        return dates.DayReader(days, self.hints.dates, self.from_1904)

    def _flight(self, text: str) -> Value:
        if not (ends := dates.split_flight(text)):
            raise BadCell("but should be two dates, such as 2027-03-01 to 2027-03-31. Correct it.")
        first, last = self._days.limit(ends[0], False), self._days.limit(ends[1], True)
        return Value((first.value, last.value), first.remark or last.remark)

    def _frequency(self, counts: NumberColumn, text: str) -> Value:
        """Reads a number of slots or a share.

        To most of the trade, "Frequency" means a cap for each visitor, so a cell such as "3x" is refused.
        """
        column = self.choice.columns["frequency"]
        if phrase(column.title).startswith("freq") and column.number not in self.choice.flagged:
            counted = any(has_word(one.title, WORDS["impressions"]) for one in self.findings.reading.columns)
            if _CAP.fullmatch(text):
                raise Ambiguous(_MAY_BE_A_CAP, flags_for(column, "frequency"))
            if counted and text.isdecimal() and int(text[:9]) < 10:
                return Value(counts.count(text), f"which is read as slots, {_MAY_BE_A_CAP}")
        return Value(shares.read_share(text, None) if shares.is_share(text) else counts.count(text))

    def _resolve_size(self, at: int, values: Values) -> None:
        """Splits a size into height and width. In a row zone, a lone number under "Size" is the width."""
        zone = self.destinations[at]
        columns = self.choice.columns
        across, height = values.get("height") or (None, None)
        if "height" in values:
            values["height"] = height
        if width := values.get("width"):
            values["width"] = across = width[0] or width[1]
        elif zone.is_row and across:
            values["width"] = across
        elif zone.is_row and height and "size" in phrase(columns["height"].title):
            values["width"], values["height"] = height, None
        if across and not zone.is_row and across > (zone.width or across):
            field = "width" if values.pop("width", None) else "height"
            self.remark(at, field, columns[field], f"but the zone is only {zone.width} wide.")

    def _resolve_frequency(self, at: int, values: Values) -> None:
        """Turns a share into slots, and refuses a row whose share and frequency disagree."""
        slots = self.destinations[at].slots
        columns = self.choice.columns
        for field in ("frequency", "share"):
            if isinstance(values.get(field), Fraction):
                values[field], remark = shares.to_slots(values[field], slots)
                if remark:
                    self.remark(at, field, columns[field], remark)
        if "share" in values:
            given, shared = values.get("frequency"), values.pop("share")
            # A share beside a frequency is often worked out from it, and shown as a whole percentage.
            if given and shared and abs(given - shared) > max(1, slots / 200):
                said = f"which is {shared} slots, but frequency is {given}. Leave one empty."
                self.refuse(at, "share", columns["share"], BadCell(said))
            values["frequency"] = given or (None if values.get("kind") == "house" else shared)

    def _resolve_flight(self, at: int, values: Values) -> None:
        if "flight" in values:
            values["first_day"], values["last_day"] = values.pop("flight") or (None, None)
        elif not values.get("last_day") and values.get("first_day") and "length" not in self.choice.columns:
            start, end = self.choice.columns["first_day"], self.choice.columns["last_day"]
            # The month may be merged across both columns.
            if not self.cells(end)[at] and dates.written_months(self.cells(start)[at]):
                self.remark(at, "first_day", start, "and last_day is empty, so it runs on after that month.")

    def _resolve_lengths(self, column: ColumnReading) -> None:
        """Gives each row without a last day the one that follows from its length, such as 6 months."""
        ends = self.cells(self.choice.columns.get("last_day"))
        open_ended = [at for at in range(len(self.rows)) if not ends or not ends[at]]
        for at, length in self.parsed("length", column, partial(_length, column.title), open_ended):
            values = self.values[at]
            last_day = None
            try:
                if length and "first_day" in values:  # It is absent if its own cell was refused.
                    last_day = _last_day(values["first_day"], *length)
                elif length and "first_day" not in self.choice.columns:
                    raise BadCell(_NEEDS_A_START)
            except BadCell as error:
                self.refuse(at, "length", column, error)
            if last_day:
                said = f"{self._shown(at, column)} under {quoted(column.title)} ends it on {last_day}."
                self.findings.note(said, self.rows[at].line, "last days that follow from a length")
            values["last_day"] = last_day

    def _resolve_kinds(self) -> None:
        """Sets each row's kind. The preview's choice beats the row's kind, which beats its status."""
        column = self.choice.columns.get("kind")
        cells = self.cells(column)
        self.sold -= {
            at for at in self.sold if cells and cells[at] and self.values[at].get("kind") != "guaranteed"
        }
        if column and self.choice.fills.get("kind"):
            filled = (at for at, row in enumerate(self.rows) if not row.cell(column.number - 1))
            self.sold.update(at for at in filled if self.values[at].get("kind") == "guaranteed")
        for at, row in enumerate(self.rows if self.hints.kinds else ()):
            if kind := self.hints.kinds.get(row.line):
                self.values[at] |= {"kind": kind, "frequency": None} if kind == "house" else {"kind": kind}
                self._set_sold(at, kind == "guaranteed")

    def _set_sold(self, at: int, is_sold: bool) -> None:
        if is_sold:
            self.sold.add(at)
        else:
            self.sold.discard(at)

    def _resolve_hours(self, _at: int, values: Values) -> None:
        days, start, end = (values.pop(field, None) or "" for field in ("weekdays", "from_time", "to_time"))
        times = f"{start}-{_LAST_MINUTE.sub('24:00', end)}" if start or end else values.get("hours") or ""
        values["hours"] = f"{days} {times}".strip() or None

    def _resolve_status(self, at: int, values: Values) -> None:
        """Turns a status into the state of the row's deal, or into `paused`.

        "Paused" always pauses the bid. In a row without a deal, so does any other status that does not air.
        """
        columns = self.choice.columns
        if "active" in values:
            answer = values.pop("active")
            # In a column in which some cells say yes, an empty cell means no.
            is_active = not self._has_ticks if answer is None else answer
            values["paused"] = values.get("paused", False) or not is_active
            if answer and (
                says_sold(columns["active"].title) or says_sold(self.cells(columns["active"])[at])
            ):
                self.sold.add(at)
        for field in ("deal_state", "status"):
            if field in values:
                if status := values.pop(field):
                    self.statuses[at] = status
                    self._set_sold(at, status == "booked" and says_sold(self.cells(columns[field])[at]))
                if values.get("deal") and status not in (None, "paused") and "deal_state" not in values:
                    values["deal_state"] = status
                    status = None
                if field == "status" or status:
                    values["paused"] = values.get("paused", False) or status not in (None, "booked")
                if status not in (None, "booked", "paused"):
                    self.remark(at, field, columns[field], "so the bid is paused.")

    @cached_property
    def _has_ticks(self) -> bool:
        return any(ANSWERS.get(phrase(cell)) == "yes" for cell in self.cells(self.choice.columns["active"]))


def _are_plain(cells: list[str], field: str) -> bool:
    """Returns whether a column's texts need no parsing. Most names and links don't, which saves time."""
    if field not in _FREE_TEXT and not field.endswith("_url"):
        return False
    start = "" if field in _FREE_TEXT else ("http://", "https://")
    return all(type(text) is str and text and text.isascii() and text.startswith(start) for text in cells)


def _read(field: str, parse: _Parser, text: str) -> Value:
    if isinstance(text, NoValue):
        raise BadCell(text.note)
    if text and (field in _FREE_TEXT or text.lower() not in PLACEHOLDERS):
        return parse(text)
    return Value(_WHEN_EMPTY.get(field), "so it has none." if text and field == "price" else None)


def _is_label(field: str, text: Link) -> bool:
    """Returns whether a linked cell's text is only a label, so that the link's target is the address.

    If the text is another full address, it was typed over an old link, and the text counts.
    """
    is_address = text.lower().startswith(("http://", "https://"))
    return field.endswith("_url") and (
        not is_address or text.note.startswith(text) or isinstance(text.note, NoValue)
    )


def _length(title: str, text: str) -> Value:
    if phrase(text) in WORDS["no_end"]:
        return Value(None)
    if length := dates.written_length(text, title):
        return Value(length)
    raise BadCell("but should be a whole number with its unit, such as 6 months or 4 weeks. Correct it.")


def _last_day(first_day: date | None, count: int, unit: str) -> date:
    if first_day is None:
        raise BadCell(_NEEDS_A_START)
    try:
        return dates.last_day_after(first_day, count, unit)
    except (ValueError, OverflowError):
        raise BadCell("which is too long. Shorten it.") from None


def _size(sizes: NumberColumn, height_first: bool, text: str) -> Value:
    """Returns the width and the height. The width is None unless the cell gives two numbers."""
    first, second = sizes.parse(text).width, sizes.count(text)
    return Value((second, first) if first and height_first and text[0].isdecimal() else (first, second))
