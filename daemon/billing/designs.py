"""Delivery by design."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from pydantic import BaseModel

from bannerd.daemon.billing.delivery import DeliveryRow
from bannerd.db import Connection
from bannerd.db.counting.deliveries import read_design_deliveries
from bannerd.db.counting.plays import read_plays
from bannerd.db.history import edits

_FIGURES = ("scheduled", "views", "clicks")


class DesignRow(BaseModel):
    """One design of a bid on one day. The creative 0 is its own. `plays` is the sum over all screens."""

    day: date
    zone: str
    bid_id: int
    name: str
    creative_id: int
    design: str
    scheduled: int = 0
    views: int = 0
    clicks: int = 0
    plays: int = 0


def design_rows(connection: Connection, zone: str, rows: Sequence[DeliveryRow]) -> list[DesignRow]:
    """Splits a zone's rows by design. What no further design had is the bid's own."""
    if not rows:
        return []
    by_key = {(row.day, row.bid_id): row for row in rows}
    days = min(by_key)[0], max(by_key)[0]
    counts = {
        (*key, 0): Counter({name: getattr(row, name) for name in _FIGURES}) for key, row in by_key.items()
    }
    for zone_name in {earlier.name for earlier in edits.names_of_zone(connection, zone)}:
        for one in read_design_deliveries(connection, zone_name, *days):
            if one.creative_id and (one.day, one.bid_id) in by_key:
                figures = {name: getattr(one, name) for name in _FIGURES}
                counts.setdefault((one.day, one.bid_id, one.creative_id), Counter()).update(figures)
                counts[one.day, one.bid_id, 0].subtract(figures)
    for played in read_plays(connection, zone, *days):
        if (played.day, played.bid_id) in by_key:
            design = played.day, played.bid_id, played.creative_id
            counts.setdefault(design, Counter()).update(plays=played.plays)
    titles = _titles(connection, {creative_id for _day, _bid, creative_id in counts})
    return [
        DesignRow(
            day=day,
            zone=zone,
            bid_id=bid_id,
            name=by_key[day, bid_id].name,
            creative_id=creative_id,
            design=titles.get(creative_id) or (f"Design {creative_id}" if creative_id else "First design"),
            **+figures,
        )
        for (day, bid_id, creative_id), figures in sorted(counts.items())
        if +figures
    ]


def _titles(connection: Connection, creative_ids: set[int]) -> dict[int, str | None]:
    """From the log, which has deleted designs too."""
    logged = edits.edits_of_rows(connection, "creatives", creative_ids)
    return {int(edit.row_key): edit.new["name"] or edit.new["caption"] for edit in logged if edit.new}
