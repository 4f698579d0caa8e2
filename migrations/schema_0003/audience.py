"""The tables of traffic and paces, as revision 0003 leaves them."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant
from bannerd.db.rules import day, whole_number
from bannerd.migrations.schema_0002.sqlite_shell import enforce_foreign_keys

metadata = sa.MetaData()

sa.Table("zones", metadata, sa.Column("name", sa.String(64)))  # Only for the foreign key to refer to.

traffic = sa.Table(
    "traffic",
    metadata,
    sa.Column(
        "zone",
        sa.String(64),
        sa.ForeignKey("zones.name", name="traffic_zone_exists", ondelete="CASCADE", onupdate="CASCADE"),
        primary_key=True,
    ),
    sa.Column("day", sa.Date, primary_key=True),
    sa.Column("hour", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("views", sa.BigInteger, nullable=False),
    *day("day"),
    *whole_number("hour", 0, 23),
    *whole_number("views", 0, 10**12),
    sqlite_with_rowid=False,
    **EXACT_TEXT,
)

paces = sa.Table(
    "paces",
    metadata,
    sa.Column("bid_id", Id, primary_key=True, autoincrement=False),
    sa.Column("frequency", sa.Integer, nullable=False),
    sa.Column("slots", sa.Integer, nullable=False),
    sa.Column("looked_at", Instant, nullable=False),
    sa.Column("look_again_at", Instant),
    sa.Column("counted_from", sa.Date, nullable=False),
    sa.Column("terms_key", sa.String(64), nullable=False),
    sa.Column("held_back", sa.Boolean, nullable=False),
    **EXACT_TEXT,
)

# Only for its new index.
sa.Table(
    "deliveries",
    metadata,
    sa.Column("day", sa.Date),
    sa.Column("bid_id", Id),
    sa.Index("deliveries_by_bid", "bid_id", "day"),
)


def upgrade(connection: sa.Connection) -> None:
    paces.create(connection, checkfirst=True)
    if not sa.inspect(connection).has_table(traffic.name):
        traffic.create(connection)
        if connection.dialect.name == "sqlite":
            enforce_foreign_keys(connection, [traffic.name])
