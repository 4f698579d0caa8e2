"""Reads dates in the usual spellings. The file's other dates say whether 03/04/2027 is in March."""

import re
from calendar import monthrange
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache

from bannerd.daemon.calendar import add_months
from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets.source import DateOrder
from bannerd.daemon.sheets.table import Ambiguous, BadCell, Value
from bannerd.daemon.sheets.vocabulary import LENGTHS, MONTHS, WORDS, phrase, unaccented

_TIME = re.compile(
    r"(?:(?<=\d)t|,? +(?:at )?)(\d\d?(?::\d\d(?::\d\d)?|(?= ?[ap]m)))"
    r"(?:[.,]\d+)? *([ap]m)? *[a-z]{0,4} ?(?:[+-][\d:]+)?$"
)
_DAY_BOUNDS = re.compile(
    r"0?0:0[01](?::0\d)?|12(?::0[01])?(?::00)?am|23:59(?::\d\d)?|11:59(?::\d\d)?pm|24:00"
)
_PART = re.compile(r"[^\W\d]+|\d{1,8}")
_DASH = re.compile(r"[-–—→]|/(?=\d{4}-)| (?:to|until|till|through|thru|bis|au|al|a|tot) ", re.IGNORECASE)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b|[年月日]")
_LENGTH = re.compile(r"([0-9]{1,4})(?:[.,]0+)?[ -]?([^\W\d]*)\.?")
_DOTTED = re.compile(r"\d\d?\. ?\d\d?\. ?\d\d")
# Days since 1900, as a spreadsheet shows a date that has lost its format: 1982 to 2091.
_SERIAL = re.compile(r"([3-6]\d{4})(?:[.,]\d+)?")
_SERIAL_EPOCH = date(1899, 12, 30)
_FROM_1900_TO_1904 = date(1904, 1, 1) - _SERIAL_EPOCH
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy")

Readings = dict[DateOrder, date]


@lru_cache(maxsize=8192)
def written_day(text: str) -> Readings:
    """Returns a cell's date under each order of day and month that makes sense. It is empty for no date."""
    readings: Readings = {}
    for order in _ORDERS:
        with suppress(ValueError):
            readings[order] = _day(_bare(text[:80]), order)
    return readings


def written_months(text: str) -> tuple[date, date] | None:
    """Returns the first and last day of "Mar 2027", "Mar-27", "2027-03" or "Q1 2027"."""
    bare = re.sub(r"^([a-z]+\.?)(?:-| ?['’])([2-9]\d)$", r"\1 20\2", _bare(text[:80]))
    with suppress(ValueError):
        if quarter := re.fullmatch(r"q([1-4])\W+(\d{4})", bare):
            year, first, last = int(quarter[2]), 3 * int(quarter[1]) - 2, 3 * int(quarter[1])
        else:
            month, digits = sorted(_PART.findall(bare), key=lambda part: bool(re.fullmatch(r"20\d\d", part)))
            year, first, last = int(digits), _month(month), _month(month)
        if 2000 <= year < 2100:
            return date(year, first, 1), date(year, last, monthrange(year, last)[1])
    return None


def is_date(text: str) -> bool:
    return bool(written_day(text) or written_months(text))


@lru_cache(maxsize=8192)
def split_flight(text: str) -> tuple[str, str] | None:
    """Returns the two ends of "3/15/27 - 4/15/27". A year or a month that they share is given to both."""
    if is_date(text):
        return text, text
    for dash in _DASH.finditer(text[:80]):
        left, right = text[: dash.start()].strip(), text[dash.end() :].strip()
        head, tail = _PART.findall(left), _PART.findall(_bare(right[:80]))
        if not (head and tail):
            continue
        # In "1-31 March 2027" the left end lacks the month and year, and in "March 1-31, 2027" the right end
        # lacks the month.
        lefts = [left, " ".join([left, *tail[1:]]), f"{left} {tail[-1]}"]
        rights = [f"{head[0]} {right}", right] if head[0].isalpha() else [right]
        first = next(filter(is_date, lefts), left if phrase(left) in WORDS["no_start"] else None)
        last = right if phrase(right) in WORDS["no_end"] else next(filter(is_date, rights), None)
        if first and last:
            return first, last
    return None


def written_length(text: str, title: str) -> tuple[int, str] | None:
    """Returns the number and the unit of "6 months", or of a bare "6" under a title that names one unit."""
    if not (written := _LENGTH.fullmatch(text)):
        return None
    words = [phrase(written[2])] if written[2] else phrase(title).split()
    units = {LENGTHS[word] for word in words if word in LENGTHS}
    return (int(written[1]), units.pop()) if len(units) == 1 and int(written[1]) else None


def last_day_after(first_day: date, count: int, unit: str) -> date:
    """Returns the last day of a flight of this length: 6 months from 15 January end on 14 July."""
    if unit in ("day", "week"):
        return first_day + timedelta(days=count * (7 if unit == "week" else 1) - 1)
    anniversary = add_months(first_day, count * (12 if unit == "year" else 1))
    # A month from 31 January lasts to the end of February.
    return anniversary - timedelta(days=1) if anniversary.day == first_day.day else anniversary


class DayReader:
    """Reads dates with the day or the month first, as --dates says or as the file's clear dates show."""

    def __init__(self, cells: Iterable[str], given: DateOrder | None, from_1904: bool = False) -> None:
        self._given, self._from_1904 = given, from_1904
        self._clear_dates: dict[DateOrder, str] = {}
        for text in dict.fromkeys(cells):
            if len(readings := written_day(text)) == 1:
                self._clear_dates.setdefault(next(iter(readings)), text)

    def limit(self, text: str, is_last: bool) -> Value:
        """Returns a flight's first or last day, or None where the cell says that there is no limit."""
        if not written_day(text):
            if phrase(text) in WORDS["no_end" if is_last else "no_start"]:
                return Value(None)
            if months := written_months(text):
                return Value(
                    months[is_last], None if "20" in text else f"which is read as {months[0]:%B %Y}."
                )
        day = self.read(text)
        time = _TIME.search(text[:80].lower())
        if time and not _DAY_BOUNDS.fullmatch(time[1] + (time[2] or "")):
            return Value(day, "but a flight has whole days, so the time is left out. Give hours to limit it.")
        if time and is_last and day.day == 1 and "59" not in time[1]:
            return Value(day, "so it runs on that day too. Give the day before, if it should not.")
        return Value(day)

    def read(self, text: str) -> date:
        if not (readings := written_day(text)):
            raise BadCell("which is no date. Write it as year-month-day, such as 2027-03-31.")
        if self._from_1904 and _SERIAL.fullmatch(text):
            return readings["dmy"] + _FROM_1900_TO_1904
        if len(readings) == 2 and readings["dmy"] == readings["mdy"]:
            return readings["dmy"]
        order = self._given or self._shown_order(text, readings)
        if order not in readings:
            raise BadCell(
                f"which is no date with the {'day' if order == 'dmy' else 'month'} first. Correct it."
            )
        return readings[order]

    def _shown_order(self, text: str, readings: Readings) -> DateOrder:
        if len(self._clear_dates) == 1:
            return next(iter(self._clear_dates))
        if self._clear_dates:
            day_first, month_first = (quoted(self._clear_dates[order]) for order in _ORDERS)
            raise Ambiguous(
                f"but {day_first} has the day first and {month_first} the month.",
                "Write all dates one way, or give --dates dmy or --dates mdy to have the others listed.",
            )
        if _DOTTED.match(text):  # No country puts the month first with dots.
            return "dmy"
        first, second = (f"{day.day} {day:%B %Y}" for day in readings.values())
        raise Ambiguous(
            f"which could be {first} or {second}.", "Give --dates dmy for the first, or --dates mdy."
        )


def _bare(text: str) -> str:
    """Returns the date without its weekday, its time of day, and fillers such as "st" and "of"."""
    return _FILLER.sub(" ", _WEEKDAY.sub("", _TIME.sub("", unaccented(text).removeprefix("'"))))


def _day(text: str, order: DateOrder) -> date:
    if serial := _SERIAL.fullmatch(text):
        return _SERIAL_EPOCH + timedelta(days=int(serial[1]))
    if len(text) == 8 and text.isdigit():
        return date.fromisoformat(text)
    first, second, third = _PART.findall(text)
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif first.isalpha() or (order == "mdy" and second.isdigit()):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    if len(year) not in (2, 4):
        raise ValueError(year)
    return date(int(year) + 2000 * (len(year) == 2), _month(month), int(day))


def _month(word: str) -> int:
    if word.isdigit():
        return int(word)
    (month,) = {number for name, number in MONTHS.items() if len(word) >= 3 and name.startswith(word)}
    return int(month)
