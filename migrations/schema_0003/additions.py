"""The columns, constraints and indexes that revision 0003 adds to released tables.

A new column is nullable or has a default, because servers of release 1.1 go on writing during an upgrade.
"""

import sqlalchemy as sa

from bannerd.db.columns import Id, Instant, LongText
from bannerd.db.rules import flag, index_where_given, link, one_of, rule, whole_number
from bannerd.migrations.schema_0002.altering import extend

metadata = sa.MetaData()

# Each table holds what is added, and the released columns that its new indexes or keys refer to.
zones = sa.Table(
    "zones",
    metadata,
    sa.Column("name", sa.String(64)),
    sa.Column("page", sa.String(200)),
    sa.Column("title", sa.String(200)),
    sa.Column("tags", sa.Text),
)

sa.Table("zips", metadata, sa.Column("hash", sa.String(64)))

deals = sa.Table(
    "deals",
    metadata,
    sa.Column("name", sa.String(200)),
    sa.Column("state", sa.String(16)),
    sa.Column("together", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("takeover", sa.Boolean, nullable=False, server_default=sa.false()),
    *flag("together"),
    *flag("takeover"),
    sa.Index("deals_by_state", "state", "name"),
)

bids = sa.Table(
    "bids",
    metadata,
    sa.Column("zone", sa.String(64)),
    sa.Column("last_day", sa.Date),
    sa.Column("html", LongText),
    sa.Column("zip_hash", sa.String(64)),
    sa.Column("tracker_url", sa.String(2000)),
    sa.Column("views_goal", sa.Integer),
    sa.ForeignKeyConstraint(["zip_hash"], ["zips.hash"], name="zip_exists"),
    *whole_number("views_goal", 1, 2_147_483_647),
    one_of("price_per", "horizon", "day", "week", "month", "flight", "thousand"),
    rule("price_per_thousand_needs_views_goal", "price_per <> 'thousand' OR views_goal IS NOT NULL"),
    rule(
        "views_goal_needs_first_day_and_last_day",
        "views_goal IS NULL OR first_day IS NOT NULL AND last_day IS NOT NULL",
    ),
    # MariaDB allows no rule about `deal`, whose key cascades. There, such a standard bid is set aside.
    rule("views_goal_needs_a_guarantee", "views_goal IS NULL OR kind <> 'house'", "mysql"),
    *(
        rule(
            "views_goal_needs_a_guarantee",
            "views_goal IS NULL OR kind = 'guaranteed' OR kind = 'standard' AND deal IS NOT NULL",
            dialect,
        )
        for dialect in ("sqlite", "postgresql")
    ),
    index_where_given("bids_with_goals", "views_goal"),
    link("tracker_url"),
    sa.Index("bids_by_end", "zone", "last_day"),
)

creatives = sa.Table(
    "creatives",
    metadata,
    sa.Column("html", LongText),
    sa.Column("zip_hash", sa.String(64)),
    sa.Column("tracker_url", sa.String(2000)),
    sa.ForeignKeyConstraint(["zip_hash"], ["zips.hash"], name="creatives_zip_exists"),
    link("tracker_url"),
)

videos = sa.Table("videos", metadata, sa.Column("codec", sa.String(32)))

edits = sa.Table(
    "edits",
    metadata,
    sa.Column("made_at", Instant),
    sa.Column("zone_id", Id),
    sa.Column("old_zone_id", Id),
    sa.Column("author", sa.String(100)),
    sa.Index("edits_by_time", "zone_id", "made_at"),
    index_where_given("edits_by_old_zone_id", "old_zone_id"),
)

adjustments = sa.Table("adjustments", metadata, sa.Column("author", sa.String(100)))

plans = sa.Table(
    "plans",
    metadata,
    sa.Column("horizon_cron", sa.String(200)),
    sa.Column("page_key", sa.String(64)),
    sa.Column("zone_id", Id),
)

decisions = sa.Table(
    "decisions",
    metadata,
    sa.Column("agreed_price", sa.Numeric(12, 2)),
    sa.Column("price_per", sa.String(16)),
)

screen_history = sa.Table(
    "screen_history", metadata, sa.Column("zone_id", Id), sa.Index("screen_history_by_zone", "zone_id")
)


def upgrade(connection: sa.Connection) -> None:
    extend(connection, bids, without_rule="price_per_is_horizon_day_week_month_or_flight")
    for additions in zones, deals, creatives, videos, edits, adjustments, plans, decisions, screen_history:
        extend(connection, additions)
