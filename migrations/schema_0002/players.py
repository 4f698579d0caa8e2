"""The tables of screens, as revision 0002 creates them."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant
from bannerd.db.rules import rule

metadata = sa.MetaData()

_zones = sa.Table("zones", sa.MetaData(), sa.Column("name", sa.String(64), primary_key=True))

sa.Table(
    "screens",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("name", sa.String(200), nullable=False),
    sa.Column("zone", sa.String(64), nullable=False),
    sa.Column("secret", sa.String(64)),
    sa.Column("first_seen_at", Instant),
    sa.Column("last_seen_at", Instant),
    sa.ForeignKeyConstraint(
        ["zone"], [_zones.c.name], name="screens_zone_exists", ondelete="CASCADE", onupdate="CASCADE"
    ),
    sa.UniqueConstraint("name", name="each_screen_has_its_own_name"),
    sa.UniqueConstraint("secret", name="each_screen_has_its_own_secret"),
    rule("name_is_not_empty", "length(trim(name)) > 0"),
    rule("secret_has_at_least_16_characters", "length(secret) >= 16"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

sa.Table(
    "screen_history",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("screen_id", Id, nullable=False),
    sa.Column("screen", sa.String(200), nullable=False),
    sa.Column("zone", sa.String(64), nullable=False),
    sa.Column("starts_at", Instant, nullable=False),
    sa.Column("ends_at", Instant),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

sa.Table(
    "plays",
    metadata,
    sa.Column("history_id", Id, primary_key=True),
    sa.Column("day", sa.Date, primary_key=True),
    sa.Column("hour", sa.Integer, primary_key=True),
    sa.Column("bid_id", Id, primary_key=True),
    sa.Column("creative_id", Id, primary_key=True),
    sa.Column("screen", sa.String(200), nullable=False),
    sa.Column("zone", sa.String(64), nullable=False),
    sa.Column("name", sa.String(200), nullable=False),
    sa.Column("advertiser", sa.String(200)),
    sa.Column("plays", sa.BigInteger, nullable=False),
    **EXACT_TEXT,
)

sa.Table(
    "screen_uptimes",
    metadata,
    sa.Column("screen_id", Id, primary_key=True),
    sa.Column("starts_at", Instant, primary_key=True),
    sa.Column("ends_at", Instant, nullable=False),
    **EXACT_TEXT,
)

sa.Table(
    "notices",
    metadata,
    sa.Column("digest", sa.String(64), primary_key=True),
    sa.Column("message", sa.Text, nullable=False),
    sa.Column("began_at", Instant, nullable=False),
    sa.Column("told_at", Instant),
    sa.Column("ended_at", Instant),
    sa.Column("held_until", Instant),
    **EXACT_TEXT,
)


def upgrade(connection: sa.Connection) -> None:
    metadata.create_all(connection)
