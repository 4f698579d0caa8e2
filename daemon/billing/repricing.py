"""What a bid's days would have billed if its present price had been its price from the start."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from bannerd.daemon.billing.corrections import with_changes
from bannerd.daemon.billing.credits import Promise, PromiseCheck, read_evidence
from bannerd.daemon.billing.sponsors import SponsorNames
from bannerd.daemon.billing.views import missing_at_price
from bannerd.daemon.book import (
    Balances,
    StoredBid,
    Terms,
    Zone,
    counted_from,
    name_key,
    read_history,
    rounded,
    rounded_earnings,
)
from bannerd.daemon.calendar import DAY, Range, Span, intersection, length, union
from bannerd.db import Connection
from bannerd.db.billing import adjustments
from bannerd.db.billing.ledger import LedgerRow
from bannerd.db.history.edits import first_edit_of_bids
from bannerd.db.history.identities import identity_named, read_identity
from bannerd.db.rows import Row

_NOTHING = Decimal(0)
_SOLD_BY_TIME = ("day", "early")


class Repricing:
    """Bills one bid's sale again at its present price. `entries` are settled rows, of any bids."""

    def __init__(
        self, connection: Connection, bid: StoredBid, zone: Zone, entries: Sequence[LedgerRow], now: datetime
    ) -> None:
        self._connection, self._bid, self._zone, self._now = connection, bid, zone, now
        self._timing, self._names = bid.timing(zone), SponsorNames.read(connection)
        identity = identity_named(connection, zone.name)
        assert identity
        balances = Balances.read(connection, identity, [bid.model_dump()])
        self._balance, self._digits = balances.present(bid.id), balances.digits
        self._is_sold = any(terms.end > now.timestamp() for terms in balances.terms(bid.id))
        self._first_day = date.min
        if bid.price_per == "flight":  # The bid may have been sold before, for other days.
            self._first_day = self._balance.first_day if self._balance else bid.first_day or date.min
        if bid.price_per == "thousand":
            self._first_day = counted_from(connection, bid, zone)
        self._rows = with_changes(
            [row for row in entries if row.bid_id == bid.id and row.day >= self._first_day]
        )
        self.own_rows = [row for row in self._rows if self._is_theirs(row.advertiser, row.day)]
        """The days that the bid ran for its present sponsor."""

    def difference(self) -> Decimal:
        """Returns what must be added to the bill, credits and earlier corrections included."""
        if self._bid.price_per == "thousand":
            missing = missing_at_price(self.own_rows, self._bid.price or _NOTHING, self._digits)
            return missing - sum((row["amount"] for row in self.corrections), _NOTHING)
        waived = {row.day for row in self.own_rows if row.kind == "waiver"}
        sold, credit = Fraction(0), _NOTHING
        for row in (one for one in self.own_rows if one.kind in _SOLD_BY_TIME):
            amounts = [self._earned_and_billed(row, time) for time in self._times(row)]
            billed = sum((amount for _earned, amount in amounts), Fraction(0))
            sold += billed
            credit += 0 if row.day in waived else self._credit(row, [one[0] for one in amounts], billed)
        actual = sum((row.sold - row.credit for row in self.own_rows), _NOTHING)
        actual += sum(row["amount"] for row in self.corrections)
        if self._bid.price_per == "flight" and self._is_sold and (rest := self._rest_of_flight):
            sold += self._share_of_price(rest)
            span = Span.of_unix(rest[0][0], rest[-1][1])
            actual += rounded_earnings(self._bid, self._zone, span, None, self._balance, self._digits)
        return rounded(sold, self._digits) - credit - actual

    def part_through(self, last_day: date) -> Decimal:
        """Returns the part of a flight price that falls on the time through this day."""
        until = self._timing.start_of(last_day + DAY)
        return rounded(self._share_of_price(intersection(self._flight, [(0, until)])), self._digits)

    @cached_property
    def corrections(self) -> list[Row]:
        """The bid's parts of earlier corrections of this sale, oldest first."""
        return [
            row
            for row in adjustments.read_corrections(self._connection, [self._bid.id])
            if self._zone.day_of(row["made_at"]) >= self._first_day
            and self._is_theirs(row["advertiser"], self._zone.day_of(row["made_at"]))
        ]

    def _is_theirs(self, advertiser: str | None, day: date) -> bool:
        return name_key(self._names.now_called(advertiser, day)) in ("", name_key(self._bid.advertiser))

    def _times(self, row: LedgerRow) -> list[Range]:
        """Returns the times for which a day was billed. A day that release 1.0 sold counts in full."""
        if row.promise is None:
            return self._timing.ranges(self._timing.start_of(row.day), self._timing.start_of(row.day + DAY))
        return [(one.start, one.end) for one in Promise.of_json(row.promise).stints if one.earned is not None]

    def _earned_and_billed(self, row: LedgerRow, time: Range) -> tuple[Fraction, Fraction]:
        if self._bid.price_per == "flight":
            share = self._share_of_price([time])
            return share, share
        of_zone = self._terms_at_price[row.zone_id] or [Terms(*time, self._bid, self._zone)]
        terms = of_zone[max(0, bisect_right(of_zone, time[0], key=lambda one: one.start) - 1)]
        return terms.earnings(*time), Fraction(terms.billed(*time, self._digits))

    def _credit(self, row: LedgerRow, earned: list[Fraction], sold: Fraction) -> Decimal:
        """Settles the day again with these earnings. A day that an older release billed keeps its ratio."""
        promise = Promise.of_json(row.promise) if row.promise else None
        if promise is None or promise.from_release_1_1 or (row.sold and not row.credit):
            return rounded(sold * Fraction(row.credit) / Fraction(row.sold or 1), self._digits)
        amounts = iter(earned)
        stints = [one if one.earned is None else one._replace(earned=next(amounts)) for one in promise.stints]
        evidence = read_evidence(self._connection, row.zone_id, row.day, row.day, self._now)
        check = PromiseCheck(row.day, row.bid_id, promise._replace(stints=stints), evidence)
        return check.credit(rounded(sold, self._digits), self._digits)

    @cached_property
    def _sold_times(self) -> list[Range]:
        return union(time for row in self._rows if row.kind in _SOLD_BY_TIME for time in self._times(row))

    @cached_property
    def _flight(self) -> list[Range]:
        """All the time that a flight price is for: what was sold, and its days from the first of that on."""
        start = self._sold_times[0][0] if self._sold_times else int(self._now.timestamp())
        return union(
            [*self._sold_times, *self._timing.ranges(start, self._timing.flight_with_last_night()[1])]
        )

    @cached_property
    def _rest_of_flight(self) -> list[Range]:
        start = max([int(self._now.timestamp()), *(end for _start, end in self._sold_times[-1:])])
        return intersection(self._flight, union([(start, self._timing.flight_with_last_night()[1])]))

    @cached_property
    def _flight_wall_time(self) -> int:
        return self._wall_time(self._flight)

    def _share_of_price(self, times: list[Range]) -> Fraction:
        return Fraction(self._bid.price or 0) * Fraction(self._wall_time(times), self._flight_wall_time or 1)

    def _wall_time(self, times: list[Range]) -> int:
        """Returns their length by the wall clock, in half seconds, so that a day of 23 hours counts in full.

        Time that was sold under earlier hours, and is outside the present ones, counts as it passed.
        """
        any_day = replace(self._timing, first_day=None, last_day=None)
        runs = (run for time in times for run in any_day.runs(*time))
        return 2 * length(times) + sum(run.wall_time - 2 * (run.end - run.start) for run in runs)

    @cached_property
    def _terms_at_price(self) -> dict[int, list[Terms]]:
        """By zone, the terms that the bid's edits would have given if each had had the present price."""
        bid, found = self._bid, {}
        since = first_edit_of_bids(self._connection, [bid.id]) or self._now
        price = bid.model_dump(include={"price", "price_per"})
        for zone_id in {row.zone_id for row in self._rows}:
            zone = read_identity(self._connection, zone_id)
            history = read_history(self._connection, zone, since, [bid.model_dump()])
            steps = [
                step._replace(row=step.row and {**step.row, **price}) for step in history.bid_steps[bid.id]
            ]
            found[zone_id] = Balances(replace(history, bid_steps={bid.id: steps})).terms(bid.id)
        return found
