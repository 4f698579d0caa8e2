"""A column of numbers, read as a whole."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from functools import cached_property, lru_cache

from bannerd.daemon.sheets import numbers
from bannerd.daemon.sheets.numbers import Written
from bannerd.daemon.sheets.source import DecimalMark
from bannerd.daemon.sheets.table import BadCell, Number, Value

_NOISE = Decimal("1e-6")


class NumberColumn:
    """Numbers that share one decimal mark."""

    def __init__(
        self, cells: Iterable[str], write: Callable[[str], Written], mark: DecimalMark | None
    ) -> None:
        self.write = lru_cache(maxsize=None, typed=True)(write)
        self._written = []
        for text, _ in dict.fromkeys((text, type(text)) for text in cells):
            with suppress(BadCell):
                self._written.append(self.write(text))
        self.mark = mark or numbers.decimal_mark(self._written)

    @property
    def currencies(self) -> list[str]:
        signs = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£"}
        return sorted({signs.get(cell.currency, cell.currency) for cell in self._written} - {""})

    def amount(self, text: str) -> Decimal:
        return numbers.settle(self.write(text), self.mark)

    def count(self, text: str) -> int:
        """Among bare numbers, 1,000 is a thousand: a format with three decimals would show in them too."""
        if not self.mark and self._has_bare_numbers:
            return numbers.to_count(max(self.write(text).readings.values()))
        return numbers.to_count(self.amount(text))

    def price(self, text: str) -> Value[Decimal]:
        amount = self.amount(text)
        cents = numbers.to_cents(amount)
        if abs(cents - amount) < _NOISE:
            return Value(cents)
        if amount.as_tuple().exponent == -3 and not isinstance(text, Number):
            # It may be a thousand times as much, written with the other mark.
            raise BadCell("but a price has at most two decimals. Round it, or remove the mark.")
        return Value(cents, f"which is rounded to {cents}.")

    @cached_property
    def _has_bare_numbers(self) -> bool:
        return any(len(set(cell.readings.values())) == 1 for cell in self._written)
