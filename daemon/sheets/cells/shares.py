"""Reads a share of the time, and turns it into a number of slots."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from bannerd.daemon.sheets.table import Ambiguous, BadCell, Value

_SHARE = re.compile(r"([0-9]{0,9}[.,]?[0-9]{1,20}(?:e-[0-9]{1,2})?) *(%|percent|pct)?", re.IGNORECASE)
_RATIO = re.compile(r"([0-9]{1,6}) *(?:/|\u2044|in|of) *([1-9][0-9]{0,5})")
# What is lost when a spreadsheet writes a third as a decimal.
_NOISE = Fraction(1, 10**6)
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 604_800}
_TIME = r"(s(?:e[ck]\w*)?|min\w*|h(?:ours?|rs?)?|days?|weeks?)\b\.?"
_TIME_PER_TIME = re.compile(
    rf"\b{_TIME} *(?:/|per|an?|pro|par) *(?:{_TIME}|stunde|heure|hora)", re.IGNORECASE
)


def is_share(text: str) -> bool:
    """Returns whether the text is a percentage or a ratio, and not a number of slots."""
    return text.endswith(("%", "\uff05")) or bool(_RATIO.fullmatch(text))


def whole_in_title(title: str) -> int | None:
    """Returns 3600 for "seconds per hour", and 24 for "hours a day"."""
    units = _TIME_PER_TIME.search(title[:200])
    return _SECONDS[(units[2] or "h")[0].lower()] // _SECONDS[units[1][0].lower()] if units else None


def whole_of(column: Iterable[str], title: str) -> int | None:
    """Returns the bare number that means all of the time in this column, or None if that is in doubt.

    It is 100 for a column such as 25 and 50, and 1 for a column such as 0.25 and 0.5.
    """
    if whole := whole_in_title(title):
        return whole
    matches = [match for text in column if (match := _SHARE.fullmatch(text))]
    bare = [_value(match) for match in matches if not match[2]]
    in_percent = re.search("%|percent|pct", title, re.IGNORECASE)
    has_fractions = any(0 < value < 1 for value in bare)
    if any(value > 1 for value in bare):
        return 100 if in_percent or not has_fractions else None
    return 1 if has_fractions and not in_percent and len(bare) == len(matches) else None


def read_share(text: str, whole: int | None) -> Fraction:
    text = unicodedata.normalize("NFKC", text[:60])
    if ratio := _RATIO.fullmatch(text):
        share = Fraction(int(ratio[1]), int(ratio[2]))
    elif match := _SHARE.fullmatch(text):
        value = _value(match)
        if 0 < value <= 1 and not match[2] and not whole:
            raise Ambiguous(
                f"which could be {float(value):g}% or {float(value * 100):g}%.", "Add the % sign."
            )
        share = value / (100 if match[2] else whole or 100)
    else:
        raise BadCell("but should be a part of the time, such as 25% or 1/4. Correct it.")
    if not 0 < share <= 1:
        raise BadCell("but should be above 0% and at most 100%. Correct it.")
    return share


@lru_cache(maxsize=4096)
def to_slots(share: Fraction, slots: int) -> Value:
    """Returns the nearest whole number of slots, at least 1, with a remark if it had to be rounded."""
    exact = share * slots
    frequency = max(1, int(exact + Fraction(1, 2)))
    if abs(frequency - exact) < _NOISE:
        return Value(frequency)
    return Value(
        frequency,
        f"which the zone cannot give exactly. It gets {100 * frequency / slots:.4g}% ({frequency}/{slots}), "
        "the nearest that it can.",
    )


def _value(match: re.Match[str]) -> Fraction:
    return Fraction(match[1].replace(",", "."))
