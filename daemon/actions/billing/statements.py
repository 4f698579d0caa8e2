"""A month's statement, and the adjustments with which a seller mends it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from bannerd.daemon import sheets
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.local_time import today
from bannerd.daemon.actions.values import Values, validated
from bannerd.daemon.billing import StatementRow, advertiser_key, statement_rows, to_csv
from bannerd.daemon.book import Money, fields
from bannerd.daemon.errors import Refusal, UserError
from bannerd.db.billing import adjustments


@dataclass(frozen=True)
class Totals:
    sold: Money
    credit: Money
    adjustment: Money
    due: Money

    @classmethod
    def of(cls, rows: Sequence[StatementRow]) -> "Totals":
        names = ("sold", "credit", "adjustment", "due")
        return cls(*(sum((getattr(row, name) for row in rows), Decimal("0.00")) for name in names))


@dataclass(frozen=True)
class Statement:
    """`month` is its first day."""

    month: date
    rows: list[StatementRow]

    @property
    def totals(self) -> Totals:
        return Totals.of(self.rows)

    def by_advertiser(self) -> list[tuple[str | None, list[StatementRow], Totals]]:
        groups = (list(rows) for _key, rows in groupby(self.rows, lambda row: advertiser_key(row.advertiser)))
        return [(rows[0].advertiser, rows, Totals.of(rows)) for rows in groups]

    def to_csv(self) -> str:
        return to_csv(self.rows, StatementRow)


def _read_month(value: object) -> object:
    """Completes the sentence "month is VALUE, ..." if it cannot."""
    found = re.fullmatch(r"(\d{4})-(\d\d?)(?:-\d\d)?", f"{value}".strip(), re.ASCII)
    if not (found and 1971 <= int(found[1]) <= 8999 and 1 <= int(found[2]) <= 12):
        raise ValueError("which is no month. Write it as 2027-03.")
    return date(int(found[1]), int(found[2]), 1)


def _read_amount(value: object) -> object:
    """Text is read as a price is, and may have a sign."""
    if not isinstance(value, str):
        return value
    sign = re.match(r"\D*?([-−–+])", value)
    unsigned = value.replace(sign[1], "", 1) if sign else value
    try:
        amount = sheets.parse_price(unsigned)
    except UserError:
        raise ValueError(
            "which is no amount. Write it as 25.00, or as -25.00 to lower what is due."
        ) from None
    return -amount if amount and sign and sign[1] != "+" else amount


def _check_amount(amount: Decimal) -> Decimal:
    if not amount:
        raise ValueError("which changes nothing. Write 25.00 to raise what is due, or -25.00 to lower it.")
    return amount


Month = Annotated[date, BeforeValidator(_read_month)]


class Adjustment(BaseModel):
    """`amount` is added to what the sponsor owes for the month, so a discount is negative."""

    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)

    advertiser: fields.OptionalName = None
    month: Month
    amount: Annotated[
        Money,
        Field(max_digits=12, decimal_places=2),
        BeforeValidator(_read_amount),
        AfterValidator(_check_amount),
    ]
    note: fields.Note
    deal: fields.OptionalName = None


class _Asked(BaseModel):
    month: Month


def get_statement(context: Context, month: date | str | None, advertiser: str | None = None) -> Statement:
    """Any day stands for its month, and None for the present one."""
    now = context.clock()
    first = validated(_Asked, {"month": month or today(context)}).month
    with context.database.read() as connection:
        rows = statement_rows(connection, first, now)
    if advertiser is not None:
        rows = [row for row in rows if advertiser_key(row.advertiser) == advertiser_key(advertiser)]
    return Statement(first, rows)


def add_adjustment(context: Context, values: Values) -> StatementRow:
    """Returns its row of the statement."""
    adjustment = validated(Adjustment, values)
    with context.database.write() as connection:
        row_id = adjustments.insert_adjustment(
            connection, adjustment.model_dump() | {"made_at": context.clock()}
        )
    words = adjustment.model_dump(include={"advertiser", "deal", "note"})
    return StatementRow(**words, adjustment=adjustment.amount, due=adjustment.amount, adjustment_id=row_id)


def delete_adjustment(context: Context, adjustment_id: int) -> None:
    with context.database.write() as connection:
        if not adjustments.delete_adjustment(connection, adjustment_id):
            raise Refusal(404, f"There is no adjustment {adjustment_id}. The statement gives each one's id.")
