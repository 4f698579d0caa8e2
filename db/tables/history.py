"""Every edit of a sale, the amounts that the seller adds to statements, and the forms that were sent."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant, LongBytes, LongText, UtcNow
from bannerd.db.rules import index_where_given, month, rule
from bannerd.db.tables.base import author_of_transaction, metadata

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
    sa.Column("zone_id", Id),
    sa.Column("old_zone_id", Id),
    sa.Column("author", sa.String(100)),
    sa.Index("edits_by_time", "zone_id", "made_at"),
    index_where_given("edits_by_old_zone_id", "old_zone_id"),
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
    sa.Column("author", sa.String(100), default=author_of_transaction),
    *month("month"),
    rule("amount_is_a_number_within_10_billion", "amount > -10000000000 AND amount < 10000000000"),
    sa.Index("adjustments_by_month", "month"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

# The reply is NULL while the form is being acted on.
submissions = sa.Table(
    "submissions",
    metadata,
    sa.Column("digest", sa.String(64), primary_key=True),
    sa.Column("made_at", Instant, nullable=False),
    sa.Column("reply", LongBytes),
    sa.Index("submissions_by_time", "made_at"),
    **EXACT_TEXT,
)
