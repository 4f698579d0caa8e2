"""The problem of a season: offers that run in full or not at all, and the moments in which they meet."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import Annotated, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from bannerd.solver.model.instance import MAX_BIDS, MAX_HEIGHT, MAX_SLOTS, Bid

Amount = Annotated[Decimal, Field(ge=0, lt=10**18)]


class Offer(BaseModel):
    """A deal that waits for a decision. It earns `worth` if each of its lines runs in all its moments."""

    model_config = ConfigDict(frozen=True)

    name: str = Field(min_length=1)
    worth: Amount


class Line(BaseModel):
    """An ad that is guaranteed if the offer named `offer` is booked."""

    model_config = ConfigDict(frozen=True)

    name: str = Field(min_length=1)
    offer: str
    height: int = Field(ge=1)
    frequency: int = Field(ge=1)
    category: str | None = None


class Moment(BaseModel):
    """One zone at all the times at which the same bids and lines run in it.

    The guarantees among `bids` keep their space. A standard bid earns its price times `weight` if it is
    placed.
    """

    model_config = ConfigDict(frozen=True)

    slots: int = Field(ge=1, le=MAX_SLOTS)
    height: int = Field(ge=1, le=MAX_HEIGHT)
    lines: list[Line] = Field(max_length=MAX_BIDS)
    bids: list[Bid] = Field(default=[], max_length=MAX_BIDS)
    weight: Amount = Decimal(1)
    time: float = Field(default=0, allow_inf_nan=False)
    """When it first comes, in any unit. A long season is searched and bounded a stretch at a time."""

    @model_validator(mode="after")
    def _names_are_unique(self) -> Self:
        _refuse_repeats([line.name for line in self.lines] + [bid.name for bid in self.bids], "bids or lines")
        return self


class Season(BaseModel):
    """The offers, in the order in which they came, and every moment that holds one of their lines."""

    model_config = ConfigDict(frozen=True)

    offers: list[Offer]
    moments: list[Moment]

    @model_validator(mode="after")
    def _names_are_unique_and_known(self) -> Self:
        _refuse_repeats([offer.name for offer in self.offers], "offers")
        known = {offer.name for offer in self.offers}
        for moment in self.moments:
            for line in moment.lines:
                if line.offer not in known:
                    raise ValueError(
                        f'The line "{line.name}" belongs to "{line.offer}", which is not an offer.'
                        " Add the offer, or remove the line."
                    )
        return self

    def check_names(self, names: Iterable[str]) -> None:
        """Raises ValueError unless each name is that of an offer."""
        if unknown := set(names).difference(offer.name for offer in self.offers):
            raise ValueError(f'"{min(unknown)}" is not an offer of the season. Correct or remove it.')


class Stack(NamedTuple):
    """Some slots that all hold the same ads."""

    slots: int
    names: tuple[str, ...]


Packing = list[Stack]
"""A schedule without its order. Empty slots are left out."""


class Declined(BaseModel):
    """An offer that was not booked, and what stood in its way. Moments are given by their positions."""

    model_config = ConfigDict(frozen=True)

    name: str
    crowded: list[int] = []
    """The moments in which it does not fit beside the guarantees and the booked offers."""
    sold_out: list[int] = []
    """Those of `crowded` in which it does not fit even beside the guarantees alone."""
    displaced_by: list[str] = []
    """The booked offers that run in the crowded moments, those that take most space there first."""
    loss: Decimal = Decimal(0)
    """If no moment is crowded, what standard bids would lose by it."""


class Choice(BaseModel):
    """The offers to book. `value` is their worth less `loss`, and no choice is worth more than `bound`."""

    model_config = ConfigDict(frozen=True)

    booked: list[str]
    declined: list[Declined]
    value: Decimal
    loss: Decimal
    """What standard bids earn in `baselines` and not in `packings`."""
    bound: Decimal
    first_come_value: Decimal
    """The value of taking each offer in turn if it fits."""
    doubt: Decimal = Decimal(0)
    """The most that standard bids may lose beyond `loss`, since `baselines` may not be the best."""
    seconds: float
    packings: dict[int, Packing]
    """For each moment with a booked line: its guarantees, booked lines and remaining standard bids."""
    baselines: dict[int, Packing]
    """For those of them that have standard bids: the best packing found without any offer."""

    @property
    def optimal(self) -> bool:
        return self.value >= self.bound

    @property
    def gap(self) -> float:
        """The share of the bound that the choice does not earn."""
        return float(1 - self.value / self.bound) if self.bound > 0 else 0.0


def slots_of(packing: Packing, slots: int) -> list[list[str]]:
    """Returns a packing as the list of slots that `solve` takes for `fixed` or `start`."""
    filled = [list(stack.names) for stack in packing for _ in range(stack.slots)]
    return filled + [[] for _ in range(slots - len(filled))]


def _refuse_repeats(names: list[str], what: str) -> None:
    if len(set(names)) < len(names):
        name, count = Counter(names).most_common(1)[0]
        raise ValueError(f'{count} {what} are named "{name}". Give each a name of its own.')
