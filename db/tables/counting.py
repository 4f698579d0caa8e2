"""What servers write. Like all history, it has no foreign key to zones or bids."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant
from bannerd.db.tables.base import metadata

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

# The stretches of time whose intervals are in `deliveries` already. The gaps are downtime.
uptimes = sa.Table(
    "uptimes",
    metadata,
    sa.Column("zone", sa.String(64), primary_key=True),
    sa.Column("starts_at", Instant, primary_key=True),
    sa.Column("ends_at", Instant, nullable=False),
    **EXACT_TEXT,
)

# The views and clicks that are in `deliveries` already, for as long as a repeat could arrive.
receipts = sa.Table(
    "receipts",
    metadata,
    sa.Column("digest", Id, primary_key=True, autoincrement=False),
    sa.Column("expires_at", Instant, nullable=False),
    sa.Index("receipts_by_expiry", "expires_at"),
    **EXACT_TEXT,
)

# One row, made with the table.
signing_keys = sa.Table(
    "signing_keys",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("secret", sa.String(64), nullable=False),
    **EXACT_TEXT,
)
