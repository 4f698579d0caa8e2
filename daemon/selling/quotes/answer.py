"""A quote, in figures and in words that a seller can repeat."""

from datetime import date, datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, computed_field

from bannerd.daemon.book import Money
from bannerd.daemon.selling.free_space import alternatives_in_words
from bannerd.daemon.selling.quotes.pricing import CENT
from bannerd.daemon.selling.wording import listed, per_unit

_NO_ROOM = "Guaranteed bids leave no room for it, at any price."


class Displaced(BaseModel):
    model_config = ConfigDict(frozen=True)

    name: str
    price: Money | None


class Quote(BaseModel):
    """Whether one bid can be sold, and for how much: in one horizon, or up to its `last_day`."""

    model_config = ConfigDict(frozen=True)

    zone: str
    starts_at: datetime
    ends_at: datetime
    """Of the first horizon in which it runs."""
    last_day: date | None = None
    hours_in_words: str | None = None
    height: int
    """Its size along the zone's direction."""
    frequency: int
    verdict: Literal["fits", "displaces", "no_room"]
    """The worst of all its periods."""
    tightest_day: date | None = None
    """The day with least room, or if it displaces bids, the first on which that costs most."""
    price: Money | None = None
    """At which the bid wins in all its periods, for each `price_per`."""
    price_per: str = "horizon"
    break_even: Money | None = None
    """The revenue that the zone gives up for it on the tightest day, by the best schedules found."""
    displaced: list[Displaced] = []
    admitted: list[str] = []
    """Losing bids that get into the gaps that the displaced ones leave."""
    flight_price: Money | None = None
    """At which the whole flight pays as a guarantee: above all that it displaces, and not below its floor."""
    list_price: Money | None = None
    floor: Money | None = None
    greatest_frequency: int = 0
    greatest_share: float = 0
    """The most that fits beside the guarantees throughout."""
    first_date: date | None = None
    """If there is no room, the first day from which a flight as long would have it."""
    proved: bool
    certainty: str
    warnings: list[str] = []

    @computed_field  # type: ignore[prop-decorator]
    @property
    def answer(self) -> str:
        listed_at = f" Its list price is {self.list_price:,.2f}." if self.list_price is not None else ""
        if self.verdict == "no_room":
            finding = _NO_ROOM if self.proved else "No room was found for it beside the guaranteed bids."
            alternatives = alternatives_in_words(self.greatest_share, self.first_date)
            return f"{finding} The tightest day is {self.tightest_day}. {alternatives}"
        return (self._in_the_tightest_period() + self._over_the_flight() + listed_at).strip()

    def _in_the_tightest_period(self) -> str:
        unit = f" {per_unit(self.price_per, self.ends_at - self.starts_at)}"
        if self.verdict == "displaces":
            admitted = f" and lets in {listed(self.admitted)}" if self.admitted else ""
            return (
                f"{f'On {self.tightest_day}, its tightest day, it' if self.last_day else 'It'} displaces "
                f"{listed([bid.name for bid in self.displaced])}{admitted}, which costs "
                f"{self.break_even:,.2f}{unit}. It wins at {self.price:,.2f}{unit} or more."
            )
        if self.price == CENT:
            return "It fits into unsold space, and wins at any price."
        return (
            "It fits into the space that the best schedule found leaves unsold. "
            f"A better one could fill that space, so it takes {self.price:,.2f}{unit} to be sure."
        )

    def _over_the_flight(self) -> str:
        if not self.last_day:
            return ""
        tightest = f" Its tightest day is {self.tightest_day}." if self.verdict == "fits" else ""
        if self.flight_price == self.floor:
            return f"{tightest} The floor for the whole flight is {self.floor:,.2f}."
        return tightest or f" Guaranteed, the whole flight pays from {self.flight_price:,.2f}."
