"""Errors that the user can mend."""

from pydantic import ValidationError
from pydantic_core import ErrorDetails


class UserError(Exception):
    """Its message names the place, the value and the remedy, and is shown without a traceback."""


def field_errors(error: ValidationError) -> dict[str, str]:
    """One sentence for each bad field. A fault that spans fields has the key ""."""
    return {".".join(map(str, detail["loc"])): _sentence(detail) for detail in error.errors()}


def explain(error: ValidationError) -> str:
    return " ".join(field_errors(error).values())


def quoted(value: object) -> str:
    """A user's value, short and on one line."""
    text = "".join(char if char.isprintable() else repr(char)[1:-1] for char in f"{value}"[:200])
    text = text if len(text) <= 60 else f"{text[:57]}..."
    return f'"{text}"' if isinstance(value, str) else text


def _sentence(detail: ErrorDetails) -> str:
    field = ".".join(map(str, detail["loc"]))
    if detail["type"] == "extra_forbidden":
        return f"{quoted(field)} is not a known name. Correct or remove it."
    if detail["type"] == "missing" or (field and detail["input"] is None):
        return f"{field} is missing. Give it a value."
    if detail["type"] == "value_error":  # Our own validators word the rest of the sentence.
        rest = detail["msg"].removeprefix("Value error, ")
        return f"{field} is {quoted(detail['input'])}, {rest}" if field else rest
    subject, should, rule = detail["msg"].partition(" should ")
    demand = f"but should {rule}" if should else f"which is not valid: {subject}"
    return f"{field or 'It'} is {quoted(detail['input'])}, {demand}."
