"""Settling: working out the ledger rows of a zone's days that are not posted yet.

Posting stores these rows. Until then statements and reports work them out here, so all show the same figures.
A bid's claims are cut into days, each day becomes a promise, and `credits.py` gives its credit.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from bannerd.daemon.billing.corrections import late_changes, lowered_price
from bannerd.daemon.billing.credits import Evidence, Promise, PromiseCheck, Stint, read_evidence
from bannerd.daemon.billing.promises import Claim, Claims
from bannerd.daemon.billing.views import ViewBilling
from bannerd.daemon.book import Balances, Terms, lifetimes, name_key
from bannerd.daemon.calendar import (
    DAY,
    DAY_SECONDS,
    LAST_DAY,
    Day,
    Range,
    intersection,
    moment_of,
    start_of_day,
    wall_midnight,
)
from bannerd.db.billing import ledger
from bannerd.db.billing.ledger import LedgerRow

_HOUR = 3600


@dataclass
class _Draft:
    """The parts of one bid's promise for one day, while they are being collected."""

    stints: list[Stint] = field(default_factory=list)
    sold: list[Decimal] = field(default_factory=list)
    """What each stint bills."""
    waits: list[int] = field(default_factory=list)
    hours: Range = (0, 24)


class Settlement:
    """A zone's figures since its last posted day, up to `last_day` or today, whichever comes first."""

    def __init__(self, balances: Balances, now: datetime, last_day: date = LAST_DAY) -> None:
        self.balances = balances
        self.zone = balances.history.identity
        self._history = balances.history
        self._connection = balances.history.connection
        self._now, self._second = now, int(now.timestamp())
        self._last_day = last_day

    @cached_property
    def days(self) -> list[Day]:
        """The unposted days that have begun. No day comes twice, even if the time zone is changed."""
        zones = list(zip(self._history.zones, lifetimes(self._history.zone_steps), strict=True))
        day, start, found = self._first_day, self._history.since, list[Day]()
        while start <= self._second and day <= min(self._last_day, self._deleted_on):
            # The day ends at midnight in the time zone that holds then, or at an edit that jumps past it.
            midnights = (
                (int(start_of_day(day + DAY, zone.tzinfo).timestamp()), time) for zone, (_, time) in zones
            )
            end = next(
                max(midnight, since, start)
                for midnight, (since, until) in midnights
                if max(midnight, start) < until
            )
            found.append(Day(day, start, end))
            day, start = day + DAY, end
        return found

    @cached_property
    def late(self) -> list[LedgerRow]:
        """The changes that late facts make to posted days."""
        return late_changes(self._connection, self.zone, self.late_facts, self._now)

    @cached_property
    def late_facts(self) -> list[ledger.LateFact]:
        return ledger.read_late_facts(self._connection, self.zone.id)

    @cached_property
    def rows(self) -> list[LedgerRow]:
        """A row for each bid that was sold on each of the `days`. Today's `sold` is for the whole day."""
        return sorted([*self._views.earned, *self._views.rows], key=lambda row: row.day)

    @cached_property
    def _views(self) -> ViewBilling:
        """The rows that time earns, and the rows that goals of views add to them."""
        rows: list[LedgerRow] = []
        for bid_id, drafts in self._drafts.items():
            own = list(self._rows_of(bid_id, drafts))
            for terms in self.balances.terms(bid_id):
                if terms.scaled_by is not None and terms.start < self.days[-1].end:
                    self._add_lowered_price(own, drafts, terms)
            rows += own
        return ViewBilling(self.balances, self.days, rows, self._now, self._blank)

    def coming(self, first_day: date, last_day: date) -> Iterator[LedgerRow]:
        """Yields a row with what each bid will earn on these days after today. They must lie in one month."""
        yield from self._views.coming(first_day, last_day)
        first_day = max(first_day, self.days[-1].date + DAY if self.days else self._first_day)
        if first_day > last_day or self.zone.deleted:
            return
        since = max(wall_midnight(first_day - DAY), self._history.since)
        claims = Claims(self.balances, (since, wall_midnight(last_day + 3 * DAY)), self._second)
        for bid_id in self._history.bid_steps:
            amounts = []
            for terms in (claim.terms for claim in claims.of(bid_id)):
                start = max(terms.start, terms.timing.start_of(first_day))
                end = min(terms.end, terms.timing.start_of(last_day + DAY))
                if start < end and terms.timing.ranges(start, end):
                    amounts.append(terms.billed(start, end, self.balances.digits))
            if amounts:
                yield replace(
                    self._blank(self.balances.terms(bid_id)[-1], last_day), sold=sum(amounts, Decimal(0))
                )

    def is_paused(self, bid_id: int) -> bool:
        """Returns whether a bid that is still to run is paused, by itself or with its zone."""
        terms = self.balances.terms(bid_id)[-1:] if bid_id in self._history.bid_steps else []
        return any(
            (one.bid.paused or one.zone.paused)
            and self._second < one.end
            and not one.timing.over_at(self._now)
            for one in terms
        )

    def renamed(self) -> Iterator[LedgerRow]:
        """Yields an empty row with a bid's new names for each of the `days` on which they changed."""
        for bid_id in self._history.bid_steps:
            terms = self.balances.terms(bid_id)
            for before, after in pairwise(terms):
                if _names(before) != _names(after) and self.days and after.start < self.days[-1].end:
                    day = self._day_at(after.start)
                    yield self._blank(self._last_terms(bid_id, day), day.date)

    def night_ends(self) -> dict[date, int]:
        """Returns, for each of the `days`, the Unix second at which its last hours end."""
        ends = {day.date: day.end for day in self.days}
        for drafts in self._drafts.values():
            for day, draft in drafts.items():
                ends[day] = max(
                    [ends[day], *(stint.end for stint in draft.stints if stint.earned is not None)]
                )
        return ends

    @property
    def ends_with_last_day(self) -> bool:
        """Whether the zone was deleted on the last of the `days`, or earlier."""
        return (self.days[-1].date if self.days else self._first_day - DAY) >= self._deleted_on

    @cached_property
    def _first_day(self) -> date:
        """The first unposted day. A new zone starts a day early, as a bid may run in that day's night."""
        if self.zone.posted_through:
            return self.zone.posted_through + DAY
        return min(LAST_DAY, self._history.zones[0].day_of(moment_of(self._history.since))) - DAY

    @cached_property
    def _deleted_on(self) -> date:
        """The day on which the zone was deleted, or `LAST_DAY` if it still exists."""
        if not self.zone.deleted:
            return LAST_DAY
        if not any(step.row for step in self._history.zone_steps):
            return self._first_day - DAY
        return max(
            self._first_day, self._history.zones[-1].day_of(moment_of(self._history.zone_steps[-1].at))
        )

    @cached_property
    def _evidence(self) -> Evidence:
        return read_evidence(self._connection, self.zone.id, self.days[0].date, self.days[-1].date, self._now)

    @cached_property
    def _owed_before(self) -> dict[int, float]:
        """By bid, the intervals that were owed on the posted days of the first unposted day's month."""
        return ledger.owed_since(self._connection, self.zone.id, self._first_day.replace(day=1))

    @cached_property
    def _drafts(self) -> dict[int, dict[date, _Draft]]:
        """The drafts by bid and day."""
        if not (self.days and self._history.bid_steps):
            return {}
        claims = Claims(self.balances, (self.days[0].start, self.days[-1].end + DAY_SECONDS), self._second)
        found: dict[int, dict[date, _Draft]] = {}
        for bid_id in self._history.bid_steps:
            drafts: defaultdict[date, _Draft] = defaultdict(_Draft)
            edited_at = {terms.start for terms in self.balances.terms(bid_id)} - {self._history.since}
            for claim in claims.of(bid_id):
                self._sort_into_days(claim, drafts, claim.terms.start in edited_at)
            found[bid_id] = drafts
        return found

    def _sort_into_days(self, claim: Claim, drafts: dict[date, _Draft], follows_an_edit: bool) -> None:
        """Adds a claim's stints to the drafts of their days.

        Money goes to the day on which its hours began, and intervals go to their calendar day. So with the
        hours "Fri 22:00-02:00", the stint after midnight is in Friday's draft with its money, and in
        Saturday's without.
        """
        terms, last = claim.terms, self.days[-1].date
        for began_on, start, end in self._runs(terms):
            calendar_day = self._day_at(start).date if start < self.days[-1].end else last + DAY
            turned_back = terms.zone.day_of(moment_of(start)) < calendar_day
            day = calendar_day if turned_back else min(began_on, calendar_day)
            if day < self._first_day and start >= self._posted_night_until:
                day = self._first_day  # It was sold after its day was posted.
            stint = Stint(start, end, claim.frequency, claim.cycle_seconds, claim.given, None)
            for one in {day, calendar_day}:
                if self._first_day <= one <= last:
                    draft, is_own = drafts[one], one == day
                    draft.stints.append(
                        stint._replace(earned=terms.earnings(start, end)) if is_own else stint
                    )
                    draft.sold.append(
                        terms.billed(start, end, self.balances.digits) if is_own else Decimal(0)
                    )
                    draft.hours = _hours_with(draft.hours, terms, one, (start, end), is_own)
                    if claim.waiting and follows_an_edit and start == terms.start:
                        draft.waits.append(start)

    def _runs(self, terms: Terms) -> Iterator[tuple[date, int, int]]:
        """Yields the times in which the terms hold, cut at midnights, each after the day it belongs to."""
        for run in terms.timing.runs(terms.start, terms.end):
            edges = self._cuts[bisect_right(self._cuts, run.start) : bisect_right(self._cuts, run.end - 1)]
            if run.skipped_before or run.skipped_after:  # A skipped hour is earned in the second of the jump.
                jump = run.start + 1 if run.skipped_before else run.end - 1
                edges = sorted({*edges, jump} - {run.start, run.end})
            for start, end in zip([run.start, *edges], [*edges, run.end], strict=True):
                yield run.day, start, end

    @cached_property
    def _cuts(self) -> list[int]:
        return sorted({self._posted_night_until, *(day.end for day in self.days)})

    @cached_property
    def _posted_night_until(self) -> int:
        return int(self.zone.night_until.timestamp()) if self.zone.night_until else 0

    def _day_at(self, second: int) -> Day:
        return self.days[bisect_right(self.days, second, key=lambda day: day.end)]

    def _rows_of(self, bid_id: int, drafts: dict[date, _Draft]) -> Iterator[LedgerRow]:
        """Yields a bid's ledger row for each of its drafts.

        `promised` comes from rounding the month's running total, so 1.5 intervals a day give 2, 1, 2, 1.
        """
        screens, digits = self._history.times_with_screens(), self.balances.digits
        totals = {self._first_day.replace(day=1): self._owed_before.get(bid_id, 0.0)} if drafts else {}
        for day_date, draft in sorted(drafts.items(), key=lambda item: item[0]):
            day, month = self.days[(day_date - self._first_day).days], day_date.replace(day=1)
            around = [(day.start, day.end + DAY_SECONDS)]
            promise = Promise(
                (day.start, day.end), draft.stints, draft.waits, intersection(screens, around), draft.hours
            )
            check = PromiseCheck(day_date, bid_id, promise, self._evidence)
            sold = sum(draft.sold, Decimal(0))
            owed, before = float(check.owed()), totals.get(month, 0.0)
            totals[month] = before + owed
            yield replace(
                self._blank(self._last_terms(bid_id, day), day_date),
                kind="day" if any(stint.earned is not None for stint in draft.stints) else "night",
                promised=_whole(before + owed) - _whole(before) if owed else None,
                delivered=check.delivered(),
                sold=sold,
                credit=check.credit(sold, digits),
                owed=owed,
                promise=promise.to_json(),
            )

    def _add_lowered_price(self, rows: list[LedgerRow], drafts: dict[date, _Draft], terms: Terms) -> None:
        """Adds the row that scales down what a flight earned before these terms. A day has one at most."""
        assert terms.balance
        day, first_day = self._day_at(terms.start), terms.balance.first_day
        posted = ledger.rows_of_bid(self._connection, terms.bid.id, first_day)
        unposted = [
            row
            for row in (*self.late, *rows)
            if row.bid_id == terms.bid.id and first_day <= row.day <= day.date
        ]
        after_the_edit = (
            sold
            for one in drafts.keys() & {day.date - DAY, day.date}
            for stint, sold in zip(drafts[one].stints, drafts[one].sold, strict=True)
            if stint.start >= terms.start
        )
        blank = self._blank(self._last_terms(terms.bid.id, day), day.date)
        row = lowered_price(
            blank, terms, posted + unposted, sum(after_the_edit, Decimal(0)), self.balances.digits
        )
        rows[:] = [*(one for one in rows if one.key != row.key), row]

    def _last_terms(self, bid_id: int, day: Day) -> Terms:
        """Returns the terms with which the day ended. The day's row takes its names from them."""
        terms = self.balances.terms(bid_id)
        return terms[max(0, bisect_right(terms, day.end - 1, key=lambda one: one.start) - 1)]

    def _blank(self, terms: Terms, day: date) -> LedgerRow:
        """Returns a ledger row with the bid's names and no amounts."""
        advertiser, deal, name = _names(terms)
        return LedgerRow(
            day=day,
            month=day.replace(day=1),
            zone_id=self.zone.id,
            zone=self.zone.name,
            bid_id=terms.bid.id,
            deal=deal,
            advertiser=advertiser,
            name=name,
        )


def takes_names_of(advertiser: str | None, later: LedgerRow) -> bool:
    """Returns whether a bid's earlier rows of a month, under this sponsor, take the names of a later row.

    They do, unless the bid has gone to another sponsor.
    """
    return name_key(advertiser) in ("", name_key(later.advertiser))


def _names(terms: Terms) -> tuple[str | None, str | None, str]:
    return terms.bid.advertiser, terms.bid.deal, terms.bid.name


def _hours_with(hours: Range, terms: Terms, day: date, time: Range, is_own: bool) -> Range:
    """Returns the local hours whose plays count for a day's money, once `time` is part of that day.

    If the time's money is the day's own, the hours grow to hold it. If its money belongs to the day before,
    the hours begin after it.
    """
    offset = moment_of(time[1] - 1).astimezone(terms.zone.tzinfo).utcoffset()
    start, end = (
        second + int(offset.total_seconds() if offset else 0) - wall_midnight(day) for second in time
    )
    if not is_own:
        return math.ceil(end / _HOUR), hours[1]
    return min(hours[0], start // _HOUR), max(hours[1], math.ceil(end / _HOUR))


def _whole(intervals: float) -> int:
    """Rounds a half up, after removing the tiny errors of adding floats."""
    return math.floor(round(intervals, 6) + 0.5)
