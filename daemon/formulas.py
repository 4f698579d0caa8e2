"""Keeps a spreadsheet from running text as a formula, by an apostrophe that reading takes off again."""

import re

# A spreadsheet that expects another separator starts a cell after any of these.
_CELL_START = r"(?:^|(?<=[,;\t\r\n]))"
_FORMULA = r"(?=['\" ]{0,200}[=+\-@])"
_TO_GUARD = re.compile(_CELL_START + _FORMULA)
_GUARDED = re.compile(f"{_CELL_START}'{_FORMULA}")


def guard(text: str) -> str:
    return _TO_GUARD.sub("'", text)


def unguard(text: str) -> str:
    return _GUARDED.sub("", text) if "'" in text else text
