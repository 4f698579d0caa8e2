"""The problem of a page: zones that are seen together, and so are scheduled together."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from bannerd.solver.model.instance import MAX_HEIGHT, MAX_SLOTS, Bid, Instance
from bannerd.solver.model.result import Rejection

MAX_ZONES = 100
MAX_PAGE_BIDS = 5_000
MAX_BIDS_TIMES_SLOTS = 50_000_000

# For each zone's name, the names of the bids in each of its slots.
PageSlots = Mapping[str, Sequence[Sequence[str]]]


class PageBid(Bid):
    """A bid in one zone of a page.

    Bids of one category are rivals if they are in one zone, or if their sponsors differ.
    """

    sponsor: str | None = None
    """A bid without one is its own sponsor, which it shares only with the bids that it airs with."""
    together: str | None = None
    """Bids with the same text here air in the same slots, or not at all."""


class PageZone(BaseModel):
    """A zone's height, and the bids that compete for it."""

    model_config = ConfigDict(frozen=True)

    name: str = Field(min_length=1)
    height: int = Field(ge=1, le=MAX_HEIGHT)
    bids: list[PageBid] = Field(max_length=MAX_PAGE_BIDS)


class Page(BaseModel):
    """Zones that all have `slots` slots, and all show the same slot at the same time."""

    model_config = ConfigDict(frozen=True)

    slots: int = Field(ge=1, le=MAX_SLOTS)
    zones: list[PageZone] = Field(min_length=1, max_length=MAX_ZONES)

    @property
    def bids(self) -> list[PageBid]:
        return [bid for zone in self.zones for bid in zone.bids]

    @property
    def priced(self) -> bool:
        """Whether value is revenue. With no price on the whole page it is filled area."""
        return any(bid.price is not None for bid in self.bids)

    def alone(self, zone: PageZone) -> Instance:
        """Returns the problem that a zone would be if it were on no page."""
        return Instance(slots=self.slots, height=zone.height, bids=[*zone.bids])

    @model_validator(mode="after")
    def _names_are_unique(self) -> Self:
        for things, named in (("zones", self.zones), ("bids", self.bids)):
            for name, count in Counter(thing.name for thing in named).items():
                if count > 1:
                    raise ValueError(f'{count} {things} are named "{name}". Give each a name of its own.')
        return self

    @model_validator(mode="after")
    def _is_within_limits(self) -> Self:
        bids = len(self.bids)
        most = min(MAX_PAGE_BIDS, MAX_BIDS_TIMES_SLOTS // self.slots)
        if bids > most:
            raise ValueError(
                f"The page has {bids:,} bids, but one with {self.slots:,} slots can have {most:,}. "
                "Take a zone off the page."
            )
        return self


class PageRejection(Rejection):
    """A losing bid of a page. If rivals keep it out, `rival` is the one that is most in its way."""

    zone: str
    rival: str | None = None
    rival_zone: str | None = None

    @property
    def in_the_way(self) -> str:
        """The sentence with which `reason` ends if it names a rival."""
        return self.reason[self.reason.rfind(f'The rival "{self.rival}"') :] if self.rival else ""


class PageResult(BaseModel):
    """`value` and `bound` are in the unit of the prices, or are areas when no bid has one."""

    model_config = ConfigDict(frozen=True)

    value: Decimal
    bound: Decimal
    optimal: bool
    seconds: float
    slots: dict[str, list[list[str]]]
    """By the zone's name."""
    rotation: list[int]
    """The order in which the slots go on air, which is the same in every zone."""
    values: dict[str, Decimal]
    """Each zone's part of `value`."""
    rejected: list[PageRejection]
    short: list[str]
    """The guaranteed bids among the rejected."""

    @property
    def gap(self) -> float:
        """The share of the bound that the schedule does not earn, from 0 to 1."""
        return float(1 - self.value / self.bound) if self.bound else 0.0
