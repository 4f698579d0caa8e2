"""The JSON of the public routes."""

from datetime import date, datetime

from pydantic import BaseModel, Field


class Creative(BaseModel):
    name: str
    height: int
    image_url: str | None
    caption: str | None = Field(description="The image's alt text, or the whole of a text ad.")
    link: str | None = Field(description="Counts a click and redirects. Null if the ad leads nowhere.")
    view_url: str = Field(description="POST to it when half of the ad has been visible for one second.")


class SlotAd(Creative):
    top: int
    house: bool


class Slot(BaseModel):
    """What a zone shows in one interval."""

    zone: str
    plan: int | None = Field(description="Null until the zone has a plan.")
    slot: int | None = Field(description="Counted from 0. Null until the zone has a plan.")
    starts_at: datetime
    ends_at: datetime
    expires_at: datetime = Field(
        description="When to ask again: `ends_at`, or the zone's midnight if sooner."
    )
    stale: bool = Field(description="Whether the plan's horizon is over, and it cycles for want of another.")
    width: int
    height: int
    ads: list[SlotAd]
    next_images: list[str] = Field(description="The next interval's images, to load ahead.")


class ScheduledAd(Creative):
    category: int | None = Field(description="Ads with the same number are rivals.")
    last_day: date | None


class ScheduledWinner(ScheduledAd):
    slots: list[int]


class ScheduledHouseAd(ScheduledAd):
    first_day: date | None


class ScheduledPlan(BaseModel):
    plan: int
    starts_at: datetime
    ends_at: datetime
    interval_seconds: int
    timezone: str
    width: int
    height: int
    rotation: list[int] = Field(description="Interval k of the horizon shows slot `rotation[k mod N]`.")
    ads: list[ScheduledWinner]
    house_ads: list[ScheduledHouseAd]


class Schedule(BaseModel):
    """The plan on air and all that follow it."""

    zone: str
    plans: list[ScheduledPlan]


class Health(BaseModel):
    status: str


class Problem(BaseModel):
    detail: str
