"""Previews of snippets and zips, for the dashboard and a sponsor's link.

A sandboxed frame sends no cookie, and an ad can read its own address. So a preview needs no login and has no
secret in its address. It is named by the hash of its content, which only those who may see it are given.
"""

from collections.abc import Collection
from dataclasses import dataclass

from bannerd.daemon.actions.context import Context
from bannerd.daemon.airing import snippet_path, zip_path
from bannerd.daemon.book import name_key
from bannerd.daemon.errors import Refusal
from bannerd.db.media.html import read_html_designs
from bannerd.db.media.uploads import read_uploads

_ROOT = "sponsor/previews"


@dataclass(frozen=True)
class Preview:
    """The address and size of a preview. `path` is relative to the daemon's root, with no leading slash."""

    path: str
    width: int | None
    height: int | None


def list_previews(
    context: Context, bid_ids: Collection[int], advertiser: str | None = None
) -> dict[tuple[int, int], Preview]:
    """Returns the previews by bid id and design id. With `advertiser`, only that sponsor's present bids."""
    with context.database.read() as connection:
        designs = read_html_designs(connection, bid_ids)
        zips = read_uploads(connection, {design.zip_hash for design in designs if design.zip_hash})
    previews = {}
    for design in designs:
        if advertiser is not None and name_key(design.advertiser) != name_key(advertiser):
            continue
        key, width, height = (design.bid_id, design.creative_id), design.width, design.height
        if zipped := zips.get(design.zip_hash or ""):
            previews[key] = Preview(
                f"{_ROOT}/zips/{zip_path(zipped)}", zipped.width or width, zipped.height or height
            )
        elif isinstance(design.html, str):
            previews[key] = Preview(
                f"{_ROOT}/snippets/{snippet_path(design.bid_id, design.html)}", width, height
            )
    return previews


def get_snippet(context: Context, bid_id: int, snippet_hash: str) -> str:
    with context.database.read() as connection:
        designs = read_html_designs(connection, [bid_id])
    for design in designs:
        if isinstance(design.html, str) and snippet_path(bid_id, design.html) == f"{bid_id}/{snippet_hash}":
            return design.html
    raise Refusal(404, "There is no such snippet. It may have been edited.")
