"""The counters from which new rows get their ids. A restore winds them back."""

import secrets
from datetime import datetime

import sqlalchemy as sa

from bannerd.db.history.edits import recent_edits
from bannerd.db.tables import bids, creatives, edits, signing_keys

_MOST_LOST_ROWS = 1_000_000


def last_id(connection: sa.Connection, table: sa.Table) -> int:
    """Returns the highest id that the table has given out, even to a row that is deleted, or else 0."""
    if (column := table.autoincrement_column) is None:
        return 0
    query = {
        "sqlite": "SELECT seq FROM sqlite_sequence WHERE name = :table",
        "postgresql": "SELECT pg_sequence_last_value(pg_get_serial_sequence(:table, :column))",
        "mysql": "SELECT auto_increment - 1 FROM information_schema.tables "
        "WHERE table_schema = DATABASE() AND table_name = :table",
    }[connection.dialect.name]
    counted = connection.scalar(sa.text(query), {"table": table.name, "column": column.name})
    return max(int(counted or 0), connection.scalar(sa.select(sa.func.max(column))) or 0)


def continue_after(connection: sa.Connection, table: sa.Table, used_id: int) -> None:
    """Makes the table's next id higher than this one. On MariaDB, that commits the transaction."""
    if (column := table.autoincrement_column) is None:
        return
    if connection.dialect.name == "sqlite" and not table.kwargs.get("sqlite_autoincrement"):
        return  # It has no counter, and goes on from its highest row.
    if not (highest := max(used_id, last_id(connection, table))):
        return
    statements = {
        "sqlite": [
            f"DELETE FROM sqlite_sequence WHERE name = '{table.name}'",
            f"INSERT INTO sqlite_sequence (name, seq) VALUES ('{table.name}', {highest})",
        ],
        "postgresql": [f"SELECT setval(pg_get_serial_sequence('{table.name}', '{column.name}'), {highest})"],
        "mysql": [f"ALTER TABLE {table.name} AUTO_INCREMENT = {highest + 1}"],
    }
    for statement in statements[connection.dialect.name]:
        connection.exec_driver_sql(statement)


def skip_lost_ids(connection: sa.Connection, now: datetime, known_bid_id: int = 0) -> None:
    """Passes over the ids that bids and designs may have had before a restore, which links and screens hold.

    It skips a million, and one more for each second since the last edit. So a second restore of one backup
    also passes over the ids that followed the first. A database that was never used is left alone.
    """
    for newest in recent_edits(connection, None, 1):
        skipped = _MOST_LOST_ROWS + abs(int((now - newest.made_at).total_seconds()))
        for table, known_id in (bids, known_bid_id), (creatives, 0):
            continue_after(connection, table, max(known_id, last_id(connection, table)) + skipped)


def highest_bid_id(connection: sa.Connection) -> int:
    return connection.scalar(sa.select(sa.func.max(bids.c.id))) or 0


def bids_entered_since(connection: sa.Connection, instant: datetime) -> list[int]:
    """Returns the ids of the bids entered since then, and of bids that the log lacks."""
    logged = sa.select(edits.c.row_key).filter_by(table_name="bids")
    entered = connection.scalars(logged.filter_by(action="insert").where(edits.c.made_at > instant)).all()
    known = set(map(int, connection.scalars(logged.distinct())))
    unlogged = set(connection.scalars(sa.select(bids.c.id))) - known
    return sorted(unlogged.union(map(int, entered)))


def revoke_links_of_ads(connection: sa.Connection) -> None:
    """Replaces the key that signs the ads' links. Servers make new links within a second."""
    connection.execute(signing_keys.update().values(secret=secrets.token_hex(32)))
