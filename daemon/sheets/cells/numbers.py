"""Reads numbers as people write them. The rest of its column says whether 1,250 is 1250 or 1.25."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import NamedTuple

from bannerd.daemon.sheets.source import DecimalMark
from bannerd.daemon.sheets.table import Ambiguous, BadCell, Number, Value
from bannerd.daemon.sheets.vocabulary import SIZES, WORDS, phrase, unit_named, without_noise

_CURRENCY = (
    r"(?:US|CA|AU|NZ|HK|MX|NT|[ACRS])?\$|[€£¥₹₩₽₺₪₴₫₱฿₦₵₡₸]|zł|kč|kr\.?|fr\.?|dollars?|euros?|pounds?|"
    r"rs\.?|rp\.?|rm|r(?= ?\d)|ksh|lei|RON|BGN|ISK|AED|SAR|MYR|IDR|THB|PHP|NGN|KES|EGP|PKR|ARS|CLP|COP|TWD|"
    r"USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|CNY|INR|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|SGD|HKD|KRW|TRY|ILS|RUB|UAH"
)
_DIGITS = r"(?P<digits>[0-9.,][0-9.,' ]*?)"
_MONEY = re.compile(
    rf"(?P<before>{_CURRENCY})? *\+?{_DIGITS}(?:[.,]-{{1,2}})? *(?P<after>{_CURRENCY})?", re.IGNORECASE
)
_RATE = re.compile(rf"(\D{{0,5}}[\d.,'\s]*\d(?:[.,]-+)?\s*(?:(?:{_CURRENCY})(?![a-z]))?)(\D+)", re.IGNORECASE)
_HEIGHT = re.compile(rf"(?:(?P<width>[0-9]+) *(?:px)? *[x×*] *)?\+?{_DIGITS} *(?:px|pixels?)?", re.IGNORECASE)
_SIZE_IN_WORDS = re.compile(
    r"(?<![\d.,])(\d{2,5})(?: ?w| wide)? ?(?:[x×]|by) ?(\d{2,5})(?![.,]?\d| ?(?:[cm]m|in)\b)", re.IGNORECASE
)
_COUNT = re.compile(rf"\+?{_DIGITS} *(?:slots?|spots?|times|[x×])?", re.IGNORECASE)
_VIEWS = re.compile(rf"\+?{_DIGITS} *(?P<scale>[km])? *(?:views|impressions|imps)?", re.IGNORECASE)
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
_CENT, _NOISE = Decimal("0.01"), Decimal("1e-6")
_MAX_PRICE = Decimal("9999999999.99")


class Written(NamedTuple):
    """A cell's value under each decimal mark that makes sense of it, and what stood around the digits."""

    readings: dict[DecimalMark, Decimal]
    currency: str = ""
    width: int | None = None
    unit: str | None = None

    @property
    def is_clear(self) -> bool:
        """Whether the cell has one value, whichever decimal mark is meant."""
        return len(self.readings) == 1 or self.readings["point"] == self.readings["comma"]


class NumberColumn:
    """The numbers of one column, which share a decimal mark. `parse` reads one cell."""

    def __init__(self, cells: list[str], parse: Callable[[str], Written], mark: DecimalMark | None) -> None:
        self.parse = lru_cache(maxsize=None, typed=True)(parse)
        self.written = []
        for text, _ in dict.fromkeys(zip(cells, map(type, cells), strict=True)):
            try:
                self.written.append(self.parse(text))
            except BadCell:  # It is reported when its row is read.
                continue
        self._mark = mark or _decimal_mark(self.written)
        self._has_bare_numbers = any(cell.is_clear for cell in self.written)

    def amount(self, text: str) -> Decimal:
        written = self.parse(text)
        readings = written.readings
        if written.is_clear:
            return next(iter(readings.values()))
        if self._mark:
            return readings[self._mark]
        point, comma = (f"{readings[mark].normalize():f}" for mark in _FORMS)
        remedy = "Give --decimal point for the first, or --decimal comma."
        raise Ambiguous(f"which could be {point} or {comma}.", remedy)

    def count(self, text: str) -> int:
        """Returns the cell as a whole number of 1 or more.

        Beside plain numbers such as 250, 1,000 is a thousand: a format with three decimals would show in them
        too.
        """
        is_grouped = not self._mark and self._has_bare_numbers
        value = max(self.parse(text).readings.values()) if is_grouped else self.amount(text)
        if value != value.to_integral_value() or value < 1:
            raise BadCell("but should be a whole number, 1 or more. Correct it.")
        if value >= 2**31:
            raise BadCell("which is too large. Lower it.")
        return int(value)

    def price(self, text: str) -> Value:
        if (amount := self.amount(text)) > _MAX_PRICE:
            raise BadCell(f"but the limit is {_MAX_PRICE:,}. Lower it.")
        cents = amount.quantize(_CENT, ROUND_HALF_UP)
        if cents == amount or abs(cents - amount) < _NOISE:
            return Value(cents)
        if amount.as_tuple().exponent == -3 and not isinstance(text, Number):
            # It may be a thousand times as much, written with the other mark.
            raise BadCell("but a price has at most two decimals. Round it, or remove the mark.")
        return Value(cents, f"which is rounded to {cents}.")


def names_currency(title: str) -> bool:
    return bool(re.search(rf"(?<!\w)(?:{_CURRENCY})(?!\w)", title[:200]))


def written_price(text: str) -> Written:
    return _written(text, _MONEY, "an amount, such as 1250.50")


def is_free(text: str) -> bool:
    """Returns whether the text is a word for a price of 0, such as "Free" or "Trade", with no number."""
    return phrase(re.split(r"\(| [-–] ", text[:200])[0]) in WORDS["free"] and not re.search(r"\d", text)


def written_rate(text: str) -> Written:
    """Parses a price that may be a word such as "Free", or may name its unit, as $30/day does."""
    if not _PLAIN.fullmatch(text):
        if is_free(text):
            return written_price("0")
        rate = _RATE.fullmatch(text[:_LONGEST])
        if rate and ((unit := unit_named(rate[2])) or (" " in rate[2] and not without_noise(rate[2]))):
            amount = Number(rate[1].strip()) if isinstance(text, Number) else rate[1].strip()
            return written_price(amount)._replace(unit=unit)
    return written_price(text)


def written_height(text: str) -> Written:
    """Parses a height, a size such as 300x250, also among other words, or a size's name such as MPU."""
    if not text.isdecimal():
        sizes = {"x".join(size) for size in _SIZE_IN_WORDS.findall(text[:200])}
        text = sizes.pop() if len(sizes) == 1 else SIZES.get(phrase(text), text)
    return _whole(_written(text, _HEIGHT, "a whole number, such as 250, or one size, such as 300x250"))


def written_count(text: str) -> Written:
    return _whole(_written(text, _COUNT, "a whole number of slots, or a share such as 25%"))


def written_views(text: str) -> Written:
    """Parses a number of views, also 200k or 1.5m. Views are whole, so 200.000 is 200,000."""
    found = _VIEWS.fullmatch(text[:_LONGEST])
    written = _written(text, _VIEWS, "a number of views, such as 200,000")
    if found and (scale := found["scale"]):
        value = min(written.readings.values()) * (1000 if scale in "kK" else 1_000_000)
    else:
        value = max(written.readings.values())
    return Written({"point": value})


def _decimal_mark(column: Iterable[Written]) -> DecimalMark | None:
    """Returns the mark that the clear cells agree on, or else the one that is usual for the currency."""
    shown: set[DecimalMark] = set()
    customary: set[DecimalMark] = set()
    for readings, currency, _width, _unit in column:
        if len(readings) == 1:
            shown.update(readings)
        elif currency and readings["point"] != readings["comma"]:
            # Nobody writes $1,250 or 1.250 € for one and a quarter.
            mark: DecimalMark = "comma" if currency in ("€", "EUR") else "point"
            if readings[mark] >= 1000:
                customary.add(mark)
    marks = shown or customary
    return marks.pop() if len(marks) == 1 else None


def _written(text: str, pattern: re.Pattern[str], wanted: str) -> Written:
    if _PLAIN.fullmatch(text):
        value = Decimal(text)
        typed_point = "." in text and not isinstance(text, Number)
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
    """Returns the cell with only its whole readings, if it has any: a height of 1,200 cannot be 1.2."""
    whole = {mark: value for mark, value in written.readings.items() if value == value.to_integral_value()}
    return written._replace(readings=whole or written.readings)
