"""A report as CSV."""

import csv
import io
from collections.abc import Iterable

from pydantic import BaseModel

from bannerd.daemon.billing.delivery import DeliveryRow
from bannerd.daemon.formulas import guard


def to_csv(rows: Iterable[BaseModel], model: type[BaseModel] = DeliveryRow) -> str:
    """The model's fields are the columns. No text in it runs as a formula."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(model.model_fields)
    writer.writerows(
        [guard(cell) if isinstance(cell, str) else cell for _column, cell in row] for row in rows
    )
    return text.getvalue()
