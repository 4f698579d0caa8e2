"""Renaming or merging a sponsor, and finding the present name of a sponsor who was renamed."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

from bannerd.daemon.book import name_key
from bannerd.daemon.errors import bad_fields, quoted
from bannerd.db import Connection
from bannerd.db.billing import renames
from bannerd.db.billing.ledger import LedgerRow
from bannerd.db.billing.renames import Rename
from bannerd.db.history.edits import edits_of_rows


@dataclass(frozen=True)
class SponsorNames:
    """All renames, in order. A name that was given up is free for another sponsor from the next day on."""

    renames: list[Rename]

    @classmethod
    def read(cls, connection: Connection) -> Self:
        return cls(renames.read_renames(connection))

    def now_called(self, name: str | None, day: date) -> str | None:
        """Returns the present name of the sponsor who had this name on that day."""
        return _after((one for one in self.renames if day <= one.day), name)

    def on_statement(self, name: str | None, month: date) -> str | None:
        """Returns the present name of the sponsor who has this name on that month's statement."""
        return _after((one for one in self.renames if month <= (one.closed_through or date.min)), name)

    def in_rows(self, rows: Iterable[LedgerRow]) -> list[LedgerRow]:
        """Returns the rows under their sponsors' present names."""
        if not self.renames:
            return list(rows)
        return [replace(row, advertiser=self.now_called(row.advertiser, row.day)) for row in rows]


def rename_or_merge(connection: Connection, old: str, new: str, today: date) -> tuple[str, bool]:
    """Renames a sponsor. Returns the new name, and whether another sponsor had that name already.

    In that case the two are merged, under the other sponsor's spelling.
    """
    closed_through = renames.lock_books(connection)
    known = renames.all_spellings(connection, closed_through)
    if not (spellings := {name for name in known if name_key(name) == name_key(old)}):
        fault = f"advertiser is {quoted(old)}, but there is no such sponsor. Check the spelling."
        raise bad_fields({"advertiser": fault}, 404)
    successor = SponsorNames.read(connection).now_called(new, date.min)
    if name_key(successor) not in (name_key(old), name_key(new)):
        fault = f"new_name is {quoted(new)}, which was renamed to {quoted(successor)}. Give that, or another."
        raise bad_fields({"new_name": fault}, 409)
    other = next((name for name in known if name_key(name) == name_key(new) != name_key(old)), None)
    name = other.strip() if other else new
    renames.store_rename(connection, Rename(old, name, today, closed_through), spellings)
    return name, other is not None


def bids_that_changed_hands(connection: Connection, bid_ids: Collection[int], sponsor: str) -> set[int]:
    """Returns the ids of the bids that have ever had another sponsor, directly or through their deal."""
    names, bids_by_deal, found = SponsorNames.read(connection), defaultdict[str, set[int]](set), set[int]()

    def is_another(name: object, day: date) -> bool:
        return name_key(names.now_called(f"{name or ''}", day)) not in ("", name_key(sponsor))

    for edit in edits_of_rows(connection, "bids", bid_ids):
        if edit.new and is_another(edit.new["advertiser"], edit.made_at.date()):
            found.add(int(edit.row_key))
        elif edit.new and edit.new.get("deal"):
            bids_by_deal[edit.new["deal"]].add(int(edit.row_key))
    for edit in edits_of_rows(connection, "deals", bids_by_deal):
        if edit.new and is_another(edit.new["advertiser"], edit.made_at.date()):
            found |= bids_by_deal[edit.row_key]
    return found


def _after(later: Iterable[Rename], name: str | None) -> str | None:
    """Returns the name that these renames, in order, turn `name` into."""
    for rename in later:
        if name_key(name) == name_key(rename.old_name):
            name = rename.new_name
    return name
