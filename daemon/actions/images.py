"""Uploaded creatives. They are judged by their bytes, never by a name or a declared type."""

from io import BytesIO

import PIL.Image
from PIL.ExifTags import Base

from bannerd.daemon.actions.context import Context
from bannerd.daemon.book import Bid, Zone
from bannerd.daemon.errors import Refusal, bad_fields
from bannerd.db import Connection
from bannerd.db.images import Image, read_image

MAX_IMAGE_MEGABYTES = 5

_MOST_PIXELS = 25_000_000
_FORMATS = ("PNG", "JPEG", "GIF", "WEBP")
_TURNED_SIDEWAYS = (5, 6, 7, 8)


def decode(content: bytes) -> Image:
    if len(content) > MAX_IMAGE_MEGABYTES * 1024 * 1024:
        raise _bad_image(f"is larger than {MAX_IMAGE_MEGABYTES} MB, the limit. Compress it.", 413)
    try:
        return _decode(content)
    except PIL.UnidentifiedImageError:
        raise _bad_image("is not a PNG, JPEG, GIF or WebP file. Export it as one of those.") from None
    except PIL.Image.DecompressionBombError:
        raise _bad_image(f"has more than {_MOST_PIXELS:,} pixels, the limit. Scale it down.") from None
    except Exception:  # Pillow's decoders raise errors of many kinds.
        raise _bad_image("is damaged or cut short. Export it again.") from None


def require_size(image: Image, zone: Zone, bid: Bid) -> None:
    """As tall as the bid and no wider than the zone, at one or two pixels to the point."""
    if not any(image.height == bid.height * scale and image.width <= zone.width * scale for scale in (1, 2)):
        raise _bad_image(
            f"is {image.width} × {image.height}, but this bid takes {zone.width} × {bid.height}, or "
            f"{2 * zone.width} × {2 * bid.height} for sharp screens. Use one of that height, and no wider."
        )


def stored_image(connection: Connection, image_hash: str) -> Image:
    if (image := read_image(connection, image_hash)) is None:
        raise Refusal(404, f"There is no image {image_hash}. Upload it first.")
    return image


def get_image(context: Context, image_hash: str) -> Image:
    with context.database.read() as connection:
        return stored_image(connection, image_hash)


def _decode(content: bytes) -> Image:
    with PIL.Image.open(BytesIO(content), formats=_FORMATS) as picture:
        if picture.width * picture.height > _MOST_PIXELS:
            raise PIL.Image.DecompressionBombError
        picture.load()
        # A camera's JPEG may call itself MPO, and a browser turns it as its Exif data says.
        kind = "jpeg" if picture.format == "MPO" else f"{picture.format}".lower()
        sideways = kind == "jpeg" and picture.getexif().get(Base.Orientation) in _TURNED_SIDEWAYS
        width, height = reversed(picture.size) if sideways else picture.size
        return Image(f"image/{kind}", width, height, content)


def _bad_image(fault: str, status: int = 422) -> Refusal:
    return bad_fields({"image": f"The image {fault}"}, status)
