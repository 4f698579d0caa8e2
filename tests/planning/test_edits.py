import pytest

from bannerd.daemon.book import BrokenZone
from support.databases import DIALECTS


@pytest.fixture
def zone(new_zone):
    """Planned for today and tomorrow, with 4 free in every slot."""
    zone = new_zone(lead_seconds=86_400)
    zone.bid("winner", 6, 4, price=100)
    zone.bid("loser", 5, 4, price=10)
    zone.plan()
    return zone


def test_an_unchanged_zone_and_an_edited_creative_are_not_planned_again(zone):
    assert zone.plan() == []
    zone.sql("UPDATE bids SET caption = 'New', click_url = 'https://example.com/'")
    assert zone.plan() == []


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_new_bid_takes_unsold_space_and_the_winners_keep_their_slots(zone):
    before, rotation = zone.winners(), zone.schedule().rotation
    zone.bid("new", 4, 2, price=5)
    today, tomorrow = zone.plan()
    assert (today.version, today.origin, today.value, tomorrow.value) == (2, "extended", 105, 105)
    assert zone.winners() == {**before, "new": zone.winners()["new"]}
    assert zone.schedule().rotation == rotation
    assert list(zone.losers()) == ["loser"]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_new_bid_that_does_not_fit_waits_for_the_next_horizon(zone):
    running = zone.in_force()[0]
    zone.bid("rich", 10, 4, price=500)
    [tomorrow] = zone.plan()
    assert zone.in_force()[0] == running
    assert "bannerd plan --zone side --replace" in zone.losers()["rich"]
    assert list(zone.winners(tomorrow)) == ["rich"]
    assert zone.plan() == []


def test_a_loser_that_shrinks_competes_for_the_unsold_space(zone):
    zone.sql("UPDATE bids SET height = 4 WHERE name = 'loser'")
    zone.plan()
    assert (set(zone.winners()), zone.losers()) == ({"winner", "loser"}, {})


def test_a_newcomer_never_joins_its_rival(new_zone):
    zone = new_zone()
    zone.bid("old", 1, 3, category="cars")
    zone.plan()
    zone.bid("new", 1, 1, category="cars")
    zone.plan()
    assert sorted(zone.winners()["old"] + zone.winners()["new"]) == [0, 1, 2, 3]


def test_an_edit_of_a_winner_or_of_the_zone_counts_from_the_next_horizon(zone):
    running = zone.in_force()[0]
    zone.sql("UPDATE bids SET frequency = 1 WHERE name = 'winner'")
    zone.edit(slots=8, width=200)
    [tomorrow] = zone.plan()
    assert zone.in_force() == [running, tomorrow]
    assert (tomorrow.slots, tomorrow.width, len(zone.winners(tomorrow)["winner"])) == (8, 200, 1)


def test_an_extension_uses_the_zone_as_it_was_planned(zone):
    zone.edit(height=100, interval_seconds=5)
    zone.bid("fits", 4, 4)
    zone.bid("tall", 50, 1)
    today, _ = zone.plan()
    assert (today.height, today.interval_seconds) == (10, 20)
    assert set(zone.winners()) == {"winner", "fits"}


def test_a_paused_winner_keeps_its_slots_and_a_deleted_one_frees_them(zone):
    zone.sql("UPDATE bids SET paused = true WHERE name = 'winner'")
    zone.bid("second", 10, 4)
    zone.plan()
    assert list(zone.winners()) == ["winner"]
    first_version = zone.in_force()[0]

    zone.sql("DELETE FROM bids WHERE name = 'winner'")
    zone.bid("third", 10, 4, price=21)
    zone.plan()
    assert list(zone.winners()) == ["third"]
    assert list(zone.winners(first_version)) == ["winner"]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_replan_flag_plans_the_running_horizon_afresh_and_is_cleared(zone):
    zone.bid("rich", 10, 4, price=500)
    zone.sql("UPDATE zones SET replan = true")
    zone.plan()
    assert list(zone.winners()) == ["rich"]
    assert zone.sql("SELECT count(*) FROM zones WHERE replan") == [(0,)]


def test_during_setup_the_order_of_typing_does_not_matter(new_zone, clock):
    zone = new_zone(setup_seconds=600)
    zone.bid("first", 10, 4, price=1)
    zone.plan()
    clock.advance(599)
    zone.bid("second", 10, 4, price=2)
    zone.plan()
    clock.advance(1)
    zone.bid("third", 10, 4, price=3)
    zone.plan()
    assert list(zone.winners()) == ["second"]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_bad_bid_is_set_aside_with_its_reason_and_the_rest_are_planned(new_zone):
    zone = new_zone()
    zone.bid("good", 1, 1)
    zone.bid("house", 1, kind="house")
    zone.bid("tall", 11, 1)
    zone.bid("often", 1, 5)
    zone.bid("garbled", 1, 1, daypart="weekdays")
    zone.plan()
    assert list(zone.winners()) == ["good"]
    assert {name: reason[:20] for name, reason in zone.losers().items()} == {
        "tall": "height is 11, but zo",
        "often": "frequency is 5, but ",
        "garbled": 'daypart is "weekdays',
    }
    assert zone.plan() == []


def test_names_that_differ_only_by_spaces_both_run(new_zone):
    zone = new_zone()
    zone.bid("twin", 1, 1)
    zone.bid("twin ", 1, 2)
    assert zone.plan()[0].value == 3


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"horizon_cron": "daily"}, 'horizon_cron is "daily"'),
        ({"timezone": "Mars/Olympus"}, 'timezone is "Mars/Olympus"'),
        ({"horizon_cron": "* * * * *"}, "holds only 3 intervals of 20 s"),
    ],
)
def test_a_zone_that_cannot_be_planned_says_why(new_zone, settings, message):
    with pytest.raises(BrokenZone, match=message):
        new_zone(**settings).plan()


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_zone_made_anew_does_not_inherit_the_old_plans(zone, new_zone):
    zone.sql("DELETE FROM zones")
    again = new_zone()
    assert again.in_force() == []
    assert again.plan()[0].value == 0


def test_a_schedule_whose_rows_were_tampered_with_is_not_reused(new_zone, clock):
    zone = new_zone()
    zone.bid("a", 1, 2)
    zone.plan()
    zone.sql("DELETE FROM assignments WHERE slot = (SELECT min(slot) FROM assignments)")
    clock.advance(86_400)
    assert zone.plan()[0].origin == "solved"
    assert len(zone.winners()["a"]) == 2


@pytest.mark.parametrize("spelling", ["Caf\xe9 Bars", " caf\xe9\xa0 bars", "CAFE\u0301 BARS"])
def test_a_category_is_one_however_it_is_typed(new_zone, spelling):
    zone = new_zone(lead_seconds=86_400)
    zone.bid("old", 1, 3, category="caf\xe9 bars")
    zone.plan()
    zone.bid("new", 1, 2, category=spelling)
    zone.plan()
    assert [list(zone.winners(plan)) for plan in zone.in_force()] == [["old"], ["old"]]


def test_a_winner_bars_its_category_after_a_change_of_spelling(new_zone):
    zone = new_zone()
    zone.bid("old", 1, 4, category="cars")
    zone.plan()
    zone.sql("UPDATE bids SET category = 'Cars'")
    zone.bid("new", 1, 1, category="Cars")
    zone.plan()
    assert list(zone.winners()) == ["old"]


def test_a_bid_that_needs_the_enlarged_zone_is_told_to_replan_and_not_to_shrink(zone):
    zone.edit(height=100)
    zone.bid("tall", 50, 1)
    zone.bid("too tall", 101, 1)
    zone.plan()
    assert "--replace" in zone.losers()["tall"]
    assert "is 100 tall" in zone.losers()["too tall"]
