"""Deals, booking and availability through the API and the command line."""

import json

import pytest
from fastapi.testclient import TestClient

from bannerd.daemon.actions.sales import deal_copies, deals
from bannerd.daemon.errors import Refusal
from support.dashboard import BEARER, admin_app
from support.databases import DIALECTS, stamp_edits
from support.selling import april

FERN = {
    "name": "fern/spring",
    "advertiser": "Fern Bikes",
    "first_day": "2027-04-01",
    "last_day": "2027-06-30",
    "share": "25%",
    "price": 100,
    "price_per": "month",
    "lines": [{"zone": "side", "height": 10}, {"zone": "top", "height": 5}],
}
# Commands read the system's clock.
FUTURE = {"first_day": "2127-04-01", "last_day": "2127-04-30"}


@pytest.fixture(autouse=True)
def _a_second_zone(seller):
    seller.zone("top")


@pytest.mark.parametrize("dialect", DIALECTS)
def test_one_price_is_split_over_the_lines_to_the_cent(seller):
    deal = deals.add_deal(seller.context, FERN).deal
    assert [float(line["price"]) for line in deal.lines] == [66.67, 33.33]
    assert (deal.state, deal.worth) == ("offered", 300)


@pytest.mark.parametrize(
    ("before", "after", "prices"),
    [(["side", "top"], ["side"], [200]), (["side"], ["side", "top"], [250, 50])],
)
def test_a_running_flight_still_earns_its_price_when_its_zones_change(seller, clock, before, after, prices):
    terms = {"height": 10, "frequency": 1, "price": 300, "price_per": "flight", **april(1, 30)}
    lines = [{"zone": zone} for zone in before]
    deal = deals.add_deal(seller.context, {"name": "fair", "state": "booked", "lines": lines, **terms}).deal
    stamp_edits(seller.database, clock)
    clock.set("2027-04-21 00:00")
    lines = [{"id": deal.lines[0]["id"]}, *({"zone": zone} for zone in after[1:])]
    edited = deals.edit_deal(seller.context, "fair", {"lines": lines, **terms}).deal
    assert [line["price"] for line in edited.lines] == prices


def test_a_deal_with_a_bad_line_is_not_stored_at_all(seller):
    with pytest.raises(Refusal, match='In zone "top": height is 11') as refusal:
        deals.add_deal(seller.context, FERN | {"lines": [FERN["lines"][0], {"zone": "top", "height": 11}]})
    assert list(refusal.value.fields) == ["lines.1.height"]
    assert seller.states() == {}


@pytest.mark.parametrize("paused", [False, True])
def test_a_deal_that_is_booked_directly_warns_of_overselling(seller, paused):
    seller.guarantee("bank", paused=paused, **april(15, 20))
    check = deals.check_deal(seller.context, FERN)
    assert [line.fits for line in check.lines] == [False, True]
    assert deals.add_deal(seller.context, FERN).warnings == []
    (warning,) = deals.set_state(seller.context, FERN["name"], "booked").warnings
    assert warning.startswith('Zone "side": Oversold on 2027-04-15')
    assert seller.states() == {FERN["name"]: "booked"}


def test_a_deals_own_lines_must_fit_together(seller):
    twice = FERN | {"share": "75%", "lines": [{"zone": "side", "height": 10}] * 2}
    assert not deals.check_deal(seller.context, twice).fits
    deals.add_deal(seller.context, twice)
    assert "its own lines do not fit together" in seller.reasons()[FERN["name"]]


def test_a_deal_that_is_offered_again_loses_its_old_reason(seller):
    seller.offer("offer", 10)
    deals.set_state(seller.context, "offer", "declined", "Too early.")
    assert deals.set_state(seller.context, "offer", "offered").deal.reason is None


@pytest.mark.parametrize(
    ("last_day", "renewed"),
    [("2027-06-30", "2027-07-01 2027-09-30"), ("2027-04-14", "2027-04-15 2027-04-28")],
)
def test_a_renewal_is_a_draft_for_as_many_months_or_days_with_the_same_designs(seller, last_day, renewed):
    line = {"zone": "side", "height": 10, "creatives": [{"caption": "Ride"}]}
    deals.add_deal(seller.context, FERN | {"last_day": last_day, "lines": [line]})
    deal = deal_copies.renew_deal(seller.context, FERN["name"]).deal
    assert (deal.name, deal.state, f"{deal.first_day} {deal.last_day}") == ("fern/spring 2", "draft", renewed)
    assert [design["caption"] for design in deal.lines[0]["creatives"]] == ["Ride"]


@pytest.mark.parametrize(
    ("terms", "renewed"),
    [
        ({"hours": "Sat-Sun", **april(3, 4)}, "2027-04-10 2027-04-11"),
        ({"hours": "09:00-12:00", **april(3, 4)}, "2027-04-05 2027-04-06"),
        ({"price_per": "week", "first_day": "2027-02-01", "last_day": "2027-02-28"}, "2027-03-01 2027-03-28"),
    ],
)
def test_a_renewal_keeps_its_weekdays_and_its_number_of_weeks(seller, terms, renewed):
    seller.offer("fair", 10, **terms)
    deal = deal_copies.renew_deal(seller.context, "fair").deal
    assert f"{deal.first_day} {deal.last_day}" == renewed


def test_a_renewal_of_a_deal_that_is_named_for_its_month_is_named_for_the_next(seller):
    seller.offer("Fern 2027-04", 10)
    assert deal_copies.renew_deal(seller.context, "Fern 2027-04").deal.name == "Fern 2027-05"
    assert deal_copies.copy_deal(seller.context, "Fern 2027-04").deal.name == "Fern 2027-04 2"


def test_a_copy_keeps_a_number_that_belongs_to_the_name(seller):
    seller.offer("Radio 1", 10)
    assert deal_copies.copy_deal(seller.context, "Radio 1").deal.name == "Radio 1 2"
    assert deal_copies.copy_deal(seller.context, "Radio 1 2").deal.name == "Radio 1 3"


def test_a_deal_is_checked_offered_booked_edited_and_deleted_through_the_api(seller, database, clock):
    api = TestClient(admin_app(database, clock), base_url="http://testserver/v1/admin", headers=BEARER)
    address, days = "/deals/fern/spring", {"height": 10, **april(1, 1)}
    assert api.post("/deals/check", json=FERN).json()["fits"]
    assert api.post("/deals", json=FERN).status_code == 201
    assert api.post("/deals", json=FERN).status_code == 409
    assert api.post(f"{address}/quote").json()["verdict"] == "fits"
    dry_run = api.post("/book", json={"dry_run": True}).json()
    assert (dry_run["booked"], dry_run["value"], dry_run["bound"]) == (["fern/spring"], 300, 300)
    offered = api.get(address)
    assert api.post(f"/book/{dry_run['id']}").status_code == 200
    assert api.get("/zones/side/availability", params=days).json()[0]["frequency"] == 3
    assert api.get("/deals", params={"state": "booked"}).json()["total"] == 1
    stale = {"If-Match": offered.headers["ETag"]}
    assert api.patch(address, json={"price": 5}, headers=stale).status_code == 412
    booked = api.get(address).json()
    assert api.patch(address, json=booked).json()["deal"] == booked
    assert api.post("/book", json={"deals": ["fern/spring"]}).status_code == 409
    assert api.delete(address).status_code == 204
    assert seller.sql("SELECT name FROM bids") == []


def test_the_commands_print_json_under_the_documented_names(seller, cli, db_url):
    def printed(line):
        result = cli(*line.split(), "--json", "--db", db_url)
        assert result.status == 0, result.err
        return json.loads(result.out)

    seller.offer("cheap", 10, **FUTURE)
    seller.offer("dear", 20.5, frequency=3, **FUTURE)
    assert printed("quote --deal cheap")["flight_price"] == 20.51
    assert printed("book --dry-run")["booked"] == ["dear"]
    assert [deal["state"] for deal in printed("deal")] == ["offered", "offered"]
    outcome = printed("book --time-limit 5")
    assert (outcome["booked"], outcome["value"], outcome["bound"]) == (["dear"], 20.5, 20.5)
    assert [list(one) for one in outcome["declined"]] == [["name", "reason"]]
    assert outcome["seconds"] > 0
    sale = "--zone side --height 10 --first-day 2127-04-30 --last-day 2127-05-01"
    day = {"day": "2127-04-30", "frequency": 1, "share": 0.25, "proved": True}
    assert printed(f"availability {sale}")[0].items() >= day.items()
    quote = {"verdict": "no_room", "tightest_day": "2127-04-30", "flight_price": None, "list_price": None}
    assert printed(f"quote {sale} --share 50%").items() >= quote.items()
    assert "Oversold" in printed("deal set cheap booked")["warnings"][0]


def test_the_commands_answer_in_words(seller, cli, db_url):
    seller.offer("sound", 1234, frequency=3, **FUTURE)
    seller.offer("empty", 1, [])
    booked = cli("book", "--db", db_url)
    assert "Booked 1 of 1 offers, which adds 1,234.00. No choice earns more." in booked.out
    assert 'Deal "empty" stays offered' in booked.err
    days = "--first-day", "2127-03-01", "--last-day", "2127-05-31"
    free = cli("availability", "--zone", "side", "--height", 10, *days, "--db", db_url)
    assert "Throughout, 25% can be guaranteed. The tightest day is 2127-04-01." in free.out
    assert "sound is booked" in cli("deal", "show", "sound", "--db", db_url).out
    assert 'There is no deal "nobody"' in cli("book", "nobody", "--db", db_url).err
