"""The publisher's page."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from bannerd.daemon.demo.artwork import templates
from bannerd.daemon.demo.sample import IN_ARTICLE, LEADERBOARD, SIDEBAR
from bannerd.daemon.serving import tag_snippet


def create_router() -> APIRouter:
    router = APIRouter(include_in_schema=False)
    page = templates.get_template("magazine.html")

    @router.get("/")
    async def magazine(request: Request) -> HTMLResponse:
        snippet = tag_snippet(f"{request.base_url}", SIDEBAR)
        return HTMLResponse(
            page.render(sidebar=SIDEBAR, leaderboard=LEADERBOARD, in_article=IN_ARTICLE, snippet=snippet)
        )

    return router
