"""A share of time, as a number of slots."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal

from bannerd.daemon.sheets.table import Ambiguous, BadCell, Value

Scale = Literal["percent", "fraction"]

_SHARE = re.compile(r"([0-9]{0,9}[.,]?[0-9]{1,20}(?:e-[0-9]{1,2})?) *(%|percent|pct)?", re.IGNORECASE)
_RATIO = re.compile(r"([0-9]{1,6}) *(?:/|\u2044|in|of) *([1-9][0-9]{0,5})")
# What is lost when a spreadsheet writes a third as a decimal.
_NOISE = Fraction(1, 10**6)


def is_share(text: str) -> bool:
    """Whether a frequency is written as one."""
    return text.endswith(("%", "\uff05")) or bool(_RATIO.fullmatch(text))


def scale_of(column: Iterable[str], title: str) -> Scale | None:
    """What the column's bare numbers are: 25 and 0.25 both stand for a quarter."""
    matches = [match for text in column if (match := _SHARE.fullmatch(text))]
    bare = [_value(match) for match in matches if not match[2]]
    if any(value > 1 for value in bare):
        return "percent"
    in_percent = len(bare) < len(matches) or re.search("%|percent|pct", title, re.IGNORECASE)
    return "fraction" if not in_percent and any(value < 1 for value in bare) else None


def read_share(text: str, scale: Scale | None) -> Fraction:
    text = unicodedata.normalize("NFKC", text[:60])
    if ratio := _RATIO.fullmatch(text):
        share = Fraction(int(ratio[1]), int(ratio[2]))
    elif match := _SHARE.fullmatch(text):
        value = _value(match)
        if value and not match[2] and not scale:
            raise Ambiguous(
                f"which could be {float(value):g}% or {float(value * 100):g}%.", "Add the % sign."
            )
        share = value if scale == "fraction" and not match[2] else value / 100
    else:
        raise BadCell("but should be a part of the time, such as 25% or 1/4. Correct it.")
    if not 0 < share <= 1:
        raise BadCell("but should be above 0% and at most 100%. Correct it.")
    return share


def to_slots(share: Fraction, slots: int) -> Value[int]:
    """The nearest whole number."""
    exact = share * slots
    frequency = max(1, int(exact + Fraction(1, 2)))
    if abs(frequency - exact) < _NOISE:
        return Value(frequency)
    return Value(
        frequency,
        f"which is {float(exact):.6g} of {slots} slots. It gets {frequency}, "
        f"or {100 * frequency / slots:.4g}%; give a frequency to choose otherwise.",
    )


def _value(match: re.Match[str]) -> Fraction:
    return Fraction(match[1].replace(",", "."))
