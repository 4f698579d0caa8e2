"""The links that show a sponsor their delivery."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Instant, UtcNow
from bannerd.db.rules import flag, rule
from bannerd.db.tables.base import metadata

# Deleting a row revokes its link.
sponsor_links = sa.Table(
    "sponsor_links",
    metadata,
    sa.Column("secret", sa.String(64), primary_key=True),
    sa.Column("advertiser", sa.String(200), nullable=False),
    sa.Column("shows_money", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("made_at", Instant, nullable=False, server_default=UtcNow()),
    rule("secret_has_at_least_16_characters", "length(secret) >= 16"),
    rule("advertiser_is_not_empty", "length(trim(advertiser)) > 0"),
    *flag("shows_money"),
    **EXACT_TEXT,
)
