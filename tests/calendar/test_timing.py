from datetime import timedelta

import pytest

from bannerd.daemon.book import Bid, Book, StoredBid, Zone
from bannerd.daemon.book.pages import Page
from bannerd.daemon.calendar import Span
from support.clock import utc


def bid(name="a", **columns):
    return Bid(**{"name": name, "height": 1, "frequency": 1} | columns)


def zone(**columns):
    return Zone(name="z", height=1, slots=1, **columns)


def running(bid, zone, first, last):
    spans = bid.timing(zone).spans(Span(utc(first), utc(last)))
    return [f"{span.starts_at:%d %H:%M}-{span.ends_at:%d %H:%M}" for span in spans]


def test_a_bid_runs_where_its_flight_its_hours_and_its_zones_hours_all_hold():
    mornings = bid(hours="Mon-Fri 07:00-10:00", first_day="2027-03-05", last_day="2027-03-08")
    found = running(mornings, zone(hours="08:00-22:00"), "2027-03-01", "2027-03-15")
    assert found == ["05 08:00-05 10:00", "08 08:00-08 10:00"]


def test_a_night_belongs_to_the_day_on_which_it_begins():
    def nights(**flight):
        return running(bid(hours="Fri 22:00-02:00", **flight), zone(), "2027-03-01", "2027-03-15")

    assert nights(last_day="2027-03-05") == ["05 22:00-06 02:00"]
    assert nights(first_day="2027-03-06") == ["12 22:00-13 02:00"]
    timing = bid(last_day="2027-03-05").timing(zone(hours="Fri 22:00-02:00"))
    assert [timing.over_at(utc(f"2027-03-06 0{hour}:00")) for hour in (1, 2)] == [False, True]


def test_house_ads_show_outside_the_zones_hours():
    house = bid(kind="house", frequency=None)
    assert house.timing(zone(hours="08:00-22:00")).holds_at(utc("2027-03-01 03:00"))


@pytest.mark.parametrize(
    ("hours", "day", "in_utc"),
    [
        ("07:00-10:00", "2027-03-28", ["28 05:00-28 08:00"]),
        ("01:00-04:00", "2027-03-28", ["28 00:00-28 02:00"]),
        ("02:00-02:30", "2027-03-28", []),
        ("02:30-04:00", "2027-03-28", ["28 01:00-28 02:00"]),
        ("07:00-10:00", "2027-10-31", ["31 06:00-31 09:00"]),
        ("01:00-04:00", "2027-10-31", ["30 23:00-31 03:00"]),
        ("02:00-02:30", "2027-10-31", ["31 00:00-31 00:30", "31 01:00-31 01:30"]),
    ],
)
def test_hours_follow_the_wall_clock_across_both_changes(hours, day, in_utc):
    once = bid(hours=hours, first_day=day, last_day=day)
    assert running(once, zone(timezone="Europe/Berlin"), "2027-03-01", "2027-12-01") == in_utc


@pytest.mark.parametrize("timezone", ["America/Santiago", "America/Havana", "Australia/Lord_Howe"])
def test_hours_hold_at_just_the_minutes_that_the_wall_clock_shows(timezone):
    place = zone(timezone=timezone)
    timing = bid(hours="23:30-00:30, 01:45-02:15").timing(place)
    days = [utc("2027-01-01") + timedelta(days) for days in range(365)]
    offsets = [day.astimezone(place.tzinfo).utcoffset() for day in days]
    changes = [
        day for day, one, following in zip(days, offsets, offsets[1:], strict=False) if one != following
    ]
    assert len(changes) == 2
    for moment in (day + timedelta(minutes=15 * step) for day in changes for step in range(-48, 144)):
        clock = f"{moment.astimezone(place.tzinfo):%H:%M}"
        assert timing.holds_at(moment) == (not "00:30" <= clock < "23:30" or "01:45" <= clock < "02:15")


def test_a_daypart_selects_whole_horizons():
    found = running(bid(daypart="0-29 12 * * *"), zone(horizon_cron="@hourly"), "2027-03-01", "2027-03-02")
    assert found == ["01 12:00-01 13:00"]


def test_a_flight_without_end_may_be_typed_as_the_last_day_of_the_calendar():
    timing = bid(first_day="1970-01-01", last_day="9999-12-31").timing(zone(timezone="Asia/Tokyo"))
    assert (timing.holds_at(utc("2027-03-01")), timing.over_at(utc("2027-03-01"))) == (True, False)


def test_a_horizon_is_cut_wherever_a_competing_bid_starts_or_stops():
    house = bid("own", kind="house", frequency=None, hours="12:00-13:00")
    bids = [bid("always"), bid("morning", hours="07:00-10:00"), bid("later", first_day="2027-03-02"), house]
    side = zone(hours="06:00-22:00")
    stored = [StoredBid(**dict(one), id=number, zone=side.name) for number, one in enumerate(bids)]
    page = Page({side.name: Book(side, stored, [])})
    found = page.periods(page.bids.values(), Span(utc("2027-03-01"), utc("2027-03-02")))
    assert [(period.starts_at.hour, [one.name for one in running]) for period, running in found] == [
        (0, []),
        (6, ["always"]),
        (7, ["always", "morning"]),
        (10, ["always"]),
        (22, []),
    ]
