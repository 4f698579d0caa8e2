"""The tables as revision 0001 creates them. Later revisions change `bannerd.db.tables`, never this."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant, LongBytes, LongText
from bannerd.db.rules import day, flag, link, rule, whole_number

metadata = sa.MetaData()

_URL_SAFE = "name_is_letters_digits_dots_dashes_or_underscores"

sa.Table(
    "zones",
    metadata,
    sa.Column("name", sa.String(64), primary_key=True),
    sa.Column("height", sa.Integer, nullable=False),
    sa.Column("slots", sa.Integer, nullable=False),
    sa.Column("width", sa.Integer, nullable=False, server_default="300"),
    sa.Column("interval_seconds", sa.Integer, nullable=False, server_default="20"),
    sa.Column("horizon_cron", sa.String(200), nullable=False, server_default="0 0 * * *"),
    sa.Column("timezone", sa.String(64), nullable=False, server_default="UTC"),
    sa.Column("lead_seconds", sa.Integer, nullable=False, server_default="3600"),
    sa.Column("algorithm", sa.String(32), nullable=False, server_default="auto"),
    sa.Column("solve_seconds", sa.Double, nullable=False, server_default="10"),
    sa.Column("setup_seconds", sa.Integer, nullable=False, server_default="600"),
    sa.Column("replan", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("paused", sa.Boolean, nullable=False, server_default=sa.false()),
    rule(_URL_SAFE, "name GLOB '[A-Za-z0-9]*' AND name NOT GLOB '*[^A-Za-z0-9._-]*'", "sqlite"),
    rule(_URL_SAFE, "name ~ '^[A-Za-z0-9][A-Za-z0-9._-]*$'", "postgresql"),
    rule(_URL_SAFE, "name REGEXP '^[A-Za-z0-9]' AND name NOT REGEXP '[^A-Za-z0-9._-]'", "mysql"),
    rule("name_has_at_most_64_characters", "length(name) <= 64", "sqlite"),
    *whole_number("height", 1, 100_000),
    *whole_number("slots", 1, 86_400),
    *whole_number("width", 1, 100_000),
    *whole_number("interval_seconds", 1, 31_622_400),
    *whole_number("lead_seconds", 0, 31_622_400),
    *whole_number("setup_seconds", 0, 31_622_400),
    rule("solve_seconds_is_0_to_86400", "solve_seconds BETWEEN 0 AND 86400"),
    rule(
        "algorithm_is_a_known_one",
        "algorithm IN ('auto', 'subset-lslf', 'lsmf', 'ga', 'ga-lslf', 'ga-lsmf', 'ip')",
    ),
    *flag("replan"),
    *flag("paused"),
    **EXACT_TEXT,
)

sa.Table(
    "images",
    metadata,
    sa.Column("hash", sa.String(64), primary_key=True),
    sa.Column("media_type", sa.String(32), nullable=False),
    sa.Column("width", sa.Integer, nullable=False),
    sa.Column("height", sa.Integer, nullable=False),
    sa.Column("content", LongBytes, nullable=False),
    **EXACT_TEXT,
)

sa.Table(
    "bids",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("zone", sa.String(64), nullable=False),
    sa.Column("name", sa.String(200), nullable=False),
    sa.Column("height", sa.Integer, nullable=False),
    sa.Column("frequency", sa.Integer),
    sa.Column("price", sa.Numeric(12, 2)),
    sa.Column("kind", sa.String(16), nullable=False, server_default="standard"),
    sa.Column("advertiser", sa.String(200)),
    sa.Column("category", sa.String(200)),
    sa.Column("first_day", sa.Date),
    sa.Column("last_day", sa.Date),
    sa.Column("daypart", sa.String(200)),
    sa.Column("image_url", sa.String(2000)),
    sa.Column("image_hash", sa.String(64)),
    sa.Column("click_url", sa.String(2000)),
    sa.Column("caption", sa.String(1000)),
    sa.Column("paused", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.ForeignKeyConstraint(
        ["zone"], ["zones.name"], name="zone_exists", ondelete="CASCADE", onupdate="CASCADE"
    ),
    sa.ForeignKeyConstraint(["image_hash"], ["images.hash"], name="image_exists"),
    sa.UniqueConstraint("zone", "name", name="name_is_unique_in_its_zone"),
    rule("name_is_not_empty", "length(trim(name)) > 0"),
    *whole_number("height", 1, 2_147_483_647),
    *whole_number("frequency", 1, 2_147_483_647),
    rule("price_is_a_number_from_0_to_10_billion", "price >= 0 AND price < 10000000000"),
    rule("kind_is_standard_guaranteed_or_house", "kind IN ('standard', 'guaranteed', 'house')"),
    rule("frequency_is_given_unless_kind_is_house", "(kind = 'house') = (frequency IS NULL)"),
    *day("first_day"),
    *day("last_day"),
    rule("first_day_is_not_after_last_day", "first_day <= last_day"),
    link("image_url"),
    link("click_url"),
    *flag("paused"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

sa.Table(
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
    sa.UniqueConstraint("zone", "starts_at", "version", name="version_is_unique_in_its_horizon"),
    sa.Index("plans_by_end", "zone", "ends_at"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

sa.Table(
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

sa.Table(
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
    sa.ForeignKeyConstraint(["plan_id"], ["plans.id"], name="decided_plan_exists", ondelete="CASCADE"),
    **EXACT_TEXT,
)

sa.Table(
    "changes",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("zone", sa.String(64), nullable=False),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

sa.Table(
    "leases",
    metadata,
    sa.Column("zone", sa.String(64), primary_key=True),
    sa.Column("holder", sa.String(200), nullable=False),
    sa.Column("expires_at", Instant, nullable=False),
    **EXACT_TEXT,
)
sa.Table(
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

sa.Table(
    "uptimes",
    metadata,
    sa.Column("zone", sa.String(64), primary_key=True),
    sa.Column("starts_at", Instant, primary_key=True),
    sa.Column("ends_at", Instant, nullable=False),
    **EXACT_TEXT,
)

sa.Table(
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
