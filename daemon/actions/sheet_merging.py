"""Matches a file's rows to the stored bids, and works out what would change.

This module stays outside `sheets/`, since its path is part of the released OpenAPI name of `Change`.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import partial
from itertools import pairwise
from typing import Any
from unicodedata import normalize

from pydantic import ValidationError

from bannerd.daemon.book import Bid, Book, Deal, Money, StoredBid, Zone, as_sold, book_of
from bannerd.daemon.errors import Refusal, UserError, quoted, sentences_by_field
from bannerd.daemon.sheets import LEFT_OUT, Findings, Order, Values, key
from bannerd.db.rows import Row
from bannerd.solver.model import MAX_BIDS

# The fields that may label rows of one name, in the order in which they are tried.
_LABEL_FIELDS = (("first_day",), ("height",), ("hours",), ("deal",), ("first_day", "height", "hours", "deal"))
_TEXTS = ("name", "advertiser", "category", "caption")

Check = Callable[[Zone, Row, Bid], tuple[Bid, list[str]]]
"""Returns a bid as it should replace a stored row, with warnings, or raises a UserError."""


@dataclass(frozen=True, slots=True)
class Change:
    old: bool | int | str | date | Money | None
    new: bool | int | str | date | Money | None


@dataclass(frozen=True, slots=True)
class Update:
    name: str
    changes: dict[str, Change]


class ZoneMerge:
    """Matches a zone's orders to its bids by name. `taken` has each order's bid, as it will be stored."""

    def __init__(self, zone: Zone, rows: list[Row], findings: Findings) -> None:
        self.zone = zone
        self.added: list[StoredBid] = []
        self.updated: dict[int, Update] = {}
        self.taken: list[StoredBid] = []
        self.lines: list[int] = []
        """The line of each bid in `taken`."""
        self._findings = findings
        self._count = len(rows)
        self._rows = {f"{row['name']}".strip(): row for row in reversed(rows)}

    def book(self, deals: Mapping[str, Deal]) -> Book:
        """Returns a book of the file's bids and the zone's other guarantees, to check for overselling."""
        ids = {bid.id for bid in self.taken}
        sold = (row for row in self._rows.values() if row["kind"] == "guaranteed" or row["deal"])
        others = book_of(self.zone, [row for row in sold if row["id"] not in ids], dict(deals))
        booked = {name: deal for name, deal in deals.items() if deal.state == "booked"}
        # A new bid has no id yet. It gets one that is unique in the file, and newer than any stored.
        taken = [
            bid
            if bid.id or not (bid.deal or bid.kind == "guaranteed")
            else bid.model_copy(update={"id": 2**62 + line})
            for line, bid in zip(self.lines, self.taken, strict=True)
        ]
        lines = [as_sold(bid, booked[bid.deal]) for bid in taken if bid.deal in booked]
        bids = others.bids + lines + [bid for bid in taken if not bid.deal]
        unbooked = [bid for bid in self.taken if bid.deal and bid.deal not in booked]
        named = {**others.deals, **{bid.deal: deals[bid.deal] for bid in self.taken if bid.deal}}
        return Book(self.zone, bids, [], others.unbooked + unbooked, deals=named)

    def stored(self, order: Order) -> Row:
        """Returns the row that the order updates, which is empty for a new bid."""
        return self._rows.get(order.values.get("name", ""), {})

    def name_flights(self, orders: list[Order], named_by_sponsor: bool) -> None:
        """Gives rows of one name their own names, such as "Acme (2027-06-01)", if their terms differ."""
        by_name = defaultdict(list)
        stored = {as_it_looks(name): name for name in self._rows}
        for values in (order.values for order in orders):
            if stored and (name := values.get("name")) and name not in self._rows:
                values["name"] = stored.get(as_it_looks(name), name)
            by_name[values.get("name")].append(values)
        labelled = {name.rpartition(" (")[0] for name in self._rows if name.endswith(")")}
        for name, twins in by_name.items():
            if name and (len(twins) > 1 or name in labelled):
                self._name_twins(name, twins, _labels(twins, named_by_sponsor))

    def _name_twins(self, name: str, twins: list[Values], labels: list[str]) -> None:
        """Names the rows that share a name.

        Each keeps its name from earlier imports, in any order of rows.
        """
        unnamed = []
        for values, label in zip(twins, labels, strict=False):
            earlier = (
                [f"{name} ({_label(values, fields)})" for fields in _LABEL_FIELDS] if len(twins) == 1 else []
            )
            values["name"] = next(filter(self._rows.__contains__, earlier), f"{name} ({label})")
            if values["name"] not in self._rows:
                unnamed.append(values)
        if unnamed:  # The bare name goes to the row that is most like the stored bid of that name.
            min(unnamed, key=partial(_differences, self._rows.get(name)))["name"] = name

    def take(self, orders: list[Order], check: Check, today: date) -> None:
        """Checks each order, and records it as added, updated or unchanged."""
        for order in orders:
            row = self.stored(order)
            if bid := self._checked(order.line, order.values, row, check):
                self.taken.append(bid)
                self.lines.append(order.line)
                if row:
                    self._update(order.line, row, bid, today)
                else:
                    self.added.append(bid)
        if self.added and (total := self._count + len(self.added)) > MAX_BIDS:
            limit = f"but the limit is {MAX_BIDS:,}. Delete some old ones first."
            self._findings.fault(0, f'Zone "{self.zone.name}" would have {total:,} bids, {limit}')
        self._warn_of_namesakes()

    def warn_of_struck_bids(self) -> None:
        """Warns of each skipped row, struck through or left out, whose stored bid goes on airing."""
        for skipped in self._findings.reading.skipped:
            row = self._rows.get(skipped.text)
            if row and not row["paused"] and ("struck" in skipped.reason or skipped.reason == LEFT_OUT):
                said = f"{quoted(skipped.text)} was imported before, and goes on airing. Pause or delete it."
                self._findings.warn(said, skipped.line, "such rows")

    def _checked(self, line: int, values: Values, row: Row, check: Check) -> StoredBid | None:
        merged = {**(row or {"id": 0, "zone": self.zone.name}), **values}
        for field in _TEXTS if row else ():  # Trimming a text or composing its accents is no change.
            if (
                row[field] != merged[field]
                and row[field]
                and normalize("NFC", f"{row[field]}".strip()) == merged[field]
            ):
                merged[field] = row[field]
        if values.get("kind") == "house" and "frequency" not in values:
            merged["frequency"] = None
        # An empty field is the default anyway, and most are empty: leaving them out halves the time.
        filled = {field: value for field, value in merged.items() if value is not None}
        try:
            bid, warnings = check(self.zone, row, StoredBid.model_validate(filled))
        except ValidationError as error:
            unread = line in self._findings.faults  # A cell that could not be read is not missing as well.
            for field, said in sentences_by_field(error).items():
                if not (unread and field not in values and " is missing" in said):
                    self._findings.fault_of_field(line, field, said)
            return None
        except UserError as error:
            fields = error.fields if isinstance(error, Refusal) else {}
            for field, said in (fields or {"name": f"{error}"}).items():
                self._findings.fault_of_field(line, field, said)
            return None
        for warning in warnings:
            self._findings.warn(warning, line, "warnings about designs")
        assert isinstance(bid, StoredBid)
        return bid

    def _update(self, line: int, row: Row, bid: StoredBid, today: date) -> None:
        if changes := changes_to(row, bid):
            self.updated[bid.id] = Update(bid.name, changes)
        if "first_day" in changes or "last_day" in changes:
            self._warn_of_a_lost_flight(line, row, bid, today)

    def _warn_of_a_lost_flight(self, line: int, row: Row, bid: Bid, today: date) -> None:
        first, last = (_typed(field, row[field]) for field in ("first_day", "last_day"))
        if isinstance(last, date) and last >= today:
            is_earlier = isinstance(first, date) and (bid.last_day or first) < first
            if is_earlier or last < (bid.first_day or last):
                self._findings.warn(
                    f"Its flight from {bid.first_day or 'now'} to {bid.last_day or 'no end'} replaces the "
                    f"one from {first or 'now'} to {last}, which is not over. To keep both, list both.",
                    line,
                    "replaced flights",
                )

    def _warn_of_namesakes(self) -> None:
        """Warns of a new bid whose name nearly matches a stored one, since one ad might then air twice."""
        ids = {bid.id for bid in self.taken}
        left = {
            _key_without_label(name): name
            for name, row in self._rows.items()
            if self.added and row["id"] not in ids
        }
        for bid in self.added if left else ():
            if other := left.get(_key_without_label(bid.name)):
                both = f"{quoted(bid.name)} is added beside {quoted(other)}"
                self._findings.warn(f"{both}. If they are one bid, delete one.", kind="such names")


def changes_to(row: Row, model: Bid | Deal) -> dict[str, Change]:
    return {
        field: Change(old, new)
        for field, new in vars(model).items()
        if (was := row[field]) is not new and was != new and (old := _typed(field, was)) != new
    }


def _labels(twins: list[Values], named_by_sponsor: bool) -> list[str]:
    """Returns a label that tells each row from the others, or no labels if the rows are duplicates.

    Rows that are named after their sponsor may overlap in time. Rows that are named after a campaign may not.
    """
    flights = sorted((one.get("first_day") or date.min, one.get("last_day") or date.max) for one in twins)
    if not named_by_sponsor and any(last >= first for (_, last), (first, _) in pairwise(flights)):
        return []
    options = ([_label(values, fields) for values in twins] for fields in _LABEL_FIELDS)
    return next((labels for labels in options if len(set(labels)) == len(twins)), [])


def _label(values: Values, fields: tuple[str, ...]) -> str:
    return ", ".join(f"{values[field]}" for field in fields if values.get(field)) or "always"


def _differences(row: Row | None, values: Values) -> int:
    return sum(_typed(field, row[field]) != values.get(field) for field in _LABEL_FIELDS[-1]) if row else 0


def _key_without_label(name: str) -> str:
    """Returns the name's key, without a label such as "(2027-06-01)"."""
    return key(re.sub(r" \(\d[^(]*\)$", "", name))


def as_it_looks(name: str) -> str:
    """Returns the name with composed accents and single spaces, so that names that look alike are equal."""
    return normalize("NFC", " ".join(name.split()))


def _typed(field: str, stored: Any) -> Any:
    """Returns a stored value in the type that a bid has. SQLite gives back plainer types, or any at all."""
    try:
        if field == "price" and stored is not None:
            return Decimal(f"{stored}").quantize(Decimal("0.01"), ROUND_HALF_UP)
        if field in ("first_day", "last_day") and isinstance(stored, str):
            return date.fromisoformat(stored)
    except (ValueError, ArithmeticError):
        pass
    if field == "paused":
        return bool(stored)
    if isinstance(stored, str):
        return stored.strip() or None
    return repr(stored) if isinstance(stored, bytes | float) else stored
