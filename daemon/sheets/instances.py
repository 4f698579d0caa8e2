"""Reads a file as an instance for the solver."""

from typing import Any

from pydantic import ValidationError

from bannerd import solver
from bannerd.daemon.book import first_spellings
from bannerd.daemon.errors import UserError, explain, quoted
from bannerd.daemon.sheets.cells.typed import parse_height
from bannerd.daemon.sheets.fields import Destination
from bannerd.daemon.sheets.orders import OrderSheet, open_sheet
from bannerd.daemon.sheets.source import NO_HINTS, Hints
from bannerd.daemon.sheets.table import Number, trim

_TERMS = ("name", "height", "frequency", "price", "category", "kind")
_TIMES = {"first_day", "last_day", "flight", "daypart", "hours", "weekdays"}
_NAME = (str, Number)


def read_instance(
    content: bytes,
    filename: str,
    *,
    slots: int | None = None,
    height: int | None = None,
    hints: Hints = NO_HINTS,
) -> tuple[solver.Instance, list[str]]:
    """Returns the file's instance and any warnings. `slots` and `height` override those in a JSON file."""
    sheet = open_sheet(content, filename, hints, needs_times=False)
    for key in sheet.table.instance.keys() - {"slots", "height", "rivals"}:
        sheet.findings.warn(f"Ignored the key {quoted(key)}.", kind="ignored keys")
    if sheet.columns.keys() & _TIMES:
        sheet.findings.warn("Flights and hours are ignored here: every bid competes.")
    try:
        size = {"slots": _size(sheet, "slots", slots), "height": _size(sheet, "height", height)}
        empty = solver.Instance(**size, bids=[])
        instance = solver.Instance(**size, bids=_bids(sheet, empty.slots), rivals=_rivals(sheet))
    except ValidationError as error:
        raise UserError(f"{filename}: {explain(error)}") from None
    return instance, sheet.findings.warnings


def _size(sheet: OrderSheet, key: str, flag: int | None) -> Any:
    value = sheet.table.instance.get(key) if flag is None else flag
    if value is None:
        raise UserError(f"{sheet.findings.filename}: It does not give the zone's {key}. Add --{key}.")
    try:
        if isinstance(value, str):
            return parse_height(value)
        return value if type(value) is int else f"{value}"
    except UserError:
        return f"{value}"  # The instance refuses it, with a message that names the right key.


def _bids(sheet: OrderSheet, slots: int) -> list[solver.Bid]:
    bids = []
    findings = sheet.findings
    lines = {row.line: "" for row in sheet.rows}
    orders = sheet.orders({"": Destination(slots)}, lines, {*_TERMS, "share", "paused", "status", "active"})
    if orders:
        sheet.require_terms(orders, is_for_zones=False)
    sheet.require_unique_names(orders)
    if len({order.values.get("price_per") for order in orders if order.values.get("price")}) > 1:
        findings.warn("Its prices are for different lengths of time, but are compared as they stand.")
    for line, _zone, values, *_ in orders:
        if values.get("paused") or values.get("kind") == "house":
            findings.warn("Left out, as paused bids and house ads are never planned.", line, "bids left out")
        elif line not in findings.faults:
            try:
                bids.append(solver.Bid(**{term: values[term] for term in _TERMS if term in values}))
            except ValidationError as error:
                findings.fault(line, explain(error))
    findings.raise_faults()
    spellings = first_spellings(bid.category for bid in bids)
    return [
        bid.model_copy(update={"category": spellings[bid.category]}) if bid.category else bid for bid in bids
    ]


def _rivals(sheet: OrderSheet) -> list[tuple[str, str]]:
    pairs = sheet.table.instance.get("rivals") or []
    for pair in pairs if isinstance(pairs, list) else [pairs]:
        if not (
            isinstance(pair, list) and len(pair) == 2 and type(pair[0]) in _NAME and type(pair[1]) in _NAME
        ):
            raise UserError(
                f"{sheet.findings.filename}: rivals holds {quoted(pair)}, but should list pairs of names, "
                'such as [["a", "b"]]. Correct it.'
            )
    return [(trim(one), trim(other)) for one, other in pairs]
