"""Turning typed values into validated models, and stored rows into what is shown."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

from pydantic import BaseModel, TypeAdapter, ValidationError

from bannerd.daemon import sheets
from bannerd.daemon.book import Bid, Zone
from bannerd.daemon.calendar import hours_in_words
from bannerd.daemon.errors import UserError, bad_fields, explain, quoted, sentences_by_field

Model = TypeVar("Model")

Values = Mapping[str, Any]

Precondition = Callable[[Values], None]
"""Looks at a row as it is shown, within the transaction that will change it, and raises to stop that."""

# Replies add these to a row. They are ignored in a request, so that a row can be sent back as it came.
_DERIVED = ("hours_in_words", "warnings")


def _renamed(parse: Callable[[str], object], usual_field: str, field: str, text: str) -> object:
    """Parses the text with another field's parser, and makes an error name `field` instead."""
    try:
        return parse(text)
    except UserError as error:
        raise UserError(f"{error}".replace(usual_field, field, 1)) from None


def _parse_width(text: str) -> int:
    width, alone = sheets.parse_size(text)
    return width or alone


_PARSERS: dict[str, Callable[[str], object]] = {
    "height": sheets.parse_height,
    "width": partial(_renamed, _parse_width, "height", "width"),
    "price": sheets.parse_price,
    "views_goal": sheets.parse_views,
    "monthly_rate": partial(_renamed, sheets.parse_price, "price", "monthly_rate"),
    "monthly_floor": partial(_renamed, sheets.parse_price, "price", "monthly_floor"),
    "first_day": partial(sheets.parse_day, field="first_day"),
    "last_day": partial(sheets.parse_day, field="last_day"),
}


def validated(model: type[Model], values: Values, errors: Mapping[str, str] | None = None) -> Model:
    """Returns the values as a model, or refuses with every fault at once, including the given `errors`."""
    found = dict(errors or {})
    try:
        valid = TypeAdapter(model).validate_python(values)
    except ValidationError as error:
        found = sentences_by_field(error) | found
    if found:
        raise bad_fields(found)
    return valid


def shown(model: type[BaseModel], row: Values) -> dict[str, Any]:
    """Returns a row's columns, its hours in words and its `error`.

    A row that is not valid is shown as it is stored, so that it can be mended.
    """
    try:
        columns, fault = model.model_validate(row).model_dump(), None
    except ValidationError as error:
        columns, fault = {name: _as_stored(model, name, value) for name, value in row.items()}, explain(error)
    if "hours" in columns:
        columns["hours_in_words"] = (
            hours_in_words(columns["hours"]) if columns["hours"] and not fault else None
        )
    return columns | {"error": fault}


def without_derived(values: Values) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in _DERIVED}


def _as_stored(model: type[BaseModel], name: str, value: object) -> object:
    if model.model_fields[name].annotation is bool:
        return bool(value)
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def typed_bid(zone: Zone, stored: Values, typed: Values) -> tuple[Bid, list[str]]:
    """Returns the stored bid with the typed values over it, and a warning if a share had to be rounded.

    Text is read as in a spreadsheet: 250px, $1,250.50, 25%.
    """
    typed, values = without_derived(typed), dict(stored)
    errors, warnings = {}, []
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
            if name in ("height", "width"):
                _require_whole_size_fits(name, typed[name], zone)
        except UserError as error:
            errors[field] = f"{error}"
    return validated(Bid, values, errors), warnings


def typed_zone(stored: Values, typed: Values) -> Zone:
    """Returns the stored zone with the typed values over it. Sizes and rates are read as for a bid."""
    values, errors = dict(stored), {}
    for name, value in without_derived(typed).items():
        try:
            values[name], _ = _read(name, value, 1)
        except UserError as error:
            errors[name] = f"{error}"
    return validated(Zone, values, errors)


def require_fit(bid: Bid, zone: Zone) -> None:
    if misfit := bid.misfit(zone):
        raise bad_fields({misfit.partition(" ")[0]: misfit})


def _require_whole_size_fits(field: str, typed: object, zone: Zone) -> None:
    """Refuses a size such as 728x90 unless both sides fit the zone, although only one side is stored."""
    width, height = sheets.parse_size(typed) if isinstance(typed, str) and typed.strip() else (None, 0)
    if width and (width > zone.width or height > zone.height):
        raise UserError(
            f"{field} is {quoted(typed)}, which is too {'wide' if width > zone.width else 'tall'}: "
            f"zone {quoted(zone.name)} is {zone.width} × {zone.height}. Give a smaller size, or another zone."
        )


def _read(name: str, value: object, slots: int) -> tuple[object, str | None]:
    """Returns a typed value as it is stored, and a warning if it had to be rounded."""
    if name == "share":
        return sheets.parse_share(f"{value}", slots)
    if not isinstance(value, str) or not value.strip():
        return value, None
    if name == "frequency":
        return sheets.parse_frequency(value, slots)
    return _PARSERS.get(name, str)(value), None
