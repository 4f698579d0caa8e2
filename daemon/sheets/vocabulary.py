"""Looks words up in vocabulary.toml, however they are spelt."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from importlib import resources
from typing import NamedTuple

_TABLE = tomllib.loads((resources.files(__package__) / "vocabulary.toml").read_text("utf-8"))
_BRACKETS = re.compile(r"[(\[\uff08](.*?)[)\]\uff09]")
PLACEHOLDERS = {"-", "--", "–", "—", "n/a", "null", "\\n"}
"""Cells that only say that there is nothing here."""


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    return "".join(char for char in letters if not unicodedata.combining(char))


@lru_cache(maxsize=8192)
def phrase(text: str) -> str:
    """Returns the text as lower-case words without accents, with one space between them.

    A slash counts as a word. A text without any word, such as a tick, is returned as it is.
    """
    words = re.findall(r"[^\W_]+|/", unaccented(re.sub("(?<=[a-z]{3})(?=[A-Z])", " ", text[:200])))
    return " ".join(words) or text[:200].strip().rstrip("\ufe0f")


def key(text: str) -> str:
    """Returns the text's phrase without spaces. Titles, names and zones are compared by it."""
    return re.sub("[ /]", "", phrase(text))


def _phrases(listed: str) -> list[str]:
    return [phrase(word) for word in listed.split(",") if word.strip()]


def _meanings(lists: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, listed in lists.items() for word in _phrases(listed)}


def _any_of(words: Iterable[str]) -> str:
    return rf"(?<!\S)(?:{'|'.join(sorted(words, key=len, reverse=True))})(?!\S)"


STATUSES, KINDS, ANSWERS, SIZES, MONTHS, LENGTHS = (
    _meanings(_TABLE[name]) for name in ("statuses", "kinds", "answers", "sizes", "months", "lengths")
)
WORDS, SIGNS, HARMLESS = (
    {name: frozenset(_phrases(listed)) for name, listed in _TABLE[table].items()}
    for table in ("words", "signs", "harmless")
)
_NOUNS, _PHRASES = (
    _meanings({unit: lists[part] for unit, lists in _TABLE["units"].items()}) for part in ("nouns", "phrases")
)
_NOISE = re.compile(_any_of(WORDS["noise"]) + "|(?<= )(?:percent|pct)$")
# The plainest statement of a unit comes first: "total per month" is for a month.
_UNITS = [
    re.compile(rf"{_any_of(WORDS['per'] | WORDS['weak_per'])} (?:1 )?({_any_of(_NOUNS)})"),
    re.compile(rf"({_any_of(word for word, unit in _PHRASES.items() if unit != 'flight')})"),
    re.compile(rf"({_any_of(WORDS['per'])} .+|/ \d+.*|(?<!\S)\d+ (?:days|weeks|months)\b)"),
    re.compile(rf"({_any_of(_PHRASES)})"),
]


class Meaning(NamedTuple):
    """A field that a title may stand for. A lower rank is a better title for it."""

    field: str
    rank: int
    needs_proof: bool


CONVERTED = {
    "fortnight": (2, "week"),
    "quarter": (3, "month"),
    "half year": (6, "month"),
    "year": (12, "month"),
}
"""The units of prices that bannerd does not store, each as a number of a unit that it does."""

_TITLES: dict[str, list[Meaning]] = {}
for _field, _listed in _TABLE["titles"].items():
    for _rank, _title in enumerate(_listed.split(",")):
        _TITLES.setdefault(key(_title), []).append(Meaning(_field, _rank, _title.endswith("?")))
FIELDS = [field for field in _TABLE["titles"] if field not in ("description", "placement")]
"""What a column can be read as."""


def has_word(text: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(without_noise(text).split())


def without_noise(text: str) -> str:
    """Returns the text's phrase without the words that don't change a title's meaning, such as currencies."""
    return _NOISE.sub("", phrase(re.sub(r"(?i)\+ ?(?=vat|tax|gst)", " plus ", text[:200]))).strip()


def names_discount(text: str) -> bool:
    endings = tuple(word for word in SIGNS["discount"] if len(word) > 5)
    return any(word in SIGNS["discount"] or word.endswith(endings) for word in without_noise(text).split())


def _forms(words: str) -> tuple[str, ...]:
    """Returns the words, and what they would be if they are a feminine or a plural form."""
    return words, re.sub("a$", "o", words), re.sub("(?<=.{4})[es]$", "", words)


def _status_of(words: str) -> str | None:
    return next(filter(None, map(STATUSES.get, _forms(words))), None)


@lru_cache(maxsize=8192)
def says_sold(text: str) -> bool:
    """Returns whether a status also promises the space, as "Booked" does and "Active" does not."""
    return any(not WORDS["sold"].isdisjoint(_forms(word)) for word in phrase(text).split())


def status_in(text: str) -> str | None:
    """Returns the status that a note or a heading begins with, as in "Cancelled in May" or "Proposals"."""
    words = phrase(text).split()
    return next(filter(None, (_status_of(" ".join(words[:count])) for count in (3, 2, 1))), None)


@lru_cache(maxsize=8192)
def status_named(cell: str) -> str | None:
    """Returns the status that a cell gives, or None.

    Any words may follow a status that does not air. A status that airs may be followed only by others that
    do: "Booked (paid)" airs, but "Live soon" is unknown.
    """
    text = re.sub(r"^\d+\W+", "", cell[:200])
    if (status := status_in(text)) != "booked" or _status_of(phrase(text)):
        return status
    parts = {_status_of(phrase(part)) for part in re.split(r"[-–,;:/&()]", text) if part.strip()}
    return status if parts == {"booked"} else None


@lru_cache(maxsize=8192)
def split_unit(text: str) -> tuple[str | None, str]:
    """Returns the unit of a price that the text names, or None, and the text's other words."""
    plain = without_noise(text)
    for pattern in _UNITS:
        if found := pattern.search(plain):
            rest = plain.replace(found[0], "").strip()
            if has_word(rest, WORDS["scales"]) and not re.search(r"[1-9]", rest):
                return "other", rest
            return _NOUNS.get(found[1]) or _PHRASES.get(found[1], "other"), rest
    unit = next(filter(None, (_NOUNS.get(without_noise(aside)) for aside in _BRACKETS.findall(text))), None)
    return unit, without_noise(_BRACKETS.sub("", text)) if unit else plain


def unit_named(cell: str) -> str | None:
    """Returns the unit that a cell names, if its other words are only such as "fee"."""
    unit, rest = split_unit(cell)
    noun = _NOUNS.get(phrase(cell)) or _NOUNS.get(phrase(cell).removesuffix("s"))
    return noun or (unit if SIGNS["price"].issuperset(rest.split()) else None)


def unit_in_note(note: str) -> str | None:
    """Returns the unit that a note such as "All rates are per month" gives. "Monthly report" gives none."""
    unit, rest = split_unit(note)
    is_plain = _UNITS[0].search(without_noise(note))
    is_aside = unit in ("flight", "other", *CONVERTED) or has_word(rest, HARMLESS["price_per"])
    is_of_prices = has_word(rest, SIGNS["price"]) and (is_plain or not is_aside)
    return unit if is_of_prices or (is_plain and not rest) else None


@lru_cache(maxsize=8192)
def meanings(title: str) -> list[Meaning]:
    """Returns the fields that a title may stand for. Brackets, currencies and a price's unit are ignored."""
    words = set(without_noise(title).split()) - WORDS["of_a_length"]
    is_length = words and words <= SIGNS["length"] and not words <= {"month", "week", "year"}
    as_length = [Meaning("length", len(_TITLES), True)] if is_length else []
    return _meanings_of_title(title) + as_length


def _meanings_of_title(title: str) -> list[Meaning]:
    bare = without_noise(_BRACKETS.sub("", title[:200]))
    if known := _TITLES.get("percent" if bare == "%" else key(bare)):
        return known
    if names_discount(bare) and not has_word(title, HARMLESS["discount"]):
        return [Meaning("discount", 0, False)]
    words = set(bare.split()) - WORDS["of_a_flight"]
    if days := [day for day in ("first_day", "last_day") if words and words <= SIGNS[day]]:
        return [Meaning(days[0], len(_TITLES), True)]
    unit, rest = split_unit(title)
    is_price = has_word(rest, SIGNS["price"] | WORDS["agreed"]) or not re.search(r"\w", rest)
    if unit and is_price and not has_word(rest, HARMLESS["price"] | HARMLESS["any"]):
        return [Meaning("price", len(_TITLES) + len(rest), True)]
    return [Meaning("height", len(_TITLES), True)] if has_word(bare, SIGNS["height"]) else []
