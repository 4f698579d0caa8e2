"""Translating between the deal form's fields and the deal's lines.

Beside the terms that all lines share, the form has `zone:NAME` and `size:NAME` for each zone, `tag:TAG` for
each tag, `design:HASH` for each upload that is not yet saved, `html` for a new snippet, and
`kept:COLUMN:VALUE` for each design that the deal has.
"""

import re
from collections.abc import Mapping, Sequence
from hashlib import sha256
from typing import Any
from urllib.parse import quote

from bannerd.daemon.actions.sales.deals import DealView
from bannerd.daemon.actions.values import Values
from bannerd.daemon.admin.pages.forms import Form, as_typed
from bannerd.daemon.admin.pages.wording import exact_share, side_of
from bannerd.daemon.book import tags_in
from bannerd.daemon.errors import bad_fields
from bannerd.daemon.serving.media.designs import ARTWORK

Zones = Mapping[str, Values]

_OF_THE_DEAL = ("name", "advertiser", "decide_on", "together", "takeover")
_TICKS = ("together", "takeover")
_OF_EACH_DESIGN = ("click_url", "caption", "tracker_url")
_OF_EACH_LINE = ("share", "first_day", "last_day", "hours", "price_per", "category", *_OF_EACH_DESIGN)
_FIELDS = (*_OF_THE_DEAL, *_OF_EACH_LINE, "price", "views_goal")


def form_values(zones: Zones, deal: DealView) -> dict[str, str]:
    """Returns the form's fields for a deal. A term on which the lines differ is empty, and in `differing`."""
    lines = [as_typed(line | {"share": _share(line, zones)}) for line in deal.lines]
    values = as_typed(deal.model_dump(include=set(_OF_THE_DEAL)))
    values |= {name: "on" for name in _TICKS if values[name]}
    terms = {name: {line[name] for line in lines} for name in _OF_EACH_LINE}
    differing = [name for name, texts in terms.items() if len(texts) > 1]
    values |= {name: "" if name in differing else next(iter(texts), "") for name, texts in terms.items()}
    prices = [line["price"] for line in deal.lines if line["price"] is not None and not line["error"]]
    if "price_per" in differing:
        differing.append("price")
    if values["price_per"] == "thousand":  # Each line has the whole of such a price.
        prices = [*set(prices)]
        if len(prices) > 1:
            differing.append("price")
    goals = [line["views_goal"] for line in deal.lines if isinstance(line["views_goal"], int)]
    if 0 < len(goals) < len(lines):
        differing.append("views_goal")
    values["views_goal"] = f"{sum(goals)}" if goals and "views_goal" not in differing else ""
    if values["views_goal"]:  # The lines' shares are then reserves, which are worked out from the goal.
        values["share"], differing = "", [name for name in differing if name != "share"]
    values["price"] = f"{sum(prices):.2f}".removesuffix(".00") if prices and "price" not in differing else ""
    for name, zone in zones.items():
        sizes = {line[side_of(zone)] for line in lines if line["zone"] == name}
        values[f"zone:{name}"] = "on" if sizes else ""
        values[f"size:{name}"] = "" if len(sizes) > 1 else next(iter(sizes), f"{zone[side_of(zone)]}")
    looks = (look for line in deal.lines for look in (line, *line.get("creatives", ())))
    values |= {field: "on" for look in looks if (field := _field_of_design(look))}
    return values | {"differing": " ".join(differing)}


def deal_values(form: Form, zones: Zones, deal: DealView | None) -> dict[str, Any]:
    """Returns what the form changes, as the actions take it. A zone that was not touched keeps its lines."""
    _tick_tagged_zones(form, zones)
    changed, stored = form.changed(*form.values), deal.lines if deal else []
    # What the form did not change comes from the store, where someone else may have changed it since.
    latest = (form_values(zones, deal) if deal else {}) | changed
    lines = [
        {
            "id": row["id"],
            "zone": row["zone"],
            **_size(changed, zones.get(row["zone"])),
            **_without_unticked_designs(changed, row),
        }
        for row in stored
        if changed.get(f"zone:{row['zone']}", "on")
    ]
    present = {row["zone"] for row in stored}
    terms = {name: latest[name] for name in _OF_EACH_LINE if stored and latest[name]}
    added = [
        {
            "zone": name,
            side_of(zone): form.values.get(f"size:{name}", "").strip() or zone[side_of(zone)],
            **terms,
        }
        for name, zone in zones.items()
        if changed.get(f"zone:{name}") and name not in present
    ]
    if not (lines or added):
        raise bad_fields({"zones": "No zone is ticked. Tick at least one."})
    values: dict[str, Any] = {
        name: text for name, text in changed.items() if name in _FIELDS and (text or stored)
    }
    values |= {name: bool(values[name]) for name in _TICKS if name in values}
    if values.get("takeover") and not latest.get("share"):
        values["share"] = "100%"
    units = {latest.get("price_per"), *(row["price_per"] for row in stored)}
    lines_change = bool(added) or len(lines) < len(stored)
    unit_changes = "thousand" in units and len(units) > 1
    if stored and (lines_change or unit_changes or "views_goal" in changed):
        # The one price and the one goal are split afresh.
        values |= {name: latest[name] for name in ("price", "views_goal") if latest[name]}
    if deal:
        _follow_names(deal, values, lines)
    return values | {"lines": lines + added}


def zones_by_tag(zones: Zones) -> dict[str, list[str]]:
    """Returns the names of the zones that have each tag, under the tag's first spelling."""
    spellings, found = dict[str, str](), dict[str, list[str]]()
    for name, zone in zones.items():
        for key, tag in tags_in(zone["tags"]).items():
            found.setdefault(spellings.setdefault(key, tag), []).append(name)
    return dict(sorted(found.items()))


def _tick_tagged_zones(form: Form, zones: Zones) -> None:
    """Replaces each ticked tag with the zones that have it now.

    A zone tagged later does not join the deal.
    """
    for tag, names in zones_by_tag(zones).items():
        if form.values.pop(f"tag:{tag}", ""):
            form.values |= {f"zone:{name}": "on" for name in names}


def _field_of_design(look: Values) -> str | None:
    """Returns the name of a design's "Keep it" checkbox. Designs with the same artwork share one."""
    column = next((column for column in ARTWORK if look[column]), None)
    if column == "html":
        return f"kept:html:{sha256(f'{look[column]}'.encode()).hexdigest()}"
    return column and f"kept:{column}:{quote(f'{look[column]}', safe=':/')}"


def _without_unticked_designs(changed: Values, line: Values) -> dict[str, object]:
    """Returns the columns that remove from a line the designs whose "Keep it" was unticked."""

    def stays(look: Values) -> bool:
        return bool(changed.get(_field_of_design(look) or "", "on"))

    emptied = () if stays(line) else (*ARTWORK, "narrow_image_hash", "narrow_image_url")
    kept = [{"id": design["id"]} for design in line["creatives"] if stays(design)]
    return dict.fromkeys(emptied) | ({"creatives": kept} if len(kept) < len(line["creatives"]) else {})


def _follow_names(deal: DealView, values: dict[str, Any], lines: list[dict[str, Any]]) -> None:
    """Carries a new deal name or sponsor over to the names that repeated the old one.

    Otherwise a copy for another sponsor would show the first sponsor's name, or bill the first sponsor.
    """
    old, new = deal.advertiser, values.get("advertiser")
    if old and new and deal.name.startswith(f"{old} "):
        values.setdefault("name", new + deal.name.removeprefix(old))
    rows = {row["id"]: row for row in deal.lines}
    for line in lines:
        for column in ("name", "advertiser"):
            was = getattr(deal, column)
            if was and values.get(column) and rows[line["id"]][column] == was:
                line[column] = values[column]


def design_hashes(form: Form) -> list[str]:
    return [
        name[7:] for name, text in form.values.items() if text and re.fullmatch("design:[0-9a-f]{64}", name)
    ]


def place_errors(form: Form, lines: Sequence[Values]) -> None:
    """Moves each error about a line, such as `lines.0.height`, to the form field that gave the value."""
    placed = {}
    for key, sentence in form.errors.items():
        found = re.fullmatch(r"lines\.(\d+)\.(.+)", key)
        number, column = found.groups() if found else (None, key)
        if column.startswith(("image", "narrow_image", "video", "zip", "creatives")):
            column = "designs"
        elif column in ("height", "width") and number:
            column = f"size:{lines[int(number)]['zone']}"
        placed[{"frequency": "share", "lines": "zones", "zone": "zones"}.get(column, column)] = sentence
    form.errors = placed


def _size(changed: Values, zone: Values | None) -> dict[str, object]:
    if zone is None or f"size:{zone['name']}" not in changed:
        return {}
    return {side_of(zone): changed[f"size:{zone['name']}"] or zone[side_of(zone)]}


def _share(line: Values, zones: Zones) -> str:
    zone, frequency = zones.get(line["zone"]), line["frequency"]
    return exact_share(frequency, zone["slots"]) if zone and isinstance(frequency, int) else ""
