"""Finding the designs that are a snippet or a zip."""

from collections.abc import Collection
from dataclasses import dataclass

import sqlalchemy as sa

from bannerd.db.rows import in_chunks
from bannerd.db.tables import bids, creatives, deals, zones


@dataclass(frozen=True)
class HtmlDesign:
    """A snippet or a zip, with the size of the bid's box. `creative_id` is 0 for the bid's own design."""

    bid_id: int
    creative_id: int
    html: str | None
    zip_hash: str | None
    advertiser: str | None
    width: int | None
    height: int | None


def read_html_designs(connection: sa.Connection, bid_ids: Collection[int]) -> list[HtmlDesign]:
    is_row = zones.c.direction == "row"
    of_bids = bids.join(zones).outerjoin(deals)
    of_the_bid = (
        sa.func.coalesce(bids.c.advertiser, deals.c.advertiser),
        sa.case((is_row, bids.c.width), else_=zones.c.width),
        sa.case((is_row, zones.c.height), else_=bids.c.height),
    )
    own = sa.select(bids.c.id, sa.literal(0), bids.c.html, bids.c.zip_hash, *of_the_bid)
    further = sa.select(bids.c.id, creatives.c.id, creatives.c.html, creatives.c.zip_hash, *of_the_bid)
    queries = (own.select_from(of_bids), further.select_from(of_bids.join(creatives)))
    return [
        HtmlDesign(*row)
        for some in in_chunks(bid_ids)
        for query in queries
        for row in connection.execute(query.where(bids.c.id.in_(some)))
        if row.html or row.zip_hash
    ]
