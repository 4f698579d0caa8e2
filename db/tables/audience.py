"""Traffic and paces. Sellers type into `traffic`, so its rules live in the database."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant
from bannerd.db.rules import day, whole_number
from bannerd.db.tables.base import metadata

# The views that an ad on air all the time would have had, by the zone's wall clock. A missing hour is
# unknown. The foreign key ties the rows to the zone itself, so they never pass to another of its name.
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

# What the planner last decided for each bid with a goal of views. `StoredPace` explains the columns.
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
