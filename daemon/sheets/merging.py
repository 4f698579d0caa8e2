"""Lays a file's rows over the bids that a zone has."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any
from unicodedata import normalize

from pydantic import ValidationError

from bannerd.daemon.book import Bid, Book, StoredBid, Zone
from bannerd.daemon.errors import UserError, field_errors
from bannerd.daemon.sheets.findings import Findings
from bannerd.daemon.sheets.numbers import to_cents
from bannerd.daemon.sheets.orders import Order
from bannerd.daemon.sheets.report import Change, Update
from bannerd.db.rows import Row
from bannerd.solver.model.instance import MAX_BIDS

FIELDS = tuple(Bid.model_fields)
_TEXTS = ("name", "advertiser", "category", "caption")


class Merge:
    def __init__(self, zone: Zone, rows: list[Row], images: set[str], findings: Findings) -> None:
        self.zone = zone
        self.added: list[StoredBid] = []
        self.updated: dict[int, Update] = {}
        self._images, self._findings, self._count = images, findings, len(rows)
        self._rows = {_key(row["name"]): row for row in reversed(rows)}
        self._taken: list[StoredBid] = []

    @property
    def names(self) -> set[str]:
        return {bid.name for bid in self._taken}

    @property
    def book(self) -> Book:
        """The file's bids as they will be, and the other guaranteed ones, which they could oversell."""
        taken, others = {bid.id for bid in self._taken}, []
        for row in self._rows.values():
            if row["kind"] == "guaranteed" and row["id"] not in taken:
                with suppress(ValidationError):
                    others.append(StoredBid.model_validate(row))
        return Book(self.zone, others + self._taken, [])

    def is_new(self, order: Order) -> bool:
        return _key(order.values.get("name") or "") not in self._rows

    def take(self, orders: list[Order]) -> None:
        """Raises a UserError that lists every bad row."""
        for line, values in orders:
            row = self._rows.get(_key(values.get("name") or ""))
            if bid := self._validated(line, values, row):
                self._taken.append(bid)
                if row is None:
                    self.added.append(bid)
                else:
                    self._update(row, bid, [*values, "frequency"])
        self._findings.raise_faults()
        if self.added and (total := self._count + len(self.added)) > MAX_BIDS:
            raise UserError(
                f'{self._findings.filename}: Zone "{self.zone.name}" would have {total:,} bids, '
                f"but the limit is {MAX_BIDS:,}. Delete some old ones first."
            )

    def _validated(self, line: int, values: dict[str, Any], row: Row | None) -> StoredBid | None:
        merged = self._merged(line, values, row)
        try:
            bid = StoredBid.model_validate(merged)
        except ValidationError as error:
            self._refuse(line, error)
            return None
        if misfit := bid.misfit(self.zone):
            self._findings.fault(line, misfit)
        return bid

    def _merged(self, line: int, values: dict[str, Any], row: Row | None) -> dict[str, Any]:
        merged = {**(row or {"id": 0, "zone": self.zone.name}), **values}
        for field in _TEXTS:
            if (text := values.get(field)) and not text.isascii():
                same = row and row[field] and _key(row[field]) == _key(text)
                merged[field] = row[field] if row and same else _key(text)
        if values.get("kind") == "house" and "frequency" not in values:
            merged["frequency"] = None
        if values.get("image_hash") and values["image_hash"] not in self._images:
            self._findings.warn("Its image is not in this database. Upload it again.", line, "missing images")
            merged["image_hash"] = row["image_hash"] if row else None
        return merged

    def _refuse(self, line: int, error: ValidationError) -> None:
        """A cell that could not be read has been reported, and is not missing as well."""
        unread = line in self._findings.faults
        for sentence in field_errors(error).values():
            if not (unread and " is missing." in sentence):
                self._findings.fault(line, sentence)

    def _update(self, row: Row, bid: StoredBid, given: Iterable[str]) -> None:
        new = vars(bid)
        changes = {
            field: Change(old, new[field])
            for field in given
            if row[field] != new[field] and (old := _typed(field, row[field])) != new[field]
        }
        if changes:
            self.updated[bid.id] = Update(bid.name, changes)


def _key(name: object) -> str:
    """One name can be spelt with composed or with separate accents."""
    return normalize("NFC", f"{name}".strip())


@lru_cache(maxsize=4096, typed=True)
def _typed(field: str, stored: Any) -> Any:
    """SQLite gives back plainer types than it took, and whatever else an operator put in."""
    with suppress(ValueError, ArithmeticError):
        if field == "price" and stored is not None:
            return to_cents(Decimal(f"{stored}"))
        if field in ("first_day", "last_day") and isinstance(stored, str):
            return date.fromisoformat(stored)
    if field == "paused":
        return bool(stored)
    if isinstance(stored, str):
        return stored.strip() or None
    return repr(stored) if isinstance(stored, bytes | float) else stored
