"""Bids of one category are rivals, however its case, spaces and accents were typed."""

from collections.abc import Iterable
from unicodedata import normalize


def category_key(category: str) -> str:
    return " ".join(normalize("NFC", category).casefold().split())


def first_spellings(categories: Iterable[str | None]) -> dict[str | None, str]:
    """For each spelling, the first of the same category."""
    first: dict[str, str] = {}
    return {
        category: first.setdefault(category_key(category), category)
        for category in dict.fromkeys(categories)
        if category
    }
