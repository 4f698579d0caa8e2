"""HTML5 zips, and the designs that screens could not show, as revision 0003 creates them."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant, LongBytes

metadata = sa.MetaData()

zips = sa.Table(
    "zips",
    metadata,
    sa.Column("hash", sa.String(64), primary_key=True),
    sa.Column("page", sa.Text, nullable=False),
    sa.Column("width", sa.Integer),
    sa.Column("height", sa.Integer),
    sa.Column("content", LongBytes, nullable=False),
    sa.Column("unused_since", Instant),
    **EXACT_TEXT,
)

screen_failures = sa.Table(
    "screen_failures",
    metadata,
    sa.Column("screen_id", Id, primary_key=True),
    sa.Column("bid_id", Id, primary_key=True),
    sa.Column("creative_id", Id, primary_key=True),
    sa.Column("failed_at", Instant, nullable=False),
    **EXACT_TEXT,
)


def upgrade(connection: sa.Connection) -> None:
    metadata.create_all(connection)
