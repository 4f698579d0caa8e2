"""JSON: an instance, or a bare list of bids."""

import json
from functools import cache
from typing import Any

from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets.source import MAX_COLUMNS, TOO_MANY_BIDS, Unreadable
from bannerd.daemon.sheets.table import Absent, NoValue, Number, Row, Table, trim
from bannerd.solver.model import MAX_BIDS

_ABSENT = Absent()
_EXAMPLE = '{"bids": [{"name": "a", "height": 250, "frequency": 45}]}'


def read_json(text: str) -> Table:
    # Quicker than parsing them all first. Captions may hold a few braces and commas.
    values, nested = text.count(","), text.count("{") + text.count("[")
    if text.count('"height":') > MAX_BIDS + 1 or nested > 20 * MAX_BIDS or values > 100 * MAX_BIDS:
        raise Unreadable(TOO_MANY_BIDS)
    document = _parse(text)
    given = document if isinstance(document, dict) else {"bids": document}
    instance = {key.strip().lower(): value for key, value in given.items()}
    bids = instance.pop("bids", None)
    if not isinstance(bids, list):
        raise Unreadable(f'It has no list of "bids". Write it as {_EXAMPLE}.')
    if len(bids) > MAX_BIDS:
        raise Unreadable(TOO_MANY_BIDS)
    for number, bid in enumerate(bids, 1):
        if not isinstance(bid, dict):
            raise Unreadable(f"Bid {number} is {quoted(bid)}, which is no object. Write it as in {_EXAMPLE}.")
    keys = list(dict.fromkeys(key for bid in bids for key in bid)) or ["name"]
    if len(keys) > MAX_COLUMNS:
        raise Unreadable(f"Its bids have more than {MAX_COLUMNS} different keys. Remove some.")
    rows = [
        Row(line, [_cell(bid[key]) if key in bid else _ABSENT for key in keys])
        for line, bid in enumerate(bids, 1)
    ]
    return Table([key.encode(errors="replace").decode() for key in keys], rows, instance=instance)


def _parse(text: str) -> object:
    number = cache(Number)
    try:
        return json.loads(
            text, parse_int=number, parse_float=number, parse_constant=str, object_pairs_hook=_unique
        )
    except json.JSONDecodeError as error:
        near = quoted(text[error.pos : error.pos + 20]) if text[error.pos :].strip() else "the end"
        cause = f"{error.msg.removesuffix(' at').lower()} at {near}, column {error.colno}"
        raise Unreadable(f"This is not valid JSON: {cause}. Correct it.", error.lineno) from None
    except RecursionError:
        raise Unreadable(f"It is nested too deeply. Write it as {_EXAMPLE}.") from None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        repeated = next(key for (key, _), kept in zip(pairs, [*members, None], strict=False) if key != kept)
        raise Unreadable(f"An object has the key {quoted(repeated)} twice. Remove one.")
    return members


def _cell(value: object) -> str:
    if isinstance(value, Number):
        return value
    if isinstance(value, str):
        return trim(value)
    if isinstance(value, list | dict):
        return NoValue("[...]" if isinstance(value, list) else "{...}", "but should be one value.")
    return "" if value is None else f"{value}".lower()
