"""Telling visitors from programs that say what they are."""

import re
from collections.abc import Mapping

# Cubot makes phones. Headless browsers and HTTP libraries are left out: screens and players use them.
_BOT = re.compile(
    r"bot\b|bot[/_-]|crawl|spider|slurp|scrapy|archiver|preview|\+https?://|facebookexternalhit"
    r"|meta-external|whatsapp/|embedly|lighthouse|pingdom|mediapartners|feedfetcher|googleother|google-inspection"
)
_PURPOSE_HEADERS = ("sec-purpose", "purpose", "x-purpose", "x-moz")
_AHEAD_OF_TIME = re.compile(r"prefetch|prerender|preview")


def is_a_visitor(method: str, headers: Mapping[str, str]) -> bool:
    if method == "HEAD" or _BOT.search(headers.get("user-agent", "")[:512].lower().replace("cubot", "")):
        return False
    return not any(_AHEAD_OF_TIME.search(headers.get(name, "").lower()) for name in _PURPOSE_HEADERS)
