"""The bodies of requests and replies.

Request bodies are only described here, for OpenAPI. The actions validate them, so forms get the same checks.
"""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Annotated, Any

from fastapi import Body
from pydantic import BaseModel, ConfigDict, PlainSerializer, WithJsonSchema

from bannerd.daemon.actions.sales.quotes import TERMS
from bannerd.daemon.actions.zones import ZoneCopyValues
from bannerd.daemon.book import Bid, Money, StoredBid, Zone
from bannerd.daemon.status import PlanSummary


def _described(properties: Mapping[str, Any], required: Iterable[str] = ()) -> WithJsonSchema:
    schema = {"type": "object", "properties": dict(properties), "required": list(required)}
    return WithJsonSchema(schema | {"additionalProperties": False})


def _money_as_numbers(row: dict[str, Any]) -> dict[str, Any]:
    return {name: float(value) if isinstance(value, Decimal) else value for name, value in row.items()}


_ZONE = Zone.model_json_schema()["properties"]
_BID = Bid.model_json_schema()["properties"] | {
    "share": {"type": "string", "description": "In place of frequency.", "examples": ["25%"]}
}
_DERIVED = {
    "hours_in_words": {"type": ["string", "null"], "description": "How `hours` was understood."},
    "error": {"type": ["string", "null"], "description": "Why a row that was typed in SQL is set aside."},
}
_LOOP = {"loop_minutes": {"type": "number", "description": "In place of slots, which are then worked out."}}
_KEEP = {"keep_shares": {"type": "boolean", "description": "Scale the bids' frequencies along with slots."}}
_MATCH = {
    "match_page": {"type": "boolean", "description": "Give the page's zones one clock, and keep shares."}
}
_DRY = {"dry_run": {"type": "boolean", "description": "Return the zone and the warnings, and store nothing."}}
_WARNINGS = {
    "warnings": {"type": "array", "items": {"type": "string"}, "description": "Only if there are any."}
}

NewZone = Annotated[dict[str, Any], Body(), _described(_ZONE | _LOOP | _MATCH, ["name", "height"])]
ZoneChanges = Annotated[dict[str, Any], Body(), _described(_ZONE | _KEEP | _MATCH | _DRY)]
ZoneCopy = Annotated[dict[str, Any], Body(), WithJsonSchema(ZoneCopyValues.model_json_schema())]
NewBid = Annotated[dict[str, Any], Body(), _described(_BID, ["name"])]
BidChanges = Annotated[dict[str, Any], Body(), _described(_BID)]
Terms = Annotated[dict[str, Any], Body(), _described({name: _BID[name] for name in TERMS}, ["height"])]

_Row = Annotated[dict[str, Any], PlainSerializer(_money_as_numbers)]
ZoneRow = Annotated[_Row, _described(_ZONE | _DERIVED)]
SavedZone = Annotated[_Row, _described(_ZONE | _DERIVED | _WARNINGS)]
BidRow = Annotated[_Row, _described(StoredBid.model_json_schema()["properties"] | _DERIVED)]


class BidList(BaseModel):
    bids: list[BidRow]
    total: int


class SavedBid(BaseModel):
    """The warnings name a share that was rounded, a day that is oversold, and a flight that cannot run."""

    model_config = ConfigDict(from_attributes=True)

    bid: BidRow
    warnings: list[str]


class BidDecision(BaseModel):
    """A bid's terms as they were planned, and its slots if it won."""

    bid_id: int
    name: str
    advertiser: str | None
    kind: str
    category: str | None
    height: int | None
    frequency: int | None
    price: Money | None
    won: bool
    reason: str
    slots: list[int]


class PlanDetail(BaseModel):
    plan: PlanSummary
    rotation: list[int]
    decisions: list[BidDecision]


class Refused(BaseModel):
    """`fields` repeats the sentences of `detail` that concern one field."""

    detail: str
    fields: dict[str, str]
