"""Each bid as it was after each edit, found by replaying the log of edits."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from bannerd.daemon.book.bid import Deal, StoredBid, as_sold
from bannerd.daemon.book.rows import lenient_deal, lenient_zone, typed_bid
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar.timing import Timing
from bannerd.db.history.edits import Edit
from bannerd.db.rows import Row
from bannerd.migrations.schema_0003.replay.names import ZoneName


@dataclass(frozen=True)
class Version:
    """A bid and its zone from the Unix second `made_at` on. `bid` is None while nothing is sold."""

    made_at: int
    edit_id: int
    zone: Zone
    bid: StoredBid | None
    here: bool
    """False while it was in another zone than the one asked about."""
    migrated: bool = False

    @cached_property
    def timing(self) -> Timing | None:
        """When it runs in this zone, if at all."""
        return self.bid.timing(self.zone) if self.bid and self.here else None

    @cached_property
    def bid_terms(self) -> object:
        """Equal for versions that differ at most in names, designs, pausing or the zone's slots."""
        if not (bid := self.bid):
            return None
        return self.here, self.timing, bid.kind, bid.size(self.zone), bid.frequency, bid.price, bid.price_per

    @cached_property
    def terms(self) -> object:
        """Equal for versions that promise and earn the same."""
        zone = self.zone
        return self.bid and (self.bid_terms, zone.slots, zone.interval_seconds, zone.horizon_cron)


def replay(edits: Iterable[Edit], zone_names: Collection[ZoneName]) -> dict[int, list[Version]]:
    """Each bid's versions, oldest first, from the edits of the bids, their zones and their deals.

    A row that became unreadable keeps its last terms, since a typing error cancels no sale.
    """
    rows = _Rows()
    versions: dict[int, list[Version]] = {}
    for edit in sorted(edits, key=lambda edit: edit.id):
        for bid_id in rows.apply(edit):
            last = versions[bid_id][-1] if bid_id in versions else None
            made_at = max(int(edit.made_at.timestamp()), last.made_at if last else 0)
            if sold := rows.sold(bid_id):
                here = any(name.meant_by(sold[1].zone, edit) for name in zone_names)
                migrated = edit.action == "migrate"
                versions.setdefault(bid_id, []).append(Version(made_at, edit.id, *sold, here, migrated))
            elif last and last.bid:
                versions[bid_id].append(Version(made_at, edit.id, last.zone, None, last.here))
    return versions


class _Rows:
    """The zones, deals and bids as the edits so far left them.

    A renamed zone or deal stays under its old name too, since its bids follow in edits of their own.
    """

    def __init__(self) -> None:
        self._zones: dict[str, Zone] = {}
        self._deals: dict[str, Deal] = {}
        self._bids: dict[int, StoredBid] = {}
        self._members: defaultdict[tuple[str, str | None], set[int]] = defaultdict(set)

    def apply(self, edit: Edit) -> list[int]:
        """Returns the bids that it may have changed."""
        if edit.table_name == "bids":
            self._apply_to_bid(int(edit.row_key), edit.new)
            return [int(edit.row_key)]
        if edit.new is None:
            (self._zones if edit.table_name == "zones" else self._deals).pop(edit.row_key, None)
        elif edit.table_name == "zones":
            self._zones[edit.row_key] = lenient_zone(edit.new, self._zones.get(edit.row_key))[0]
        else:
            self._deals[edit.row_key] = lenient_deal(edit.new)
        return list(self._members[edit.table_name, edit.row_key])

    def sold(self, bid_id: int) -> tuple[Zone, StoredBid] | None:
        bid = self._bids.get(bid_id)
        if bid is None or bid.zone not in self._zones:
            return None
        if bid.deal is None:
            return self._zones[bid.zone], bid
        deal = self._deals.get(bid.deal)
        return (self._zones[bid.zone], as_sold(bid, deal)) if deal and deal.state == "booked" else None

    def _apply_to_bid(self, bid_id: int, row: Row | None) -> None:
        if before := self._bids.pop(bid_id, None):
            self._members["zones", before.zone].discard(bid_id)
            self._members["deals", before.deal].discard(bid_id)
        bid = typed_bid(row) if row else None
        if row and before and not isinstance(bid, StoredBid):
            bid = before.model_copy(update={"paused": True, "zone": row["zone"], "deal": row["deal"]})
        if not isinstance(bid, StoredBid):
            return
        # Some databases log the bids before the renaming that they follow.
        if before and before.zone in self._zones:
            self._zones.setdefault(bid.zone, self._zones[before.zone])
        if before and bid.deal and before.deal in self._deals:
            self._deals.setdefault(bid.deal, self._deals[before.deal])
        self._bids[bid_id] = bid
        self._members["zones", bid.zone].add(bid_id)
        self._members["deals", bid.deal].add(bid_id)
