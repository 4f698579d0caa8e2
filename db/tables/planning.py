"""What planners write. History has no foreign key to zones or bids: it outlives them."""

from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant, LongText
from bannerd.db.tables.base import metadata


def _utc_offset(context: Any) -> int:
    """Returns the seconds by which a new plan's time zone is ahead. So `on_air` knows the local day."""
    plan = context.get_current_parameters()
    return int(plan["starts_at"].astimezone(ZoneInfo(plan["timezone"])).utcoffset().total_seconds())


plans = sa.Table(
    "plans",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("zone", sa.String(64), nullable=False),
    sa.Column("starts_at", Instant, nullable=False),
    sa.Column("ends_at", Instant, nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("planned_at", Instant, nullable=False),
    sa.Column("superseded_at", Instant),
    sa.Column("first_planned_at", Instant, nullable=False),
    sa.Column("height", sa.Integer, nullable=False),
    sa.Column("slots", sa.Integer, nullable=False),
    sa.Column("width", sa.Integer, nullable=False),
    sa.Column("interval_seconds", sa.Integer, nullable=False),
    sa.Column("timezone", sa.String(64), nullable=False),
    sa.Column("algorithm", sa.String(32), nullable=False),
    sa.Column("priced", sa.Boolean, nullable=False),
    sa.Column("value", sa.Numeric(20, 2), nullable=False),
    sa.Column("bound", sa.Numeric(20, 2), nullable=False),
    sa.Column("optimal", sa.Boolean, nullable=False),
    sa.Column("ga_lsmf_value", sa.Numeric(20, 2)),
    sa.Column("fill", sa.Double, nullable=False),
    sa.Column("seconds", sa.Double, nullable=False),
    sa.Column("origin", sa.String(16), nullable=False),
    sa.Column("failure", sa.Text),
    sa.Column("fingerprint", sa.String(64), nullable=False),
    sa.Column("rotation", LongText, nullable=False),
    sa.Column("horizon_starts_at", Instant),
    sa.Column("horizon_ends_at", Instant),
    sa.Column("edit_id", Id),
    sa.Column("contest_key", sa.String(64)),
    sa.Column("schedule_key", sa.String(64)),
    sa.Column("direction", sa.String(8), nullable=False, server_default="column"),
    sa.Column("utc_offset", sa.Integer, default=_utc_offset),
    sa.Column("horizon_cron", sa.String(200)),
    sa.Column("page_key", sa.String(64)),
    sa.Column("zone_id", Id),
    sa.UniqueConstraint("zone", "starts_at", "version", name="version_is_unique_in_its_horizon"),
    sa.Index("plans_by_end", "zone", "ends_at"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

assignments = sa.Table(
    "assignments",
    metadata,
    sa.Column("plan_id", Id, nullable=False),
    sa.Column("slot", sa.Integer, nullable=False),
    sa.Column("bid_id", Id, nullable=False),
    sa.PrimaryKeyConstraint("plan_id", "bid_id", "slot"),
    sa.ForeignKeyConstraint(["plan_id"], ["plans.id"], name="assigned_plan_exists", ondelete="CASCADE"),
    sqlite_with_rowid=False,
    **EXACT_TEXT,
)

decisions = sa.Table(
    "decisions",
    metadata,
    sa.Column("plan_id", Id, primary_key=True),
    sa.Column("bid_id", Id, primary_key=True),
    sa.Column("won", sa.Boolean, nullable=False),
    sa.Column("reason", sa.Text, nullable=False),
    sa.Column("name", sa.String(200), nullable=False),
    sa.Column("advertiser", sa.String(200)),
    sa.Column("kind", sa.String(16), nullable=False),
    sa.Column("category", sa.String(200)),
    sa.Column("height", sa.Integer),
    sa.Column("frequency", sa.Integer),
    sa.Column("price", sa.Numeric(12, 2)),
    sa.Column("edit_id", Id),
    sa.Column("agreed_price", sa.Numeric(12, 2)),
    sa.Column("price_per", sa.String(16)),
    sa.ForeignKeyConstraint(["plan_id"], ["plans.id"], name="decided_plan_exists", ondelete="CASCADE"),
    **EXACT_TEXT,
)

changes = sa.Table(
    "changes",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("zone", sa.String(64), nullable=False),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

leases = sa.Table(
    "leases",
    metadata,
    sa.Column("zone", sa.String(64), primary_key=True),
    sa.Column("holder", sa.String(200), nullable=False),
    sa.Column("expires_at", Instant, nullable=False),
    **EXACT_TEXT,
)
