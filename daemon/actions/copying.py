"""Copying a zone with its bids, so that some of its screens can be sold apart."""

from pydantic import BaseModel, ConfigDict

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import Values, shown, typed_zone, validated
from bannerd.daemon.actions.zones import SavedZone, insert_zone, zone_row
from bannerd.daemon.book import Bid, StoredBid, Zone, bids_as_typed
from bannerd.daemon.errors import quoted
from bannerd.daemon.status.english import count
from bannerd.db import Connection
from bannerd.db.sales import bids, browsing
from bannerd.db.sales.creatives import copy_creatives


class ZoneCopyValues(BaseModel):
    """Without `keep_prices`, the copies of bids are free, so that nobody is billed twice."""

    model_config = ConfigDict(extra="forbid")

    name: str
    title: str | None = None
    keep_prices: bool = False


def copy_zone(context: Context, source: str, values: Values) -> SavedZone:
    """The copy gets the zone's settings, tags, bids and designs, but not its title, page or screens."""
    wanted = validated(ZoneCopyValues, values)
    with context.database.write() as connection:
        zone = typed_zone(
            zone_row(connection, source),
            {"name": wanted.name, "title": wanted.title, "replan": False, "page": None},
        )
        insert_zone(connection, zone)
        originals, unreadable = bids_as_typed(connection, source)
        free = set() if wanted.keep_prices else {bid.id for bid in originals if bid.price}
        _copy_bids(connection, source, zone.name, originals, free)
    warnings = [f"Bid {quoted(bid.name)} was left out: {bid.reason}" for bid in unreadable]
    if free:
        warnings.append(f"{count(len(free), 'bid')} came free of charge, so that no sponsor pays twice.")
    return SavedZone(shown(Zone, zone.model_dump()), warnings)


def _copy_bids(
    connection: Connection, source: str, zone: str, originals: list[StoredBid], free: set[int]
) -> None:
    columns = set(Bid.model_fields)
    rows = [bid.model_dump(include=columns) | ({"price": 0} if bid.id in free else {}) for bid in originals]
    bids.insert_bids(connection, zone, rows)
    with_designs = browsing.ids_of_bids_with_designs(connection, source)
    for bid in originals:
        if bid.id in with_designs and (copy_id := browsing.bid_id_by_name(connection, zone, bid.name)):
            copy_creatives(connection, bid.id, copy_id)
