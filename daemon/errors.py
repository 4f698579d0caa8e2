"""Errors that the user can mend."""

from collections.abc import Mapping

from pydantic import ValidationError
from pydantic_core import ErrorDetails

# What a value should be, for the faults that pydantic words for programmers.
_DEMANDS = {
    "int_parsing": "be a whole number",
    "int_from_float": "be a whole number",
    "int_type": "be a whole number",
    "int_parsing_size": "be a smaller number",
    "float_parsing": "be a number",
    "finite_number": "be a number",
    "decimal_parsing": "be an amount, such as 25.00",
    "decimal_max_places": "have at most {decimal_places} decimals",
    "decimal_max_digits": "be a smaller amount",
    "decimal_whole_digits": "be a smaller amount",
    "bool_parsing": "be yes or no",
    "date_parsing": "be a day, such as 2027-03-01",
    "date_from_datetime_parsing": "be a day, such as 2027-03-01",
    "date_from_datetime_inexact": "be a day, such as 2027-03-01",
    "greater_than": "be more than {gt}",
    "greater_than_equal": "be at least {ge}",
    "less_than": "be less than {lt}",
    "less_than_equal": "be at most {le}",
    "string_too_short": "not be empty",
    "string_pattern_mismatch": "not have these characters",
}


class UserError(Exception):
    """A fault that the user can mend. Its message names the place, the value and the remedy."""


class Refusal(UserError):
    """A UserError with an HTTP `status`. `fields` has the sentences that belong beside a form's fields."""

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
    """Returns a sentence for each bad field. One about several fields goes to the first that it names."""
    return {field or text.partition(" ")[0]: text for field, text in field_errors(error).items()}


def field_errors(error: ValidationError) -> dict[str, str]:
    """Returns a sentence for each bad field. A fault that spans several fields has the key ""."""
    details = {".".join(map(str, detail["loc"])): detail for detail in error.errors()}
    return {field: sentence_about(field, detail) for field, detail in details.items()}


def explain(error: ValidationError) -> str:
    return " ".join(field_errors(error).values())


def quoted(value: object) -> str:
    """Returns a user's value for a message: on one line, cut to 60 characters, and quoted if it is text."""
    text = "".join(char if char.isprintable() else repr(char)[1:-1] for char in f"{value}"[:200])
    text = text if len(text) <= 60 else f"{text[:57]}..."
    return f'"{text}"' if isinstance(value, str) else text


def sentence_about(field: str, detail: ErrorDetails) -> str:
    if detail["type"] == "extra_forbidden":
        return f"{quoted(field)} is not a known name. Correct or remove it."
    if detail["type"] == "missing" or (field and detail["input"] is None):
        return f"{field} is missing. Give it a value."
    if detail["type"] == "value_error":  # Our own validators word the rest of the sentence.
        rest = detail["msg"].removeprefix("Value error, ")
        return f"{field} is {quoted(detail['input'])}, {rest}" if field else rest
    subject, _should, rule = detail["msg"].partition(" should ")
    rule = _DEMANDS[detail["type"]].format_map(detail.get("ctx", {})) if detail["type"] in _DEMANDS else rule
    demand = f"but should {rule}" if rule else f"which is not valid: {subject}"
    return f"{field or 'It'} is {quoted(detail['input'])}, {demand}."
