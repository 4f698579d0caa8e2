"""Which bids, ledger rows and adjustments belong to a deal, also after it was renamed or lost a line."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import NamedTuple

from bannerd.db import Connection
from bannerd.db.billing.ledger import LedgerRow
from bannerd.db.history import edits
from bannerd.db.history.edits import Edit, edits_of_lines
from bannerd.db.rows import Row
from bannerd.db.sales.deals import read_lines

_EARLIEST, _LATEST = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)


class _Name(NamedTuple):
    """A name that a deal has had, from the edit `taken` to the edit `given_up`, or until now."""

    text: str
    taken: Edit | None
    given_up: Edit | None
    had_earlier_owner: bool = False

    def held_at_edit(self, edit_id: int) -> bool:
        return (self.taken.id if self.taken else 0) < edit_id and (
            self.given_up is None or edit_id < self.given_up.id
        )

    def held_at(self, instant: datetime) -> bool:
        since = self.taken.made_at if self.taken and self.had_earlier_owner else _EARLIEST
        return since <= instant <= (self.given_up.made_at if self.given_up else _LATEST)


@dataclass(frozen=True)
class Sale:
    """A deal with every line that it has had, or a single bid, which has no `deal`."""

    bid_ids: set[int]
    deal: str | None = None
    names: list[_Name] = field(default_factory=list)

    def has_row(self, row: LedgerRow) -> bool:
        return row.bid_id in self.bid_ids and (
            self.deal is None or any(name.text == row.deal for name in self.names)
        )

    def has_adjustment(self, row: Row) -> bool:
        return any(name.text == row["deal"] and name.held_at(row["made_at"]) for name in self.names)


def sale_of_bid(bid_id: int) -> Sale:
    return Sale({bid_id})


def sales_of_deals(connection: Connection, deals: Collection[str]) -> list[Sale]:
    """Returns a sale for each of these deals, in order."""
    logs: defaultdict[str, list[Edit]] = defaultdict(list)
    for edit in edits.edits_of_rows(connection, "deals", deals):
        logs[edit.row_key].append(edit)
    sales = {deal: Sale(set(), deal, list(_names(connection, deal, logs[deal]))) for deal in deals}
    for row in read_lines(connection, deals):
        sales[row["deal"]].bid_ids.add(row["id"])
    owners = defaultdict[str, list[tuple[_Name, Sale]]](list)
    for sale in sales.values():
        for name in sale.names:
            owners[name.text].append((name, sale))
    first_id = min(
        (sale.names[-1].taken.id if sale.names[-1].taken else 0 for sale in sales.values()), default=0
    )
    for edit_id, bid_id, deal in edits_of_lines(connection, owners, first_id):
        for name, sale in owners[deal]:
            if name.held_at_edit(edit_id):
                sale.bid_ids.add(bid_id)
    return list(sales.values())


def _names(connection: Connection, text: str, log: list[Edit]) -> Iterator[_Name]:
    """Yields a deal's names, the present one first. `log` has the edits under that name, oldest first."""
    given_up = None
    while True:
        namings = [
            edit
            for edit in log
            if edit.new and (edit.old or {}).get("name") != text and (not given_up or edit.id < given_up.id)
        ]
        taken = namings[-1] if namings else None
        yield _Name(text, taken, given_up, len(namings) > 1)
        if taken is None or taken.old is None:
            return
        text, given_up = taken.old["name"], taken
        log = edits.edits_of_rows(connection, "deals", [text])
