"""Tables, transactions, and every query by name. The queries are in rooms, by subject."""

import sys

from sqlalchemy import Connection

from bannerd.db.billing import adjustments
from bannerd.db.counting import deliveries, plays, receipts, screens
from bannerd.db.database import Database
from bannerd.db.errors import Conflict, DatabaseError, ReadOnly, SchemaError
from bannerd.db.history import changes, edits
from bannerd.db.media import images, uploads
from bannerd.db.planning import leases, outcomes, plan_writes, plans, records
from bannerd.db.sales import bids, booking, browsing, bulk_bids, creatives, deals, sponsors, zones
from bannerd.db.schema import migrate, require_schema

__all__ = [
    "Conflict",
    "Connection",
    "Database",
    "DatabaseError",
    "ReadOnly",
    "SchemaError",
    "migrate",
    "require_schema",
]

# Released programs import these modules straight from this package, as in `from bannerd.db.bids import ...`.
_RELEASED_MODULES = (
    *(adjustments, deliveries, plays, receipts, screens, changes, edits, images, uploads),
    *(leases, outcomes, plan_writes, plans, records),
    *(bids, booking, browsing, bulk_bids, creatives, deals, sponsors, zones),
)
sys.modules.update({f"{__name__}.{one.__name__.rpartition('.')[2]}": one for one in _RELEASED_MODULES})
