"""Amounts in JSON."""

from decimal import Decimal
from typing import Annotated

from pydantic import PlainSerializer

Money = Annotated[Decimal, PlainSerializer(float, return_type=float, when_used="json")]
"""Exact in Python, and a number in JSON, where pydantic would write a string."""
