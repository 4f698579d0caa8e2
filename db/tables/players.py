"""Screens, what they played, and the troubles that the owner has been told of."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant
from bannerd.db.rules import rule
from bannerd.db.tables.base import metadata

# A trigger replaces a NULL secret with a random one.
screens = sa.Table(
    "screens",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("name", sa.String(200), nullable=False),
    sa.Column("zone", sa.String(64), nullable=False),
    sa.Column("secret", sa.String(64)),
    sa.Column("first_seen_at", Instant),
    sa.Column("last_seen_at", Instant),
    sa.ForeignKeyConstraint(
        ["zone"], ["zones.name"], name="screens_zone_exists", ondelete="CASCADE", onupdate="CASCADE"
    ),
    sa.UniqueConstraint("name", name="each_screen_has_its_own_name"),
    sa.UniqueConstraint("secret", name="each_screen_has_its_own_secret"),
    rule("name_is_not_empty", "length(trim(name)) > 0"),
    rule("secret_has_at_least_16_characters", "length(secret) >= 16"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

# A screen's time in one zone: from its first contact until it was deleted or moved. Triggers end a row,
# and make it follow renames.
screen_history = sa.Table(
    "screen_history",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("screen_id", Id, nullable=False),
    sa.Column("screen", sa.String(200), nullable=False),
    sa.Column("zone", sa.String(64), nullable=False),
    sa.Column("starts_at", Instant, nullable=False),
    sa.Column("ends_at", Instant),
    sa.Column("zone_id", Id),
    sa.Index("screen_history_by_zone", "zone_id"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

# The day and the hour are local. The names are as they were when the log arrived.
# A negative hour marks a sum of old hours: -18 holds the hours from 6 o'clock on.
plays = sa.Table(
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

# The stretches of time whose intervals are in `plays` already, so that a log may be sent twice.
screen_uptimes = sa.Table(
    "screen_uptimes",
    metadata,
    sa.Column("screen_id", Id, primary_key=True),
    sa.Column("starts_at", Instant, primary_key=True),
    sa.Column("ends_at", Instant, nullable=False),
    **EXACT_TEXT,
)

# A design that a screen could not show in its last turn there. The creative 0 is the bid's own design.
screen_failures = sa.Table(
    "screen_failures",
    metadata,
    sa.Column("screen_id", Id, primary_key=True),
    sa.Column("bid_id", Id, primary_key=True),
    sa.Column("creative_id", Id, primary_key=True),
    sa.Column("failed_at", Instant, nullable=False),
    **EXACT_TEXT,
)

# A row lasts from a trouble's beginning until its end has been told. Whoever is sending holds it
# until `held_until`.
notices = sa.Table(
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
