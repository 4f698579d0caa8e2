"""The rows that change what posted days add up to. A posted day's own `sold` is never rewritten.

There are two causes. A late fact, such as a screen's log, lowers a day's credit. A flight price that is
lowered below what it has earned scales down the earlier days, in one row of the kind "price".
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from bannerd.daemon.billing.credits import Promise, PromiseCheck, read_evidence
from bannerd.daemon.book import Terms, digits_of, rounded
from bannerd.daemon.calendar import add_months, union
from bannerd.db import Connection
from bannerd.db.billing import ledger
from bannerd.db.billing.ledger import LateFact, LedgerRow
from bannerd.db.history.identities import ZoneIdentity

_NOTHING = Decimal(0)


def late_changes(
    connection: Connection, zone: ZoneIdentity, facts: Sequence[LateFact], now: datetime
) -> list[LedgerRow]:
    """Returns rows with the differences that late uptime or plays make to posted days.

    A credit can only fall. The waiver of that credit falls with it, and so does its part in a lowered price.
    """
    if not facts:
        return []
    digits = digits_of(ledger.read_bookkeeping(connection).currency)
    changes: list[LedgerRow] = []
    for start, end in union((fact.first_day.toordinal(), fact.last_day.toordinal() + 1) for fact in facts):
        days = date.fromordinal(start), date.fromordinal(end - 1)
        evidence = read_evidence(connection, zone.id, *days, now)
        rows = with_changes(ledger.rows_of_zone(connection, zone.id, *days))
        for row in rows:
            if row.kind in ("price", "views") or row.promise is None:
                continue
            check = PromiseCheck(row.day, row.bid_id, Promise.of_json(row.promise), evidence)
            more = check.delivered() - row.delivered
            # Release 1.1 had other rules, so its credits stand unless more was in fact delivered.
            if more > 0 or not check.promise.from_release_1_1:
                less = min(_NOTHING, check.credit(row.sold, digits) - row.credit)
                if less or more:
                    changes.append(_change(row, less, more))
        changes += _following_waivers(rows, changes)
    for bid_id in {change.bid_id for change in changes if change.credit}:
        own = [change for change in changes if change.bid_id == bid_id]
        changes += _rescaled_credits(connection, bid_id, own, digits)
    return changes


def lowered_price(
    blank: LedgerRow, terms: Terms, earlier: Sequence[LedgerRow], after_the_edit: Decimal, digits: int
) -> LedgerRow:
    """Returns the row that scales a flight's earnings and credits down to its new price.

    `earlier` are the sale's rows through the day of the edit. `after_the_edit` is what those rows bill for
    time after the edit, which is not scaled. The row's `promise` stores the factor, for `_scale_of`.
    """
    assert terms.balance
    assert terms.scaled_by is not None
    factor = terms.scaled_by
    sold = sum((row.sold for row in earlier), _NOTHING) - after_the_edit
    row = replace(blank, kind="price", sold=rounded(Fraction(sold) * factor, digits) - sold)
    for same_day in (one for one in earlier if one.key == row.key):  # The price was lowered twice that day.
        row = replace(row, sold=row.sold + same_day.sold)
        factor *= _scale_of(same_day)[0]
    credit = _scaled_credit([one for one in earlier if one.key != row.key], factor, digits)
    scale = json.dumps([f"{factor}", f"{terms.balance.first_day}"])
    return replace(
        row,
        credit=credit,
        promise=scale,
        note=f"The price was lowered to {terms.bid.price or 0:,.{digits}f}.",
    )


def credit_and_waived(rows: Sequence[LedgerRow]) -> tuple[Decimal, Decimal]:
    """Returns the rows' credit before any waiver, and how much of it was waived."""
    waived = _NOTHING - sum(row.credit for row in rows if row.kind == "waiver")
    return sum((row.credit for row in rows), waived), waived


def with_changes(rows: Sequence[LedgerRow]) -> list[LedgerRow]:
    """Returns each row with its later changes added in. In `rows`, a change must come after its row."""
    summed: defaultdict[object, list[LedgerRow]] = defaultdict(list)
    for row in rows:
        summed[row.zone_id, row.key].append(row)
    return [
        replace(
            same[0],
            credit=sum((one.credit for one in same), _NOTHING),
            delivered=sum(one.delivered for one in same),
        )
        for same in summed.values()
    ]


def in_open_month(row: LedgerRow, closed_through: date | None) -> LedgerRow:
    """Returns the row, moved to the first open month and given a note if its own month is closed."""
    if closed_through is None or row.month > closed_through:
        return row
    return replace(
        row, month=add_months(closed_through, 1), note=f"Late entry for {row.day:%B %Y} ({row.day:%Y-%m})."
    )


def _following_waivers(rows: list[LedgerRow], changes: list[LedgerRow]) -> list[LedgerRow]:
    """Returns the changes that keep each waiver equal to the credit of its day."""
    credits: defaultdict[tuple[date, int], Decimal] = defaultdict(Decimal)
    for row in (one for one in (*rows, *changes) if one.kind in ("day", "waiver")):
        credits[row.day, row.bid_id] += row.credit
    waivers = (row for row in rows if row.kind == "waiver")
    return [_change(row, -left, 0) for row in waivers if (left := credits[row.day, row.bid_id])]


def _rescaled_credits(
    connection: Connection, bid_id: int, changes: list[LedgerRow], digits: int
) -> Iterator[LedgerRow]:
    """Yields changes to the rows of a lowered price, because the credits that they scaled have fallen."""
    posted = ledger.rows_of_bid(connection, bid_id, min(change.day for change in changes))
    prices = [row for row in with_changes(posted) if row.kind == "price"]
    if not prices:
        return
    rows = [*ledger.rows_of_bid(connection, bid_id, min(_scale_of(row)[1] for row in prices)), *changes]
    for price in sorted(prices, key=lambda row: row.day):
        factor, first_day = _scale_of(price)
        scaled = [row for row in rows if first_day <= row.day <= price.day and row.key != price.key]
        if difference := _scaled_credit(scaled, factor, digits) - price.credit:
            rows.append(_change(price, difference, 0))
            yield rows[-1]


def _scaled_credit(rows: Sequence[LedgerRow], factor: Fraction, digits: int) -> Decimal:
    """Returns what must be added to the rows' credit to multiply it by the factor."""
    credit = sum((row.credit for row in rows), _NOTHING)
    return rounded(Fraction(credit) * factor, digits) - credit


def _scale_of(row: LedgerRow) -> tuple[Fraction, date]:
    """Returns the factor of a lowered price, and the first day that it scales."""
    factor, first_day = json.loads(row.promise or "")
    return Fraction(factor), date.fromisoformat(first_day)


def _change(row: LedgerRow, credit: Decimal, delivered: int) -> LedgerRow:
    """Returns a row that adds this credit and these delivered intervals to `row`."""
    return replace(
        row, promised=None, delivered=delivered, sold=_NOTHING, credit=credit, owed=0, promise=None
    )
