"""A validated bid, its further designs, and the deal that it may be a line of."""

from dataclasses import dataclass
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, model_validator

from bannerd.daemon.book import fields
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import Timing, dayparts

Kind = Literal["standard", "guaranteed", "house"]
PricePer = Literal["horizon", "day", "week", "month", "flight", "thousand"]
DealState = Literal["draft", "offered", "booked", "declined", "cancelled"]

_STRICT = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)


class Bid(BaseModel):
    """The columns of `bids` that a seller fills in."""

    model_config = _STRICT

    name: fields.Name
    height: fields.OptionalCount = None
    frequency: fields.OptionalCount = None
    price: fields.OptionalPrice = None
    kind: Kind = "standard"
    advertiser: fields.OptionalName = None
    category: fields.OptionalName = None
    first_day: fields.OptionalDay = None
    last_day: fields.OptionalDay = None
    daypart: fields.OptionalDaypart = None
    image_url: fields.OptionalUrl = None
    image_hash: fields.OptionalHash = None
    click_url: fields.OptionalLink = None
    caption: fields.OptionalCaption = None
    paused: bool = False
    deal: fields.OptionalName = None
    hours: fields.OptionalHours = None
    price_per: PricePer = "horizon"
    width: fields.OptionalCount = None
    narrow_image_url: fields.OptionalUrl = None
    narrow_image_hash: fields.OptionalHash = None
    video_url: fields.OptionalUrl = None
    video_hash: fields.OptionalHash = None
    html: fields.OptionalSnippet = None
    zip_hash: fields.OptionalHash = None
    tracker_url: fields.OptionalUrl = None
    views_goal: fields.OptionalCount = None
    """The views that are promised in place of time. `frequency` is then the share reserved for them."""

    @model_validator(mode="after")
    def _goal_has_its_terms(self) -> Self:
        if self.views_goal is None:
            if self.price_per == "thousand":
                raise ValueError("views_goal is missing, but the price is per thousand views. Give a number.")
        elif not (self.first_day and self.last_day):
            missing = "last_day" if self.first_day else "first_day"
            raise ValueError(f"{missing} is missing, but there is a goal of views. Give both days.")
        elif self.kind == "house" or (self.kind == "standard" and self.deal is None):
            raise ValueError(
                f"kind is {self.kind}, but only a guarantee can promise views. Make it guaranteed."
            )
        return self

    @model_validator(mode="after")
    def _fields_agree(self) -> Self:
        if self.height is None and self.width is None:
            raise ValueError("height is missing. Give it a value.")
        if self.kind == "house" and self.frequency is not None:
            raise ValueError(f"frequency is {self.frequency}, but a house ad has none. Leave it empty.")
        if self.kind != "house" and self.frequency is None:
            raise ValueError("frequency is missing. Give a share such as 25%.")
        if self.price_per == "flight" and not (self.first_day and self.last_day):
            missing = "last_day" if self.first_day else "first_day"
            raise ValueError(f"{missing} is missing, but the price is for the whole flight. Give both days.")
        fields.check_days_in_order(self.first_day, self.last_day)
        return self

    def size(self, zone: Zone) -> int:
        """Returns the pixels that it takes of the zone's `room`, or 0 if it lacks that height or width."""
        return (self.width if zone.direction == "row" else self.height) or 0

    def timing(self, zone: Zone) -> Timing:
        """Returns when it runs in this zone. A house ad is not held to the zone's hours."""
        zone_hours = None if self.kind == "house" else zone.hours
        horizon_cron = zone.horizon_cron if self.daypart else None
        return Timing(
            zone.timezone, self.first_day, self.last_day, self.hours, zone_hours, self.daypart, horizon_cron
        )

    def misfit(self, zone: Zone) -> str | None:
        """Returns why the bid can never be placed in this zone, or None if it can."""
        if not self.size(zone):
            side = "width" if zone.direction == "row" else "height"
            return f'{side} is missing, but zone "{zone.name}" is a {zone.direction}. Give it a value.'
        if self.height and self.height > zone.height:
            return f'height is {self.height}, but zone "{zone.name}" is {zone.height} tall. Lower it.'
        if self.width and self.width > zone.width:
            return f'width is {self.width}, but zone "{zone.name}" is {zone.width} wide. Lower it.'
        if self.frequency and self.frequency > zone.slots:
            return (
                f'frequency is {self.frequency}, but zone "{zone.name}" allows at most {zone.slots}. '
                "Lower it, or give a share such as 25%."
            )
        return None


class StoredBid(Bid):
    """A row of `bids`."""

    id: int
    zone: str


@dataclass(frozen=True)
class UnreadableBid:
    """A row that breaks a rule. A booked deal's line has the kind "guaranteed"."""

    id: int
    name: str
    kind: str
    paused: bool
    reason: str
    deal: str | None = None


class Creative(BaseModel):
    """The columns of `creatives` that a seller fills in: one more design of a bid."""

    model_config = _STRICT

    name: fields.OptionalName = None
    image_url: fields.OptionalUrl = None
    image_hash: fields.OptionalHash = None
    narrow_image_url: fields.OptionalUrl = None
    narrow_image_hash: fields.OptionalHash = None
    video_url: fields.OptionalUrl = None
    video_hash: fields.OptionalHash = None
    caption: fields.OptionalCaption = None
    click_url: fields.OptionalLink = None
    first_day: fields.OptionalDay = None
    last_day: fields.OptionalDay = None
    paused: bool = False
    html: fields.OptionalSnippet = None
    zip_hash: fields.OptionalHash = None
    tracker_url: fields.OptionalUrl = None

    @model_validator(mode="after")
    def _days_are_in_order(self) -> Self:
        fields.check_days_in_order(self.first_day, self.last_day)
        return self


class StoredCreative(Creative):
    """A row of `creatives`."""

    id: int
    bid_id: int


class Deal(BaseModel):
    """A row of `deals`. Its lines run in full or not at all."""

    model_config = _STRICT

    name: fields.Name
    advertiser: fields.OptionalName = None
    state: DealState = "offered"
    reason: str | None = None
    decide_on: fields.OptionalDay = None
    together: bool = False
    """Whether its lines on one page air in the same intervals."""
    takeover: bool = False
    """Whether its lines have their zones to themselves."""


def as_sold(line: StoredBid, deal: Deal) -> StoredBid:
    """Returns a booked deal's line as a guarantee. It has the deal's sponsor unless it names its own."""
    kind = "house" if line.kind == "house" else "guaranteed"
    return line.model_copy(update={"kind": kind, "advertiser": line.advertiser or deal.advertiser})


def goal_conflict(line: Bid, deal: Deal | None) -> str | None:
    """Returns why this line of a deal cannot have its goal of views, if so."""
    if not (line.views_goal and deal and (deal.together or deal.takeover)):
        return None
    why = "is a takeover, which airs all the time" if deal.takeover else "airs together, at one fixed share"
    return f"views_goal is {line.views_goal}, but its deal {why}. Sell a share instead."


def goal_on_screens(zone: str) -> str:
    """Returns why a zone with screens cannot have a goal of views."""
    return (
        f'zone "{zone}" has screens, which count plays and cannot tell who looks. Sell a share of its time.'
    )


def daypart_warning(bid: Bid, zone: Zone) -> str | None:
    """Returns a warning if the zone's horizons make the bid run at other times than its daypart names."""
    return dayparts.warning(bid.daypart, zone.horizon_cron) if bid.daypart else None
