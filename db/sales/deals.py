"""Queries on `deals`, and on the bids that are their lines."""

import json
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from bannerd.db.rows import Row, in_chunks, select_untyped
from bannerd.db.tables import bids, deals, edits, zones

_EDITS_A_QUERY = 1000


def read_deal(connection: sa.Connection, name: str) -> Row | None:
    row = connection.execute(select_untyped(deals).where(deals.c.name == name)).mappings().first()
    return None if row is None else dict(row)


def read_deals(connection: sa.Connection, state: str | None = None) -> list[Row]:
    """Returns all deals, or those in one state, by name."""
    query = select_untyped(deals).where(sa.true() if state is None else deals.c.state == state)
    return sorted(map(dict, connection.execute(query).mappings()), key=lambda row: f"{row['name']}")


def read_named_deals(connection: sa.Connection, names: Collection[str]) -> list[Row]:
    queries = (select_untyped(deals).where(deals.c.name.in_(some)) for some in in_chunks(names))
    return [dict(row) for query in queries for row in connection.execute(query).mappings()]


def count_deals(connection: sa.Connection, state: str) -> int:
    return connection.execute(sa.select(sa.func.count()).where(deals.c.state == state)).scalar_one()


def read_lines(connection: sa.Connection, names: Collection[str]) -> list[Row]:
    """Returns the lines of these deals in all zones, oldest first."""
    queries = (select_untyped(bids).where(bids.c.deal.in_(some)) for some in in_chunks(names))
    rows = [dict(row) for query in queries for row in connection.execute(query).mappings()]
    return sorted(rows, key=lambda row: row["id"])


def read_bid_and_possible_guarantees(connection: sa.Connection, zone: str, bid_id: int) -> list[Row]:
    """Returns one bid. If it is guaranteed or a line, the zone's other guarantees and lines come with it."""
    holds_space = sa.or_(bids.c.kind == "guaranteed", bids.c.deal.is_not(None))
    is_one = connection.scalar(sa.select(bids.c.id).where(bids.c.id == bid_id, holds_space)) is not None
    query = select_untyped(bids).where(bids.c.zone == zone, holds_space if is_one else bids.c.id == bid_id)
    return [dict(row) for row in connection.execute(query.order_by(bids.c.id)).mappings()]


def insert_deals(connection: sa.Connection, rows: Sequence[Row]) -> None:
    """Every row must name the same columns."""
    if rows:
        connection.execute(deals.insert(), rows)


def update_deal(connection: sa.Connection, name: str, values: Row) -> None:
    connection.execute(deals.update().where(deals.c.name == name).values(values))


def decide_offer(connection: sa.Connection, name: str, state: str, reason: str | None) -> bool:
    """Returns False, and changes nothing, if the deal is no longer an offer."""
    offer = deals.update().where(deals.c.name == name, deals.c.state == "offered")
    return connection.execute(offer.values(state=state, reason=reason)).rowcount == 1


def delete_deal(connection: sa.Connection, name: str) -> None:
    """Its lines go with it."""
    connection.execute(deals.delete().where(deals.c.name == name))


def deals_edited_since(connection: sa.Connection, since: datetime) -> dict[str, datetime]:
    """Returns when each deal was last edited, in its own row, a line or a design, if that was since then."""
    edited: dict[str, datetime] = {}
    designed: dict[int, datetime] = {}
    for edit in _edits_since(connection, since):
        for values in map(json.loads, filter(None, [edit.old_values, edit.new_values])):
            if edit.table_name == "creatives":
                designed.setdefault(values["bid_id"], edit.made_at)
            elif name := values.get("name" if edit.table_name == "deals" else "deal"):
                edited[name] = max(edit.made_at, edited.get(name, since))
    if designed:
        for bid_id, name in connection.execute(
            sa.select(bids.c.id, bids.c.deal).where(bids.c.deal.is_not(None))
        ):
            if bid_id in designed:
                edited[name] = max(designed[bid_id], edited.get(name, since))
    return edited


def _edits_since(connection: sa.Connection, since: datetime) -> Iterator[sa.Row[*tuple[Any, ...]]]:
    """Reads back from the newest, a page at a time, since the time of an edit has no index."""
    newest = sa.select(edits).order_by(edits.c.id.desc()).limit(_EDITS_A_QUERY)
    page = connection.execute(newest).all()
    while recent := [edit for edit in page if edit.made_at >= since]:
        yield from recent
        page = connection.execute(newest.where(edits.c.id < page[-1].id)).all()


def lock_zones(connection: sa.Connection, names: Collection[str]) -> None:
    """Makes transactions that sell space in these zones take turns. SQLite's writers do so anyway."""
    query = sa.select(zones.c.name).where(zones.c.name.in_(sorted(names))).order_by(zones.c.name)
    connection.execute(query.with_for_update()).all()
