"""Writes many bids at once. A server takes them as JSON: a statement for each row is far slower."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence

import sqlalchemy as sa

from bannerd.db.bids import insert_bids, update_bids
from bannerd.db.rows import Row
from bannerd.db.tables import bids, images, videos

# The longest rows then stay within MariaDB's packet size.
_BATCH = 500
_POSTGRES_ROWS = "json_populate_recordset(NULL::bids, CAST(:rows AS json)) AS given"


def insert_many(connection: sa.Connection, zone: str, rows: Sequence[Row]) -> None:
    """Every row must name the same columns."""
    if not rows or connection.dialect.name != "postgresql":  # PyMySQL joins the rows by itself.
        insert_bids(connection, zone, rows)
        return
    names = ", ".join(column.name for column in _columns(rows[0]))
    statement = sa.text(f"INSERT INTO bids (zone, {names}) SELECT :zone, {names} FROM {_POSTGRES_ROWS}")
    for batch in _batches(rows):
        connection.execute(statement, {"zone": zone, "rows": batch})


def update_many(connection: sa.Connection, rows_by_id: Mapping[int, Row]) -> None:
    """Every row must name the same columns."""
    if not rows_by_id or connection.dialect.name == "sqlite":
        update_bids(connection, rows_by_id)
        return
    columns = _columns(next(iter(rows_by_id.values())))
    update = _postgres_update if connection.dialect.name == "postgresql" else _mariadb_update
    for batch in _batches([{**row, "id": bid_id} for bid_id, row in rows_by_id.items()]):
        connection.execute(sa.text(update(columns)), {"rows": batch})


def upload_hashes(connection: sa.Connection) -> set[str]:
    """Returns the hashes of all images and videos that a bid could name."""
    return set(connection.scalars(sa.union_all(sa.select(images.c.hash), sa.select(videos.c.hash))))


def _postgres_update(columns: list[sa.Column[object]]) -> str:
    changes = ", ".join(f"{column.name} = given.{column.name}" for column in columns)
    return f"UPDATE bids SET {changes} FROM {_POSTGRES_ROWS} WHERE bids.id = given.id"


def _mariadb_update(columns: list[sa.Column[object]]) -> str:
    texts = ", ".join(f"{column.name} TEXT CHARSET utf8mb4 PATH '$.{column.name}'" for column in columns)
    given = f"JSON_TABLE(:rows, '$[*]' COLUMNS (id BIGINT PATH '$.id', {texts})) AS given"
    changes = ", ".join(f"bids.{column.name} = given.{column.name}" for column in columns)
    return f"UPDATE {given} STRAIGHT_JOIN bids ON bids.id = given.id SET {changes}"


def _columns(names: Collection[str]) -> list[sa.Column[object]]:
    """Only the table's own names get into a statement."""
    return [bids.c[name] for name in names]


def _batches(rows: Sequence[Row]) -> Iterator[str]:
    for start in range(0, len(rows), _BATCH):
        batch = rows[start : start + _BATCH]
        # Both servers read 1 as true.
        plain = [{**row, "paused": int(row["paused"])} if "paused" in row else row for row in batch]
        yield json.dumps(plain, default=str, ensure_ascii=False)
