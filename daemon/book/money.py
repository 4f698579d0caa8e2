"""Amounts: exact while they are worked out, and in cents when they are stored or shown."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Annotated

from pydantic import PlainSerializer

Money = Annotated[Decimal, PlainSerializer(float, return_type=float, when_used="json")]
"""Exact in Python, and a number in JSON, where pydantic would write a string."""

_LARGEST_SOLVER_PRICE = 10**10 - 1
_FINE_ENOUGH = 10**6
# The currencies to which ISO 4217 gives no minor unit.
_WITHOUT_CENTS = frozenset(
    "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF".split()  # noqa: SIM905
)


def to_cents(amount: Fraction | Decimal | int) -> Decimal:
    """Rounds to the cent, with half a cent going up."""
    return rounded(amount, 2)


def rounded(amount: Fraction | Decimal | int, digits: int) -> Decimal:
    """Rounds to this many digits after the point, with a half going up."""
    numerator, denominator = amount.as_integer_ratio()
    return Decimal((2 * 10**digits * numerator + denominator) // (2 * denominator)).scaleb(-digits)


def digits_of(currency: str | None) -> int:
    """Returns the digits after the point to which amounts are billed: 0 for JPY, and 2 for EUR."""
    return 0 if (currency or "").upper() in _WITHOUT_CENTS else 2


def split_to_the_cent(total: Decimal, weights: Sequence[Fraction | Decimal | int]) -> list[Decimal]:
    """Returns parts of the total in proportion to the weights, or equal parts if all weights are 0.

    The parts add up to the total exactly.
    """
    shares = [Fraction(weight) for weight in weights] if any(weights) else [Fraction(1)] * len(weights)
    whole = sum(shares)
    marks = [to_cents(Fraction(total) * part / whole) for part in accumulate(shares)]
    return [after - before for before, after in pairwise([Decimal("0.00"), *marks])]


def solver_prices(amounts: Sequence[Fraction]) -> tuple[list[Decimal], int]:
    """Returns the amounts multiplied by a scale and rounded to the solver's two places, and that scale.

    Whole cents stay as they are. Other amounts are scaled until they are exact, or else until the largest has
    eight digits, so that rounding decides no contest.
    """
    exact = math.lcm(*{(100 * amount).denominator for amount in amounts})
    largest, scale = max(amounts, default=Fraction(0)), 1
    while scale < exact and largest * scale < _FINE_ENOUGH:
        scale *= 10
    scale = min(scale, exact)
    return [to_cents(min(amount * scale, Fraction(_LARGEST_SOLVER_PRICE))) for amount in amounts], scale
