"""Which guarantees keep their space when a zone is oversold: the oldest.

A guarantee's age runs from the last edit that made it a guarantee or enlarged its claim.
"""

from collections.abc import Mapping
from fractions import Fraction

from bannerd.daemon.book.bid import StoredBid
from bannerd.daemon.book.history import Version, read_history
from bannerd.daemon.book.names import name_key
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import DAY_SECONDS, difference
from bannerd.db import Connection
from bannerd.db.history.edits import first_edit_of_bids
from bannerd.db.history.identities import identity_named

# Hours repeat each week, and dated hours seldom lie further ahead than this.
_HOURS_COMPARED_FOR = 370 * DAY_SECONDS


def oldest_first(connection: Connection, zones_by_id: Mapping[int, str]) -> list[int]:
    """Returns the ids of these guarantees of a zone or a page, in the order in which they get their space."""
    claims = dict.fromkeys(zones_by_id, 0)
    for zone in set(zones_by_id.values()):
        bid_ids = [bid_id for bid_id in zones_by_id if zones_by_id[bid_id] == zone]
        identity, since = identity_named(connection, zone), first_edit_of_bids(connection, bid_ids)
        if identity and since:
            history = read_history(connection, identity, since, [{"id": bid_id} for bid_id in bid_ids])
            claims |= {bid_id: _last_claim(history.versions(bid_id)) for bid_id in bid_ids}
    return sorted(claims, key=lambda bid_id: (claims[bid_id], bid_id))


def _last_claim(versions: list[Version]) -> int:
    """Returns the id of the edit from which a guarantee's age runs."""
    last_of_second = {version.start: version for version in versions}
    edit_id, before = 0, None
    for version in versions:
        if version.bid is None and version.start == version.end:
            continue  # Its deal was being renamed.
        zone = last_of_second[version.start].zone
        if version.bid and (before is None or _enlarges(before, version.bid, zone, version)):
            edit_id = version.edit_id
        before = version if version.bid and version.bid.kind == "guaranteed" else None
    return edit_id


def _enlarges(before: Version, bid: StoredBid, zone: Zone, version: Version) -> bool:
    """Returns whether an edit gave a guarantee more size, share, days or hours, or a new category.

    `zone` is as it stood after all edits of that second. That matters because `--keep-shares` changes the
    frequencies first and the slots after them.
    """
    assert before.bid
    old, frequency = before.bid, bid.frequency or 0
    larger_share = Fraction(frequency, zone.slots) > Fraction(old.frequency or 0, before.zone.slots)
    if bid.size(zone) > old.size(zone) or (larger_share and frequency > (old.frequency or 0)):
        return True
    if name_key(bid.category) not in ("", name_key(old.category)):
        return True
    timing, old_timing = bid.timing(zone), old.timing(zone)
    if timing == old_timing:
        return False
    start = max(version.start, timing.flight()[0])
    within = start, start + _HOURS_COMPARED_FOR
    ends_later = timing.flight()[1] > old_timing.flight()[1]
    return ends_later or bool(difference(timing.ranges(*within), old_timing.ranges(*within)))
