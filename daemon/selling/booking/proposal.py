"""The outcome of weighing offers: what the seller is told, and what else it takes to commit it."""

from datetime import date, datetime

from pydantic import BaseModel, computed_field

from bannerd.daemon.book import Money
from bannerd.daemon.selling.packings import NewPacking


class Unbooked(BaseModel):
    name: str
    reason: str


class Booking(BaseModel):
    """Which offers are booked and declined.

    `value` is what the booked deals are worth, less what standard bids lose. No choice is worth more than
    `bound`.
    """

    booked: list[str]
    declined: list[Unbooked]
    value: Money
    bound: Money
    seconds: float
    first_come: Money
    """The value of taking each open offer in turn if it fits."""
    worth: dict[str, Money]
    waiting: list[Unbooked]
    """Offers that cannot be weighed, and so stay open."""
    warnings: list[str] = []
    failure: str | None = None
    """Why the search failed, if the offers were taken greedily."""
    id: int | None = None
    """The id under which a dry run can be committed."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def gap(self) -> float:
        """The part of the bound that the choice does not earn, from 0 to 1."""
        return float(1 - self.value / self.bound) if self.bound > 0 else 0.0


class Proposal(BaseModel):
    """A booking that is not stored yet. It can be committed only while its rows still have this `digest`."""

    booking: Booking
    zones: list[str]
    digest: str
    since: date | None = None
    """The digest leaves out the bids that ended before this day."""
    packings: list[NewPacking]
    outdated_at: datetime | None = None
    """From this instant the booked deals are worth less than was counted, even without an edit."""
