"""The JSON of the public routes."""

from datetime import date, datetime

from pydantic import BaseModel, Field


class Look(BaseModel):
    """One design of an ad."""

    design: int = Field(description="Its id in `creatives`, or 0 for the bid's own.")
    image_url: str | None
    narrow_image_url: str | None = Field(description="The image for pages that are narrower than the zone.")
    narrow_width: int | None = Field(description="The narrow image's size, known only for an upload.")
    narrow_height: int | None
    video_url: str | None = Field(description="Plays muted from its start. The image stands in if it cannot.")
    frame_url: str | None = Field(
        description="An HTML ad's page, for a sandboxed frame. It goes before the rest."
    )
    frame_width: int | None = Field(description="The size that a zip declares. Null if it is the ad's.")
    frame_height: int | None
    tracker_url: str | None = Field(
        description="Fetch it when a view counts, with numbers in place of `[random]` and `[timestamp]`."
    )
    caption: str | None = Field(description="The image's alt text, or the whole of a text ad.")
    link: str | None = Field(description="Counts a click and redirects. Null if the ad leads nowhere.")
    opens_app: bool = Field(description="Whether `link` leads to a mailto: or tel: address, and to no page.")
    view_url: str = Field(
        description="POST to it when the ad has been viewed: usually, half of it for one second."
    )


class SlotAd(Look):
    name: str
    left: int
    top: int
    width: int
    height: int
    house: bool
    until: datetime | None = Field(description="When it must leave a page, even if the server is away.")
    category: str | None = Field(
        description="On a page, ads with the same code here and different codes in `sponsor` are rivals."
    )
    sponsor: str | None


class Slot(BaseModel):
    """What a zone shows in one interval."""

    zone: str
    page: str | None = Field(description="A code that is the same for the zones that are planned as one.")
    plan: int | None = Field(description="Null until the zone has a plan.")
    slot: int | None = Field(description="Counted from 0. Null until the zone has a plan.")
    starts_at: datetime
    ends_at: datetime
    expires_at: datetime = Field(
        description="When to ask again: `ends_at`, or sooner if a day or a house ad's hours end."
    )
    stale: bool = Field(
        description="Whether the plan's time is over, and it is repeated for want of another."
    )
    width: int
    height: int
    direction: str = Field(description="`column` or `row`.")
    ads: list[SlotAd]
    view_url: str | None = Field(
        description="POST to it when the zone has been viewed with none of `ads`. Null beside a paid ad."
    )
    next_images: list[str] = Field(description="The next interval's images, to load ahead.")
    next_narrow_images: list[str]


class ScheduledDesign(Look):
    first_day: date | None
    last_day: date | None


class ScheduledAd(ScheduledDesign):
    """An ad with its own dates, and the first of its designs that is in date during the plan."""

    name: str
    width: int
    height: int
    category: int | None = Field(description="Ads with the same number are rivals.")
    runs: list[tuple[datetime, datetime]] = Field(
        description="When it may show: within the plan's time or, once that is over, today."
    )
    designs: list[ScheduledDesign] = Field(description="Empty if it has only its own.")


class ScheduledWinner(ScheduledAd):
    slots: list[int]


class ScheduledPlan(BaseModel):
    plan: int
    starts_at: datetime
    ends_at: datetime
    interval_seconds: int
    timezone: str
    width: int
    height: int
    direction: str
    rotation: list[int] = Field(description="Interval k of the plan shows slot `rotation[k mod N]`.")
    ads: list[ScheduledWinner]
    house_ads: list[ScheduledAd]


class Schedule(BaseModel):
    """The plan on air and all that follow it."""

    zone: str
    plans: list[ScheduledPlan]


class Health(BaseModel):
    status: str


class Problem(BaseModel):
    detail: str
