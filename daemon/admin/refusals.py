"""Every way in which a request can fail, as a status and sentences that a page or the API can show."""

from collections.abc import Mapping

from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from bannerd.daemon.book import BrokenZone, UnknownZone
from bannerd.daemon.errors import UserError, field_errors, quoted
from bannerd.daemon.solving import SolverFailed
from bannerd.db import Conflict, DatabaseError

FORESEEN = (UserError, DatabaseError, SolverFailed, RequestValidationError, HTTPException, ClientDisconnect)


class Refusal(UserError):
    """`fields` holds the sentences that belong beside one field."""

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


def as_refusal(error: Exception) -> Refusal:
    match error:
        case Refusal():
            return error
        case UnknownZone():
            return Refusal(404, f"{error}")
        case BrokenZone() | Conflict():
            return Refusal(409, f"{error}")
        case DatabaseError() | SolverFailed():
            return Refusal(503, f"{error}")
        case RequestValidationError():
            return _bad_request(error)
        case HTTPException():
            return Refusal(error.status_code, f"The request cannot be read. {error.detail}")
        case ClientDisconnect():
            return Refusal(400, "The request broke off. Send it again.")
    return Refusal(422, f"{error}")


def _bad_request(error: RequestValidationError) -> Refusal:
    fields = {}
    for detail in error.errors():
        part, name = detail["loc"][0], f"{detail['loc'][-1]}"
        if part == "path":
            return Refusal(404, f"There is no {name.removesuffix('_id')} {quoted(detail['input'])}.")
        if part == "body":
            return Refusal(422, "The body should be a JSON object, sent with Content-Type: application/json.")
        fields[name] = f"{name} is {quoted(detail['input'])}. {detail['msg']}."
    return bad_fields(fields)
