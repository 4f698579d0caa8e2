"""What `solve` returns: a checked schedule, and a bound on what any other schedule could be worth."""

from decimal import Decimal

from pydantic import BaseModel, ConfigDict


class Rejection(BaseModel):
    """A losing bid, with a reason that a salesperson can repeat."""

    model_config = ConfigDict(frozen=True)

    name: str
    reason: str


class Result(BaseModel):
    """`value` and `bound` are in the unit of the prices, or are areas when no bid has one."""

    model_config = ConfigDict(frozen=True)

    algorithm: str
    value: Decimal
    bound: Decimal
    optimal: bool
    seconds: float
    slots: list[list[str]]
    rejected: list[Rejection]
    short: list[str] = []
    """The guaranteed bids among the rejected."""
    ga_lsmf_value: Decimal | None = None
    """What `auto` started from: at most 20 generations of GA-LSMF, in a twentieth of the time."""
    generations: int = 0

    @property
    def gap(self) -> float:
        """The share of the bound that the schedule does not earn, from 0 to 1."""
        return float(1 - self.value / self.bound) if self.bound else 0.0


class Progress(BaseModel):
    """Where a running search stands."""

    model_config = ConfigDict(frozen=True)

    seconds: float
    value: Decimal
    bound: Decimal
