"""Screens, and what they played."""

from datetime import date
from itertools import chain
from typing import Annotated, Any, cast

from fastapi import Body, Depends, Query, Response
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

from bannerd.daemon.actions import screens
from bannerd.daemon.actions.billing import plays
from bannerd.daemon.actions.billing.plays import PlayReport, PlayRow, Step
from bannerd.daemon.actions.screens import ScreenRow
from bannerd.daemon.actions.values import validated
from bannerd.daemon.admin.downloads import attachment
from bannerd.daemon.admin.parameters import InContext
from bannerd.daemon.admin.routes import Route


class NewScreens(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    zone: str
    name: str | None = None
    names: list[str] | None = Field(None, description="In place of `name`, for several screens.")
    count: int | None = Field(None, description="Adds this many, with numbers after `name`.")


class Move(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    zone: str


def list_screens(context: InContext, zone: str | None = None) -> list[ScreenRow]:
    return screens.list_screens(context, zone)


def add_screens(
    context: InContext,
    values: Annotated[dict[str, Any], Body(), WithJsonSchema(NewScreens.model_json_schema())],
) -> ScreenRow | list[ScreenRow]:
    """Answers with the screen, or with a list if `names` or `count` is given."""
    new = validated(NewScreens, values)
    added = screens.add_screens(context, new.zone, [new.name or "", *(new.names or ())], new.count)
    return added[0] if new.names is None and new.count is None else added


def move_screen(
    context: InContext,
    name: str,
    values: Annotated[dict[str, Any], Body(), WithJsonSchema(Move.model_json_schema())],
) -> ScreenRow:
    """It keeps its address, and shows the other zone within seconds."""
    return screens.move_screens(context, [name], validated(Move, values).zone)[0]


def delete_screen(context: InContext, name: str) -> None:
    """Its address stops working. What it played stays in the reports."""
    screens.delete_screens(context, [name])


def _report(
    context: InContext,
    zone: str | None = None,
    screen: str | None = None,
    advertiser: str | None = None,
    first_day: Annotated[date | None, Query(description="Default: six days before the last.")] = None,
    last_day: Annotated[date | None, Query(description="Default: today.")] = None,
    by: Step = "hour",
) -> PlayReport:
    return plays.get_plays(
        context,
        zone=zone,
        screen=screen,
        advertiser=advertiser,
        first_day=first_day,
        last_day=last_day,
        by=by,
    )


AskedPlays = Annotated[PlayReport, Depends(_report)]


def get_plays(report: AskedPlays) -> list[PlayRow]:
    """What each screen played, by day and hour."""
    # FastAPI documents the declared type, and sends a response as it is.
    return cast(list[PlayRow], StreamingResponse(report.as_json(), media_type="application/json"))


def plays_csv(report: AskedPlays) -> Response:
    """The same rows as CSV."""
    pieces = chain("\ufeff", report.as_csv())  # Without the mark, Excel reads UTF-8 in the local code page.
    return attachment(pieces, f"plays-{report.first_day}-{report.last_day}", "csv")


ROUTES = (
    Route("GET", "/screens", list_screens),
    Route("POST", "/screens", add_screens, 201),
    Route("PATCH", "/screens/{name:path}", move_screen),
    Route("DELETE", "/screens/{name:path}", delete_screen, 204),
    Route("GET", "/plays", get_plays),
    Route("GET", "/plays.csv", plays_csv),
)
