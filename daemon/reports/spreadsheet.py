"""A report as CSV."""

import csv
import io
from collections.abc import Iterable

from bannerd.daemon.formulas import guard
from bannerd.daemon.reports.delivery import DeliveryRow


def to_csv(rows: Iterable[DeliveryRow]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(DeliveryRow.model_fields)
    writer.writerows([_inert(cell) for _column, cell in row] for row in rows)
    return text.getvalue()


def _inert(cell: object) -> object:
    return guard(cell) if isinstance(cell, str) else cell
