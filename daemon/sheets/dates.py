"""Dates in the usual spellings. A file's dates together say whether 03/04/2027 is in March."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets.source import DateOrder
from bannerd.daemon.sheets.table import Ambiguous, BadCell

# English, German, French and Spanish, without accents.
_MONTHS = (
    "january januar janvier enero",
    "february februar fevrier febrero",
    "march marz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
)
_TIME = re.compile(
    r"(?:t|,? +(?:at )?)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? *(?:[ap]m)? *(?:z|utc|gmt)?(?:[+-][\d:]+)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b|[年月日]")
_DOTTED = re.compile(r"\d\d?\. ?\d\d?\. ?\d\d")
# Days since 1900, as a spreadsheet shows a date that has lost its format: 1982 to 2091.
_SERIAL = re.compile(r"([3-6]\d{4})(?:[.,]\d+)?")
_SERIAL_EPOCH = date(1899, 12, 30)
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy")

Readings = dict[DateOrder, date]


def written_day(text: str) -> Readings:
    """A cell's date under each order that makes sense of it."""
    readings: Readings = {}
    for order in _ORDERS:
        with suppress(ValueError):
            readings[order] = _day(_bare(text[:80]), order)
    if not readings:
        raise BadCell("which is no date. Write it as year-month-day, such as 2027-03-31.")
    return readings


class DayReader:
    """Reads cells in the order that the flag gives, or that all of them show."""

    def __init__(self, cells: Iterable[str], given: DateOrder | None) -> None:
        self._given = given
        self._witnesses: dict[DateOrder, str] = {}
        for text in dict.fromkeys(cells):
            with suppress(BadCell):
                if len(readings := written_day(text)) == 1:
                    self._witnesses.setdefault(next(iter(readings)), text)

    def read(self, text: str) -> date:
        readings = written_day(text)
        if len(readings) == 2 and readings["dmy"] == readings["mdy"]:
            return readings["dmy"]
        order = self._given or self._shown_order(text, readings)
        if order not in readings:
            raise BadCell(f"which is no date with --dates {order}. Correct it.")
        return readings[order]

    def _shown_order(self, text: str, readings: Readings) -> DateOrder:
        if len(self._witnesses) == 1:
            return next(iter(self._witnesses))
        if self._witnesses:
            day_first, month_first = (quoted(self._witnesses[order]) for order in _ORDERS)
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
    letters = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return _FILLER.sub(" ", _WEEKDAY.sub("", _TIME.sub("", letters.lower().removeprefix("'"))))


def _day(text: str, order: DateOrder) -> date:
    if serial := _SERIAL.fullmatch(text):
        return _SERIAL_EPOCH + timedelta(days=int(serial[1]))
    if len(text) == 8 and text.isdigit():
        return date.fromisoformat(text)
    first, second, third = re.findall(r"[^\W\d]+|\d{1,8}", text)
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
    (month,) = (
        number
        for number, names in enumerate(_MONTHS, 1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    )
    return month
