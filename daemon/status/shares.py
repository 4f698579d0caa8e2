"""Guarantees whose share changed because their zone's `slots` did, while their `frequency` stayed."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from bannerd.daemon.book import Book, StoredBid
from bannerd.daemon.errors import quoted
from bannerd.daemon.status.english import local
from bannerd.db import Connection
from bannerd.db.history.edits import Edit, edits_of_rows, edits_of_zone

_WARN_FOR = timedelta(days=92)


def changed_shares(connection: Connection, book: Book, now: datetime) -> Iterator[str]:
    """Yields a warning for each, until its frequency is set again or its flight ends, for three months."""
    zone = book.zone
    guarantees = [bid for bid in book.bids if bid.kind == "guaranteed"]
    edits = (
        edits_of_zone(connection, zone.name, since=now - _WARN_FOR, tables=("zones",)) if guarantees else []
    )
    changes = [edit for edit in edits if edit.old and _sets(edit, "slots")]
    if not changes:
        return
    histories = edits_of_rows(connection, "bids", [bid.id for bid in guarantees])
    last_set = {int(edit.row_key): edit for edit in histories if _sets(edit, "frequency")}
    for bid in guarantees:
        sale = last_set.get(bid.id)
        change = next((edit for edit in changes if sale is None or edit.id > sale.id), None)
        if change and change.old and not bid.timing(zone).over_at(now):
            slots = change.old["slots"]
            if slots != zone.slots and not _was_scaled_beforehand(bid, sale, slots, zone.slots):
                yield _warning(bid, slots, zone.slots, local(change.made_at, zone.timezone))


def _sets(edit: Edit, column: str) -> bool:
    return edit.new is not None and (edit.old is None or edit.old[column] != edit.new[column])


def _was_scaled_beforehand(bid: StoredBid, edit: Edit | None, old_slots: int, slots: int) -> bool:
    """Whether its frequency was changed ahead of the slots, so as to keep its share."""
    earlier = edit.old["frequency"] if edit and edit.old else None
    return isinstance(earlier, int) and abs(earlier * slots / old_slots - (bid.frequency or 0)) < 1


def _warning(bid: StoredBid, old_slots: int, slots: int, changed_at: str) -> str:
    frequency = bid.frequency or 0
    before, after = (f"{100 * frequency / count:.4g}%" for count in (old_slots, slots))
    return (
        f"The share of guaranteed bid {quoted(bid.name)} went from {before} to {after} when the zone's slots "
        f"changed from {old_slots:,} to {slots:,}, at {changed_at}. To keep {before}, set its frequency to "
        f"{-(-frequency * slots // old_slots)}."
    )
