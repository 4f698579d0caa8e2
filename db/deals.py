"""Queries on `deals`, and on the bids that are their lines."""

from collections.abc import Collection, Iterator, Sequence

import sqlalchemy as sa

from bannerd.db.rows import Row, select_untyped
from bannerd.db.tables import bids, deals, zones

_NAMES_A_QUERY = 5000


def read_deal(connection: sa.Connection, name: str) -> Row | None:
    row = connection.execute(select_untyped(deals).where(deals.c.name == name)).mappings().first()
    return None if row is None else dict(row)


def read_deals(connection: sa.Connection, state: str | None = None) -> list[Row]:
    """Returns all deals, or those in one state, by name."""
    query = select_untyped(deals).where(sa.true() if state is None else deals.c.state == state)
    return sorted(map(dict, connection.execute(query).mappings()), key=lambda row: f"{row['name']}")


def count_deals(connection: sa.Connection, state: str) -> int:
    return connection.execute(sa.select(sa.func.count()).where(deals.c.state == state)).scalar_one()


def read_lines(connection: sa.Connection, names: Collection[str]) -> list[Row]:
    """Returns the lines of these deals in all zones, oldest first."""
    queries = (select_untyped(bids).where(bids.c.deal.in_(some)) for some in _batches(names))
    rows = [dict(row) for query in queries for row in connection.execute(query).mappings()]
    return sorted(rows, key=lambda row: row["id"])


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


def lock_zones(connection: sa.Connection, names: Collection[str]) -> None:
    """Makes transactions that sell space in these zones take turns. SQLite's writers do so anyway."""
    query = sa.select(zones.c.name).where(zones.c.name.in_(sorted(names))).order_by(zones.c.name)
    connection.execute(query.with_for_update()).all()


def _batches(names: Collection[str]) -> Iterator[list[str]]:
    listed = list(names)
    return (listed[start : start + _NAMES_A_QUERY] for start in range(0, len(listed), _NAMES_A_QUERY))
