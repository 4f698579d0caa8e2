"""Bills across a change of the clocks, of a zone's time zone or of a flight's days."""

from datetime import date

import pytest

from bannerd.daemon.serving.screens.logs import Interval, Log, enter_log

pytestmark = pytest.mark.parametrize("dialect", ["sqlite"])

DAILY = {"kind": "guaranteed", "price": 240, "price_per": "day"}


def test_a_late_log_is_dated_in_the_time_zone_in_which_it_was_played(seller):
    zone = seller.open("2027-03-30")
    zone.sql("INSERT INTO screens (name, zone) VALUES ('door', 'side')")
    zone.bid("fern", 10, 4, last_day=date(2027, 3, 30), **DAILY)
    [(secret,)], start = zone.sql("SELECT secret FROM screens"), int(seller.clock().timestamp())
    plays = [
        Interval(starts_at=at, ends_at=at + 3600, ads=[(1, 0)]) for at in range(start, start + 86_400, 3600)
    ]
    with seller.database.write() as connection:
        enter_log(connection, secret, Log(plays=[]), seller.clock())
    seller.air_until("2027-04-01")
    zone.edit(timezone="Asia/Tokyo")
    with seller.database.write() as connection:
        enter_log(connection, secret, Log(plays=plays), seller.clock())
    assert seller.statement() == {"fern": (240, 0, 240)}
