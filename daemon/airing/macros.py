"""The placeholders that agencies leave in links, trackers and snippets for an ad server to fill."""

import re
from itertools import count
from typing import Literal
from urllib.parse import quote

Kind = Literal["random", "timestamp", "click", "escaped click", "twice escaped click"]

_NAMES: dict[Kind, str] = {
    "random": "cachebuster cachebusting cachebust cb random randomnumber rand rnd ord correlator n",
    "timestamp": "timestamp",
    "click": "clickurl clickurlunesc clickurlunenc clickmacro desturl c",
    "escaped click": "clickurlesc clickurlenc clickurlencoded encodedclickurl desturlesc",
    "twice escaped click": "clickurlescesc clickurlencenc",
}
_KINDS = {name: kind for kind, names in _NAMES.items() for name in names.split()}
_NAME = r"[A-Za-z][\w:.-]{1,60}"
_MACRO = re.compile(
    "|".join(
        [
            rf"%%{_NAME}%%",
            rf"\$?\{{\{{{_NAME}\}}\}}|\$?\{{{_NAME}\}}|\[{_NAME}\]",
            rf"%5[Bb]{_NAME}%5[Dd]|(?:\$|%24)?%7[Bb]{_NAME}%7[Dd]",  # As a browser copies them.
            r"__[A-Z][A-Z0-9_]{1,60}?__",
            r"(?<==)%n\b|(?<=[=\"'])%c(?=http|[\"';&]|$)",
        ]
    )
)
_BRACKETS = re.compile(r"%5[bd]|%7[bd]|%24|[^a-z]")
_WHOLE_ADDRESS = r"https?://[A-Za-z0-9][^\s\"'`<>\\]*"
_MACRO_AND_ADDRESS = re.compile(f"({_MACRO.pattern})({_WHOLE_ADDRESS})?")


def fill_address(url: str, random: str, timestamp: str) -> str:
    """Returns a link or a tracker with its cache-busters filled, and any click macro removed."""
    values: dict[Kind, str] = {"random": random, "timestamp": timestamp}
    return _MACRO.sub(lambda found: values.get(kind, "") if (kind := _kind(found)) else found[0], url)


def for_the_browser(tracker_url: str | None) -> str | None:
    """Returns a tracker whose cache-busters are spelt `[random]` or `[timestamp]`, which the tag fills."""
    return tracker_url and fill_address(tracker_url, "[random]", "[timestamp]")


def fill_snippet(html: str, random: str, timestamp: str, link: str | None) -> str:
    """Returns the snippet for one showing. Without a counted `link`, click macros are left empty.

    A click macro stands in front of the address that the click should reach. If the snippet spells that
    address out, the link names it by its number among the `exits`. Whatever a script appends is ignored.
    """
    numbers = count()

    def filled(found: re.Match[str]) -> str:
        kind, address = _kind(found, in_code=True), fill_address(found[2] or "", random, timestamp)
        if kind in (None, "random", "timestamp"):
            return {None: found[1], "random": random, "timestamp": timestamp}[kind] + address
        if link is None:
            return address
        prefix = f"{link}{'&' if '?' in link else '?'}"
        if kind == "click":
            return f"{prefix}exit={next(numbers)}&then=" if address else f"{prefix}then="
        escaped = quote(f"{prefix}then=", safe="")
        return (escaped if kind == "escaped click" else quote(escaped, safe="")) + address

    return _MACRO_AND_ADDRESS.sub(filled, html)


def exits(html: str | None) -> list[str]:
    """Returns the addresses that follow a click macro in the snippet."""
    return [
        found[2].replace("&amp;", "&")
        for found in _MACRO_AND_ADDRESS.finditer(html or "")
        if found[2] and _kind(found, in_code=True) == "click"
    ]


def unknown_macros(text: str, *, in_code: bool = False) -> list[str]:
    """Returns what looks like a macro and is not filled, each once."""
    unknown = (one for one in _MACRO.finditer(text) if not (_kind(one) or _is_an_index(one)))
    return list(dict.fromkeys(one[0] for one in unknown if not in_code or _stands_out_in_code(one)))


def _kind(found: re.Match[str], *, in_code: bool = False) -> Kind | None:
    """Returns which macro was found, or None if it is unknown or only looks like a macro."""
    macro = found[1] if found.lastindex else found[0]
    if _is_an_index(found) or (in_code and not macro.isupper() and _is_javascript(found)):
        return None
    return _KINDS.get(_BRACKETS.sub("", macro.lower()))


def _stands_out_in_code(found: re.Match[str]) -> bool:
    """Returns whether a macro is in capitals, between percent signs, or the value of a URL's parameter."""
    is_parameter = re.search(r"[?&]\w+=$", _before(found, 40)) and not _is_javascript(found)
    return found[0].isupper() or found[0].startswith("%%") or bool(is_parameter)


def _is_javascript(found: re.Match[str]) -> bool:
    """Returns whether the brackets are those of `${random}`, `push([cb])` or `const {random} = Math`."""
    is_argument = _before(found, 3).rstrip().endswith(("(", ","))
    is_assigned = found.string[found.end() : found.end() + 3].lstrip().startswith("=")
    return found[0].startswith("${") or (found[0][0] in "[{" and (is_argument or is_assigned))


def _before(found: re.Match[str], length: int) -> str:
    return found.string[max(found.start() - length, 0) : found.start()]


def _is_an_index(found: re.Match[str]) -> bool:
    """Returns whether the brackets belong to a name, as in `filter[ord]=asc` or `list[random]`."""
    before = _before(found, 1)
    return found[0].upper().startswith(("[", "%5B")) and (before.isalpha() or before in ("_", ")", "]"))
