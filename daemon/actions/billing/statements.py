"""A month's statement, the adjustments that a seller adds to it, and closing the month."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from itertools import groupby
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from bannerd.daemon import billing, sheets
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.local_time import today
from bannerd.daemon.actions.values import Values, validated
from bannerd.daemon.billing import StatementRow, statement_rows, to_csv
from bannerd.daemon.book import Money, digits_of, fields, name_key, rounded, tags_in
from bannerd.daemon.errors import Refusal, UserError, bad_fields, quoted
from bannerd.db import Connection
from bannerd.db.billing import adjustments, ledger
from bannerd.db.history.identities import present_name
from bannerd.db.sales import deals, sponsors, zones


@dataclass(frozen=True)
class StatementTotals:
    sold: Money
    credit: Money
    adjustment: Money
    due: Money

    @classmethod
    def of(cls, rows: Sequence[StatementRow]) -> "StatementTotals":
        names = ("sold", "credit", "adjustment", "due")
        return cls(*(sum((getattr(row, name) for row in rows), Decimal(0)) for name in names))


@dataclass(frozen=True)
class Statement:
    """The rows of one month. `month` is the month's first day."""

    month: date
    rows: list[StatementRow]
    closed: bool = False

    @property
    def totals(self) -> StatementTotals:
        return StatementTotals.of(self.rows)

    def by_advertiser(self) -> list[tuple[str | None, list[StatementRow], StatementTotals]]:
        groups = (list(rows) for _key, rows in groupby(self.rows, lambda row: name_key(row.advertiser)))
        return [(rows[0].advertiser, rows, StatementTotals.of(rows)) for rows in groups]

    def to_csv(self) -> str:
        return to_csv(self.rows, StatementRow)


class StatementSum(BaseModel):
    """The rows of one zone or tag, added up. Those with no zone or no tag have the `name` None."""

    name: str | None
    title: str | None
    sold: Money
    credit: Money
    adjustment: Money
    due: Money


class _Grouping(BaseModel):
    by: Literal["zone", "tag"]


def _read_month(value: object) -> object:
    """Returns the first day of the month. An error's text continues the sentence "month is VALUE, ..."."""
    found = re.fullmatch(r"(\d{4})-(\d\d?)(?:-\d\d)?", f"{value}".strip(), re.ASCII)
    if not (found and 1971 <= int(found[1]) <= 8999 and 1 <= int(found[2]) <= 12):
        raise ValueError("which is no month. Write it as 2027-03.")
    return date(int(found[1]), int(found[2]), 1)


def _read_amount(value: object) -> object:
    """Returns the amount in a text, which is written like a price and may have a sign."""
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
    """`amount` is added to what the sponsor owes for the month, so a discount is negative.

    `new_sponsor` says that a name which resembles a known sponsor's is no typing mistake.
    """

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
    new_sponsor: bool = Field(False, exclude=True)


class _Asked(BaseModel):
    month: Month


def get_statement(context: Context, month: date | str | None, advertiser: str | None = None) -> Statement:
    """Returns the statement of a month, which any of its days may name. None means the present month."""
    now = context.clock()
    first = validated(_Asked, {"month": month or today(context)}).month
    with context.database.read() as connection:
        rows, closed = statement_rows(connection, first, now), billing.is_closed(connection, first)
    if advertiser is not None:
        rows = [row for row in rows if name_key(row.advertiser) == name_key(advertiser)]
    return Statement(first, rows, closed)


def sums_by(context: Context, rows: Sequence[StatementRow], by: str) -> list[StatementSum]:
    """Adds up the rows by "zone" or by "tag". A zone counts in full under each tag that it has today."""
    by_tag = validated(_Grouping, {"by": by}).by == "tag"
    with context.database.read() as connection:
        names = {row.zone for row in rows if row.zone}
        present = {name: zones.read_zone(connection, present_name(connection, name)) or {} for name in names}
    groups: defaultdict[str | None, list[StatementRow]] = defaultdict(list)
    spellings: dict[str, str] = {}
    for row in rows:
        tags = tags_in(present.get(row.zone or "", {}).get("tags"))
        own = [spellings.setdefault(key, tag) for key, tag in tags.items()] if by_tag else [row.zone]
        for name in own or [None]:
            groups[name].append(row)
    titles = (
        {} if by_tag else {name: f"{zone['title']}" for name, zone in present.items() if zone.get("title")}
    )
    return [
        StatementSum(name=name, title=titles.get(name or ""), **asdict(StatementTotals.of(groups[name])))
        for name in sorted(groups, key=lambda name: (name is None, name_key(name)))
    ]


def deals_that_remain(context: Context, rows: Sequence[StatementRow]) -> set[str]:
    """Returns the names of the rows' deals, less those that have been deleted or renamed since."""
    with context.database.read() as connection:
        found = deals.read_named_deals(connection, {row.deal for row in rows if row.deal})
    return {deal["name"] for deal in found}


def close_month(context: Context, month: date | str) -> date:
    """Closes this month and all earlier ones for good. Returns the last month that is closed."""
    return billing.close_month(context.database, validated(_Asked, {"month": month}).month, context.clock())


def last_closed_month(context: Context) -> date | None:
    with context.database.read() as connection:
        return ledger.read_bookkeeping(connection).closed_through


def post_days(context: Context) -> None:
    billing.post_days(context.database, context.clock())


def add_adjustment(context: Context, values: Values) -> StatementRow:
    """Stores an adjustment, and returns the row that it adds to the statement."""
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
        if adjustment.advertiser and not adjustment.new_sponsor:
            _require_known_sponsor(connection, adjustment.advertiser, adjustment.month)
        row_id = adjustments.insert_adjustment(
            connection, adjustment.model_dump() | {"made_at": context.clock()}
        )
    words = adjustment.model_dump(include={"advertiser", "deal", "note"})
    return StatementRow(**words, adjustment=adjustment.amount, due=adjustment.amount, adjustment_id=row_id)


def delete_adjustment(context: Context, adjustment_id: int) -> None:
    with context.database.write() as connection:
        if not adjustments.delete_adjustment(connection, adjustment_id):
            raise Refusal(404, f"There is no adjustment {adjustment_id}. The statement gives each one's id.")


def is_known_sponsor(context: Context, advertiser: str, month: date) -> bool:
    with context.database.read() as connection:
        return name_key(advertiser) in _known_sponsors(connection, month)


def _require_known_sponsor(connection: Connection, advertiser: str, month: date) -> None:
    """Refuses a name that is nearly a known sponsor's, or the start of one."""
    known, key = _known_sponsors(connection, month), name_key(advertiser)
    alike = get_close_matches(key, known, 1, 0.8) or [one for one in known if one.startswith(f"{key} ")]
    if alike and key not in known:
        fault = (
            f"advertiser is {quoted(advertiser)}, but no sponsor has that name. "
            f"Write {quoted(known[alike[0]])}, or say that it is a new sponsor."
        )
        raise bad_fields({"advertiser": fault})


def _known_sponsors(connection: Connection, month: date) -> dict[str, str]:
    """Returns, by `name_key`, the sponsors that have a deal, a bid or a row on the month's statement."""
    names = sponsors.advertiser_names(connection)
    names += [row.advertiser or "" for row in ledger.sums_of_month(connection, month)]
    names += [row["advertiser"] or "" for row in adjustments.read_adjustments(connection, month)]
    return {name_key(name): name for name in names}
