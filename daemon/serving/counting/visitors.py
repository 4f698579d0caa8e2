"""Telling visitors from bots and prefetches, by the request's headers."""

import re
from collections.abc import Iterable
from functools import lru_cache

# Cubot makes phones. Headless browsers and HTTP libraries are left out: screens and players use them.
_BOT = re.compile(
    r"bot\b|bot[/_-]|crawl|spider|slurp|scrapy|archiver|preview|\+https?://|facebookexternalhit"
    r"|meta-external|whatsapp/|embedly|lighthouse|pingdom|mediapartners|feedfetcher|googleother|google-inspection"
)
_CHECKED_HEADERS = frozenset([b"user-agent", b"sec-purpose", b"purpose", b"x-purpose", b"x-moz"])
_PREFETCH = re.compile(r"prefetch|prerender|preview")


def is_a_visitor(method: str, headers: Iterable[tuple[bytes, bytes]]) -> bool:
    """Returns whether a request with these ASGI headers should be counted."""
    for name, value in headers:
        if name in _CHECKED_HEADERS and _reveals_a_program(name, value[:512]):
            return False
    return method != "HEAD"


@lru_cache(maxsize=1024)
def _reveals_a_program(name: bytes, value: bytes) -> bool:
    text = value.decode("latin-1").lower()
    return bool(_BOT.search(text.replace("cubot", "")) if name == b"user-agent" else _PREFETCH.search(text))
