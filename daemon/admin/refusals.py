"""Every way in which a request can fail, as a status and sentences that a page or the API can show."""

import json

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from bannerd.daemon.book import BrokenZone, UnknownZone
from bannerd.daemon.errors import Refusal, UserError, bad_fields, quoted, sentence_about
from bannerd.daemon.solving import SolverFailed
from bannerd.db import Conflict, DatabaseError

FORESEEN = (UserError, DatabaseError, SolverFailed, RequestValidationError, HTTPException, ClientDisconnect)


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
        fields[name] = sentence_about(name, detail)
    return bad_fields(fields)


async def refuse_as_json(_request: Request, refusal: Refusal) -> Response:
    body = json.dumps({"detail": f"{refusal}", "fields": refusal.fields})
    return Response(body, refusal.status, media_type="application/json")
