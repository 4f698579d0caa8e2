"""Pages through the forms, the API, the commands and sheets."""

import re

import pytest

from bannerd.daemon.planning import plan_zone
from support.dashboard import agreeing, fields_of, words
from support.serving import add_bids, add_zone

CLOCKS = "SELECT name, page, slots, timezone FROM zones ORDER BY name"
SHARES = "SELECT name, frequency FROM bids ORDER BY name"


@pytest.fixture
def zones(database):
    """Ford has half of "side", on the page "home". Kia has two thirds of "top", on none."""
    add_zone(database, "side", page="home", solve_seconds=1, timezone="Europe/Berlin")
    add_zone(database, "top", slots=3, solve_seconds=1)
    for zone, sponsor in ("side", "ford"), ("top", "kia"):
        add_bids(
            database, sponsor, zone=zone, advertiser=sponsor, category="cars", kind="guaranteed", frequency=2
        )


def test_the_form_offers_one_clock_and_first_says_who_would_clash(zones, owner, sql):
    form = fields_of(owner.get("/admin/zones/top/settings")) | {"page": "Home"}
    refused = words(owner.post("/admin/zones/top/settings", data=form | {"match_page": ""}))
    assert 'must share their spots, but "side" has 4 and "top" has 3' in refused
    assert "Ticking “Match the page”" in refused
    asked = owner.post("/admin/zones/top/settings", data=form)
    assert '"kia" in "top" and "ford" in "side" need 117% of the time' in words(asked)
    assert "In side, the number of spots goes from 4 to 12." in words(asked)
    assert "In top, the time zone goes from UTC to Europe/Berlin." in words(asked)
    assert sql(CLOCKS)[1] == ("top", None, 3, "UTC")
    agreeing(owner, asked)
    assert sql(CLOCKS) == [(name, "home", 12, "Europe/Berlin") for name in ("side", "top")]
    assert sql(SHARES) == [("ford", 6), ("kia", 8)]


def test_the_commands_and_the_api_do_the_same(zones, owner, cli, db_url, sql):
    def zone(*arguments):
        return cli("zone", *arguments, "--db", db_url)

    assert "--match-page" in zone("set", "top", "--page", "home").err
    assert "Oversold" in zone("set", "top", "--page", "home", "--match-page", "--dry-run").err
    assert zone("add", "foot", "--height", 90, "--page", "home").status == 0
    assert owner.patch("/v1/admin/zones/side", json={"slots": 8}).status_code == 422
    assert owner.patch("/v1/admin/zones/side", json={"slots": 8, "match_page": True}).status_code == 200
    assert sql(CLOCKS) == [
        *((name, "home", 8, "Europe/Berlin") for name in ("foot", "side")),
        ("top", None, 3, "UTC"),
    ]
    assert sql(SHARES) == [("ford", 4), ("kia", 2)]


def test_a_takeover_is_confirmed_with_its_cost_and_shows_in_the_calendar(zones, owner, sql):
    sql("UPDATE bids SET price = 10, price_per = 'day'")
    sql("UPDATE zones SET hours = 'except 2027-03-12'")
    blank = owner.get("/admin/new-deal")
    assert "kept apart only within that zone" in words(blank)
    terms = {"advertiser": "Fir", "zone:side": "on", "first_day": "2027-03-10", "last_day": "2027-03-12"}
    asked = owner.post(
        "/admin/new-deal", data=fields_of(blank) | terms | {"takeover": "on", "state": "booked"}
    )
    assert 'credited 20.00 unless you make them good: "ford" in "side"' in words(asked)
    agreeing(owner, asked)
    assert sql("SELECT takeover, frequency FROM deals JOIN bids ON deal = deals.name") == [(True, 4)]
    calendar = owner.get("/admin/calendar?month=2027-03").text
    assert calendar.count('class="day taken') == 2
    assert calendar.count('class="day closed') == 2


def test_the_plans_page_draws_all_zones_of_the_page(zones, owner, sql, database, clock):
    sql("UPDATE zones SET page = 'home', slots = 4, timezone = 'UTC'")
    plan_zone(database, "top", clock=clock)
    page = owner.get("/admin/zones/top").text
    assert page.index('aria-label="In side: ford"') < page.index('aria-label="In top: kia"')
    assert set(re.findall(r'class="band (c\d+)[^>]*>\s*<title>kia', page)) == {"c0"}  # In both pictures.


def test_a_roadblock_survives_a_sheet_and_a_sheet_cannot_break_it(zones, cli, db_url, sql, tmp_path):
    sql("UPDATE zones SET page = 'home', slots = 4, timezone = 'UTC'")
    sql("INSERT INTO deals (name, state, together) VALUES ('sale', 'booked', true)")
    sql(
        "INSERT INTO bids (zone, name, deal, height, frequency) SELECT name, 'sale', 'sale', 90, 1 FROM zones"
    )
    sheet = tmp_path / "bids.csv"
    sheet.write_text(cli("export", "--db", db_url).out)
    sql("UPDATE deals SET together = false")
    assert cli("import", sheet, "--db", db_url).status == 0
    assert sql("SELECT together, takeover FROM deals") == [(True, False)]
    sheet.write_text("zone,name,frequency\ntop,sale,2\n")
    for flags in [], ["--dry-run"]:
        assert "have different shares" in cli("import", sheet, "--db", db_url, *flags).err
    assert sql("SELECT DISTINCT frequency FROM bids WHERE deal = 'sale'") == [(1,)]


def test_the_form_tells_a_roadblock_what_is_free_in_all_its_zones_at_once(zones, owner, sql):
    sql("UPDATE zones SET page = 'home', slots = 4, timezone = 'UTC'")
    sql("DELETE FROM bids WHERE zone = 'side'")
    terms = {"advertiser": "Bank", "zone:side": "on", "zone:top": "on", "share": "25%", "only_check": "on"}
    form = fields_of(owner.get("/admin/new-deal")) | terms
    assert words(owner.post("/admin/new-deal", data=form)).count("up to 50% is free") == 1
    assert (
        words(owner.post("/admin/new-deal", data=form | {"together": "on"})).count("up to 50% is free") == 2
    )


def test_the_calendar_names_a_goal_of_views_beside_its_reserve(zones, owner, sql):
    sql("UPDATE bids SET views_goal = 200000, first_day = '2027-03-10', last_day = '2027-03-20'")
    assert "ford · 200,000 views, 50% reserved" in words(owner.get("/admin/calendar?month=2027-03"))
