"""Reading a zone's designs, and telling whether their files and code suit the ad."""

from collections.abc import Iterator, Mapping
from datetime import date
from urllib.parse import urlsplit

from bannerd.daemon.airing import unknown_macros
from bannerd.daemon.book import Bid, Book, Creative, Zone, load_creatives
from bannerd.daemon.errors import quoted
from bannerd.db import Connection
from bannerd.db.media.uploads import Upload, read_uploads

UPLOADS = {"image": "image", "narrow_image": "image", "video": "video", "zip": "zip"}
"""The kind of upload that each column `*_hash` takes."""

ARTWORK = ("image_hash", "image_url", "video_hash", "video_url", "zip_hash", "html")
"""The columns that give a design something to show beside its caption."""

SHOWN_INSTEAD = {
    "image_url": "image_hash",
    "narrow_image_url": "narrow_image_hash",
    "video_url": "video_hash",
    "html": "zip_hash",
}
"""The upload that hides each of these columns while a design has both."""

_COMMON_CODECS = (None, "H.264", "VP8", "VP9", "AV1")  # Release 1.1 kept no codec.
_UNNOTICED_SECONDS = 0.1  # A film of 20 s often has a few more samples of sound.


def box_of(bid: Bid, zone: Zone) -> tuple[int, int]:
    """Returns the width and height in which the bid is drawn."""
    return (bid.size(zone), zone.height) if zone.direction == "row" else (zone.width, bid.size(zone))


def fills(upload: Upload, zone: Zone, bid: Bid) -> bool:
    """Returns whether the upload has the proportions of the bid's box. True if it states no size."""
    if not (upload.width and upload.height):
        return True
    width, height = box_of(bid, zone)
    for across, down in ((width, height), (bid.width or width, bid.height or height)):
        # One of the four sides was rounded to whole pixels.
        slack = max(upload.width, upload.height, across, down)
        if 2 * abs(upload.width * down - upload.height * across) <= slack:
            return True
    return False


def fits(upload: Upload, zone: Zone, bid: Bid) -> bool:
    """Returns whether the upload fills the bid's box, or is a logo of once or twice the bid's size."""
    if not (upload.width and upload.height) or fills(upload, zone, bid):
        return True
    width, height = box_of(bid, zone)
    along = upload.width if zone.direction == "row" else upload.height
    return any(
        along == bid.size(zone) * scale and upload.width <= width * scale and upload.height <= height * scale
        for scale in (1, 2)
    )


def size_for(upload: Upload, zone: Zone) -> str | None:
    """Returns the bid size that suits the upload, such as "250 pixels tall", or None if it cannot fit."""
    if not (upload.width and upload.height):
        return None
    if zone.direction == "row":
        size = round(upload.width * zone.height / upload.height)
        room = zone.width
        side = "wide"
    else:
        size = round(upload.height * zone.width / upload.width)
        room = zone.height
        side = "tall"
    return f"{size} pixels {side}" if 0 < size <= room else None


def design_warnings(
    look: Bid | Creative, zone: Zone, uploads: Mapping[str, Upload], public_url: str | None
) -> Iterator[str]:
    """Yields what will keep a bid's own design, or a further one, from showing as its sponsor expects."""
    is_https = (public_url or "").lower().startswith("https:")
    for column in ("image_url", "narrow_image_url", "video_url", "tracker_url") if is_https else ():
        url = getattr(look, column)
        upload = SHOWN_INSTEAD.get(column)
        if url and urlsplit(url).scheme == "http" and not (upload and getattr(look, upload)):
            yield (
                f"{column} is {quoted(url)}, but the ads are served over https, where browsers may block "
                f"an http address. Use an https one{', or upload the file' if upload else ''}."
            )
    for column in ("click_url", "tracker_url", "html"):
        text = getattr(look, column)
        if text and (unknown := unknown_macros(text, in_code=column == "html")):
            yield (
                f"{column} holds {' and '.join(map(quoted, unknown[:5]))}, which bannerd does not fill. "
                "Replace it with its value, or with a macro such as [timestamp] or %%CLICK_URL_UNESC%%."
            )
    if look.html and look.zip_hash:
        yield "html is not shown, since the design has a zip too. Remove one of the two."
    video = uploads.get(look.video_hash or "")
    yield from codec_warnings(video) if video else ()
    if video and video.seconds and video.seconds > zone.interval_seconds + _UNNOTICED_SECONDS:
        yield (
            f"The video lasts {video.seconds:.1f}".removesuffix(".0") + " s, but the zone's interval is "
            f"{zone.interval_seconds} s, so its end never plays. Shorten it, or raise interval_seconds."
        )


def codec_warnings(upload: Upload) -> list[str]:
    if upload.codec in _COMMON_CODECS:
        return []
    return [f"The video is {upload.codec}, which many browsers and screens cannot play. Export it as H.264."]


def media_warnings(
    connection: Connection, book: Book, public_url: str | None, today: date | None = None
) -> list[str]:
    """Returns the warnings about a zone's designs, less those that are paused or ended before `today`."""

    def is_current(look: Bid | Creative) -> bool:
        return not (look.paused or (today and look.last_day and look.last_day < today))

    creatives, faults = load_creatives(connection, book.zone.name)
    bids = [bid for bid in book.bids if is_current(bid)]
    looks: list[tuple[str, Bid | Creative]] = []
    for bid in bids:
        looks.append((f"Bid {quoted(bid.name)}", bid))
        for creative in filter(is_current, creatives.get(bid.id, ())):
            looks.append((f"Bid {quoted(bid.name)}, design {quoted(creative.name or creative.id)}", creative))
    uploads = read_uploads(connection, {look.video_hash for _, look in looks if look.video_hash})
    return [f"Bid {quoted(bid.name)}: {fault}" for bid in bids for fault in faults.get(bid.id, ())] + [
        f"{place}: {warning}"
        for place, look in looks
        for warning in design_warnings(look, book.zone, uploads, public_url)
    ]
