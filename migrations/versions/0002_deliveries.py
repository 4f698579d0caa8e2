"""The tables that count delivery, and the key that signs links."""

import secrets

import sqlalchemy as sa
from alembic import op

from bannerd.db.columns import EXACT_TEXT, Id, Instant

revision = "0002"
down_revision = "0001"

metadata = sa.MetaData()

deliveries = sa.Table(
    "deliveries",
    metadata,
    sa.Column("zone", sa.String(64), primary_key=True),
    sa.Column("day", sa.Date, primary_key=True),
    sa.Column("bid_id", Id, primary_key=True),
    sa.Column("name", sa.String(200), nullable=False),
    sa.Column("advertiser", sa.String(200)),
    sa.Column("scheduled", sa.BigInteger, nullable=False),
    sa.Column("views", sa.BigInteger, nullable=False),
    sa.Column("clicks", sa.BigInteger, nullable=False),
    **EXACT_TEXT,
)

uptimes = sa.Table(
    "uptimes",
    metadata,
    sa.Column("zone", sa.String(64), primary_key=True),
    sa.Column("starts_at", Instant, primary_key=True),
    sa.Column("ends_at", Instant, nullable=False),
    **EXACT_TEXT,
)

receipts = sa.Table(
    "receipts",
    metadata,
    sa.Column("digest", Id, primary_key=True, autoincrement=False),
    sa.Column("expires_at", Instant, nullable=False),
    sa.Index("receipts_by_expiry", "expires_at"),
    **EXACT_TEXT,
)

signing_keys = sa.Table(
    "signing_keys",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("secret", sa.String(64), nullable=False),
    **EXACT_TEXT,
)


def upgrade() -> None:
    connection = op.get_bind()
    metadata.create_all(connection)
    if connection.scalar(sa.select(signing_keys.c.id)) is None:
        connection.execute(signing_keys.insert().values(id=1, secret=secrets.token_hex(32)))
