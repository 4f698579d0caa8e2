"""Writing the made-up past that `bannerd demo` shows. Nothing else may rewrite history."""

from collections.abc import Sequence
from datetime import date, datetime

import sqlalchemy as sa

from bannerd.db.rows import Row
from bannerd.db.tables import billing, deliveries, edits
from bannerd.db.tables.counting import design_deliveries


def backdate_edits(connection: sa.Connection, moment: datetime) -> None:
    connection.execute(edits.update().values(made_at=moment))


def insert_counts(connection: sa.Connection, of_bids: Sequence[Row], of_designs: Sequence[Row]) -> None:
    connection.execute(deliveries.insert(), of_bids)
    connection.execute(design_deliveries.insert(), of_designs)


def credit_only(connection: sa.Connection, day: date) -> None:
    """Credits half of this posted day, and nothing else. No daemon ran in the past, so all was credited."""
    ledger = billing.ledger
    half = sa.func.round(ledger.c.sold / 2, 2)
    connection.execute(ledger.update().values(credit=sa.case((ledger.c.day == day, half), else_=0)))
