"""A validated bid, and the horizons in which it competes."""

from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from bannerd import solver
from bannerd.daemon.book import cron
from bannerd.daemon.book.categories import category_key
from bannerd.daemon.book.zone import Zone
from bannerd.solver.model.instance import Price

Kind = Literal["standard", "guaranteed", "house"]

_LARGEST_INTEGER = 2**31 - 1


def _blank_is_none(value: object) -> object:
    return None if isinstance(value, str) and not value.strip() else value


def _float_to_cents(value: object) -> object:
    """SQLite keeps prices as floats, which the other databases would have rounded."""
    if isinstance(value, float) and abs(value) < 1e15:
        return Decimal(repr(value)).quantize(Decimal("0.01"), ROUND_HALF_UP)
    return _blank_is_none(value)


def _check_text(text: str) -> str:
    if "\0" in text:
        raise ValueError("which holds a NUL character. Remove it.")
    return text


def _check_url(url: str) -> str:
    try:
        parts = urlsplit(url)
        valid = parts.scheme in ("http", "https") and parts.hostname and " " not in parts.netloc
    except ValueError:
        valid = False
    if not valid or not url.isprintable():
        raise ValueError("but should be a full address such as https://example.com/offer.")
    return url


_Blank = BeforeValidator(_blank_is_none)
_Name = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_check_text)]
_Caption = Annotated[str, Field(max_length=1000), AfterValidator(_check_text)]
_Url = Annotated[str, Field(max_length=2000), AfterValidator(_check_url)]
_Cron = Annotated[str, Field(max_length=200), AfterValidator(cron.check)]
_Count = Annotated[int, Field(ge=1, le=_LARGEST_INTEGER)]
_Day = Annotated[date, Field(ge=date(1970, 1, 1))]
_Hash = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]


class Bid(BaseModel):
    """The columns of `bids` that a seller fills in."""

    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)

    name: _Name
    height: _Count
    frequency: Annotated[_Count | None, _Blank] = None
    price: Annotated[Price | None, BeforeValidator(_float_to_cents)] = None
    kind: Kind = "standard"
    advertiser: Annotated[_Name | None, _Blank] = None
    category: Annotated[_Name | None, _Blank] = None
    first_day: Annotated[_Day | None, _Blank] = None
    last_day: Annotated[_Day | None, _Blank] = None
    daypart: Annotated[_Cron | None, _Blank] = None
    image_url: Annotated[_Url | None, _Blank] = None
    image_hash: Annotated[_Hash | None, _Blank] = None
    click_url: Annotated[_Url | None, _Blank] = None
    caption: Annotated[_Caption | None, _Blank] = None
    paused: bool = False

    @model_validator(mode="after")
    def _fields_agree(self) -> Self:
        if self.kind == "house" and self.frequency is not None:
            raise ValueError(f"frequency is {self.frequency}, but a house ad has none. Leave it empty.")
        if self.kind != "house" and self.frequency is None:
            raise ValueError("frequency is missing. Give a number of slots, or a share such as 25%.")
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise ValueError(f"last_day is {self.last_day}, before first_day {self.first_day}. Correct one.")
        return self

    def misfit(self, zone: Zone) -> str | None:
        """Why the bid can never be placed in this zone, if so."""
        if self.height > zone.height:
            return f'height is {self.height}, but zone "{zone.name}" is {zone.height} tall. Lower it.'
        if self.frequency and self.frequency > zone.slots:
            return (
                f'frequency is {self.frequency}, but zone "{zone.name}" has {zone.slots} slots. '
                "Lower it, or give a share such as 25%."
            )
        return None

    def flies_on(self, day: date) -> bool:
        return (self.first_day or day) <= day <= (self.last_day or day)

    def expired_on(self, day: date) -> bool:
        return self.last_day is not None and self.last_day < day

    def selects(self, zone: Zone, starts_at: datetime) -> bool:
        """Whether its flight and daypart take in the horizon that starts then."""
        if (self.first_day or self.last_day) and not self.flies_on(zone.day_of(starts_at)):
            return False
        return self.daypart is None or cron.matches(self.daypart, zone.tzinfo, starts_at)

    def for_solver(self, name: str | None = None) -> solver.Bid:
        """Not for house ads, which are never planned."""
        terms = self.model_dump(include={"height", "frequency", "price", "kind"})
        category = category_key(self.category) if self.category else None
        return solver.Bid(name=name or self.name, category=category, **terms)


class StoredBid(Bid):
    """A row of `bids`."""

    id: int
    zone: str
