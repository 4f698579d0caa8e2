"""The tables as this release has them. A test holds that the migrations lead to the same."""

from bannerd.db.tables.base import metadata
from bannerd.db.tables.book import bids, images, zones
from bannerd.db.tables.counting import deliveries, receipts, signing_keys, uptimes
from bannerd.db.tables.planning import assignments, changes, decisions, leases, plans

__all__ = [
    "assignments",
    "bids",
    "changes",
    "decisions",
    "deliveries",
    "images",
    "leases",
    "metadata",
    "plans",
    "receipts",
    "signing_keys",
    "uptimes",
    "zones",
]
