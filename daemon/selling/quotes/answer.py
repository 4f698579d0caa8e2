"""A quote, in figures and in words that a seller can repeat."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from math import ceil
from typing import Literal

from pydantic import BaseModel, ConfigDict, computed_field

from bannerd.daemon.audience import Estimate
from bannerd.daemon.book import Money
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.deals import BidInZone
from bannerd.daemon.selling.free_space import alternatives_in_words
from bannerd.daemon.selling.quotes.pricing import CENT
from bannerd.daemon.selling.wording import listed, per_unit

_NO_ROOM = "Guaranteed bids leave no room for it, at any price."


class Displaced(BaseModel):
    model_config = ConfigDict(frozen=True)

    name: str
    price: Money | None
    zone: str | None = None
    """Its zone, which on a page may be another than the sale's. A deal has none."""


class QuotedViews(BaseModel):
    """How often a quoted flight is expected to be seen. All are None without a last day or a forecast."""

    views: int | None = None
    """Its goal, or else the views that its share is expected to give."""
    safe_views: int | None = None
    """The views that its share gives 19 times in 20."""
    price_per_thousand: Money | None = None
    """`flight_price` for each thousand of `views`."""
    list_price_per_thousand: Money | None = None

    @classmethod
    def of(
        cls,
        lines: Sequence[tuple[BidInZone, Estimate | None]],
        flight_price: Decimal | None,
        list_price: Decimal | None,
    ) -> "QuotedViews":
        """Returns the views of some lines. Each comes with the forecast for a share of 100% in its time."""
        shares = [((line.bid.frequency or 0) / line.zone.slots, whole) for line, whole in lines]
        each = [
            line.bid.views_goal or (round(share * whole.views) if whole else None)
            for (line, _), (share, whole) in zip(lines, shares, strict=True)
        ]
        if None in each or not (views := sum(filter(None, each))):
            return cls()
        safe = [int(share * whole.safe) for share, whole in shares if whole]
        price, listed_at = (
            None if one is None else ceil(100_000 * one / views) * CENT for one in (flight_price, list_price)
        )
        return cls(
            views=views,
            safe_views=sum(safe) if len(safe) == len(lines) else None,
            price_per_thousand=price,
            list_price_per_thousand=listed_at,
        )

    @property
    def views_in_words(self) -> str:
        if not self.views:
            return ""
        least, listed_at = self.price_per_thousand, self.list_price_per_thousand
        paying = f", and pays from {least:,.2f} a thousand" if least else ""
        at_list_price = f" At list price, a thousand cost {listed_at:,.2f}." if listed_at else ""
        return f" It is for about {self.views:,} views{paying}.{at_list_price}"


class Quote(QuotedViews):
    """Whether one bid can be sold, and for how much: in one horizon, or up to its `last_day`."""

    model_config = ConfigDict(frozen=True)

    zone: str
    starts_at: datetime
    ends_at: datetime
    """The start and the end are those of the first horizon in which the bid runs."""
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
    """The price at which the bid wins in all its periods, for each `price_per`."""
    price_per: str = "horizon"
    break_even: Money | None = None
    """The revenue that the zone gives up for it on the tightest day, by the best schedules found."""
    displaced: list[Displaced] = []
    admitted: list[str] = []
    """Losing bids that get into the gaps that the displaced ones leave."""
    flight_price: Money | None = None
    """The least that pays for the whole flight as a guarantee: above all it displaces, and its floor."""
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
        return (
            self._in_the_tightest_period() + self._over_the_flight() + listed_at + self.views_in_words
        ).strip()

    def _in_the_tightest_period(self) -> str:
        unit = f" {per_unit(self.price_per, self.ends_at - self.starts_at)}"
        if self.verdict == "displaces":
            admitted = f" and lets in {listed(self.admitted)}" if self.admitted else ""
            zones = dict.fromkeys(bid.zone for bid in self.displaced)
            displaced = " and ".join(
                listed([bid.name for bid in self.displaced if bid.zone == zone])
                + f" in {quoted(zone)}" * (zone not in (None, self.zone))
                for zone in zones
            )
            return (
                f"{f'On {self.tightest_day}, its tightest day, it' if self.last_day else 'It'} displaces "
                f"{displaced}{admitted}, which costs "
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
