"""A quote, in figures and in words that a seller can repeat."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, computed_field

from bannerd.daemon.book import Money
from bannerd.daemon.selling.pricing import CENT
from bannerd.daemon.selling.wording import listed


class Displaced(BaseModel):
    model_config = ConfigDict(frozen=True)

    name: str
    price: Money | None


class Quote(BaseModel):
    """Whether one bid can be sold in one horizon, and for how much."""

    model_config = ConfigDict(frozen=True)

    zone: str
    starts_at: datetime
    ends_at: datetime
    height: int
    frequency: int
    verdict: Literal["fits", "displaces", "no_room"]
    price: Money | None = None
    """At which the bid wins."""
    break_even: Money | None = None
    """The revenue that the zone gives up for it, by the best schedules found."""
    displaced: list[Displaced] = []
    admitted: list[str] = []
    """Losing bids that get into the gaps that the displaced ones leave."""
    proved: bool
    certainty: str
    warnings: list[str] = []

    @computed_field  # type: ignore[prop-decorator]
    @property
    def answer(self) -> str:
        if self.verdict == "no_room":
            return "Guaranteed bids leave no room for it, at any price."
        if self.verdict == "fits":
            if self.price == CENT:
                return "It fits into unsold space, and wins at any price."
            return (
                "It fits into the space that the best schedule found leaves unsold. "
                f"A better one could fill that space, so it takes {self.price:,.2f} to be sure."
            )
        admitted = f" and lets in {listed(self.admitted)}" if self.admitted else ""
        return (
            f"It displaces {listed([bid.name for bid in self.displaced])}{admitted}, which costs "
            f"{self.break_even:,.2f}. It wins at {self.price:,.2f} or more."
        )
