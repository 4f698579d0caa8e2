"""The users of the dashboard and its API, and their logins."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Instant, UtcNow
from bannerd.db.rules import one_of
from bannerd.db.tables.base import metadata

# The names have a prefix, because the database may hold a site's own `users`.
users = sa.Table(
    "dashboard_users",
    metadata,
    sa.Column("name", sa.String(100), primary_key=True),
    sa.Column("role", sa.String(8), nullable=False),
    sa.Column("token_hash", sa.String(64), nullable=False),
    sa.Column("made_at", Instant, nullable=False, server_default=UtcNow()),
    sa.UniqueConstraint("token_hash", name="each_user_has_a_token_of_their_own"),
    one_of("role", "viewer", "seller", "owner"),
    **EXACT_TEXT,
)

# A row for each login of a user. A login with the admin token gets one only when it is ended.
logins = sa.Table(
    "dashboard_logins",
    metadata,
    sa.Column("cookie_hash", sa.String(64), primary_key=True),
    sa.Column("token_hash", sa.String(64)),
    sa.Column("made_at", Instant, nullable=False),
    sa.Column("ended", sa.Boolean, nullable=False, server_default=sa.false()),
    **EXACT_TEXT,
)
