"""Opens the books: posts each zone's past days with release 1.1's figures, which sellers have invoiced."""

from collections.abc import Callable, Iterator
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sqlalchemy as sa

from bannerd.daemon.billing.credits import Promise, Stint
from bannerd.daemon.book import Zone
from bannerd.daemon.book.rows import lenient_zone
from bannerd.daemon.calendar import Timing
from bannerd.daemon.calendar.days import DAY, add_months, last_of_month
from bannerd.daemon.calendar.spans import difference, intersection, moment_of, union
from bannerd.migrations.schema_0003 import books, carrying
from bannerd.migrations.schema_0003.replay.facts import ZoneFacts, plans
from bannerd.migrations.schema_0003.replay.ledger import Ledger
from bannerd.migrations.schema_0003.replay.names import ZoneNames
from bannerd.migrations.schema_0003.replay.statement import BilledDay, billed_days
from bannerd.migrations.schema_0003.replay.terms import Terms

_IDENTITIES = books.zone_identities


def post_past_days(connection: sa.Connection, now: datetime, on_step: Callable[[str], None]) -> None:
    """Leaves the zones that are posted alone, so that it is safe to repeat."""
    names = ZoneNames(connection)
    for identity in connection.execute(
        _IDENTITIES.select().where(_IDENTITIES.c.posted_through.is_(None))
    ).all():
        on_step(f"Posting the past days of zone {identity.name}")
        _Opening(
            ZoneFacts(connection, identity.name, names.of(identity.name)), identity.id, identity.deleted, now
        ).post()


class _Opening:
    def __init__(self, facts: ZoneFacts, zone_id: int, deleted: bool, now: datetime) -> None:
        self._facts, self._connection, self._zone_id, self._deleted, self._now = (
            facts,
            facts.connection,
            zone_id,
            deleted,
            now,
        )
        self._zone = self._last_settings()

    def post(self) -> None:
        last_day = self._zone.day_of(self._now) - DAY
        if self._night_until(last_day) > self._now.timestamp():
            last_day -= DAY
        until, night_until = self._calendar_day(last_day)[1], self._night_until(last_day)
        first_day, last_in_use = self._days_in_use()
        if first_day > last_day + DAY:  # The zone's first edit lies ahead: a clock is wrong.
            return carrying.record_plans_terms(self._facts, self._zone, until)
        month, promised = first_day.replace(day=1), list[Terms]()
        while month <= min(last_day, last_in_use):
            ledger = Ledger(self._facts, month, last_of_month(month), self._now)
            self._insert([self._row(ledger, one) for one in billed_days(ledger, month, last_day)])
            promised += carrying.monthly_promises(ledger, month, min(last_day, last_of_month(month)))
            month = add_months(month, 1)
        self._insert(list(self._before_the_log(last_day + DAY)))
        if not self._deleted:
            carrying.carry_sales_over(self._facts, promised, until, self._zone.day_of(self._now))
            carrying.record_plans_terms(self._facts, self._zone, until)
        posted = _IDENTITIES.update().filter_by(id=self._zone_id)
        self._connection.execute(
            posted.values(
                posted_through=last_day,
                posted_until=moment_of(until),
                night_until=moment_of(night_until),
                night_hours=-((until - night_until) // 3600),
                finished=self._deleted and last_in_use <= last_day,
            )
        )
        return None

    def _last_settings(self) -> Zone:
        zone = lenient_zone({"name": self._facts.zone})[0]
        for edit in self._facts.zone_edits:
            if edit.new and any(name.meant_by(edit.row_key, edit) for name in self._facts.names):
                zone = lenient_zone(edit.new, zone)[0]
        return zone

    def _days_in_use(self) -> tuple[date, date]:
        """Returns the first and last day on which anything can have been sold, with a day to spare before."""
        left = sa.func.coalesce(plans.c.superseded_at, plans.c.ends_at)
        query = sa.select(sa.func.min(plans.c.starts_at), sa.func.max(left)).where(
            plans.c.zone.in_(self._facts.all_names)
        )
        times = [
            *filter(None, self._connection.execute(query).one()),
            *(edit.made_at for edit in self._facts.zone_edits),
        ]
        first, last = (
            self._zone.day_of(time) for time in (min(times, default=self._now), max(times, default=self._now))
        )
        return first - DAY, last if self._deleted else date.max

    def _calendar_day(self, day: date) -> tuple[int, int]:
        return Timing(self._zone.timezone, day, day).flight()

    def _night_until(self, day: date) -> int:
        """Returns when the last hours that began on this day end."""
        midnight = self._calendar_day(day)[1]
        sold = (
            [one for one in versions if one.made_at <= midnight][-1:]
            + [one for one in versions if one.made_at > midnight]
            for versions in self._facts.versions.values()
        )
        timings = {
            one.timing for some in sold for one in some if one.timing and one.bid and one.bid.kind != "house"
        }
        return max(
            [midnight, *(timing.start_of(day + DAY) for timing in timings if not timing.round_the_clock)]
        )

    def _row(self, ledger: Ledger, billed: BilledDay) -> dict[str, Any]:
        day, account = billed.day, ledger.accounts.get((billed.day, billed.bid_id))
        stints = list(self._stints(ledger, billed.bid_id, day))
        end = self._calendar_day(day)[1]
        hours = 0, 24 - (end - max([end, *(stint.end for stint in stints)])) // 3600
        promise = Promise(self._calendar_day(day), stints, hours=hours, from_release_1_1=True)
        return {
            **{name: getattr(billed.sale, name) for name in ("advertiser", "deal", "name")},
            "day": day,
            "bid_id": billed.bid_id,
            "kind": "night" if billed.sold is None else "day",
            "promised": account.promised if account else None,
            "delivered": round(account.delivered) if account else 0,
            "sold": billed.sold or Decimal(0),
            "credit": billed.credit,
            "owed": float(account.owed()) if account else 0.0,
            "promise": promise.to_json() if account and stints and account.old_promise is None else None,
        }

    def _stints(self, ledger: Ledger, bid_id: int, day: date) -> Iterator[Stint]:
        """Yields the day's promise in the form from which a late fact can settle its credit again."""
        for account in filter(None, (ledger.accounts.get((one, bid_id)) for one in (day, day + DAY))):
            for (terms, share), due in account.due:
                own = union([(terms.timing.start_of(day), terms.timing.start_of(day + DAY))])
                night_before = difference(due, own) if account.day == day else []
                for times, is_own in (intersection(due, own), True), (night_before, False):
                    aired = intersection(times, ledger.aired[bid_id])
                    for given, parts in (1, aired), (0, difference(times, aired)):
                        for part in parts:
                            cycle_seconds = share.slots * share.interval_seconds
                            earned = terms.earnings(part) if is_own else None
                            yield Stint(*part, share.frequency, cycle_seconds, Fraction(given), earned)

    def _before_the_log(self, first_day: date) -> Iterator[dict[str, Any]]:
        """Yields what release 1.0 sold on the days that are not over, since the log knows nothing of it."""
        begins = min(self._facts.log_begins or 0, int(self._now.timestamp()))
        if begins <= self._calendar_day(first_day)[0] or all(
            one.action != "migrate" for one in self._facts.zone_edits
        ):
            return
        for month in {first_day.replace(day=1), (first_day + DAY).replace(day=1)}:
            ledger = Ledger(self._facts, month, last_of_month(month), moment_of(begins))
            ledger.promises.clear()
            for one in billed_days(ledger, month, first_day + DAY):
                if one.day >= first_day:
                    yield self._row(ledger, one) | {"kind": "early", "delivered": 0}

    def _insert(self, rows: list[dict[str, Any]]) -> None:
        place = {"zone": self._facts.zone, "zone_id": self._zone_id}
        if rows:
            self._connection.execute(
                books.ledger.insert(), [row | place | {"month": row["day"].replace(day=1)} for row in rows]
            )
