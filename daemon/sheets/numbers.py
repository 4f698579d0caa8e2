"""Numbers as people write them. A column's cells together say whether 1,250 is above a thousand."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from bannerd.daemon.sheets.source import DecimalMark
from bannerd.daemon.sheets.table import Ambiguous, BadCell, Number

_CURRENCY = (
    r"(?:US|CA|AU|NZ|HK|MX|[ACRS])?\$|[€£¥₹₩₽₺₪₴₫₱฿]|zł|kč|kr\.?|fr\.?|dollars?|euros?|"
    r"USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|CNY|INR|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|SGD|HKD|KRW|TRY|ILS|RUB|UAH"
)
_DIGITS = r"(?P<digits>[0-9.,][0-9.,' ]*?)"
_MONEY = re.compile(
    rf"(?P<before>{_CURRENCY})? *\+?{_DIGITS}(?:[.,]-{{1,2}})? *(?P<after>{_CURRENCY})?", re.IGNORECASE
)
_HEIGHT = re.compile(rf"(?:(?P<width>[0-9]+) *(?:px)? *[x×*] *)?\+?{_DIGITS} *(?:px|pixels?)?", re.IGNORECASE)
_COUNT = re.compile(rf"\+?{_DIGITS} *(?:slots?|spots?|times|[x×])?", re.IGNORECASE)
_PLAIN = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,2})?")  # Most cells, which must be quick.
_DECIMAL = re.compile(r"[0-9]+\.[0-9]+")
_SCIENTIFIC = re.compile(r"[0-9]+(?:[.,][0-9]+)?e[+-]?[0-9]{1,3}", re.IGNORECASE)
_NEGATIVE = re.compile(r"[^\d]{0,5}[-−(].*\d.*")
_FORMS: dict[DecimalMark, re.Pattern[str]] = {
    # Groups of two are India's.
    "point": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:[,' ][0-9]{2,3})*[,' ][0-9]{3})(?:\.([0-9]*))?"),
    "comma": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:[.' ][0-9]{3})+)(?:,([0-9]*))?"),
}
_LONGEST = 60
_CENT = Decimal("0.01")
_MAX_PRICE = Decimal("9999999999.99")


class Written(NamedTuple):
    """A cell's value under each decimal mark that makes sense of it, and what stood around the digits."""

    readings: dict[DecimalMark, Decimal]
    currency: str = ""
    width: int | None = None


def written_price(text: str) -> Written:
    return _written(text, _MONEY, "an amount, such as 1250.50")


def written_height(text: str) -> Written:
    return _whole(_written(text, _HEIGHT, "a whole number, such as 250, or a size, such as 300x250"))


def written_count(text: str) -> Written:
    return _whole(_written(text, _COUNT, "a whole number of slots, or a share such as 25%"))


def decimal_mark(column: Iterable[Written]) -> DecimalMark | None:
    """The mark that the unambiguous cells agree on, or else the one that the currency goes with."""
    shown: set[DecimalMark] = set()
    customary: set[DecimalMark] = set()
    for readings, currency, _ in column:
        if len(readings) == 1:
            shown.update(readings)
        elif currency and readings["point"] != readings["comma"]:
            # Nobody writes $1,250 or 1.250 € for one and a quarter.
            mark: DecimalMark = "comma" if currency in ("€", "EUR") else "point"
            if readings[mark] >= 1000:
                customary.add(mark)
    marks = shown or customary
    return marks.pop() if len(marks) == 1 else None


def settle(written: Written, mark: DecimalMark | None) -> Decimal:
    first, *others = written.readings.values()
    if not others or others == [first]:
        return first
    if mark:
        return written.readings[mark]
    point, comma = (f"{written.readings[mark].normalize():f}" for mark in _FORMS)
    raise Ambiguous(
        f"which could be {point} or {comma}.", "Give --decimal point for the first, or --decimal comma."
    )


def to_count(value: Decimal) -> int:
    if value != value.to_integral_value() or value < 1:
        raise BadCell("but should be a whole number, 1 or more. Correct it.")
    if value >= 2**31:
        raise BadCell("which is too large. Lower it.")
    return int(value)


def to_cents(value: Decimal) -> Decimal:
    if value > _MAX_PRICE:
        raise BadCell(f"but the limit is {_MAX_PRICE:,}. Lower it.")
    return value.quantize(_CENT, ROUND_HALF_UP)


def _written(text: str, pattern: re.Pattern[str], wanted: str) -> Written:
    if _PLAIN.fullmatch(text):
        value, typed_point = Decimal(text), "." in text and not isinstance(text, Number)
        return Written({"point": value} if typed_point else {"point": value, "comma": value})
    if len(text) <= _LONGEST:
        plain = text if text.isascii() else unicodedata.normalize("NFKC", text).replace("’", "'")
        if _SCIENTIFIC.fullmatch(plain) or (isinstance(text, Number) and _DECIMAL.fullmatch(text)):
            return Written(dict.fromkeys(_FORMS, Decimal(plain.replace(",", "."))))
        if (match := pattern.fullmatch(plain.removeprefix("'"))) and (readings := _readings(match["digits"])):
            parts = match.groupdict()
            currency = (parts.get("before") or parts.get("after") or "").upper()
            return Written(readings, currency, int(parts["width"]) if parts.get("width") else None)
        if _NEGATIVE.fullmatch(plain) and not _NEGATIVE.fullmatch(plain.lstrip("$€£ ").lstrip("-−(")):
            raise BadCell("but cannot be negative. Correct it.")
    raise BadCell(f"but should be {wanted}. Correct it.")


def _readings(digits: str) -> dict[DecimalMark, Decimal]:
    readings = {}
    for mark, form in _FORMS.items():
        if (match := form.fullmatch(digits)) and (match[1] or match[2]):
            whole = re.sub(r"\D", "", match[1])
            readings[mark] = Decimal(f"{whole or 0}.{match[2] or ''}")
    return readings


def _whole(written: Written) -> Written:
    """A height of 1,200 cannot be 1.2."""
    whole = {mark: value for mark, value in written.readings.items() if value == value.to_integral_value()}
    return written._replace(readings=whole or written.readings)
