"""Keeps a spreadsheet from running a user's text as a formula."""

import re

# A spreadsheet that expects another separator starts a cell after any of these.
_CELL_START = r"(?:^|(?<=[,;\t\r\n]))"
_FORMULA = r"(?=['\" ]{0,200}[=+\-@])"
_TO_GUARD = re.compile(_CELL_START + _FORMULA)
_GUARDED = re.compile(f"{_CELL_START}'{_FORMULA}")


def guard(text: str) -> str:
    """Returns the text with an apostrophe before each =, +, - or @ that could start a formula."""
    return _TO_GUARD.sub("'", text)


def unguard(text: str) -> str:
    """Returns the text without the apostrophes that `guard` added."""
    return _GUARDED.sub("", text) if "'" in text else text
