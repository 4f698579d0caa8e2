"""A month's statement, and the adjustments with which a seller mends it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from bannerd.daemon import billing, sheets
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.local_time import today
from bannerd.daemon.actions.values import Values, validated
from bannerd.daemon.billing import StatementRow, statement_rows, to_csv
from bannerd.daemon.book import Money, fields, name_key, rounded
from bannerd.daemon.book.money import digits_of
from bannerd.daemon.errors import Refusal, UserError, bad_fields
from bannerd.db.billing import adjustments, ledger


@dataclass(frozen=True)
class Totals:
    sold: Money
    credit: Money
    adjustment: Money
    due: Money

    @classmethod
    def of(cls, rows: Sequence[StatementRow]) -> "Totals":
        names = ("sold", "credit", "adjustment", "due")
        return cls(*(sum((getattr(row, name) for row in rows), Decimal(0)) for name in names))


@dataclass(frozen=True)
class Statement:
    """`month` is its first day."""

    month: date
    rows: list[StatementRow]
    closed: bool = False

    @property
    def totals(self) -> Totals:
        return Totals.of(self.rows)

    def by_advertiser(self) -> list[tuple[str | None, list[StatementRow], Totals]]:
        groups = (list(rows) for _key, rows in groupby(self.rows, lambda row: name_key(row.advertiser)))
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
        rows, closed = statement_rows(connection, first, now), billing.is_closed(connection, first)
    if advertiser is not None:
        rows = [row for row in rows if name_key(row.advertiser) == name_key(advertiser)]
    return Statement(first, rows, closed)


def close_month(context: Context, month: date | str) -> date:
    """Closes this month and all earlier ones for good. Returns the last month that is closed."""
    return billing.close_month(context.database, validated(_Asked, {"month": month}).month, context.clock())


def last_closed_month(context: Context) -> date | None:
    with context.database.read() as connection:
        return ledger.read_bookkeeping(connection).closed_through


def post_days(context: Context) -> None:
    billing.post_days(context.database, context.clock())


def add_adjustment(context: Context, values: Values) -> StatementRow:
    """Returns its row of the statement."""
    adjustment = validated(Adjustment, values)
    with context.database.write() as connection:
        if billing.is_closed(connection, adjustment.month):
            fault = (
                f"month is {adjustment.month:%Y-%m}, which is closed. Add the adjustment to an open month."
            )
            raise bad_fields({"month": fault}, 409)
        currency = ledger.read_bookkeeping(connection).currency
        if adjustment.amount != rounded(adjustment.amount, digits_of(currency)):
            raise bad_fields(
                {"amount": f"amount is {adjustment.amount}, but {currency} has no cents. Round it."}
            )
        row_id = adjustments.insert_adjustment(
            connection, adjustment.model_dump() | {"made_at": context.clock()}
        )
    words = adjustment.model_dump(include={"advertiser", "deal", "note"})
    return StatementRow(**words, adjustment=adjustment.amount, due=adjustment.amount, adjustment_id=row_id)


def delete_adjustment(context: Context, adjustment_id: int) -> None:
    with context.database.write() as connection:
        if not adjustments.delete_adjustment(connection, adjustment_id):
            raise Refusal(404, f"There is no adjustment {adjustment_id}. The statement gives each one's id.")
