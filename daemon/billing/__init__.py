"""The books: settling a day, posting it, closing a month, and the statements and reports that read them."""

from bannerd.daemon.billing.posting import close_month, post_days
from bannerd.daemon.billing.reports import DeliveryRow, DesignRow, delivery_rows, design_rows, to_csv
from bannerd.daemon.billing.statements import StatementRow, is_closed, statement_rows

__all__ = [
    "DeliveryRow",
    "DesignRow",
    "StatementRow",
    "close_month",
    "delivery_rows",
    "design_rows",
    "is_closed",
    "post_days",
    "statement_rows",
    "to_csv",
]
