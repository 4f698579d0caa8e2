"""Between what people type, the validated models, and the rows that are shown."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

from pydantic import BaseModel, TypeAdapter, ValidationError

from bannerd.daemon import sheets
from bannerd.daemon.book import Bid, Zone
from bannerd.daemon.errors import UserError, bad_fields, explain, sentences_by_field

Model = TypeVar("Model")

Values = Mapping[str, Any]

_PARSERS: dict[str, Callable[[str], object]] = {
    "height": sheets.parse_height,
    "price": sheets.parse_price,
    "first_day": partial(sheets.parse_day, field="first_day"),
    "last_day": partial(sheets.parse_day, field="last_day"),
}


def validated(model: type[Model], values: Values, errors: Mapping[str, str] | None = None) -> Model:
    """Refuses with every fault at once, including the `errors` that are known already."""
    found = dict(errors or {})
    try:
        valid = TypeAdapter(model).validate_python(values)
    except ValidationError as error:
        found = sentences_by_field(error) | found
    if found:
        raise bad_fields(found)
    return valid


def shown(model: type[BaseModel], row: Values) -> dict[str, Any]:
    """A row's columns and its `error`. One that is not valid is shown as it is, so that it can be mended."""
    try:
        return model.model_validate(row).model_dump() | {"error": None}
    except ValidationError as error:
        return {name: _as_stored(model, name, value) for name, value in row.items()} | {
            "error": explain(error)
        }


def _as_stored(model: type[BaseModel], name: str, value: object) -> object:
    if model.model_fields[name].annotation is bool:
        return bool(value)
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def typed_bid(zone: Zone, stored: Values, typed: Values) -> tuple[Bid, list[str]]:
    """Text is read as in a spreadsheet: 250px, $1,250.50, 25%. Warns if a share had to be rounded."""
    values, errors, warnings = dict(stored), {}, []
    if typed.get("share") is not None and typed.get("frequency") is not None:
        errors["share"] = "share and frequency are both given. Keep one."
    # The share comes last, so that an empty frequency does not undo it.
    for name in sorted(typed, key=lambda name: name == "share"):
        if name == "share" and typed[name] is None:
            continue
        field = "frequency" if name == "share" else name
        try:
            values[field], warning = _read(name, typed[name], zone.slots)
            warnings += [warning] if warning else []
        except UserError as error:
            errors[field] = f"{error}"
    return validated(Bid, values, errors), warnings


def require_fit(bid: Bid, zone: Zone) -> None:
    if misfit := bid.misfit(zone):
        raise bad_fields({misfit.partition(" ")[0]: misfit})


def _read(name: str, value: object, slots: int) -> tuple[object, str | None]:
    if name == "share":
        return sheets.parse_share(f"{value}", slots)
    if not isinstance(value, str) or not value.strip():
        return value, None
    if name == "frequency":
        return sheets.parse_frequency(value, slots)
    return _PARSERS.get(name, str)(value), None
