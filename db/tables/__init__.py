"""The tables as this release has them. A test checks that the migrations create the same tables."""

from bannerd.db.tables import audience, billing, booking, people, players, sponsors
from bannerd.db.tables.base import metadata
from bannerd.db.tables.book import bids, creatives, deals, zones
from bannerd.db.tables.counting import deliveries, receipts, signing_keys, uptimes
from bannerd.db.tables.history import adjustments, edits
from bannerd.db.tables.planning import assignments, changes, decisions, leases, plans
from bannerd.db.tables.uploads import images, video_chunks, videos, zips

__all__ = [
    "adjustments",
    "assignments",
    "audience",
    "bids",
    "billing",
    "booking",
    "changes",
    "creatives",
    "deals",
    "decisions",
    "deliveries",
    "edits",
    "images",
    "leases",
    "metadata",
    "people",
    "plans",
    "players",
    "receipts",
    "signing_keys",
    "sponsors",
    "uptimes",
    "video_chunks",
    "videos",
    "zips",
    "zones",
]
