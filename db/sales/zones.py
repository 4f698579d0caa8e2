"""Queries on `zones`."""

from collections import defaultdict

import sqlalchemy as sa

from bannerd.db.rows import Row, select_untyped
from bannerd.db.tables import zones

PAGE = sa.func.nullif(sa.func.trim(zones.c.page), "")
"""A zone's page, without the spaces that may have been typed around it."""

_PAGE_OF = sa.select(PAGE).where(zones.c.name == sa.bindparam("name"))
_ON_PAGE = select_untyped(zones).where(_PAGE_OF.correlate(None).scalar_subquery() == PAGE)
_BY_NAME = select_untyped(zones).where(zones.c.name == sa.bindparam("name"))


def read_zone(connection: sa.Connection, name: str, *, lock: bool = False) -> Row | None:
    """With `lock`, nobody else can change the row until the transaction ends."""
    query = _BY_NAME.with_for_update() if lock else _BY_NAME
    row = connection.execute(query, {"name": name}).mappings().first()
    return None if row is None else dict(row)


def read_page_of(connection: sa.Connection, name: str) -> list[Row]:
    """Returns the zones on this zone's page, itself included, by name. A zone on no page gives none."""
    if connection.scalar(_PAGE_OF, {"name": name}) is None:  # Finding the others reads every zone.
        return []
    rows = connection.execute(_ON_PAGE, {"name": name}).mappings()
    return sorted(map(dict, rows), key=lambda row: row["name"])


def read_pages(connection: sa.Connection) -> dict[str, list[Row]]:
    """Returns each page's zones, by name."""
    pages = defaultdict(list)
    for row in connection.execute(select_untyped(zones).where(PAGE.is_not(None))).mappings():
        pages[f"{row['page']}".strip()].append(dict(row))
    return {page: sorted(pages[page], key=lambda row: row["name"]) for page in sorted(pages)}


def zone_names(connection: sa.Connection) -> list[str]:
    return sorted(connection.scalars(sa.select(zones.c.name)))


def insert_zone(connection: sa.Connection, values: Row) -> None:
    connection.execute(zones.insert().values(values))


def update_zone(connection: sa.Connection, name: str, values: Row) -> None:
    connection.execute(zones.update().where(zones.c.name == name).values(values))


def delete_zone(connection: sa.Connection, name: str) -> None:
    """Deletes a zone and its bids. Its plans and delivery totals stay."""
    connection.execute(zones.delete().where(zones.c.name == name))
