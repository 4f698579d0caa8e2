"""Giving each of a deal's designs to the lines whose proportions it has."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from bannerd.daemon.actions import uploads
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import Values, typed_bid
from bannerd.daemon.book import Bid, Zone, load_zone
from bannerd.daemon.errors import bad_fields
from bannerd.daemon.serving.media.designs import ARTWORK, box_of, fills, size_for

_Place = tuple[Zone, Bid]


def with_designs(
    context: Context,
    lines: Sequence[Values],
    stored: Sequence[Values],
    hashes: Sequence[str],
    snippet: str | None = None,
) -> list[dict[str, Any]]:
    """Returns the lines with the uploads and the snippet added as designs.

    A line that has no design of its own takes the first one as its own. `stored` holds the deal's present
    lines with their `creatives`. An upload that suits no line is refused.
    """
    rows = {row["id"]: row for row in stored}
    whole = [{**rows.get(line.get("id"), {}), **line} for line in lines]
    with context.database.read() as connection:
        places = [_place(load_zone(connection, line["zone"]), line) for line in whole]
        files = [uploads.find_upload(connection, upload_hash) for upload_hash in hashes]
    if snippet:
        _require_one_shape(places, "html", "A snippet")
    for file in files:
        if file.kind == "zip" and not file.width:
            _require_one_shape(places, "designs", "One zip")
        if not any(uploads.fits(file, *place) for place in places):
            sizes = " and ".join(_size_in_words(*place) for place in places)
            fault = f"One design is {file.width} × {file.height}, but this deal takes {sizes}."
            cures = [f"{size} in {zone.name}" for zone, _bid in places if (size := size_for(file, zone))]
            resize = f", or make the ad {' or '.join(cures)}" if cures else ""
            raise bad_fields({"designs": f"{fault} Untick it{resize}."})
    return [
        {**line, **_added(row, _designs_of(_files_for(place, places, files), snippet))}
        for line, row, place in zip(lines, whole, places, strict=True)
    ]


def _require_one_shape(places: Sequence[_Place], field: str, design: str) -> None:
    """Refuses a design that names no size, if the lines differ in their proportions."""
    if len({Fraction(*box_of(bid, zone)) for zone, bid in places}) > 1:
        sizes = " and ".join(dict.fromkeys(_size_in_words(*place) for place in places))
        remedy = "Save the deal without it, and then add it to the line that it was made for."
        raise bad_fields({field: f"{design} does not tell its size, and this deal takes {sizes}. {remedy}"})


def _files_for(place: _Place, places: Sequence[_Place], files: list[uploads.Upload]) -> list[uploads.Upload]:
    """Returns the files that belong in one place, which is a line in its zone.

    A file that is smaller than the place, such as a logo, belongs only if it fills no other place. If the
    place has a file of exactly its size, files of exactly another place's size are left out.
    """

    def is_made_for(file: uploads.Upload, where: _Place) -> bool:
        width, height = box_of(where[1], where[0])
        return (file.width, file.height) in ((width, height), (2 * width, 2 * height))

    def belongs(file: uploads.Upload) -> bool:
        if not fills(file, *place):
            return uploads.fits(file, *place) and not any(fills(file, *other) for other in places)
        return is_made_for(file, place) or not (has_its_own and any(is_made_for(file, one) for one in places))

    has_its_own = any(is_made_for(file, place) for file in files)
    return list(filter(belongs, files))


def _place(zone: Zone, line: Values) -> _Place:
    size = {side: line.get(side) for side in ("width", "height")}
    return zone, typed_bid(zone, {"name": "this line", "frequency": 1}, size)[0]


def _size_in_words(zone: Zone, bid: Bid) -> str:
    width, height = box_of(bid, zone)
    return f"{width} × {height} in {zone.name}"


def _designs_of(files: list[uploads.Upload], snippet: str | None) -> list[dict[str, str]]:
    """Returns a design for each file and for the snippet.

    An image that comes with a zip or a snippet is not a design of its own: it becomes their fallback.
    """
    designs = [{f"{file.kind}_hash": file.hash} for file in files] + ([{"html": snippet}] if snippet else [])
    framed = [design for design in designs if design.keys() & {"zip_hash", "html"}]
    images = [design for design in designs if "image_hash" in design]
    for design, image in zip(framed, images, strict=False):
        designs.remove(image)
        design.update(image)
    return designs


def _added(line: Values, designs: list[dict[str, str]]) -> dict[str, Any]:
    """Returns the columns that add these designs to a line."""
    own = designs.pop(0) if designs and not any(line.get(column) for column in ARTWORK) else {}
    kept = [{"id": design["id"]} for design in line.get("creatives", ())]
    return own | ({"creatives": kept + designs} if designs else {})
