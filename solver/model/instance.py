"""The problem: bids that compete for the slots of one zone."""

from collections import Counter
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

MAX_BIDS = 50_000
MAX_SLOTS = 86_400
MAX_HEIGHT = 100_000

# Twelve digits keep the cents of MAX_BIDS prices within 63 bits.
Price = Annotated[Decimal, Field(ge=0, max_digits=12, decimal_places=2)]


class Bid(BaseModel):
    """An ad that needs exactly `frequency` different slots. It wins all of them or none."""

    model_config = ConfigDict(frozen=True)

    name: str = Field(min_length=1)
    height: int = Field(ge=1)
    frequency: int = Field(ge=1)
    price: Price | None = None
    category: str | None = None
    kind: Literal["standard", "guaranteed"] = "standard"


class Instance(BaseModel):
    """A zone with `slots` slots, each `height` tall, and its bids.

    Two bids never share a slot if they have the same category, or are listed as a pair in `rivals`.
    """

    model_config = ConfigDict(frozen=True)

    slots: int = Field(ge=1, le=MAX_SLOTS)
    height: int = Field(ge=1, le=MAX_HEIGHT)
    bids: list[Bid] = Field(max_length=MAX_BIDS)
    rivals: list[tuple[str, str]] = []

    @property
    def priced(self) -> bool:
        """Whether value is revenue. With no price at all it is filled area."""
        return any(bid.price is not None for bid in self.bids)

    @model_validator(mode="after")
    def _names_are_unique_and_known(self) -> Self:
        uses = Counter(bid.name for bid in self.bids)
        for name, count in uses.items():
            if count > 1:
                raise ValueError(f'{count} bids are named "{name}". Give each a name of its own.')
        for pair in self.rivals:
            for name in pair:
                if name not in uses:
                    shown = name.encode(errors="backslashreplace").decode()
                    raise ValueError(f'rivals names "{shown}", which is not a bid. Correct or remove it.')
        return self
