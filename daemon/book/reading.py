"""From rows to a validated order book. A bad row is set aside, and the rest go on."""

from dataclasses import dataclass
from datetime import datetime

from pydantic import ValidationError

from bannerd.daemon.book.bid import StoredBid
from bannerd.daemon.book.categories import first_spellings
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.errors import UserError, explain, quoted
from bannerd.db import Connection
from bannerd.db.bids import read_bids
from bannerd.db.zones import read_zone


class UnknownZone(UserError):
    def __init__(self, name: str) -> None:
        super().__init__(
            f"There is no zone {quoted(name)}. See `bannerd zone list`, or add it with `bannerd zone add`."
        )


class BrokenZone(UserError):
    """A zone's row cannot be planned. Its last plan goes on cycling."""


@dataclass(frozen=True)
class UnreadableBid:
    id: int
    name: str
    kind: str
    paused: bool
    reason: str


@dataclass(frozen=True)
class Book:
    """A zone with all its bids, oldest first."""

    zone: Zone
    bids: list[StoredBid]
    unreadable: list[UnreadableBid]

    def entrants(self, starts_at: datetime) -> list[StoredBid]:
        """The bids that ask for slots in the horizon that starts then, whether or not they fit the zone."""
        return [
            bid
            for bid in self.bids
            if bid.kind != "house" and not bid.paused and bid.selects(self.zone, starts_at)
        ]


def load_zone(connection: Connection, name: str) -> Zone:
    row = read_zone(connection, name)
    if row is None:
        raise UnknownZone(name)
    try:
        return Zone.model_validate(row)
    except ValidationError as error:
        raise BrokenZone(f"Zone {quoted(name)}: {explain(error)}") from None


def load_bids(connection: Connection, zone: str) -> tuple[list[StoredBid], list[UnreadableBid]]:
    """Works for a broken zone too, whose last plan must still be served."""
    bids, unreadable = bids_as_typed(connection, zone)
    return _with_one_spelling_a_category(bids), unreadable


def bids_as_typed(connection: Connection, zone: str) -> tuple[list[StoredBid], list[UnreadableBid]]:
    bids, unreadable = [], []
    for row in read_bids(connection, zone):
        try:
            bids.append(StoredBid.model_validate(row))
        except ValidationError as error:
            name, kind = f"{row['name']}"[:200], f"{row['kind']}"
            unreadable.append(UnreadableBid(row["id"], name, kind, bool(row["paused"]), explain(error)))
    return bids, unreadable


def load_book(connection: Connection, zone: str) -> Book:
    return Book(load_zone(connection, zone), *load_bids(connection, zone))


def _with_one_spelling_a_category(bids: list[StoredBid]) -> list[StoredBid]:
    spellings = first_spellings(bid.category for bid in bids)
    return [
        bid
        if (first := spellings.get(bid.category)) == bid.category
        else bid.model_copy(update={"category": first})
        for bid in bids
    ]
