"""Reads each row's price and its unit, and takes off any discount."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from bannerd.daemon.book import to_cents
from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets.cells.numbers import (
    NumberColumn,
    is_free,
    names_currency,
    written_price,
    written_rate,
)
from bannerd.daemon.sheets.columns import flags_for
from bannerd.daemon.sheets.fields import FieldReader, Values
from bannerd.daemon.sheets.findings import ColumnReading
from bannerd.daemon.sheets.likeness import includes_discount
from bannerd.daemon.sheets.table import Ambiguous, Amount, BadCell, Value
from bannerd.daemon.sheets.vocabulary import (
    ANSWERS,
    CONVERTED,
    WORDS,
    has_word,
    key,
    phrase,
    split_unit,
    unit_in_note,
    unit_named,
    without_noise,
)

_UNITS = "day, week, month, quarter, year or flight"
_REFUSED = {
    "count": "for each view or click. Give a total, a rate by time, or a CPM with a number of views.",
    "no goal": "per thousand views, but there is no number of views. Add a column such as Impression goal.",
    "other": f"not the whole price for a {_UNITS}. Convert it.",
}
_BY_COUNT = ("count", "thousand")
_DISCOUNT = re.compile(r"[-−(]? *(.*?) *(%|percent|pct)? *(?:off|discount)?\)?", re.IGNORECASE)
_SIGNS = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£"}


class _Rate(NamedTuple):
    price: Decimal | None
    unit: str | None
    column: ColumnReading


def read_prices(reader: FieldReader, notes: list[str]) -> None:
    """Sets `price` and `price_per` in the reader's values.

    The price comes from the best column of prices. Where that has none that bannerd can take, another column
    stands in, if its title names a unit. `notes` are the texts around the table, which may name the unit.
    """
    columns = reader.choice.prices
    rows = reader.values
    of_units = reader.choice.columns.get("price_per")
    for column in columns:
        column.unit = split_unit(column.title)[0]
    is_titled = any(column.unit for column in columns[:1])
    units = dict(reader.parsed("price_per", of_units, partial(_unit, is_titled))) if of_units else {}
    rates: dict[int, _Rate] = {}
    if columns:
        first = columns[0]
        if reader.hints.price_per and (first.unit not in _BY_COUNT or first.number in reader.choice.flagged):
            first.unit = reader.hints.price_per
        first.unit = first.unit or next(filter(None, map(unit_in_note, notes)), None)
        rates = _rates(reader, first, units, range(len(rows)))
    for spare in (column for column in columns[1:] if column.unit):
        cells = reader.cells(spare)
        wanted = [at for at, rate in rates.items() if cells[at] and _is_replaced_by(rate, spare, rows[at])]
        for at, rate in _rates(reader, spare, {}, wanted).items():
            if rate.price is not None and not _is_daily(rates[at], rate.price, rows[at]):
                rates[at] = rate
    for at, unit in units.items():
        is_taken = unit and _unit_for_row(unit, rows[at]) not in _REFUSED
        rows[at]["price_per"] = _stored_unit(unit) if unit and is_taken else "horizon"
    if discounts := reader.choice.columns.get("discount"):
        _take_off_discounts(reader, discounts, rates)
    for at, rate in rates.items():
        _store_rate(reader, at, rate)
    _report_choice(reader, rates, notes)
    _require_no_agreed_price_left(reader)


def _rates(
    reader: FieldReader, column: ColumnReading, units: dict[int, str | None], rows: Iterable[int]
) -> dict[int, _Rate]:
    """Returns the prices of these rows in one column. `units` has each row's entry in a column of units."""
    amounts = NumberColumn(reader.cells(column), written_rate, reader.hints.decimal)
    currencies = sorted({_SIGNS.get(cell.currency, cell.currency) for cell in amounts.written} - {""})
    if len(currencies) > 1:
        reader.findings.warn(f"Its prices are in {' and '.join(currencies)}, but are compared as they stand.")

    def parse(text: str) -> Value:
        price, remark = amounts.price(text)
        return Value((price, amounts.parse(text).unit), remark)

    rates = {}
    titled = split_unit(column.title)[0]
    for at, cell in reader.parsed("price", column, parse, rows):
        price, unit = cell or (None, None)
        if price == 0 and is_free(text := reader.cells(column)[at]):
            reader.findings.note(f"{quoted(text)} is a price of 0.", reader.rows[at].line, "prices of 0")
        if column.number - 1 in reader.rows[at].merged:
            reader.remark(at, "price", column, "in merged cells, so only their first row has it.")
            price = None
        # A "Monthly rate" of the type "Flat" is monthly, and the "Total" of a CPM line is a total.
        of_row = units.get(at) if not titled or (units.get(at) in _BY_COUNT and titled != "flight") else None
        rates[at] = _Rate(price, _unit_for_row(unit or of_row or column.unit, reader.values[at]), column)
    return rates


def _unit(is_titled: bool, text: str) -> Value:
    """Reads a cell in a column of units.

    If the price's title has a unit, as "Monthly fee" does, an unknown word such as "upfront" is ignored.
    """
    if (unit := unit_named(text)) or is_titled:
        return Value(unit)
    raise BadCell(f"but should be {_UNITS}. Correct it. Or --ignore its column and give --price-per.")


def _unit_for_row(unit: str | None, values: Values) -> str | None:
    """Returns the unit, or "no goal" if the price is per thousand views and the row sells no views."""
    return "no goal" if unit == "thousand" and not values.get("views_goal") else unit


def _stored_unit(unit: str) -> str:
    return CONVERTED[unit][1] if unit in CONVERTED else unit


def _take_off_discounts(reader: FieldReader, column: ColumnReading, rates: dict[int, _Rate]) -> None:
    figures = [_split_discount(cell)[0] for cell in reader.cells(column)]
    parse = partial(_discount, column.title, NumberColumn(figures, written_price, reader.hints.decimal))
    for at, discount in reader.parsed("discount", column, parse):
        if not discount or (reader.choice.prices and not (at in rates and rates[at].price)):
            continue
        line, shown = reader.rows[at].line, quoted(reader.cells(column)[at])
        try:
            if _is_after_discount(column, rates[at].column if at in rates else None, reader.choice.prices):
                said = f"{quoted(rates[at].column.title)} is taken to be after the discount of {shown}."
            else:
                full = rates[at].price or Decimal(0)
                rates[at] = rates[at]._replace(price=_discounted(full, *discount))
                said = f"{full:,} less the discount of {shown} is {rates[at].price:,}."
            reader.findings.note(said, line, "discounts")
        except BadCell as error:
            reader.refuse(at, "discount", column, error)


def _split_discount(text: str) -> tuple[str, bool]:
    """Returns the number in "-10%" or "$30 off", and whether it is a percentage."""
    parts = _DISCOUNT.fullmatch(text[:60].replace("\n", " "))
    assert parts  # All that it asks for is optional.
    return text if parts[1] == text else parts[1], bool(parts[2])


def _discount(title: str, numbers: NumberColumn, text: str) -> Value:
    """Returns the number and whether it is a percentage, or None if the cell gives no discount."""
    figure, is_percentage = _split_discount(text)
    if ANSWERS.get(phrase(text)) == "no" or phrase(text) in ("none", "nil"):
        return Value(None)
    try:
        is_amount = numbers.parse(figure).currency or isinstance(text, Amount)
    except BadCell:
        raise BadCell("but should be a percentage or an amount, such as 10% or $30. Correct it.") from None
    if not (number := numbers.amount(figure)):
        return Value(None)
    if is_percentage or (re.search("%|percent|pct", title, re.IGNORECASE) and number >= 1):
        return Value((number, True))
    if is_amount or names_currency(title) or "amount" in key(title):
        return Value((number, False))
    raise BadCell("which could be a percentage or an amount. Add the % sign or the currency.")


def _is_after_discount(
    discounts: ColumnReading, used: ColumnReading | None, prices: list[ColumnReading]
) -> bool:
    """Returns whether the prices are already after the discount.

    Their title can say so, or the order of the columns, as in "Rate, Discount, Total".
    """
    if used is None:
        raise Ambiguous("but there is no price to take it off.", flags_for(discounts, None))
    if includes_discount(used.title) or min(one.number for one in prices) < discounts.number < used.number:
        return True
    if has_word(used.title, WORDS["agreed"]) and len(prices) == 1:  # "Net" may only mean without tax.
        doubt = (
            f'but {quoted(used.title)} may be after the discount. If it is not, take "net" out of that title.'
        )
        raise Ambiguous(doubt, flags_for(discounts, None))
    return has_word(used.title, WORDS["agreed"])


def _discounted(price: Decimal, discount: Decimal, is_percentage: bool) -> Decimal:
    rest = Fraction(price) - Fraction(discount) * (Fraction(price) / 100 if is_percentage else 1)
    if rest < 0:
        raise BadCell("which is more than the price. Lower it.")
    return to_cents(rest)


def _is_replaced_by(rate: _Rate, spare: ColumnReading, values: Values) -> bool:
    """Returns whether the price in the `spare` column should replace this rate.

    It replaces an empty rate, or one whose unit is refused. It also replaces a rate that names no unit,
    unless it is a budget, which may only be an upper limit.
    """
    if rate.price is None or _unit_for_row(spare.unit, values) in _REFUSED:
        return rate.price is None
    is_vague = not rate.unit and _days(values) and key(rate.column.title) != "price"
    return rate.unit in _REFUSED or bool(is_vague and "budget" not in key(spare.title))


def _is_daily(rate: _Rate, total: Decimal, values: Values) -> bool:
    """Returns whether a rate without a unit, times the days of the flight, gives the total."""
    return bool(rate.price and not rate.unit and rate.price * _days(values) == total)


def _days(values: Values) -> int:
    first, last = values.get("first_day"), values.get("last_day")
    return (last - first).days + 1 if first and last else 0


def _store_rate(reader: FieldReader, at: int, rate: _Rate) -> None:
    """Stores the rate in the row's values, converted if need be, or refuses its unit."""
    price, unit, column = rate
    reader.values[at]["price"] = price
    if price and unit in _REFUSED and unit == column.unit:
        remedy = f"If that is wrong, name the unit with --price-per. {flags_for(column, 'price')}"
        error = Ambiguous(f"but the column {quoted(column.title)} is {_REFUSED[unit]}", remedy)
        reader.refuse(at, "price", column, error)
    elif price and unit in _REFUSED:
        reader.refuse(at, "price", column, BadCell(f"which is {_REFUSED[unit]}"))
    elif price is not None and unit and unit not in _REFUSED:
        reader.values[at]["price_per"] = _stored_unit(unit)
        if price and unit in CONVERTED:
            count, stored = CONVERTED[unit]
            part = reader.values[at]["price"] = to_cents(Fraction(price) / count)
            total = part * count
            rounded = f", which is rounded: {count} {stored}s come to {total:,}" if total != price else ""
            said = f"{price:,} a {unit} is {part:,} a {stored}{rounded}."
            reader.findings.note(said, reader.rows[at].line, "converted prices")


def _require_no_agreed_price_left(reader: FieldReader) -> None:
    """Refuses a file with an unread column such as "Discounted price" beside a "Monthly fee".

    That column is what the sponsor pays, but it does not say for how long.
    """
    prices = reader.choice.prices
    if "discount" in reader.choice.columns or any(
        one.field and includes_discount(one.title) for one in prices
    ):
        return
    for column in prices[1:]:
        if (
            includes_discount(column.title)
            and not split_unit(column.title)[0]
            and reader.choice.cells(column)
        ):
            said = f"The column {quoted(column.title)} seems to hold what the sponsor pays, but was not read."
            reader.findings.fault(0, f"{said} {flags_for(column, 'price')}", column)


def _report_choice(reader: FieldReader, rates: dict[int, _Rate], notes: list[str]) -> None:
    """Records which columns and units the prices came from, and warns where that was a guess."""
    columns = reader.choice.prices
    used = {
        (rate.column.number, "thousand" if rate.unit == "no goal" else rate.unit)
        for rate in rates.values()
        if rate.price
    }
    for column in columns:
        if units := sorted(unit or "horizon" for number, unit in used if number == column.number):
            column.field, column.unit = "price", " or ".join(units)
        elif column is not columns[0] or used:
            column.field = column.unit = None
    if len(columns) > 1:
        taken = " or else ".join(f"{quoted(one.title)} {one.unit_in_words}" for one in columns if one.field)
        left = "".join(f", not from {quoted(one.title)}" for one in columns if not one.field)
        reader.findings.warn(f"Took the price from {taken.strip()}{left}. Give --column to choose otherwise.")
    # A file with bannerd's own titles, such as an export, means the default unit, so it gets no warning.
    is_native = reader.choice.has_own_titles and any(column.title == "price" for column in columns)
    bare = (at for at, rate in rates.items() if rate.price and not rate.unit)
    # An aside in its title, or a tab called "Monthly sponsors", may mean a unit.
    is_hinted = any(without_noise(one.title.partition("(")[2]).strip(")$€£") for one in columns[:1])
    is_hinted |= any(split_unit(note)[0] in ("week", "month") for note in notes)
    if not is_native and any(is_hinted or _days(reader.values[at]) > 1 for at in bare):
        reader.findings.warn(
            f"{quoted(columns[0].title)} names no unit, so a new bid earns it every horizon, which is "
            "usually a day. If that is wrong, give --price-per flight or --price-per month."
        )
