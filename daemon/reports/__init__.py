"""Proof of delivery: what each bid was promised and what it got, day by day."""

from bannerd.daemon.reports.delivery import DeliveryRow, delivery_rows
from bannerd.daemon.reports.spreadsheet import to_csv

__all__ = ["DeliveryRow", "delivery_rows", "to_csv"]
