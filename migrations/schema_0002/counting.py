"""The tables of counting, as revision 0002 leaves them."""

from hashlib import sha256

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant, LongText

metadata = sa.MetaData()

design_deliveries = sa.Table(
    "design_deliveries",
    metadata,
    sa.Column("zone", sa.String(64), primary_key=True),
    sa.Column("day", sa.Date, primary_key=True),
    sa.Column("bid_id", Id, primary_key=True),
    sa.Column("creative_id", Id, primary_key=True),
    sa.Column("scheduled", sa.BigInteger, nullable=False),
    sa.Column("views", sa.BigInteger, nullable=False),
    sa.Column("clicks", sa.BigInteger, nullable=False),
    **EXACT_TEXT,
)

latest_intervals = sa.Table(
    "latest_intervals",
    metadata,
    sa.Column("zone", sa.String(64), primary_key=True),
    sa.Column("starts_at", Instant),
    sa.Column("counted_until", Instant),
    sa.Column("bid_ids", LongText, nullable=False),
    **EXACT_TEXT,
)

receipt_blocks = sa.Table(
    "receipt_blocks",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("zone", sa.String(64), nullable=False),
    sa.Column("expires_at", Instant, nullable=False),
    sa.Column("kept_until", Instant, nullable=False),
    sa.Column("digests", sa.LargeBinary, nullable=False),
    sa.Index("receipt_blocks_by_expiry", "zone", "expires_at", "id"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

database_marks = sa.Table(
    "database_marks",
    metadata,
    sa.Column("mark", sa.String(12), primary_key=True),
    **EXACT_TEXT,
)


def upgrade(connection: sa.Connection) -> None:
    metadata.create_all(connection)
    for index in receipt_blocks.indexes:  # MariaDB may have been stopped between the table and its index.
        index.create(connection, checkfirst=True)
    _mark_the_database(connection)
    _credit_past_counts_to_own_designs(connection)


def _mark_the_database(connection: sa.Connection) -> None:
    """The mark is what release 1.0 named its waiting counts after, so they are still recognised."""
    if connection.scalar(database_marks.select()) is None:
        secret = connection.scalar(sa.text("SELECT secret FROM signing_keys ORDER BY id")) or ""
        connection.execute(database_marks.insert().values(mark=sha256(secret.encode()).hexdigest()[:12]))


def _credit_past_counts_to_own_designs(connection: sa.Connection) -> None:
    if connection.scalar(design_deliveries.select().limit(1)) is None:
        connection.exec_driver_sql(
            "INSERT INTO design_deliveries (zone, day, bid_id, creative_id, scheduled, views, clicks) "
            "SELECT zone, day, bid_id, 0, scheduled, views, clicks FROM deliveries"
        )
