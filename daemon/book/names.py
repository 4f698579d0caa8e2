"""Two spellings mean one sponsor, or one category, if they differ only in case, spaces or Unicode form."""

from collections.abc import Iterable
from unicodedata import normalize


def name_key(name: str | None) -> str:
    """Returns a text that is equal for all spellings of a name. No name gives an empty text."""
    return " ".join(normalize("NFC", normalize("NFD", name or "").casefold()).split())


def first_spellings(names: Iterable[str | None]) -> dict[str | None, str]:
    """Returns, for each spelling, the first spelling of the same name."""
    first: dict[str, str] = {}
    return {name: first.setdefault(name_key(name), name) for name in dict.fromkeys(names) if name}
