"""Errors that the user can mend."""

from collections.abc import Mapping

from pydantic import ValidationError
from pydantic_core import ErrorDetails


class UserError(Exception):
    """Its message names the place, the value and the remedy, and is shown without a traceback."""


class Refusal(UserError):
    """`status` is its HTTP status. `fields` holds the sentences that belong beside one field."""

    def __init__(self, status: int, message: str, fields: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.fields = dict(fields or {})

    @property
    def headers(self) -> dict[str, str]:
        if self.status == 401:
            return {"WWW-Authenticate": "Bearer"}
        return {"Retry-After": "10"} if self.status in (429, 503) else {}


def bad_fields(fields: Mapping[str, str], status: int = 422) -> Refusal:
    return Refusal(status, " ".join(fields.values()), fields)


def sentences_by_field(error: ValidationError) -> dict[str, str]:
    """A sentence about several fields goes beside the one that it names first."""
    return {field or text.partition(" ")[0]: text for field, text in field_errors(error).items()}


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
