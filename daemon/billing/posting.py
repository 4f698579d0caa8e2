"""Posting the days that are over, and closing months. Doing either twice, or on two machines, is harmless."""

import logging
from dataclasses import replace
from datetime import date, datetime
from functools import cache
from itertools import takewhile
from zoneinfo import ZoneInfo

from bannerd.daemon.billing.corrections import in_open_month
from bannerd.daemon.billing.settling import Settlement, takes_names_of
from bannerd.daemon.billing.sponsors import SponsorNames
from bannerd.daemon.book import Balances, is_timezone
from bannerd.daemon.calendar import DAY, last_of_month, moment_of
from bannerd.daemon.errors import Refusal, quoted
from bannerd.db import Connection, Database, DatabaseError
from bannerd.db.billing import ledger
from bannerd.db.billing.ledger import LedgerRow
from bannerd.db.history import identities
from bannerd.db.history.identities import ZoneIdentity

log = logging.getLogger(__name__)

# One transaction posts about this many rows, since on SQLite it locks out operators.
_ROWS_AT_ONCE, _MOST_DAYS_AT_ONCE = 5_000, 31


def post_days(database: Database, now: datetime) -> None:
    """Posts every day that is over, in every zone, and settles the late facts."""
    with database.read() as connection:
        zone_ids = _zones_that_may_be_due(connection, now)
    for zone_id in zone_ids:
        try:
            while _post_some_days(database, zone_id, now):
                pass
        except DatabaseError:
            raise
        except Exception:  # One zone's fault leaves the others alone.
            log.exception("The days of the zone with the id %d could not be posted.", zone_id)


def close_month(database: Database, month: date, now: datetime) -> date:
    """Closes a month, given by its first day, and all earlier months. Returns the last closed month."""
    post_days(database, now)
    with database.write() as connection:
        if (closed_through := ledger.read_bookkeeping(connection).closed_through) and month <= closed_through:
            return closed_through
        zones = [zone for zone, _timezone in identities.unfinished_identities(connection)]
        behind = [
            zone for zone in zones if zone.posted_through and zone.posted_through < last_of_month(month)
        ]
        if behind or (not zones and now.date() <= last_of_month(month)):
            where = f" in zone {quoted(behind[0].name)}" if behind else ""
            raise Refusal(
                409, f"{month:%B %Y} is not over yet{where}. Close it once its last hours have ended."
            )
        ledger.close_month(connection, month, now)
    return month


def _zones_that_may_be_due(connection: Connection, now: datetime) -> list[int]:
    """Returns the ids of the zones that have a late fact, or an unposted day before today."""

    @cache
    def today_in(timezone: str | None) -> date:
        """Returns `date.max` for a deleted zone or a bad time zone, so that the zone is looked at."""
        return now.astimezone(ZoneInfo(timezone)).date() if timezone and is_timezone(timezone) else date.max

    due = [
        zone.id
        for zone, timezone in identities.unfinished_identities(connection)
        if zone.posted_through is None or zone.posted_through + DAY < today_in(timezone)
    ]
    return sorted({*due, *(fact.zone_id for fact in ledger.read_late_facts(connection))})


def _post_some_days(database: Database, zone_id: int, now: datetime) -> bool:
    """Posts a zone's next few days in one transaction, and returns whether more may be due.

    The days are settled first, without a lock. They are stored only if nobody has posted them meanwhile.
    """
    with database.read() as connection:
        zone = identities.read_identity(connection, zone_id)
        settlement, has_more = _days_that_are_over(connection, zone, now)
        if not (
            settlement.days or settlement.late_facts or (settlement.ends_with_last_day and not zone.finished)
        ):
            return False
        # A settlement reads lazily, so all that is needed is taken from it while its connection is open.
        rows, late, renamed = settlement.rows, settlement.late, list(settlement.renamed())
        posted = _after_posting(settlement)
        balances = list(settlement.balances.to_post(settlement.days[-1].end)) if settlement.days else []
    with database.write() as connection:
        unchanged = identities.read_identity(connection, zone_id, lock=True) == zone
        if not (
            unchanged and ledger.take_late_facts(connection, [fact.id for fact in settlement.late_facts])
        ):
            return True  # Another machine was quicker, or the zone was renamed.
        closed_through = ledger.read_bookkeeping(connection, lock=True).closed_through
        names = SponsorNames.read(connection)
        for change in names.in_rows(late):
            ledger.add_change(connection, in_open_month(change, closed_through))
        _insert(connection, names.in_rows(rows), names.in_rows(renamed), closed_through)
        were_here = {
            bid_id for bid_id, steps in settlement.balances.history.bid_steps.items() if steps[0].row
        }
        ledger.store_balances(connection, balances, were_here, zone.posted_until)
        identities.record_posting(connection, posted)
        if posted.posted_through and any(row.credit and row.day == posted.posted_through for row in rows):
            # Facts that arrived between reading and writing were not noted as late, so look again.
            ledger.note_late_fact(connection, zone_id, posted.posted_through)
    return has_more


def _days_that_are_over(connection: Connection, zone: ZoneIdentity, now: datetime) -> tuple[Settlement, bool]:
    """Returns the settlement of the next few days whose nights have ended, and whether more days are over."""
    balances = Balances.read(connection, zone)
    count = max(1, min(_MOST_DAYS_AT_ONCE, _ROWS_AT_ONCE // max(1, len(balances.history.bid_steps))))
    ended = [day.date for day in Settlement(balances, now).days if day.end <= now.timestamp()]
    some = Settlement(balances, now, ended[:count][-1] if ended else date.min)
    nights = some.night_ends()
    over = list(takewhile(lambda day: nights[day] <= now.timestamp(), ended[:count]))
    if len(over) < len(nights):
        return Settlement(balances, now, over[-1] if over else date.min), False
    return some, len(ended) > count


def _after_posting(settlement: Settlement) -> ZoneIdentity:
    """Returns the zone's identity as it will be once the settlement's days are posted."""
    zone = replace(settlement.zone, finished=settlement.ends_with_last_day)
    if not settlement.days:
        return zone
    last, night_until = settlement.days[-1], max(settlement.night_ends().values())
    return replace(
        zone,
        posted_through=last.date,
        posted_until=moment_of(last.end),
        night_until=moment_of(night_until),
        night_hours=-((last.end - night_until) // 3600),
    )


def _insert(
    connection: Connection, rows: list[LedgerRow], renamed: list[LedgerRow], closed_through: date | None
) -> None:
    """Stores the rows. A bid's rows of an open month take its new names, unless its sponsor changed."""
    ledger.insert_rows(connection, [in_open_month(row, closed_through) for row in rows])
    for named in (one for one in renamed if in_open_month(one, closed_through) is one):
        for advertiser in ledger.sponsors_until(connection, named):
            if takes_names_of(advertiser, named):
                ledger.rename_until(connection, named, advertiser)
