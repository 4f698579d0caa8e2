"""What the public routes share."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Depends, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse

from bannerd.daemon.errors import quoted
from bannerd.daemon.serving.routes.replies import Problem
from bannerd.daemon.serving.server import Server

Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])

# Given only a model, FastAPI would describe a page's refusals as HTML.
_PROBLEM = {"content": {"application/json": {"schema": Problem.model_json_schema()}}}
PROBLEMS: dict[int | str, dict[str, Any]] = dict.fromkeys((404, 422, 503), _PROBLEM)
UNCACHED = {"cache-control": "no-store"}


async def _server(request: Request) -> Server:
    server: Server = request.app.state.server
    return server


Serving = Annotated[Server, Depends(_server)]


async def refuse_parameters(_request: Request, error: RequestValidationError) -> JSONResponse:
    """Answers bad parameters in sentences, like every other refusal. FastAPI would send a list."""
    faults = (f"{fault['loc'][-1]} is {quoted(fault['input'])}. {fault['msg']}." for fault in error.errors())
    return JSONResponse({"detail": " ".join(faults)}, 422)


def readable(router: APIRouter, path: str, **options: Any) -> Callable[[Endpoint], Endpoint]:
    """Like `router.get`, but answers HEAD too."""

    def register(endpoint: Endpoint) -> Endpoint:
        router.get(path, operation_id=endpoint.__name__, **options)(endpoint)
        router.head(path, include_in_schema=False, **options)(endpoint)
        return endpoint

    return register
