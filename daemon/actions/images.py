"""The former names of what is now in `uploads`."""

from bannerd.daemon.actions.uploads import MAX_IMAGE_MEGABYTES, Upload, fits, get_image
from bannerd.daemon.actions.uploads import read_image_file as decode
from bannerd.daemon.book import Bid, Zone
from bannerd.daemon.errors import Refusal, bad_fields
from bannerd.db import Connection
from bannerd.db.images import Image, read_image

__all__ = ["MAX_IMAGE_MEGABYTES", "decode", "get_image"]


def require_size(image: Image, zone: Zone, bid: Bid) -> None:
    if not fits(Upload("image", "", "", image.width, image.height), zone, bid):
        raise bad_fields({"image": f"The image is {image.width} × {image.height}. Use other proportions."})


def stored_image(connection: Connection, image_hash: str) -> Image:
    if (image := read_image(connection, image_hash)) is None:
        raise Refusal(404, f"There is no image {image_hash}. Upload it first.")
    return image
