from decimal import Decimal

import pytest

from bannerd.daemon.actions import plans
from bannerd.daemon.actions.sales import booking
from bannerd.daemon.errors import Refusal
from bannerd.daemon.planning import searching
from bannerd.daemon.solving import fallback
from bannerd.db.sales import deals
from bannerd.solver import methods, season
from support.books import ZoneUnderTest
from support.databases import DIALECTS
from support.selling import april


@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_offers_that_earn_most_together_are_booked_and_the_rest_get_a_reason(seller):
    seller.zone("top")
    seller.offer("first", 50, ["side", "top"], **april(10, 20))
    seller.offer("early", 90, **april(1, 12))
    seller.offer("late", 80, **april(19, 30))
    outcome = seller.book()
    assert (outcome.booked, outcome.value, outcome.bound) == (["early", "late"], 170, 170)
    assert outcome.first_come == 100
    ((reason,),) = seller.sql("SELECT reason FROM deals WHERE state = 'declined'")
    assert reason == outcome.declined[0].reason
    assert 'in "side" from 2027-04-10 to 2027-04-12 and from 2027-04-19 to 2027-04-20' in reason
    assert '"early"' in reason
    assert '"late"' in reason
    assert seller.states() == {"first": "declined", "early": "booked", "late": "booked"}


def test_only_the_named_offers_are_decided_though_all_are_weighed(seller):
    seller.offer("small", 10)
    seller.offer("large", 90)
    outcome = seller.book("small")
    assert 'The decision on "large" is still to come' in outcome.declined[0].reason
    assert (outcome.value, outcome.bound) == (0, 10)
    assert seller.states() == {"small": "declined", "large": "offered"}


def test_the_value_is_that_of_the_named_offers_alone(seller):
    seller.bid("filler", price=1, height=5)
    seller.offer("named", 100, height=5)
    seller.offer("other", 200, height=5)
    assert seller.book("named").value == 100


@pytest.mark.parametrize("state", ["draft", "declined", "cancelled"])
def test_a_deal_that_is_neither_offered_nor_booked_is_not_weighed_and_holds_no_space(seller, state):
    seller.offer("other", 900, state=state, kind="guaranteed")
    seller.offer("offer", 10)
    assert seller.book().booked == ["offer"]
    assert seller.states()["other"] == state


@pytest.mark.parametrize("paused", [False, True])
def test_a_guarantee_keeps_its_space_at_any_price(seller, paused):
    seller.guarantee("bank", price=1, paused=paused, frequency=1, **april(15, 15))
    seller.offer("rich", 10**6)
    assert seller.reasons() == {
        "rich": 'There is no room in "side" on 2027-04-15: the space is guaranteed to "bank".'
    }


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        (
            {"category": "Cars", "height": 1},
            'the time is guaranteed to "audi", and rivals never show together',
        ),
        ({"hours": "Fri 22:00-02:00"}, 'the space is guaranteed to "bank" and "audi"'),
    ],
)
def test_a_reason_names_the_true_obstacle_and_no_day_outside_the_flight(seller, columns, reason):
    seller.guarantee("bank", height=5)
    seller.guarantee("audi", height=1, frequency=1, category="cars")
    seller.offer("ford", 10, **april(2, 2), **columns)
    assert seller.reasons() == {"ford": f'There is no room in "side" on 2027-04-02: {reason}.'}


@pytest.mark.parametrize(
    ("holder", "ford", "ending"),
    [
        ("offered", {"category": "Cars"}, 'the time went to "audi", and rivals never show together.'),
        ("offered", {"height": 6, "frequency": 1}, ': "tall" took its place.'),
        ("offered", {"height": 6, "category": "cars"}, 'show together; "tall" took its place.'),
        ("booked", {"height": 6, "frequency": 1}, ': the space is guaranteed to "tall".'),
        ("standard", {"category": "cars"}, 'where its rivals bid for the time: "audi".'),
        ("standard", {"height": 6, "frequency": 1}, 'ask for the space: "tall".'),
    ],
)
@pytest.mark.slow
def test_a_reason_names_only_those_that_stand_in_the_way(seller, holder, ford, ending):
    for name, height, category in ("tall", 5, None), ("bakery", 1, "bread"), ("audi", 1, "cars"):
        if holder == "standard":
            seller.bid(name, price=100, height=height, category=category)
        else:
            seller.offer(name, 100, state=holder, height=height, category=category)
    seller.offer("ford", 10, **{"height": 1} | ford)
    assert seller.reasons()["ford"].endswith(ending)


def test_a_guarantee_is_not_blamed_for_lines_that_clash_with_each_other(seller):
    seller.guarantee("bank", height=1)
    seller.offer("twice", 10, height=6)
    seller.bid("again", deal="twice", height=6, **april(2, 2))
    assert "its own lines do not fit together" in seller.reasons()["twice"]


def test_a_deal_that_was_booked_earlier_is_a_guarantee(seller):
    seller.offer("early", 1)
    seller.book()
    seller.offer("rich", 900)
    assert 'guaranteed to "early"' in seller.reasons()["rich"]


@pytest.mark.parametrize(("price", "value"), [(299, 0), (301, 1)])
def test_what_standard_bids_would_have_earned_counts_against_an_offer(seller, price, value):
    seller.bid("regular", price=10)
    seller.bid("runner-up", price=9)
    seller.bid("resting", price=99, paused=True)
    seller.offer("offer", price)
    outcome = seller.book()
    assert (outcome.booked, outcome.value) == (["offer"] * value, value)
    for declined in outcome.declined:
        assert 'would cost up to 300.00 in "side" from 2027-04-01 to 2027-04-30' in declined.reason
        assert 'ask for the space: "regular"' in declined.reason


@pytest.mark.parametrize(("cron", "lost"), [("0 * * * *", 42), ("0 0 * * *", 1.75), ("0 0 * * 1", 0.25)])
def test_a_standard_bid_loses_only_the_offers_hours_of_its_horizons(seller, cron, lost):
    seller.zone("other", horizon_cron=cron)
    seller.bid("regular", zone="other", price=1)
    seller.offer("mornings", 100, ["other"], hours="06:00-12:00", **april(5, 11))
    assert seller.book().value == 100 - lost


def test_rivals_never_share_a_slot_however_their_category_is_spelled(seller):
    seller.offer("audi", 50, height=1, frequency=3, category="Cars")
    seller.offer("bmw", 60, height=1, frequency=2, category="cars ")
    seller.offer("bakery", 1, height=1, category="bread")
    assert seller.book().booked == ["bmw", "bakery"]


def test_offers_meet_only_in_their_hours_and_the_night_belongs_to_its_evening(seller):
    seller.offer("mornings", 10, hours="Mon-Fri 07:00-10:00")
    seller.offer("days", 10, hours="10:00-22:00")
    seller.offer("friday night", 50, hours="Fri 22:00-02:00", **april(2, 2))
    seller.offer("saturday", 20, hours="00:00-07:00", **april(3, 3))
    reasons = seller.reasons()
    assert reasons.keys() == {"saturday"}
    assert '"friday night" took its place' in reasons["saturday"]


def test_days_are_those_of_each_zone(seller):
    seller.zone("auckland", timezone="Pacific/Auckland")  # It is 2 March there.
    seller.offer("here", 10, first_day="2027-03-01", last_day="2027-03-01")
    seller.offer("there", 10, ["auckland"], first_day="2027-03-01", last_day="2027-03-01")
    assert seller.reasons() == {
        "there": 'It was to run in "auckland" from 2027-03-01 to 2027-03-01, and none of that time is left.'
    }


def test_an_offer_that_has_begun_is_worth_what_remains(seller):
    seller.offer("begun", 10, price_per="day", first_day="2027-02-20", last_day="2027-03-03")
    assert seller.book().value == 25


def test_an_offer_without_a_price_is_booked_if_it_costs_nothing(seller):
    seller.offer("charity", None, height=5)
    seller.offer("paying", 10, height=5)
    assert seller.book().booked == ["charity", "paying"]


@pytest.mark.parametrize(("price", "booked"), [(74.99, []), (75, ["offer"])])
def test_the_floor_is_the_sum_of_the_lines_floors(seller, price, booked):
    seller.zone("a", monthly_floor=400)
    seller.zone("b", monthly_floor=800)
    seller.offer("offer", price, ["a", "b"], height=5, frequency=1)
    outcome = seller.book()
    assert outcome.booked == booked
    assert all(one.reason.endswith("less than its floor of 150.00.") for one in outcome.declined)


@pytest.mark.parametrize(
    ("columns", "remedy"),
    [
        ({"zones": []}, "Add a bid"),
        ({"last_day": None, "price_per": "day"}, "Give it last_day"),
        ({"height": 11}, "Lower it"),
        ({"frequency": 5}, "give a share"),
        ({"hours": "whenever"}, "whenever"),
        ({"kind": "house", "frequency": None}, "take it out of the deal"),
    ],
)
@pytest.mark.slow
def test_a_malformed_offer_stays_offered_with_a_remedy_and_holds_up_no_other(seller, columns, remedy):
    seller.offer("bad", 900, **columns)
    seller.offer("good", 10)
    (waiting,) = seller.book().waiting
    assert remedy in waiting.reason
    assert seller.states() == {"bad": "offered", "good": "booked"}
    warnings = (
        plans.general_warnings(seller.context) + plans.statuses_of(seller.context, ["side"])[0].warnings
    )
    assert any('"bad"' in warning and remedy in warning for warning in warnings)


def test_an_offer_whose_hours_miss_its_flight_is_declined_for_that(seller):
    seller.offer("idle", 900, hours="Sat-Sun", **april(5, 6))
    assert "never runs" in plans.statuses_of(seller.context, ["side"])[0].warnings[0]
    assert seller.reasons() == {
        "idle": 'Its hours leave no time in "side" from 2027-04-05 to 2027-04-06, so it never runs.'
    }


def test_more_than_5000_offers_are_refused(seller):
    with seller.database.write() as connection:
        deals.insert_deals(connection, [{"name": f"{number}"} for number in range(5001)])
    with pytest.raises(Refusal, match=r"5,001 open offers.*at most 5,000"):
        seller.book()
    assert "at most 5,000" in plans.general_warnings(seller.context)[0]


@pytest.mark.parametrize("last_day", ["2030-04-01", "9999-12-31"])
def test_more_than_three_years_are_refused(seller, last_day):
    seller.offer("long", 10, last_day=last_day)
    with pytest.raises(Refusal, match=f'"long": It ends on {last_day}.*at most three years'):
        seller.book()
    seller.sql("UPDATE bids SET last_day = '2030-03-31'")
    assert seller.book().booked == ["long"]


def test_a_failed_search_falls_back_to_greedy_and_is_recorded(seller, monkeypatch):
    def fail(*_arguments, **_options):
        raise MemoryError

    monkeypatch.setattr(season, "choose_offers", fail)
    seller.offer("cheap", 10)
    seller.offer("dear", 20)
    outcome = seller.book()
    assert (outcome.booked, outcome.failure) == (["dear"], "The solver ran out of memory.")
    (warning,) = plans.general_warnings(seller.context)
    assert "were taken greedily. The solver ran out of memory." in warning


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_dry_run_cannot_be_committed_once_a_deal_of_it_has_begun(seller, clock):
    seller.offer("tonight", 10, hours="18:00-20:00", first_day="2027-03-01", last_day="2027-03-01")
    dry_run = booking.propose_booking(seller.context)
    clock.set("2027-03-01 21:00")
    with pytest.raises(Refusal, match="has begun"):
        booking.commit_booking(seller.context, dry_run.id)


def test_a_dry_run_changes_no_deal_and_can_be_committed_once(seller):
    seller.offer("offer", 10.05)
    dry_run = booking.propose_booking(seller.context)
    assert seller.states() == {"offer": "offered"}
    assert booking.commit_booking(seller.context, dry_run.id).value == Decimal("10.05")
    assert seller.states() == {"offer": "booked"}
    with pytest.raises(Refusal, match="changed since"):
        booking.commit_booking(seller.context, dry_run.id)


@pytest.mark.parametrize("renamed", [False, True])
def test_a_planner_that_cannot_find_the_packing_of_booked_deals_uses_the_kept_one(
    seller, clock, monkeypatch, renamed
):
    zone = ZoneUnderTest(seller.database, clock, "tight", height=12, slots=2, solve_seconds=0)
    for number, height in enumerate([6, 6, 4, 4, 4]):
        seller.offer(f"deal {number}", 10, ["tight"], height=height, frequency=1)
    assert len(seller.book().booked) == 5
    # No small book is too hard for a planner, so all of its own ways to place guarantees are taken away.
    monkeypatch.setattr(fallback, "pack_guarantees", lambda _instance: None)
    monkeypatch.setattr(searching, "pack_oldest", lambda _instance, _names, known: known)
    monkeypatch.setattr(methods, "_place_guaranteed", lambda *_arguments: methods.EMPTY)
    if renamed:
        zone.edit(name="narrow")
        zone.name = "narrow"
    clock.set("2027-04-10 12:00")
    zone.plan()
    assert len(zone.winners()) == 5
    seller.sql("DELETE FROM packings")
    zone.edit(replan=True)
    zone.plan()
    assert len(zone.winners()) < 5
