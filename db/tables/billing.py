"""The books: what each day earned, how far each zone is posted, and which months are closed."""

import sqlalchemy as sa

from bannerd.db.columns import EXACT_TEXT, Id, Instant, LongText, UtcNow
from bannerd.db.rules import month
from bannerd.db.tables.base import author_of_transaction, metadata

# One row for each zone that has ever been. Triggers keep it, so it follows renames and outlives the zone.
zone_identities = sa.Table(
    "zone_identities",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("name", sa.String(64), nullable=False),
    sa.Column("deleted", sa.Boolean, nullable=False, server_default=sa.false()),
    # The last posted day, the instant at which it ended, and the end of its last night's hours.
    sa.Column("posted_through", sa.Date),
    sa.Column("posted_until", Instant),
    sa.Column("night_until", Instant),
    # That night's length in whole hours, for comparing with the local hours of `plays`.
    sa.Column("night_hours", sa.Integer, nullable=False, server_default="0"),
    # True once a deleted zone's last day is posted.
    sa.Column("finished", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Index("zone_identities_by_name", "name"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

# One row for each time that a zone took a name. A name means the zone of its newest row.
zone_names = sa.Table(
    "zone_names",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("zone_id", Id, nullable=False),
    sa.Column("name", sa.String(64), nullable=False),
    sa.Index("zone_names_by_name", "name", "id"),
    sa.Index("zone_names_by_zone", "zone_id"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

# One row for each bid and posted day. `LedgerRow` explains its kinds. `owed` is `promised` before rounding,
# and `promise` is the JSON from which a late fact settles the credit again.
ledger = sa.Table(
    "ledger",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("day", sa.Date, nullable=False),
    sa.Column("month", sa.Date, nullable=False),
    sa.Column("zone", sa.String(64), nullable=False),
    sa.Column("bid_id", Id, nullable=False),
    sa.Column("deal", sa.String(200)),
    sa.Column("advertiser", sa.String(200)),
    sa.Column("name", sa.String(200), nullable=False),
    sa.Column("promised", sa.BigInteger),
    sa.Column("delivered", sa.BigInteger, nullable=False),
    sa.Column("sold", sa.Numeric(20, 2), nullable=False),
    sa.Column("credit", sa.Numeric(20, 2), nullable=False),
    sa.Column("note", sa.Text),
    sa.Column("zone_id", Id, nullable=False),
    sa.Column("kind", sa.String(8), nullable=False, server_default="day"),
    sa.Column("owed", sa.Double, nullable=False, server_default="0"),
    sa.Column("promise", LongText),
    sa.UniqueConstraint("zone_id", "day", "bid_id", "kind", "month", name="a_day_is_posted_once"),
    sa.Index("ledger_by_month", "month"),
    sa.Index("ledger_by_bid", "bid_id", "day"),
    *month("month"),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

# How much of a bid's price was earned at an instant, as JSON. Readers start from there.
balances = sa.Table(
    "balances",
    metadata,
    sa.Column("bid_id", Id, primary_key=True),
    sa.Column("as_of", Instant, primary_key=True),
    sa.Column("balance", sa.Text, nullable=False),
    **EXACT_TEXT,
)

# Triggers name the posted days about which uptime or plays have arrived, until those are settled again.
late_facts = sa.Table(
    "late_facts",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("zone_id", Id, nullable=False),
    sa.Column("first_day", sa.Date, nullable=False),
    sa.Column("last_day", sa.Date, nullable=False),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

# Each bid's part of an adjustment that brought its bill to a `price`. A later correction takes it off again.
price_corrections = sa.Table(
    "price_corrections",
    metadata,
    sa.Column("bid_id", Id, primary_key=True, autoincrement=False),
    sa.Column("adjustment_id", Id, primary_key=True, autoincrement=False),
    sa.Column("price", sa.Numeric(12, 2), nullable=False),
    sa.Column("amount", sa.Numeric(20, 2), nullable=False),
    **EXACT_TEXT,
)

# One row for each time that a sponsor was renamed or merged, on the `day`. The months that were closed by
# then keep the old name, and so do counts and plays.
sponsor_renames = sa.Table(
    "sponsor_renames",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("old_name", sa.String(200), nullable=False),
    sa.Column("new_name", sa.String(200), nullable=False),
    sa.Column("day", sa.Date, nullable=False),
    sa.Column("closed_through", sa.Date),
    sqlite_autoincrement=True,
    **EXACT_TEXT,
)

# A row closes its month and all earlier ones.
closed_months = sa.Table(
    "closed_months",
    metadata,
    sa.Column("month", sa.Date, primary_key=True),
    sa.Column("closed_at", Instant, nullable=False, server_default=UtcNow()),
    sa.Column("author", sa.String(100), default=author_of_transaction),
    *month("month"),
    **EXACT_TEXT,
)

# One row, made with the table. Closing locks it, and so waits for every write to the books.
bookkeeping = sa.Table(
    "bookkeeping",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("closed_through", sa.Date),
    sa.Column("currency", sa.String(8)),
    **EXACT_TEXT,
)
