"""The choice of algorithm, and the parameters of the genetic ones."""

from typing import Literal, get_args

from pydantic import BaseModel, ConfigDict, Field

Algorithm = Literal["auto", "subset-lslf", "lsmf", "ga", "ga-lslf", "ga-lsmf", "ip"]
ALGORITHMS: tuple[Algorithm, ...] = get_args(Algorithm)


class TooLarge(ValueError):
    """An instance is too large for the chosen algorithm."""


class GeneticSettings(BaseModel):
    """The five parameters of the paper's genetic algorithm. benchmarks/factorial.py sets the defaults."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    population: int = Field(default=200, ge=2, le=10_000)
    crossover: float = Field(default=0.3, ge=0, le=1)
    """The probability that two parents are crossed, rather than copied."""
    mutation: float = Field(default=1.0, ge=0, le=1)
    """The probability that two of a child's bids change places."""
    elite: float = Field(default=0.25, gt=0, le=1)
    """The fittest fraction of the population, from which parents are drawn."""
    generations: int | None = Field(default=None, ge=0)
    """Without a count, evolution ends at the time limit or at the bound."""
