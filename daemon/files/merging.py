"""Lays a file's rows over the bids that a zone has."""

from contextlib import suppress
from typing import Any
from unicodedata import normalize

from pydantic import ValidationError

from bannerd.daemon.book import Bid, Book, StoredBid, Zone
from bannerd.daemon.errors import UserError, field_errors
from bannerd.daemon.files.findings import Findings
from bannerd.daemon.files.orders import Order
from bannerd.daemon.files.report import Change, Update
from bannerd.db.rows import Row
from bannerd.solver.instance import MAX_BIDS

FIELDS = tuple(Bid.model_fields)


class Merge:
    def __init__(self, zone: Zone, rows: list[Row], images: set[str], findings: Findings) -> None:
        self.zone = zone
        self.added: list[StoredBid] = []
        self.updated: dict[int, Update] = {}
        self._images, self._findings, self._count = images, findings, len(rows)
        self._rows = {_key(row["name"]): row for row in reversed(rows)}
        self._bids: dict[int, StoredBid] = {}
        for row in rows:
            with suppress(ValidationError):  # The file may be what mends it.
                self._bids[row["id"]] = StoredBid.model_validate(row)

    @property
    def book(self) -> Book:
        """As it will be."""
        return Book(self.zone, [*self._bids.values(), *self.added], [])

    def take(self, orders: list[Order]) -> None:
        """Raises a UserError that lists every bad row."""
        for line, values in orders:
            row = self._rows.get(_key(values.get("name") or ""))
            if bid := self._validated(line, values, row):
                if row is None:
                    self.added.append(bid)
                else:
                    self._update(row, bid)
        self._findings.raise_faults()
        if self.added and (total := self._count + len(self.added)) > MAX_BIDS:
            raise UserError(
                f'{self._findings.filename}: Zone "{self.zone.name}" would have {total:,} bids, '
                f"but the limit is {MAX_BIDS:,}. Delete some old ones first."
            )

    def _validated(self, line: int, values: dict[str, Any], row: Row | None) -> StoredBid | None:
        merged = {**(row or {"id": 0, "zone": self.zone.name}), **values}
        if row:
            merged["name"] = row["name"]
        if values.get("kind") == "house" and "frequency" not in values:
            merged["frequency"] = None
        if values.get("image_hash") and values["image_hash"] not in self._images:
            self._findings.warn("Its image is not in this database. Upload it again.", line, "missing images")
            merged["image_hash"] = row["image_hash"] if row else None
        try:
            bid = StoredBid.model_validate(merged)
        except ValidationError as error:
            self._refuse(line, error)
            return None
        if misfit := bid.misfit(self.zone):
            self._findings.fault(line, misfit)
        return bid

    def _refuse(self, line: int, error: ValidationError) -> None:
        """A cell that could not be read has been reported, and is not missing as well."""
        unread = line in self._findings.faults
        for sentence in field_errors(error).values():
            if not (unread and " is missing." in sentence):
                self._findings.fault(line, sentence)

    def _update(self, row: Row, bid: StoredBid) -> None:
        old, new = vars(self._bids[bid.id]) if bid.id in self._bids else _unreadable(row), vars(bid)
        if changed := [field for field in FIELDS if old[field] != new[field]]:
            changes = {field: Change.model_construct(old=old[field], new=new[field]) for field in changed}
            self.updated[bid.id] = Update(name=bid.name, changes=changes)
        self._bids[bid.id] = bid


def _key(name: object) -> str:
    """One name can be spelt with composed or with separate accents."""
    return normalize("NFC", f"{name}".strip())


def _unreadable(row: Row) -> Row:
    """Values that a report can show: SQLite stores whatever it is given."""
    return {field: f"{value}" if isinstance(value, bytes | float) else value for field, value in row.items()}
