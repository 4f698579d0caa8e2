"""Between what people type, the validated models, and the rows that are shown."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

from pydantic import BaseModel, TypeAdapter, ValidationError

from bannerd.daemon import files
from bannerd.daemon.admin.refusals import bad_fields, sentences_by_field
from bannerd.daemon.book import Bid, Zone
from bannerd.daemon.errors import UserError, explain

Model = TypeVar("Model")

Values = Mapping[str, Any]

_PARSERS: dict[str, Callable[[str], object]] = {
    "height": files.parse_height,
    "price": files.parse_price,
    "first_day": partial(files.parse_day, field="first_day"),
    "last_day": partial(files.parse_day, field="last_day"),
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
    values, errors, warnings = {**stored, **typed}, {}, []
    if values.pop("share", None) is not None and typed.get("frequency") is not None:
        errors["share"] = "share and frequency are both given. Keep one."
    for field, value in typed.items():
        try:
            if field == "share" and value is not None:
                values["frequency"], warning = files.parse_share(f"{value}", zone.slots)
            elif field == "frequency" and _is_text(value):
                values["frequency"], warning = files.parse_frequency(value, zone.slots)
            else:
                warning = None
                if field in _PARSERS and _is_text(value):
                    values[field] = _PARSERS[field](value)
            warnings += [warning] if warning else []
        except UserError as error:
            errors["frequency" if field == "share" else field] = f"{error}"
    return validated(Bid, values, errors), warnings


def require_fit(bid: Bid, zone: Zone) -> None:
    if misfit := bid.misfit(zone):
        raise bad_fields({misfit.partition(" ")[0]: misfit})


def _is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip())
