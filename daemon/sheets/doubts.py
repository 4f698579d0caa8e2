"""Rows whose cells can all be read, but which would not air as their author meant."""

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
    """Refuses each live row of which an unread column says that it is cancelled or has a discount."""
    choice = reader.choice
    for column in choice.unread:
        if has_word(column.title, HARMLESS["any"] | HARMLESS["status"]):
            continue
        _refuse_notes(
            reader,
            column,
            likeness.says_off_air,
            "but the row would air. Leave the row out, or clear that cell.",
        )
        if choice.prices and "discount" not in choice.columns:
            remedy = (
                "but the price would be billed in full. Give the price that is paid, and clear that cell."
            )
            _refuse_notes(reader, column, _gives_a_discount, remedy)


def _refuse_notes(
    reader: FieldReader, column: ColumnReading, tells: Callable[[str], object], why: str
) -> None:
    # Only a column of notes is searched to its end for no cause, since a search takes time.
    if not (has_word(column.title, WORDS["notes"]) or any(map(tells, reader.choice.cells(column)))):
        return
    cells = reader.cells(column)
    telling = set(filter(tells, set(cells)))
    for row, values, note in zip(reader.rows, reader.values, cells, strict=True):
        if note in telling and _is_live(values):
            said = f"{quoted(column.title)} says {quoted(note)}, {why}"
            flags = f'Give --column "{flag_name(column)}=status" to read it so, or' * (
                tells is likeness.says_off_air
            )
            reader.findings.fault(
                row.line, f'{said} {flags or "Or give"} --ignore "{flag_name(column)}".', column
            )


def _gives_a_discount(note: str) -> object:
    is_named = names_discount(note) and re.search(r"\d", note) and not likeness.includes_discount(note)
    return is_named or _PERCENT_OFF.search(note) or _HALF_PRICE.search(note)


def _is_live(values: Values) -> bool:
    return not values.get("paused") and values.get("deal_state") in (None, "booked", "offered")


def check_rows_without_days(reader: FieldReader) -> None:
    """A row without days runs for ever. If it seems to share those of the row above, it is refused."""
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
    """Whether the row names no sponsor of its own, or says something like "same dates"."""
    above, values = reader.values[at - 1], reader.values[at]
    if above.get("advertiser") and values.get("advertiser") in (None, above["advertiser"]):
        return True
    notes = (phrase(reader.cells(column)[at]) for column in reader.choice.unread)
    return any(f" {words} " in f" {note} " for note in notes for words in WORDS["ditto"])
