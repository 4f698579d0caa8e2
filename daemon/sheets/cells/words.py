"""Cells of words: free text, addresses, hours, kinds, statuses, and yes or no."""

import re
from unicodedata import normalize

from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets.columns import flags_for
from bannerd.daemon.sheets.findings import ColumnReading
from bannerd.daemon.sheets.table import Ambiguous, BadCell, Value
from bannerd.daemon.sheets.vocabulary import ANSWERS, KINDS, WORDS, phrase, status_named

# An address as it stands on a business card: www.example.com, or example.com/offer. A file's name is none.
_BARE_ADDRESS = re.compile(
    r"(?:[\w-]+\.)+(?!(?:png|jpe?g|gif|webp|svg|mp4|pdf|html?|zip)$)[^\W\d_]{2,}(?:[/?#]\S*)?", re.IGNORECASE
)


def read_text(field: str, text: str) -> Value:
    """Returns the text with its accents composed, or an address with https:// before it.

    JSON and XLSX can spell half of a character. No database stores that, so it is refused.
    """
    try:
        whole = text.encode().decode()
    except UnicodeError:
        raise BadCell("which holds a broken character. Type it again.") from None
    if field.endswith("_url"):
        return Value(full_address(whole))
    return Value(whole if field == "html" else normalize("NFC", whole))


def full_address(text: str) -> str:
    """Returns the text, with https:// before it if it is an address such as www.example.com."""
    return f"https://{text}" if _BARE_ADDRESS.fullmatch(text) else text


def read_hours(text: str) -> Value:
    return Value(None) if phrase(text) in WORDS["always"] else read_text("hours", text)


def read_kind(column: ColumnReading, text: str) -> Value:
    """Returns the kind that a cell names. Under a title such as "Guaranteed?", yes and no also count."""
    titled = KINDS.get(phrase(column.title))
    answered = {"yes": titled, "no": titled and "standard"}.get(ANSWERS.get(phrase(text), ""))
    if kind := KINDS.get(phrase(text), answered):
        return Value(kind)
    raise BadCell("but should be standard, guaranteed or house. Correct it.")


def read_status(column: ColumnReading, text: str) -> Value:
    if status := status_named(text):
        return Value(status)
    if phrase(text) in ANSWERS:
        raise Ambiguous("which could mean on air or off. Is yes, or 1, active?", flags_for(column, "active"))
    remedy = f"Correct it. Or give --ignore {quoted(column.title)} and name a better column with --column."
    raise BadCell(f"which is no status such as booked, paused or cancelled. {remedy}")


def read_active(text: str, answer: str = "yes") -> Value:
    """Returns whether the cell says that the bid is on air, by a status or by this `answer`."""
    if said := ANSWERS.get(phrase(text)) or status_named(text):
        return Value(said in (answer, "booked"))
    raise BadCell("but should be yes or no. Correct it.")


def read_yes_or_no(text: str) -> Value:
    if said := ANSWERS.get(phrase(text)):
        return Value(said == "yes")
    raise BadCell("but should be yes or no. Correct it.")


def read_paused(text: str) -> Value:
    return Value(not read_active(text, "no").value)
