"""The tables of sales, uploads and history, as revision 0002 creates or extends them."""

from zoneinfo import ZoneInfo

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant, LongBytes, LongText, UtcNow
from bannerd.db.rules import (
    day,
    flag,
    index_where_given,
    link,
    link_or_contact,
    money,
    one_of,
    rule,
    whole_number,
)
from bannerd.migrations.schema_0001 import tables as first
from bannerd.migrations.schema_0002.altering import extend

metadata = sa.MetaData()

# Of the tables that exist already, these hold only what is added, and the keys that others refer to.
zones = sa.Table(
    "zones",
    metadata,
    sa.Column("hours", sa.Text),
    sa.Column("direction", sa.String(8), nullable=False, server_default="column"),
    sa.Column("monthly_rate", sa.Numeric(12, 2)),
    sa.Column("monthly_floor", sa.Numeric(12, 2)),
    one_of("direction", "column", "row"),
    money("monthly_rate"),
    money("monthly_floor"),
)

bids = sa.Table(
    "bids",
    metadata,
    sa.Column("id", Id),
    sa.Column("deal", sa.String(200)),
    sa.Column("hours", sa.Text),
    sa.Column("price_per", sa.String(16), nullable=False, server_default="horizon"),
    sa.Column("width", sa.Integer),
    sa.Column("narrow_image_url", sa.String(2000)),
    sa.Column("narrow_image_hash", sa.String(64)),
    sa.Column("video_url", sa.String(2000)),
    sa.Column("video_hash", sa.String(64)),
    sa.ForeignKeyConstraint(
        ["deal"], ["deals.name"], name="deal_exists", ondelete="CASCADE", onupdate="CASCADE"
    ),
    sa.ForeignKeyConstraint(["narrow_image_hash"], ["images.hash"], name="narrow_image_exists"),
    sa.ForeignKeyConstraint(["video_hash"], ["videos.hash"], name="video_exists"),
    index_where_given("bids_by_deal", "deal"),
    link_or_contact("click_url"),
    link("narrow_image_url"),
    link("video_url"),
    *whole_number("width", 1, 2_147_483_647),
    rule("height_or_width_is_given", "height IS NOT NULL OR width IS NOT NULL"),
    one_of("price_per", "horizon", "day", "week", "month", "flight"),
    rule(
        "price_per_flight_needs_first_day_and_last_day",
        "price_per <> 'flight' OR first_day IS NOT NULL AND last_day IS NOT NULL",
    ),
)

images = sa.Table("images", metadata, sa.Column("hash", sa.String(64)), sa.Column("unused_since", Instant))

plans = sa.Table(
    "plans",
    metadata,
    sa.Column("horizon_starts_at", Instant),
    sa.Column("horizon_ends_at", Instant),
    sa.Column("edit_id", Id),
    sa.Column("contest_key", sa.String(64)),
    sa.Column("schedule_key", sa.String(64)),
    sa.Column("direction", sa.String(8), nullable=False, server_default="column"),
    sa.Column("utc_offset", sa.Integer),
)

decisions = sa.Table("decisions", metadata, sa.Column("edit_id", Id))

deals = sa.Table(
    "deals",
    metadata,
    sa.Column("name", sa.String(200), primary_key=True),
    sa.Column("advertiser", sa.String(200)),
    sa.Column("state", sa.String(16), nullable=False, server_default="offered"),
    sa.Column("reason", sa.Text),
    sa.Column("decide_on", sa.Date),
    rule("name_is_not_empty", "length(trim(name)) > 0"),
    rule("name_has_at_most_200_characters", "length(name) <= 200", "sqlite"),
    one_of("state", "draft", "offered", "booked", "declined", "cancelled"),
    *day("decide_on"),
    **EXACT_TEXT,
)

videos = sa.Table(
    "videos",
    metadata,
    sa.Column("hash", sa.String(64), primary_key=True),
    sa.Column("media_type", sa.String(32), nullable=False),
    sa.Column("size", sa.BigInteger, nullable=False),
    sa.Column("width", sa.Integer),
    sa.Column("height", sa.Integer),
    sa.Column("seconds", sa.Double),
    sa.Column("unused_since", Instant),
    **EXACT_TEXT,
)

# A whole video would not fit into one of MariaDB's packets.
video_chunks = sa.Table(
    "video_chunks",
    metadata,
    sa.Column("hash", sa.String(64), primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("content", LongBytes, nullable=False),
    sa.ForeignKeyConstraint(["hash"], ["videos.hash"], name="chunks_video_exists", ondelete="CASCADE"),
    **EXACT_TEXT,
)

creatives = sa.Table(
    "creatives",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("bid_id", Id, nullable=False),
    sa.Column("name", sa.String(200)),
    sa.Column("image_url", sa.String(2000)),
    sa.Column("image_hash", sa.String(64)),
    sa.Column("narrow_image_url", sa.String(2000)),
    sa.Column("narrow_image_hash", sa.String(64)),
    sa.Column("video_url", sa.String(2000)),
    sa.Column("video_hash", sa.String(64)),
    sa.Column("caption", sa.String(1000)),
    sa.Column("click_url", sa.String(2000)),
    sa.Column("first_day", sa.Date),
    sa.Column("last_day", sa.Date),
    sa.Column("paused", sa.Boolean, nullable=False, server_default=sa.false()),
    # On PostgreSQL triggers stand in for this key, which would forbid TRUNCATE bids.
    sa.ForeignKeyConstraint(["bid_id"], ["bids.id"], name="bid_exists", ondelete="CASCADE").ddl_if(
        dialect=("sqlite", "mysql")  # type: ignore[arg-type]
    ),
    sa.ForeignKeyConstraint(["image_hash"], ["images.hash"], name="creatives_image_exists"),
    sa.ForeignKeyConstraint(["narrow_image_hash"], ["images.hash"], name="creatives_narrow_image_exists"),
    sa.ForeignKeyConstraint(["video_hash"], ["videos.hash"], name="creatives_video_exists"),
    sa.Index("creatives_by_bid", "bid_id"),
    link("image_url"),
    link("narrow_image_url"),
    link("video_url"),
    link_or_contact("click_url"),
    *day("first_day"),
    *day("last_day"),
    rule("first_day_is_not_after_last_day", "first_day <= last_day"),
    *flag("paused"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

edits = sa.Table(
    "edits",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("made_at", Instant, nullable=False, server_default=UtcNow()),
    sa.Column("table_name", sa.String(16), nullable=False),
    sa.Column("action", sa.String(8), nullable=False),
    sa.Column("row_key", sa.String(200), nullable=False),
    sa.Column("zone", sa.String(64)),
    sa.Column("old_zone", sa.String(64)),
    sa.Column("old_values", LongText),
    sa.Column("new_values", LongText),
    sa.Index("edits_by_zone", "zone", "id"),
    sa.Index("edits_by_row", "table_name", "row_key", "id"),
    index_where_given("edits_by_old_zone", "old_zone"),
    **EXACT_TEXT,
)

adjustments = sa.Table(
    "adjustments",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("advertiser", sa.String(200)),
    sa.Column("month", sa.Date, nullable=False),
    sa.Column("amount", sa.Numeric(12, 2), nullable=False),
    sa.Column("note", sa.Text, nullable=False),
    sa.Column("deal", sa.String(200)),
    sa.Column("made_at", Instant, nullable=False, server_default=UtcNow()),
    *day("month"),
    rule("month_is_given_by_its_first_day", "substr(month, 9) = '01'", "sqlite"),
    *(
        rule("month_is_given_by_its_first_day", "EXTRACT(DAY FROM month) = 1", server)
        for server in ("postgresql", "mysql")
    ),
    rule("amount_is_a_number_within_10_billion", "amount > -10000000000 AND amount < 10000000000"),
    sa.Index("adjustments_by_month", "month"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)


def upgrade(connection: sa.Connection) -> None:
    metadata.create_all(connection)
    for additions in zones, images, plans, decisions:
        extend(connection, additions)
    extend(connection, bids, nullable="height", without_rule="click_url_starts_with_http_or_https")
    connection.exec_driver_sql(
        "UPDATE plans SET horizon_starts_at = starts_at, horizon_ends_at = ends_at "
        "WHERE horizon_starts_at IS NULL"
    )
    _store_utc_offsets(connection)


def _store_utc_offsets(connection: sa.Connection) -> None:
    """Only the plans that the views can still show need one."""
    old = first.metadata.tables["plans"].c
    query = sa.select(old.id, old.starts_at, old.timezone).where(old.ends_at > UtcNow())
    update = sa.text("UPDATE plans SET utc_offset = :seconds WHERE id = :id")
    for plan in connection.execute(query).all():
        offset = plan.starts_at.astimezone(ZoneInfo(plan.timezone)).utcoffset()
        connection.execute(update, {"id": plan.id, "seconds": int(offset.total_seconds())})
