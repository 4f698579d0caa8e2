import json
from datetime import date

import pytest

from bannerd.daemon.actions.billing.plays import get_plays
from bannerd.daemon.billing.old_plays import sum_old_plays
from bannerd.daemon.serving.screens.logs import Log, PlayedInterval, enter_log
from bannerd.db.billing.ledger import note_late_fact
from support.clock import utc


@pytest.mark.slow
def test_summing_old_hours_changes_no_credit_and_a_late_log_still_counts(seller, database):
    def played(since, hours):
        starts = [int(utc(since).timestamp()) + 3600 * hour for hour in range(hours)]
        log = Log(plays=[PlayedInterval(starts_at=at, ends_at=at + 3600, ads=[(1, 0)]) for at in starts])
        with database.write() as connection:
            enter_log(connection, "0123456789abcdef", log, seller.clock())

    def credits():
        seller.post()
        return [float(one) for (one,) in zone.sql("SELECT credit FROM ledger WHERE sold > 0 ORDER BY day")]

    def reported():
        report = get_plays(seller.context, first_day=date(2027, 3, 1), last_day=date(2027, 3, 5))
        return [(row["day"][-1], row["hour"], row["plays"]) for row in json.loads("".join(report.as_json()))]

    zone = seller.open("2027-03-01")
    zone.sql("INSERT INTO screens (name, zone, secret) VALUES ('door', 'side', '0123456789abcdef')")
    played("2027-03-01", 0)
    nights = {"hours": "18:00-06:00", "first_day": date(2027, 3, 1), "last_day": date(2027, 3, 2)}
    zone.bid("fern", 10, 4, kind="guaranteed", price=120, price_per="day", **nights)
    seller.air_until("2027-03-04")
    played("2027-03-01 22:00", 6)
    played("2027-03-02 22:00", 3)
    assert credits() == [60, 90]

    sum_old_plays(database, seller.clock(), 1)
    assert zone.sql("SELECT count(*) FROM late_facts") == [(0,)]
    assert reported() == [("1", None, 2), ("2", None, 6), ("3", 0, 1)]
    with database.write() as connection:
        note_late_fact(connection, 1, date(2027, 3, 2))
    assert credits() == [60, 90]

    played("2027-03-01 22:00", 8)  # Six of these hours were sent before.
    played("2027-03-02 21:00", 1)
    sum_old_plays(database, seller.clock(), 1)
    assert (credits(), reported()) == ([40, 80], [("1", None, 2), ("2", None, 9), ("3", 0, 1)])
