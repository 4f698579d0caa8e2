"""Reading an uploaded image. It is judged by its bytes, never by a name or a declared type."""

import re
from io import BytesIO
from xml.parsers import expat

import PIL.Image
from PIL.ExifTags import Base
from PIL.ImageOps import exif_transpose

from bannerd.daemon.errors import UserError
from bannerd.db.media.images import Image

_MOST_PIXELS = 25_000_000
_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "AVIF")
_SVG = re.compile(rb"(\xef\xbb\xbf)?\s*+(?=<).{0,20000}?<(\w+:)?svg\s", re.DOTALL)
_PIXELS_IN = {"": 1, "px": 1, "pt": 96 / 72, "pc": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4}
_TURNED, _TURNED_SIDEWAYS = range(2, 9), range(5, 9)


def decode_image(content: bytes) -> Image:
    """Returns the image with the size at which browsers show it, or raises a `UserError`."""
    try:
        return _decode_svg(content) if _SVG.match(content) else _decode(content)
    except PIL.UnidentifiedImageError:
        fault = "is not a PNG, JPEG, GIF, WebP, AVIF or SVG file. Export it as one of those."
    except PIL.Image.DecompressionBombError:
        fault = f"has more than {_MOST_PIXELS:,} pixels, the limit. Scale it down."
    except UserError:
        raise
    except Exception:  # Pillow's decoders raise errors of many kinds.
        fault = "is damaged or cut short. Export it again."
    raise UserError(f"The image {fault}")


def _decode(content: bytes) -> Image:
    with PIL.Image.open(BytesIO(content), formats=_FORMATS) as picture:
        if picture.width * picture.height > _MOST_PIXELS:
            raise PIL.Image.DecompressionBombError
        kind = "jpeg" if picture.format == "MPO" else f"{picture.format}".lower()  # Cameras write MPO.
        picture.load()
        _require_last_frame(kind, content)
        orientation = picture.getexif().get(Base.Orientation)
        if orientation in _TURNED and kind in ("png", "webp"):
            return _turned_upright(picture, kind)
        width, height = reversed(picture.size) if orientation in _TURNED_SIDEWAYS else picture.size
        return Image(f"image/{kind}", width, height, content)


def _decode_svg(content: bytes) -> Image:
    """Reads an SVG's size. It is stored unchanged, since it is sent sandboxed and its scripts never run."""
    parser = expat.ParserCreate(namespace_separator=" ")
    roots = list[tuple[str, dict[str, str]]]()
    parser.StartElementHandler = lambda name, attributes: None if roots else roots.append((name, attributes))
    parser.Parse(content, True)
    [(name, attributes)] = roots
    if name != "http://www.w3.org/2000/svg svg":
        raise UserError(
            'The SVG does not begin with <svg xmlns="http://www.w3.org/2000/svg">. Export it again.'
        )
    width, height = (_pixels(attributes.get(side, "")) for side in ("width", "height"))
    if not (width and height):
        width, height = map(_pixels, ["", "", *attributes.get("viewBox", "").replace(",", " ").split()][-2:])
    if not (width and height):
        raise UserError("The SVG states no size. Give it a width and a height, or a viewBox.")
    return Image("image/svg+xml", width, height, content)


def _pixels(length: str) -> int:
    """Returns an SVG length in pixels, or 0 if it depends on its surroundings, as 100% does."""
    found = re.fullmatch(r"(\d{1,6}(?:\.\d*)?)([a-z]*)", length.strip())
    return round(float(found[1]) * _PIXELS_IN.get(found[2], 0)) if found else 0


def _turned_upright(picture: PIL.Image.Image, kind: str) -> Image:
    """Browsers disagree on whether Exif turns a PNG or a WebP file, so the pixels are turned instead."""
    if getattr(picture, "is_animated", False):
        raise UserError("The image is an animation that its Exif data turns. Export it upright.")
    upright = exif_transpose(picture)
    file = BytesIO()
    upright.save(file, kind, quality=95, icc_profile=picture.info.get("icc_profile"))
    return Image(f"image/{kind}", upright.width, upright.height, file.getvalue())


def _require_last_frame(kind: str, content: bytes) -> None:
    """Raises if an animation is cut short. Loading reads only its first frame, and decoding all is slow."""
    if kind == "gif":
        _walk_gif(content)
    elif kind == "png":
        with PIL.Image.open(BytesIO(content), formats=["PNG"]) as picture:
            picture.verify()


def _walk_gif(content: bytes) -> None:
    """Follows a GIF's blocks to its end mark, and raises an `IndexError` if the file ends before that."""

    def palette_bytes(flags: int) -> int:
        return 6 << (flags & 7) if flags & 0x80 else 0

    at = 13 + palette_bytes(content[10])
    while (introducer := content[at : at + 1]) != b";":
        if introducer not in (b",", b"!", b""):  # Browsers skip stray bytes between blocks too.
            at += 1
            continue
        at += 11 + palette_bytes(content[at + 9]) if introducer == b"," else 2
        while length := content[at]:
            at += 1 + length
        at += 1
