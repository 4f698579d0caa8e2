"""What the log of edits says about where bids have been: in which deals, and in which zones."""

from collections.abc import Collection
from datetime import datetime

import sqlalchemy as sa

from bannerd.db.rows import in_chunks
from bannerd.db.tables import edits


def edits_of_lines(
    connection: sa.Connection, deals: Collection[str], after_id: int
) -> list[tuple[int, int, str]]:
    """Returns the later updates and deletions of these deals' lines, as edit id, bid id and deal."""
    if connection.dialect.name == "postgresql":
        deal = sa.cast(edits.c.old_values, sa.JSON)["deal"].as_string()
    else:
        function = sa.func.json_extract if connection.dialect.name == "sqlite" else sa.func.json_value
        deal = function(edits.c.old_values, "$.deal")
    later = edits.c.id > after_id, edits.c.table_name == "bids", edits.c.old_values.is_not(None)
    query = sa.select(edits.c.id, edits.c.row_key, deal).where(*later)
    rows = (row for some in in_chunks(deals) for row in connection.execute(query.where(deal.in_(some))))
    return [(edit_id, int(key), name) for edit_id, key, name in rows]


def zones_of_bids(connection: sa.Connection, bid_ids: Collection[int]) -> list[int]:
    """Returns the ids of the zones in which these bids have ever been."""
    query = sa.select(edits.c.zone_id).distinct().where(edits.c.table_name == "bids")
    chunks = in_chunks({f"{bid_id}" for bid_id in bid_ids})
    found = {one for keys in chunks for one in connection.scalars(query.where(edits.c.row_key.in_(keys)))}
    return sorted(filter(None, found))


def date_edits(connection: sa.Connection, bid_ids: Collection[int], after_id: int, instant: datetime) -> None:
    """Gives this instant to these bids' edits after the one with `after_id`."""
    later = edits.update().where(edits.c.id > after_id, edits.c.table_name == "bids")
    for keys in in_chunks({f"{bid_id}" for bid_id in bid_ids}):
        connection.execute(later.where(edits.c.row_key.in_(keys)).values(made_at=instant))
