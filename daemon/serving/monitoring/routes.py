"""The routes that a supervisor, a load balancer and Prometheus ask."""

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from bannerd.daemon.serving.monitoring.metrics import metrics_text
from bannerd.daemon.serving.routes.common import UNCACHED, Serving, readable
from bannerd.daemon.serving.routes.replies import Health, Problem

router = APIRouter()


@readable(router, "/healthz")
async def healthz(response: Response) -> Health:
    """200 for as long as the process answers."""
    response.headers.update(UNCACHED)
    return Health(status="ok")


@readable(router, "/readyz", responses={503: {"model": Problem}})
async def readyz(response: Response, server: Serving) -> Health:
    """200 once the zones are loaded, from the database or from disk. An outage does not change that."""
    server.require_ready()
    response.headers.update(UNCACHED)
    return Health(status="ready")


@readable(router, "/metrics", response_class=PlainTextResponse)
def metrics(server: Serving) -> Response:
    """Figures for Prometheus."""
    return Response(metrics_text(server), media_type=CONTENT_TYPE_PLAIN_0_0_4, headers=UNCACHED)
