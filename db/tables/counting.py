"""What servers write. Like all history, it has no foreign key to zones or bids."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant, LongText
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
    sa.Index("deliveries_by_bid", "bid_id", "day"),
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

# What schema 0001 had in place of `receipt_blocks`. Its rows are honoured until they expire.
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

# `deliveries`, split by design. The creative 0 is the bid's own.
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

# Each zone's latest interval in `deliveries`, and the bids counted in it, as a JSON list.
# `counted_until` is its end, or that of a longer one which a new plan cut short.
# A server holds a zone's row locked while it writes that zone's counts.
latest_intervals = sa.Table(
    "latest_intervals",
    metadata,
    sa.Column("zone", sa.String(64), primary_key=True),
    sa.Column("starts_at", Instant),
    sa.Column("counted_until", Instant),
    sa.Column("bid_ids", LongText, nullable=False),
    **EXACT_TEXT,
)

# The views and clicks that are in `deliveries` already, eight bytes each, while a repeat could arrive.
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

# One row, which tells this database from another at the same address, whatever its signing key.
database_marks = sa.Table(
    "database_marks",
    metadata,
    sa.Column("mark", sa.String(12), primary_key=True),
    **EXACT_TEXT,
)
