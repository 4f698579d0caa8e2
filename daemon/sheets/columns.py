"""Decides which column gives which field, and which unread column must stop the import."""

import re
from collections.abc import Collection, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets import likeness
from bannerd.daemon.sheets.findings import ColumnReading, Findings
from bannerd.daemon.sheets.source import Hints, Unreadable
from bannerd.daemon.sheets.table import Table, trim
from bannerd.daemon.sheets.vocabulary import FIELDS, PLACEHOLDERS, WORDS, has_word, key, meanings, split_unit

_LAST_RESORTS = ("description", "placement")
NAMING = ("name", "advertiser", "deal", *_LAST_RESORTS)
"""The fields that can name a bid, best first."""
FILLABLE = ("zone", "height", "share", "first_day", "last_day", "hours", "kind")
"""The fields that can be given one value for all rows."""
_SAMPLE = 200
_UNIT_RANKS: dict[str | None, int] = {"month": 0, "week": 1, "day": 2, "horizon": 2, None: 3, "flight": 4}

Columns = dict[str, ColumnReading]


class _Match(NamedTuple):
    field: str
    rank: tuple[int, int]
    column: ColumnReading


class ColumnFlags:
    """The parsed flags --column, --ignore and --fill.

    `chosen` maps a title to its field, or to None if it is ignored. `fills` maps a field to its text.
    """

    def __init__(self, hints: Hints) -> None:
        self.chosen: dict[str, str | None] = dict.fromkeys(hints.ignore)
        for flag in hints.column:
            title, _, field = flag.rpartition("=")
            named = _field_named(field)
            if not title or not named:
                fields = ", ".join(FIELDS)
                raise Unreadable(f"--column is {quoted(flag)}. Write TITLE=FIELD, with one of {fields}.")
            self.chosen[title] = named
        self.fills: dict[str, str] = {}
        for flag in hints.fill:
            field, _, text = flag.partition("=")
            named = _field_named(field)
            if named not in FILLABLE or not trim(text):
                raise Unreadable(
                    f"--fill is {quoted(flag)}. Write FIELD=VALUE, with one of {', '.join(FILLABLE)}."
                )
            self.fills[named] = trim(text)
        self._by_key = {key(title): field for title, field in self.chosen.items()}

    def fields(self, title: str) -> list[str]:
        """Returns the fields that a title may stand for, without looking at its cells."""
        field = self._by_key.get(key(title))
        return [field] if field else [meaning.field for meaning in meanings(title)]


class ColumnChoice:
    """Matches a table's columns to fields.

    `columns` maps each field to its column. `prices` lists every column of prices, the best first.
    `constants` has, by column number, the values that hold for all rows, such as a date above the table.
    """

    def __init__(self, table: Table, flags: ColumnFlags, zones: Collection[str], findings: Findings) -> None:
        self._table, self._findings = table, findings
        self._zones = {key(zone) for zone in zones}
        self.columns: Columns = {}
        self.prices: list[ColumnReading] = []
        width = max([len(table.titles), *(len(row.cells) for row in table.rows if not table.separator)])
        self._samples = [
            list(islice(filter(None, (row.cell(index) for row in table.rows)), _SAMPLE))
            for index in range(width)
        ]
        titles = table.titles + [""] * (width - len(table.titles))
        titles += table.labelled
        self._samples += ([value] for value in table.labelled.values())
        self._all = findings.reading.columns = [
            ColumnReading(number, title or f"column {number}", "".join(cells[:1])[:200])
            for number, (title, cells) in enumerate(zip(titles, self._samples, strict=True), 1)
            if title or cells
        ]
        self.constants = dict(enumerate(table.labelled.values(), width + 1))
        self.fills = flags.fills
        self.goals_are_guessed = False
        """Whether the column of goals has a title such as "Impressions", which may also hold estimates."""
        self.flagged = self._apply_flags(flags)
        self._match_titles()
        self._next_number = len(titles) + 1

    @property
    def unread(self) -> list[ColumnReading]:
        """The columns that give no field, and that no flag has named."""
        return [
            one for one in self._all if not (one.field or one.number in self.flagged or one in self.prices)
        ]

    @property
    def has_own_titles(self) -> bool:
        """Whether the titles are bannerd's own names for the fields, as in an export."""
        return any(column.title == "first_day" for column in self._all)

    def add_filled_columns(self) -> None:
        """Adds a constant column for each field that --fill gives and the file lacks."""
        for number, (field, text) in enumerate(self.fills.items(), self._next_number):
            self._samples.append([text])
            if field not in self.columns:
                self._assign(field, ColumnReading(number, field, text))
                self.constants[number] = text
            self._findings.note(
                f"Where a row gives no {field.replace('height', 'size')}, it is {quoted(text)}."
            )

    def cells(self, column: ColumnReading) -> list[str]:
        """Returns a sample of the column: its first 200 filled cells, without placeholders such as "n/a"."""
        return [cell for cell in self._samples[column.number - 1] if cell.lower() not in PLACEHOLDERS]

    def _assign(self, field: str, column: ColumnReading) -> None:
        self.columns[field] = column
        column.field = field

    def _apply_flags(self, flags: ColumnFlags) -> set[int]:
        """Applies --column and --ignore, and returns the numbers of the columns that they name."""
        flagged = set()
        for title, field in flags.chosen.items():
            exact = [one for one in self._all if title.strip() in (one.title, f"column {one.number}")]
            named = exact or [one for one in self._all if key(one.title) == key(title)]
            if not named:
                raise Unreadable(f"It has no column {quoted(title)}. Give one of {listed(self._all)}.")
            for column in named:
                flagged.add(column.number)
                if field in self.columns:
                    raise _duplicate_columns(field, self.columns[field], column)
                if field:
                    self._assign(field, column)
                if field == "price":
                    self.prices.append(column)
        return flagged

    def _match_titles(self) -> None:
        """Gives each field that has no column yet the free column whose title fits it best."""
        matches = sorted(self._matches(), key=lambda match: match.rank)
        for field in (*FIELDS, *_LAST_RESORTS):
            free = [one for one in matches if one.field == field and not one.column.field]
            is_needless = (field == "flight" and self.columns.keys() & {"first_day", "last_day"}) or (
                field == "length" and (not self._needs_length() or (free[1:] and "last_day" in self.columns))
            )
            if field == "views_goal" and free and field not in self.columns:
                self.goals_are_guessed = all(one.needs_proof for one in meanings(free[0].column.title))
                is_needless = self.goals_are_guessed and not self._may_sell_views()
            if free and field not in self.columns and not is_needless:
                if free[1:] and free[0].rank == free[1].rank and field not in _LAST_RESORTS:
                    raise _duplicate_columns(field, free[0].column, free[1].column)
                self._assign(field, free[0].column)
                self.prices += [one.column for one in free if field == "price"]
        self._choose_the_name()

    def _choose_the_name(self) -> None:
        """Takes the best column that can name a bid. A description or a placement is read only for that."""
        if name := next(filter(None, map(self.columns.get, NAMING)), None):
            self.columns["name"] = name
        for field in self.columns.keys() & _LAST_RESORTS:
            column = self.columns.pop(field)
            column.field = "name" if column is name else None

    def _may_sell_views(self) -> bool:
        """Returns whether a price is per thousand, or flights are sold with no share."""
        units = [column.title for column in self.prices]
        units += (
            cell
            for field in ("price", "price_per")
            if field in self.columns
            for cell in self.cells(self.columns[field])
        )
        has_share = not {*self.columns, *self.fills}.isdisjoint(("share", "frequency"))
        has_days = not self.columns.keys().isdisjoint(("first_day", "flight"))
        return (has_days and not has_share) or any(split_unit(text)[0] == "thousand" for text in units)

    def _needs_length(self) -> bool:
        """Returns whether the flights have a first day, and some may lack a last day."""
        last = self.columns.get("last_day")
        return "first_day" in self.columns and not (
            last and all(row.cell(last.number - 1) for row in self._table.rows)
        )

    def _matches(self) -> Iterator[_Match]:
        for column in (one for one in self._all if one.number not in self.flagged):
            cells = self.cells(column)
            for field, rank, needs_proof in meanings(column.title):
                if field == "placement" and not self._zones.isdisjoint(map(key, cells)):
                    yield _Match("zone", (1, rank), column)
                elif likeness.gives_field(field, column.title, cells, needs_proof):
                    by_unit = _price_rank(column.title) if field == "price" else 0
                    yield _Match(field, (by_unit, rank), column)

    def require_nothing_dropped(self, has_unit: bool, needs_times: bool) -> None:
        """Records a fault for each unread column that seems to hold a field which no other column gives."""
        given = {field for field, column in self.columns.items() if self.cells(column)}
        given |= {"price" for column in self.prices if self.cells(column)}
        given |= {"price_per" for column in self.prices[:1] if has_unit or split_unit(column.title)[0]}
        line = self._table.header[-1].line if self._table.header else 0
        for column in self.unread:
            title = quoted(column.title)
            cells = self.cells(column)
            judge = partial(likeness.what_is_dropped, column.title, given=given, needs_times=needs_times)
            if dropped := judge(cells):
                example = next((cell for cell in cells if judge([cell]) == dropped), cells[0])
                said = f"The column {title} seems to hold {dropped.what}, such as {quoted(example)}"
                remedy = dropped.first_step + flags_for(column, dropped.field)
                if likeness.is_bookkeeping(column.title, cells, given):
                    self._findings.warn(f"{said}, and was ignored. {remedy}")
                else:
                    self._findings.fault(line, f"{said}, but was not understood. {remedy}", column)
            else:
                is_untitled = column.title.startswith("column ")
                holding = f", which holds {quoted(column.example)}" if is_untitled else ""
                self._findings.warn(f"Ignored the column {title}{holding}.", kind="ignored columns")


def flag_name(column: ColumnReading, by_number: bool = False) -> str:
    """Returns what a flag calls the column: its title, or its number if a shell would change the title."""
    title = " ".join(column.title.split())
    is_safe = re.fullmatch(r'[^"`$\\]{1,60}', title) and title.isprintable()
    return title if is_safe and not by_number else f"column {column.number}"


def flags_for(column: ColumnReading, field: str | None, by_number: bool = False) -> str:
    """Returns the two ways to settle what a column is. Without a field, it can only be left out."""
    title = flag_name(column, by_number)
    reading = f'--column "{title}={field}" to read it so, or ' if field else ""
    return f'Give {reading}--ignore "{title}" to leave it out.'


def _field_named(word: str) -> str | None:
    named = [known for known in FIELDS if key(known) == key(word)]
    return next(iter(named + [meaning.field for meaning in meanings(word) if meaning.field in FIELDS]), None)


def listed(columns: list[ColumnReading]) -> str:
    return ", ".join(quoted(column.title) for column in columns[:20])


def _price_rank(title: str) -> int:
    """Returns how good a title is for the price. Lower is better.

    Just "price" is best. Then come a rate for a time, a bare rate and a total. Among titles with the same
    unit, an agreed price beats a list price.
    """
    rank = max(_UNIT_RANKS.get(split_unit(title)[0], 5), 4 * ("budget" in key(title)))
    is_agreed = has_word(title, WORDS["agreed"]) or likeness.includes_discount(title)
    within_unit = has_word(title, WORDS["listed"]) - is_agreed
    return -2 if key(title) == "price" else 3 * rank + within_unit


def _duplicate_columns(field: str, one: ColumnReading, other: ColumnReading) -> Unreadable:
    both = f"The columns {quoted(one.title)} and {quoted(other.title)} both give the {field}."
    return Unreadable(f"{both} {flags_for(other, field, by_number=one.title == other.title)}")
