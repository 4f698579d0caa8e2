"""A guarantee counts at once, and in an oversold zone the oldest keep their space."""

from datetime import date

import pytest

from support.books import ZoneUnderTest

pytestmark = pytest.mark.parametrize("dialect", ["sqlite"])

SOLD = {"kind": "guaranteed"}


def shares(zone):
    return {name: len(slots) / zone.in_force()[0].slots for name, slots in zone.winners().items()}


def test_a_new_guarantee_takes_the_space_that_costs_least(database, clock):
    zone = ZoneUnderTest(database, clock, algorithm="auto")
    zone.bid("dear", 10, 2, price=50)
    zone.bid("cheap", 10, 2, price=5)
    zone.plan()
    zone.bid("sold", 10, 1, **SOLD)
    zone.plan()
    assert shares(zone) == {"dear": 0.5, "sold": 0.25}


@pytest.mark.slow
def test_a_running_guarantee_is_on_air_at_its_new_height(database, clock):
    zone = ZoneUnderTest(database, clock)
    zone.bid("sold", 5, 4, **SOLD)
    zone.bid("standard", 5, 4, price=50)
    zone.plan()
    zone.sql("UPDATE bids SET height = 8 WHERE name = 'sold'")
    zone.plan()
    assert [(bid.name, bid.height) for bid in zone.schedule().decisions if bid.won] == [("sold", 8)]


def test_shares_that_the_running_plan_cannot_give_have_the_horizon_planned_afresh(database, clock):
    zone = ZoneUnderTest(database, clock, horizon_cron="@monthly")
    zone.bid("half", 10, 2, **SOLD)
    zone.plan()
    zone.edit(slots=8)
    zone.sql("UPDATE bids SET frequency = 4")
    assert zone.plan() == []
    zone.bid("one", 10, 1, **SOLD)
    zone.bid("three", 10, 3, **SOLD)
    zone.plan()
    assert shares(zone) == {"half": 4 / 8, "one": 1 / 8, "three": 3 / 8}


def test_a_guarantee_gets_the_room_by_which_its_zone_has_grown(database, clock):
    zone = ZoneUnderTest(database, clock)
    zone.bid("old", 10, 4, **SOLD)
    zone.plan()
    zone.edit(height=20)
    zone.bid("new", 10, 4, **SOLD)
    zone.plan()
    assert shares(zone) == {"old": 1, "new": 1}


@pytest.mark.parametrize(
    ("edit", "keeps_its_space"),
    [
        ("price = 1, caption = 'New', name = 'first'", True),
        ("height = 9, hours = '10:00-20:00'", True),
        ("frequency = 4", False),
        ("category = 'cars'", False),
    ],
)
@pytest.mark.slow
def test_a_guarantees_age_runs_from_the_last_edit_that_enlarged_its_claim(
    database, clock, edit, keeps_its_space
):
    zone = ZoneUnderTest(database, clock)
    zone.bid("first", 10, 3, price=10, last_day=date(2027, 3, 31), **SOLD)
    zone.bid("second", 10, 2, price=99, **SOLD)
    zone.bid("third", 10, 2, price=99, **SOLD)
    zone.bid("small", 10, 1, price=1, **SOLD)
    zone.plan()
    assert zone.winners().keys() == {"first", "small"}
    zone.sql(f"UPDATE bids SET {edit} WHERE name = 'first'")
    for _today_and_tomorrow in range(2):
        zone.plan()
        assert zone.winners().keys() == ({"first", "small"} if keeps_its_space else {"second", "third"})
        clock.advance(86_400)


def test_a_guarantee_that_is_resumed_takes_its_space_back_from_a_younger_one(database, clock):
    zone = ZoneUnderTest(database, clock)
    zone.bid("older", 10, 4, paused=True, **SOLD)
    zone.bid("younger", 10, 4, **SOLD)
    zone.plan()
    zone.sql("UPDATE bids SET paused = false")
    zone.plan()
    assert zone.winners().keys() == {"older"}
    assert zone.plan() == []


def test_a_longer_flight_makes_a_guarantee_the_youngest_from_the_next_plan(database, clock):
    zone = ZoneUnderTest(database, clock)
    zone.bid("first", 10, 4, last_day=date(2027, 3, 1), **SOLD)
    zone.bid("second", 10, 4, first_day=date(2027, 3, 2), **SOLD)
    zone.sql("UPDATE bids SET last_day = '2027-03-31', price = 99 WHERE name = 'first'")
    clock.advance(86_400)
    zone.plan()
    assert zone.winners().keys() == {"second"}
