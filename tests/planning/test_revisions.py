"""What an edit does to a horizon that is running."""

from datetime import date

import pytest

from support.clock import utc
from support.databases import DIALECTS

MONTHLY = "0 0 1 * *"


def timetable(zone, when="%d"):
    return {f"{plan.starts_at:{when}}": sorted(zone.winners(plan)) for plan in zone.in_force()}


def decisions(zone, plan=None):
    return {bid.name: bid for bid in zone.schedule(plan).decisions}


@pytest.fixture
def sold_out(new_zone):
    """A monthly zone that one standard bid fills, while a poorer one waits."""
    zone = new_zone(horizon_cron=MONTHLY)
    zone.bid("winner", 10, 4, price=3100)
    zone.bid("waiting", 5, 4, price=310)
    zone.plan()
    return zone


@pytest.mark.parametrize("dialect", DIALECTS)
def test_an_edit_that_no_planner_saw_before_midnight_counts_and_one_after_it_waits(new_zone, clock):
    zone = new_zone()
    zone.bid("early", 5, 4)
    zone.bid("late", 5, 4)
    clock.set("2027-03-01 23:00")
    zone.plan()
    for moment, name in [("2027-03-01 23:30", "early"), ("2027-03-02 00:02", "late")]:
        clock.set(moment)
        zone.sql(f"UPDATE bids SET frequency = 1 WHERE name = '{name}'")
    clock.set("2027-03-02 00:05")
    zone.plan()
    assert {name: len(slots) for name, slots in zone.winners().items()} == {"early": 1, "late": 4}
    assert zone.plan() == []


def test_an_edit_is_not_backdated_by_a_database_whose_clock_is_behind(new_zone, clock):
    zone = new_zone(lead_seconds=86_400)
    zone.bid("winner", 5, 4)
    zone.plan()
    clock.set("2027-03-02 12:00")
    zone.sql("UPDATE bids SET frequency = 1")
    zone.sql("UPDATE edits SET made_at = '2027-02-01 00:00:00'")
    zone.plan()
    assert len(zone.winners()["winner"]) == 4


@pytest.mark.parametrize(
    "edit",
    [
        "DELETE FROM bids WHERE name = 'winner'",
        "UPDATE bids SET first_day = '2027-06-01' WHERE name = 'winner'",
        "UPDATE bids SET last_day = '2027-02-28' WHERE name = 'winner'",
        "UPDATE bids SET kind = 'house', frequency = NULL WHERE name = 'winner'",
    ],
)
@pytest.mark.slow
def test_space_that_a_winner_gives_up_goes_to_the_best_waiting_bid(sold_out, edit):
    sold_out.sql(edit)
    sold_out.bid("new", 6, 4, price=1)
    [plan] = sold_out.plan()
    assert (list(sold_out.winners()), plan.value, plan.fill, plan.version) == (["waiting"], 310, 0.5, 2)


def test_the_figures_follow_when_no_bid_is_waiting(sold_out):
    sold_out.sql("DELETE FROM bids")
    assert [(plan.value, plan.fill) for plan in sold_out.plan()] == [(0, 0)]


def test_a_flight_that_is_cut_short_frees_its_space_from_its_new_end(sold_out):
    slots = sold_out.winners()
    sold_out.sql("UPDATE bids SET last_day = '2027-03-10' WHERE name = 'winner'")
    assert [plan.value for plan in sold_out.plan()] == [1000, 210]
    assert timetable(sold_out) == {"01": ["winner"], "11": ["waiting"]}
    assert sold_out.winners() == slots


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_new_guarantee_takes_its_space_at_once_and_a_waiting_bid_gets_the_rest(sold_out):
    sold_out.bid("sold", 5, 4, kind="guaranteed", price=31)
    sold_out.bid("rich", 10, 4, price=9000)
    [plan] = sold_out.plan()
    assert (timetable(sold_out), plan.value) == ({"01": ["sold", "waiting"]}, 341)
    assert sold_out.losers()["winner"].startswith("Guaranteed bids come first")
    assert sold_out.plan() == []


def test_a_new_guarantee_that_fits_airs_at_once_and_cuts_nothing(new_zone):
    zone = new_zone(horizon_cron=MONTHLY)
    zone.bid("winner", 5, 4, price=100)
    zone.plan()
    zone.bid("sold", 5, 4, kind="guaranteed", price=50)
    [plan] = zone.plan()
    assert (plan.ends_at, plan.value, set(zone.winners())) == (utc("2027-04-01"), 150, {"winner", "sold"})
    assert zone.plan() == []


def test_new_guarantees_never_displace_an_older_one_during_its_horizon(new_zone):
    zone = new_zone(horizon_cron=MONTHLY)
    zone.bid("old", 10, 4, kind="guaranteed", price=1)
    zone.plan()
    for name in ("new", "newer"):
        zone.bid(name, 5, 4, kind="guaranteed", price=100)
    assert zone.plan() == []
    assert list(zone.winners()) == ["old"]
    assert "It came after" not in zone.losers()["new"]


def test_new_terms_count_at_once_for_a_guarantee_and_not_yet_for_a_standard_winner(new_zone):
    zone = new_zone(horizon_cron=MONTHLY)
    zone.bid("sold", 5, 1, kind="guaranteed", price=31)
    zone.bid("standard", 5, 1, price=310)
    zone.plan()
    zone.sql("UPDATE bids SET frequency = 2, price = 2 * price")
    zone.plan()
    assert [(bid.frequency, bid.price) for bid in decisions(zone).values()] == [(2, 62), (1, 310)]
    assert zone.plan() == []


def test_a_new_price_alone_is_new_terms_for_a_guarantee(new_zone):
    zone = new_zone(horizon_cron=MONTHLY)
    zone.bid("sold", 5, 1, kind="guaranteed", price=1, price_per="day")
    zone.plan()
    slots = zone.winners()
    zone.sql("UPDATE bids SET price = 2")
    assert ([plan.value for plan in zone.plan()], zone.winners()) == ([62], slots)


def test_a_new_bid_with_hours_cuts_the_running_plan_whose_rotation_goes_on(new_zone):
    zone = new_zone(interval_seconds=7)
    zone.bid("winner", 5, 2, price=24)
    zone.plan()
    before = zone.schedule()
    zone.bid("evening", 5, 4, price=5, hours="07:00-08:00, 16:00-20:00")
    assert [plan.value for plan in zone.plan()] == [16, 8, 4]
    assert timetable(zone, "%H") == {"00": ["winner"], "16": ["evening", "winner"], "20": ["winner"]}
    assert (zone.schedule().rotation, zone.schedule().placements) == (before.rotation, before.placements)


def test_new_opening_hours_count_at_once(new_zone):
    zone = new_zone(hours="06:00-11:00")
    zone.bid("a", 5, 2)
    zone.plan()
    zone.edit(hours="06:00-20:00")
    zone.plan()
    assert timetable(zone, "%H") == {"11": ["a"], "20": []}


def test_a_new_time_zone_counts_at_once(new_zone):
    zone = new_zone()
    zone.bid("a", 5, 2, hours="09:00-11:00")
    zone.plan()
    zone.edit(timezone="America/New_York")
    zone.plan()
    assert timetable(zone, "%H") == {"11": [], "14": ["a"], "16": []}


def test_after_a_change_of_slots_a_new_bid_gets_its_share_of_the_running_plan(new_zone):
    zone = new_zone(slots=180, horizon_cron=MONTHLY)
    zone.bid("half", 5, 90, kind="guaranteed")
    zone.plan()
    zone.edit(slots=720)
    zone.sql("UPDATE bids SET frequency = 360 WHERE name = 'half'")
    assert zone.plan() == []
    zone.bid("quarter", 5, 180)
    zone.plan()
    assert {name: len(slots) for name, slots in zone.winners().items()} == {"half": 90, "quarter": 45}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_renamed_zone_keeps_its_winners(sold_out):
    sold_out.bid("rich", 10, 4, price=9000)
    sold_out.sql("UPDATE zones SET name = 'aside'")
    sold_out.name = "aside"
    assert sold_out.plan() == []
    assert list(sold_out.winners()) == ["winner"]


def test_a_deal_runs_from_its_booking_until_it_is_cancelled(sold_out, clock):
    sold_out.sql("INSERT INTO deals (name, advertiser) VALUES ('spring', 'Fern')")
    sold_out.bid("line", 10, 4, deal="spring", first_day=date(2027, 3, 1), last_day=date(2027, 3, 20))
    assert sold_out.plan() == []
    assert "line" not in decisions(sold_out)

    sold_out.sql("UPDATE deals SET state = 'booked'")
    sold_out.plan()
    assert timetable(sold_out) == {"01": ["line"], "21": ["winner"]}
    clock.set("2027-03-05 12:00")
    assert (decisions(sold_out)["line"].kind, decisions(sold_out)["line"].advertiser) == (
        "guaranteed",
        "Fern",
    )

    sold_out.sql("UPDATE deals SET state = 'cancelled'")
    sold_out.plan()
    assert timetable(sold_out) == {"01": ["winner"], "21": ["winner"]}


def test_a_winner_whose_row_became_unreadable_keeps_its_slots(sold_out):
    sold_out.sql("UPDATE bids SET hours = 'sometimes' WHERE name = 'winner'")
    assert sold_out.plan() == []
    assert list(sold_out.winners()) == ["winner"]
