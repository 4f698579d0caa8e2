"""The responses that carry a sponsor's own files and code. Each is sandboxed, even if opened by itself."""

import re
import secrets
from contextlib import suppress
from datetime import datetime
from mimetypes import MimeTypes
from pathlib import Path, PurePosixPath

from fastapi import HTTPException, Request, Response
from fastapi.responses import HTMLResponse

from bannerd.daemon.airing import macros
from bannerd.daemon.errors import quoted
from bannerd.daemon.serving.browser import read_script
from bannerd.daemon.serving.media.streaming import asked_range
from bannerd.daemon.serving.media.zips import file_in_zip

# The last permission lets a click open the sponsor's site outside the sandbox, where cookies and forms work.
SANDBOX = "allow-scripts allow-popups allow-popups-to-escape-sandbox"

_ANY_FILE = {"cross-origin-resource-policy": "cross-origin", "x-content-type-options": "nosniff"}
PICTURE_HEADERS = _ANY_FILE | {
    "content-security-policy": (
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; "
        "media-src 'self'; sandbox"
    )
}
_CODE_HEADERS = _ANY_FILE | {"content-security-policy": f"sandbox {SANDBOX}"}

_GUEST = f"<script>{read_script('guest.js')}</script>"
_SNIPPET_HEAD = (
    f'<!doctype html><meta charset="utf-8">{_GUEST}'
    "<style>html, body { margin: 0; height: 100%; overflow: hidden }</style><body>"
)
# The link is pasted into the snippet's HTML, so quotes, angle brackets and the like are not accepted.
_LINK = re.compile(r"(https?://[\w.:\[\]-]+)?(/[\w.~%-]+)*/v1/clicks/[\w-]+(\?n=\d+)?", re.ASCII)
_DOCTYPE = re.compile(r"(?:\s*+(?:<!--.*?-->|<\?.*?>))*+\s*<!doctype[^>]*>", re.IGNORECASE | re.DOTALL)
_CHARSET = re.compile(rb"charset=[\"']?([\w-]+)", re.IGNORECASE)
_OWN_CLICK_TAG = re.compile(r"\b(?:const|let)(?=\s+click(?:Tag|TAG|tag)1?\s*=)")
# Python's own table, since that of the machine differs from place to place.
_MEDIA_TYPES = MimeTypes().types_map[True] | {
    ".webp": "image/webp",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
}


def cache_busters(now: datetime) -> tuple[str, str]:
    """Returns a random number, and the time in milliseconds."""
    return f"{secrets.randbelow(10**10)}", f"{int(1000 * now.timestamp())}"


def snippet_response(html: str, now: datetime, link: str = "") -> Response:
    """Returns the snippet as a page, with its macros filled for one showing."""
    filled = macros.fill_snippet(html, *cache_busters(now), link if _LINK.fullmatch(link) else None)
    return HTMLResponse(_SNIPPET_HEAD + filled, headers=_CODE_HEADERS | {"cache-control": "no-store"})


def zip_response(request: Request, source: Path | bytes, path: str, seconds_cached: int) -> Response:
    """Returns one file of a zip, or the range of it that Safari asks for to play a video."""
    if (content := file_in_zip(source, path)) is None:
        raise HTTPException(404, f"The zip has no file {quoted(path)}.")
    media_type = _MEDIA_TYPES.get(PurePosixPath(path).suffix.lower(), "application/octet-stream")
    headers = _CODE_HEADERS | {"cache-control": f"public, max-age={seconds_cached}"}
    if media_type == "text/html":
        return HTMLResponse(_with_guest_script(_decoded(content)).encode(errors="replace"), headers=headers)
    start, end = asked_range(request.headers.get("range", ""), len(content)) or (0, 0)
    if start >= end:
        return Response(content, 200, headers, media_type)
    headers["content-range"] = f"bytes {start}-{end - 1}/{len(content)}"
    return Response(content[start:end], 206, headers, media_type)


def _decoded(page: bytes) -> str:
    charset = _CHARSET.search(page[:1024])
    declared = charset[1].decode() if charset else "cp1252"
    for encoding in ("utf-16",) if page.startswith((b"\xff\xfe", b"\xfe\xff")) else ("utf-8-sig", declared):
        with suppress(ValueError, LookupError):
            return page.decode(encoding)
    return page.decode("cp1252", errors="replace")


def _with_guest_script(page: str) -> str:
    """Puts guest.js before the page's own scripts, and makes `clickTag` a `var`, which it can replace."""
    doctype = _DOCTYPE.match(page)
    after = doctype.end() if doctype else 0
    return page[:after] + _GUEST + _OWN_CLICK_TAG.sub("var", page[after:])
