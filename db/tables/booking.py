"""What booking keeps: the schedules that prove booked deals to fit, and a record of each decision."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant, LongText
from bannerd.db.tables.base import metadata

packings = sa.Table(
    "packings",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("zone", sa.String(64), nullable=False),
    sa.Column("first_day", sa.Date, nullable=False),
    sa.Column("last_day", sa.Date, nullable=False),
    sa.Column("stacks", LongText, nullable=False),
    sa.Index("packings_by_end", "zone", "last_day"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

bookings = sa.Table(
    "bookings",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("made_at", Instant, nullable=False),
    sa.Column("unattended", sa.Boolean, nullable=False),
    sa.Column("booked", sa.Integer, nullable=False),
    sa.Column("declined", sa.Integer, nullable=False),
    sa.Column("value", sa.Numeric(20, 2), nullable=False),
    sa.Column("bound", sa.Numeric(20, 2), nullable=False),
    sa.Column("seconds", sa.Double, nullable=False),
    sa.Column("failure", sa.Text),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

proposals = sa.Table(
    "proposals",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("made_at", Instant, nullable=False),
    sa.Column("content", LongText, nullable=False),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)
