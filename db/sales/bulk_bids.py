"""Writes many bids at once, as JSON. With their triggers, a statement for each row is far slower."""

import json
from collections.abc import Iterator, Mapping, Sequence

import sqlalchemy as sa

from bannerd.db.rows import Row
from bannerd.db.sales.bids import insert_bids
from bannerd.db.tables import bids, images, videos, zips

# Even a batch of the longest possible rows stays within MariaDB's packet size.
_BATCH = 250


def insert_many(connection: sa.Connection, zone: str, rows: Sequence[Row]) -> None:
    """Inserts bids into a zone. Every row must name the same columns."""
    if not rows or connection.dialect.name == "mysql":  # PyMySQL joins the rows by itself.
        insert_bids(connection, zone, rows)
        return
    names = _names(rows[0])
    listed = ", ".join(names)
    given = _given(connection, names)
    statement = sa.text(f"INSERT INTO bids (zone, {listed}) SELECT :zone, {listed} FROM {given}")
    for batch in _batches(rows):
        connection.execute(statement, {"zone": zone, "rows": batch})


def update_many(connection: sa.Connection, rows_by_id: Mapping[int, Row]) -> None:
    """Updates bids by their ids. Every row must name the same columns."""
    rows = [{**row, "id": bid_id} for bid_id, row in rows_by_id.items()]
    if not rows:
        return
    names = _names(rows[0])
    given = _given(connection, names)
    changes = [f"{name} = given.{name}" for name in names if name != "id"]
    if connection.dialect.name == "mysql":
        update = f"UPDATE {given} STRAIGHT_JOIN bids ON bids.id = given.id SET bids.{', bids.'.join(changes)}"
    else:
        update = f"UPDATE bids SET {', '.join(changes)} FROM {given} WHERE bids.id = given.id"
    for batch in _batches(rows):
        connection.execute(sa.text(update), {"rows": batch})


def upload_hashes(connection: sa.Connection) -> set[str]:
    """Returns the hashes of all uploads that a bid could name."""
    return set(
        connection.scalars(sa.union_all(*(sa.select(table.c.hash) for table in (images, videos, zips))))
    )


def _given(connection: sa.Connection, names: list[str]) -> str:
    """Returns the SQL for a table `given`, with these columns, of the JSON in the parameter `rows`."""
    if connection.dialect.name == "postgresql":
        return "json_populate_recordset(NULL::bids, CAST(:rows AS json)) AS given"
    if connection.dialect.name == "sqlite":
        values = ", ".join(f"json_extract(value, '$.{name}') AS {name}" for name in names)
        return f"(SELECT {values} FROM json_each(:rows)) AS given"
    types = {name: "BIGINT" if name == "id" else "MEDIUMTEXT CHARSET utf8mb4" for name in names}
    columns = ", ".join(f"{name} {types[name]} PATH '$.{name}'" for name in names)
    return f"JSON_TABLE(:rows, '$[*]' COLUMNS ({columns})) AS given"


def _names(row: Row) -> list[str]:
    """Returns the row's column names. They are looked up in the table, so no other text gets into SQL."""
    return [bids.c[name].name for name in row]


def _batches(rows: Sequence[Row]) -> Iterator[str]:
    for start in range(0, len(rows), _BATCH):
        batch = rows[start : start + _BATCH]
        # All three databases read 1 as true.
        plain = [{**row, "paused": int(row["paused"])} if "paused" in row else row for row in batch]
        yield json.dumps(plain, default=str, ensure_ascii=False)
