"""Guarantees whose share or worth was changed by an edit to their zone, while their own rows stayed."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from bannerd.daemon.book import Book, StoredBid, Version, Zone, read_history, same_worth_by_calendar
from bannerd.daemon.calendar import moment_of
from bannerd.daemon.errors import quoted
from bannerd.daemon.status.english import local
from bannerd.db import Connection
from bannerd.db.history.edits import edits_of_zone
from bannerd.db.history.identities import identity_named

_WARN_FOR = timedelta(days=92)
_SCALED_WITHIN = timedelta(days=1)


def changed_guarantees(connection: Connection, book: Book, now: datetime) -> Iterator[str]:
    """Yields a warning for each guarantee whose share or worth changed with the zone's slots or horizon.

    The warning lasts until the bid's frequency or price is set again, its flight ends, or three months pass.
    """
    zone = book.zone
    guarantees = [bid for bid in book.bids if bid.kind == "guaranteed" and not bid.timing(zone).over_at(now)]
    if not guarantees or not (identity := identity_named(connection, zone.name)):
        return
    changes = [
        edit.made_at
        for edit in edits_of_zone(connection, identity.id, "zones", now - _WARN_FOR)
        if edit.old
        and edit.new
        and any(edit.old[name] != edit.new[name] for name in ("slots", "horizon_cron"))
    ]
    if not changes:
        return
    history = read_history(
        connection, identity, min(changes) - _SCALED_WITHIN, [dict(bid) for bid in guarantees]
    )
    for bid in guarantees:
        versions = [version for version in history.versions(bid.id) if version.bid]
        yield from _changed_share(bid, zone, versions)
        yield from _changed_worth(bid, zone, versions, now)


def _changed_share(bid: StoredBid, zone: Zone, versions: list[Version]) -> Iterator[str]:
    since_set, before = _since_set(versions, "frequency")
    change = next((one for one in since_set if one.zone.slots != since_set[0].zone.slots), None)
    if change is None or since_set[0].zone.slots == zone.slots:
        return
    old_slots = since_set[0].zone.slots
    frequency = bid.frequency or 0
    if before and abs((before.frequency or 0) * zone.slots / old_slots - frequency) < 1:
        return  # Its frequency was changed ahead of the slots, so as to keep its share.
    was, share = (f"{100 * frequency / count:.4g}%" for count in (old_slots, zone.slots))
    yield (
        f"The share of guaranteed bid {quoted(bid.name)} went from {was} to {share} when the zone's slots "
        f"changed from {old_slots:,} to {zone.slots:,}, at {local(moment_of(change.start), zone.timezone)}. "
        f"To keep {was}, set its frequency to {-(-frequency * zone.slots // old_slots)}."
    )


def _changed_worth(bid: StoredBid, zone: Zone, versions: list[Version], now: datetime) -> Iterator[str]:
    since_set, _before = _since_set(versions, "price", "price_per")
    if not (bid.price and bid.price_per == "horizon" and since_set):
        return
    old_cron = since_set[0].zone.horizon_cron
    if old_cron == zone.horizon_cron:
        return
    price, unit = same_worth_by_calendar(bid, zone.model_copy(update={"horizon_cron": old_cron}), now)
    new_price, new_unit = same_worth_by_calendar(bid, zone, now)
    if (price, unit) != (new_price, new_unit):
        yield (
            f"Guaranteed bid {quoted(bid.name)} is priced per horizon, and the zone's horizon_cron "
            f"changed from {quoted(old_cron)} to {quoted(zone.horizon_cron)}. So it bills {new_price:,.2f} a "
            f"{new_unit} in place of {price:,.2f} a {unit}. To keep its worth, "
            f"set its price to {price} and price_per to '{unit}'."
        )


def _since_set(versions: list[Version], *columns: str) -> tuple[list[Version], StoredBid | None]:
    """Returns the versions since one of these columns was last set, and the bid as it was before that."""
    values = [[getattr(version.bid, column) for column in columns] for version in versions]
    first = max((index for index in range(1, len(values)) if values[index] != values[index - 1]), default=0)
    return versions[first:], versions[first - 1].bid if first else None
