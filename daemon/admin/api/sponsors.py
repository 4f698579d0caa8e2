"""Sponsors' names and links."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import Body, Request
from pydantic import BaseModel, WithJsonSchema

from bannerd.daemon.actions.billing import sponsors
from bannerd.daemon.actions.billing.bills import Changed
from bannerd.daemon.admin.pages.rendering import public_address
from bannerd.daemon.admin.parameters import InContext
from bannerd.daemon.admin.routes import Route
from bannerd.db.sales.sponsors import StoredLink

_NewLink = Annotated[dict[str, Any], Body(), WithJsonSchema(sponsors.NewLink.model_json_schema())]
_LinkChanges = Annotated[dict[str, Any], Body(), WithJsonSchema(sponsors.LinkChanges.model_json_schema())]
_Renaming = Annotated[dict[str, Any], Body(), WithJsonSchema(sponsors.Renaming.model_json_schema())]


class SponsorLink(BaseModel):
    """Whoever has the `url` sees this advertiser's delivery, and with `shows_money` their statement."""

    secret: str
    url: str
    advertiser: str
    shows_money: bool
    made_at: datetime


def list_sponsor_links(
    request: Request, context: InContext, advertiser: str | None = None
) -> list[SponsorLink]:
    return [_with_url(request, link) for link in sponsors.list_links(context, advertiser)]


def add_sponsor_link(request: Request, context: InContext, values: _NewLink) -> SponsorLink:
    return _with_url(request, sponsors.add_link(context, values))


def edit_sponsor_link(
    request: Request, context: InContext, secret: str, changes: _LinkChanges
) -> SponsorLink:
    return _with_url(request, sponsors.edit_link(context, secret, changes))


def revoke_sponsor_link(context: InContext, secret: str) -> None:
    """Its address stops working at once."""
    sponsors.revoke_link(context, secret)


def rename_sponsor(context: InContext, values: _Renaming) -> Changed:
    """Renames a sponsor, or merges it into another. Closed months keep their wording."""
    return sponsors.rename_sponsor(context, values)


def _with_url(request: Request, link: StoredLink) -> SponsorLink:
    return SponsorLink(**vars(link), url=f"{public_address(request)}/sponsor/{link.secret}")


ROUTES = (
    Route("POST", "/sponsors/rename", rename_sponsor),
    Route("GET", "/sponsor-links", list_sponsor_links),
    Route("POST", "/sponsor-links", add_sponsor_link, 201),
    Route("PATCH", "/sponsor-links/{secret}", edit_sponsor_link),
    Route("DELETE", "/sponsor-links/{secret}", revoke_sponsor_link, 204),
)
