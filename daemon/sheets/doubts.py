"""Finds rows whose cells can all be read, but which would not air as their author meant."""

import re
from collections.abc import Callable

from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets import likeness
from bannerd.daemon.sheets.columns import flag_name
from bannerd.daemon.sheets.fields import FieldReader, Values
from bannerd.daemon.sheets.findings import ColumnReading
from bannerd.daemon.sheets.vocabulary import HARMLESS, WORDS, has_word, names_discount, phrase

_PERCENT_OFF = re.compile(r"\d ?% off\b", re.IGNORECASE)
_HALF_PRICE = re.compile(
    r"\bhalf[ -]price\b|\b(?:months?|weeks?) free\b|\bfree (?:month|week)", re.IGNORECASE
)


def check_notes(reader: FieldReader) -> None:
    """Refuses each row that would air although an unread cell says that it is cancelled or discounted."""
    choice = reader.choice
    for column in choice.unread:
        if has_word(column.title, HARMLESS["any"] | HARMLESS["status"]):
            continue
        flag = flag_name(column)
        remedy = (
            "but the row would air. Leave the row out, or clear that cell. "
            f'Give --column "{flag}=status" to read it so, or --ignore "{flag}".'
        )
        _refuse_notes(reader, column, likeness.says_off_air, remedy)
        if choice.prices and "discount" not in choice.columns:
            remedy = (
                "but the price would be billed in full. Give the price that is paid, and clear that cell. "
                f'Or give --ignore "{flag}".'
            )
            _refuse_notes(reader, column, _gives_a_discount, remedy)


def _refuse_notes(
    reader: FieldReader, column: ColumnReading, is_doubtful: Callable[[str], object], remedy: str
) -> None:
    # A search takes time, so a column that is not titled as notes must show a doubtful cell in its sample.
    if not (has_word(column.title, WORDS["notes"]) or any(map(is_doubtful, reader.choice.cells(column)))):
        return
    cells = reader.cells(column)
    doubtful = set(filter(is_doubtful, set(cells)))
    for row, values, note in zip(reader.rows, reader.values, cells, strict=True):
        if note in doubtful and _is_live(values):
            reader.findings.fault(row.line, f"{quoted(column.title)} says {quoted(note)}, {remedy}", column)


def _gives_a_discount(note: str) -> object:
    is_named = names_discount(note) and re.search(r"\d", note) and not likeness.includes_discount(note)
    return is_named or _PERCENT_OFF.search(note) or _HALF_PRICE.search(note)


def _is_live(values: Values) -> bool:
    return not values.get("paused") and values.get("deal_state") in (None, "booked", "offered")


def check_rows_without_days(reader: FieldReader) -> None:
    """Warns that a row without days runs for ever, or refuses it if it seems to share the days above."""
    columns = reader.choice.columns
    days = [columns[field] for field in ("first_day", "last_day", "flight") if field in columns]
    if reader.choice.has_own_titles or columns.keys().isdisjoint(("last_day", "flight", "length")):
        return
    filled = [any(cells) for cells in zip(*map(reader.cells, days), strict=True)]
    if not any(filled):
        return
    for at, (row, values) in enumerate(zip(reader.rows, reader.values, strict=True)):
        if filled[at] or values.get("kind") == "house" or not _is_live(values):
            continue
        if at and filled[at - 1] and _continues_the_row_above(reader, at):
            for column in days:
                said = 'It has no dates, but seems to go with the row above. Give its own, or "ongoing".'
                reader.findings.fault(row.line, said, column)
        else:
            reader.findings.warn(
                "It has no dates, so it runs from now on, without end.", row.line, "such rows"
            )


def _continues_the_row_above(reader: FieldReader, at: int) -> bool:
    """Returns whether the row names no sponsor of its own, or says something like "same dates"."""
    above = reader.values[at - 1]
    values = reader.values[at]
    if above.get("advertiser") and values.get("advertiser") in (None, above["advertiser"]):
        return True
    notes = (phrase(reader.cells(column)[at]) for column in reader.choice.unread)
    return any(f" {words} " in f" {note} " for note in notes for words in WORDS["ditto"])
