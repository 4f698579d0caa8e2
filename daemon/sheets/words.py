"""Cells that hold one of a few words."""

from unicodedata import normalize

from bannerd.daemon.sheets.table import BadCell

_PLACEHOLDERS = {"-", "--", "–", "—", "n/a", "null", "\\n"}
LONGEST_PLACEHOLDER = max(map(len, _PLACEHOLDERS))
KINDS = {
    **dict.fromkeys(("standard", "normal", "regular", "preemptible"), "standard"),
    **dict.fromkeys(("guaranteed", "guarantee", "reserved"), "guaranteed"),
    **dict.fromkeys(("house", "house ad", "in-house", "filler"), "house"),
}
PAUSED = {
    **dict.fromkeys(
        ("true", "t", "yes", "y", "1", "1.0", "x", "✓", "✔", "paused", "on hold", "inactive"), True
    ),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "active", "live", "running"), False),
    **dict.fromkeys(("wahr", "ja", "vrai", "oui", "verdadero", "sí"), True),
    **dict.fromkeys(("falsch", "nein", "faux", "non", "falso"), False),
}


def is_placeholder(text: str) -> bool:
    """Whether it only says that there is nothing here."""
    return text.lower() in _PLACEHOLDERS


def keyword(text: str) -> str:
    return normalize("NFKC", text[:40]).lower().rstrip(".")


def read_kind(text: str) -> str:
    if kind := KINDS.get(keyword(text)):
        return kind
    raise BadCell("but should be standard, guaranteed or house. Correct it.")


def read_paused(text: str) -> bool:
    if (paused := PAUSED.get(keyword(text))) is not None:
        return paused
    raise BadCell("but should be yes or no. Correct it.")


def read_category(text: str) -> str:
    """With composed accents: two spellings of one category must still be rivals."""
    return normalize("NFC", read_text(text))


def read_text(text: str) -> str:
    """JSON and XLSX can spell half of a character, which no database stores."""
    try:
        return text.encode().decode()
    except UnicodeError:
        raise BadCell("which holds a broken character. Type it again.") from None
