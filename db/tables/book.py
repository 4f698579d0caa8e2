"""What sellers write. They type SQL into these tables, so defaults and rules live in the database."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, LongBytes
from bannerd.db.rules import day, flag, link, rule, whole_number
from bannerd.db.tables.base import metadata

_URL_SAFE = "name_is_letters_digits_dots_dashes_or_underscores"

zones = sa.Table(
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

images = sa.Table(
    "images",
    metadata,
    sa.Column("hash", sa.String(64), primary_key=True),
    sa.Column("media_type", sa.String(32), nullable=False),
    sa.Column("width", sa.Integer, nullable=False),
    sa.Column("height", sa.Integer, nullable=False),
    sa.Column("content", LongBytes, nullable=False),
    **EXACT_TEXT,
)

bids = sa.Table(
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
