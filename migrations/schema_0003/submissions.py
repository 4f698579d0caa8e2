"""The table of the dashboard's forms that have been acted on, as revision 0003 leaves it."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Instant, LongBytes

metadata = sa.MetaData()

submissions = sa.Table(
    "submissions",
    metadata,
    sa.Column("digest", sa.String(64), primary_key=True),
    sa.Column("made_at", Instant, nullable=False),
    sa.Column("reply", LongBytes),
    sa.Index("submissions_by_time", "made_at"),
    **EXACT_TEXT,
)


def upgrade(connection: sa.Connection) -> None:
    submissions.create(connection, checkfirst=True)
