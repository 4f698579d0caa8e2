"""The kinds of value that zones, bids, deals and designs hold. A blank is no value."""

import re
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field

from bannerd.daemon.calendar import dayparts, hours
from bannerd.solver.model import Price

_LARGEST_INTEGER = 2**31 - 1
_USUAL_ADDRESS = re.compile(r"https?://[A-Za-z0-9.-]+(?:/|$)")
_MAIL_OR_PHONE = re.compile(r"mailto:[^@\s]+@\S.*|tel:[+(]*\d[\d ().,;=*#a-z+-]*", re.IGNORECASE)


def _blank_is_none(value: object) -> object:
    return None if isinstance(value, str) and not value.strip() else value


def _float_to_cents(value: object) -> object:
    """Rounds a float to the cent. SQLite keeps prices as floats, where other databases round them."""
    if isinstance(value, float) and abs(value) < 1e15:
        return Decimal(repr(value)).quantize(Decimal("0.01"), ROUND_HALF_UP)
    return _blank_is_none(value)


def _check_text(text: str) -> str:
    if "\0" in text:
        raise ValueError("which holds a NUL character. Remove it.")
    return text


def _is_web_address(url: str) -> bool:
    if _USUAL_ADDRESS.match(url):  # A shortcut, since `urlsplit` would slow a large import.
        return True
    try:
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and " " not in parts.netloc
    except ValueError:
        return False


def _check_url(url: str) -> str:
    if not (_is_web_address(url) and url.isprintable()):
        raise ValueError("but should be a full address such as https://example.com/offer.")
    return url


def _check_link(url: str) -> str:
    if not ((_is_web_address(url) or _MAIL_OR_PHONE.fullmatch(url)) and url.isprintable()):
        raise ValueError(
            "but should be a full address such as https://example.com/offer, mailto:sales@example.com "
            "or tel:+15550100."
        )
    return url


_Blank = BeforeValidator(_blank_is_none)
_Text = AfterValidator(_check_text)

Name = Annotated[str, Field(min_length=1, max_length=200), _Text]
Note = Annotated[str, Field(min_length=1, max_length=1000), _Text]
OptionalName = Annotated[Name | None, _Blank]
OptionalCaption = Annotated[Annotated[str, Field(max_length=1000), _Text] | None, _Blank]
# A cell of a workbook holds 32,767 characters, so any snippet can be exported.
OptionalSnippet = Annotated[Annotated[str, Field(max_length=30_000), _Text] | None, _Blank]
OptionalUrl = Annotated[Annotated[str, Field(max_length=2000), AfterValidator(_check_url)] | None, _Blank]
OptionalLink = Annotated[Annotated[str, Field(max_length=2000), AfterValidator(_check_link)] | None, _Blank]
OptionalHash = Annotated[Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")] | None, _Blank]
OptionalCount = Annotated[Annotated[int, Field(ge=1, le=_LARGEST_INTEGER)] | None, _Blank]
OptionalDay = Annotated[Annotated[date, Field(ge=date(1970, 1, 1))] | None, _Blank]
OptionalPrice = Annotated[Price | None, BeforeValidator(_float_to_cents)]
OptionalHours = Annotated[Annotated[str, Field(max_length=4000), AfterValidator(hours.check)] | None, _Blank]
OptionalDaypart = Annotated[
    Annotated[str, Field(max_length=200), AfterValidator(dayparts.check)] | None, _Blank
]


def check_days_in_order(first_day: date | None, last_day: date | None) -> None:
    if first_day and last_day and first_day > last_day:
        raise ValueError(f"last_day is {last_day}, before first_day {first_day}. Correct one.")
