"""Proof of delivery and what it is worth: what each bid was promised, what it got, and what is due."""

from bannerd.daemon.billing.delivery import DeliveryRow, delivery_rows
from bannerd.daemon.billing.designs import DesignRow, design_rows
from bannerd.daemon.billing.ledger import known_zones
from bannerd.daemon.billing.spreadsheet import to_csv
from bannerd.daemon.billing.statement import StatementRow, advertiser_key, statement_rows

__all__ = [
    "DeliveryRow",
    "DesignRow",
    "StatementRow",
    "advertiser_key",
    "delivery_rows",
    "design_rows",
    "known_zones",
    "statement_rows",
    "to_csv",
]
