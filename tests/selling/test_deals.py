"""Deals, booking and availability through the API and the command line."""

import json
from datetime import date

import pytest
from fastapi.testclient import TestClient

from bannerd.daemon.actions import bids, plans, uploads
from bannerd.daemon.actions.billing import statements
from bannerd.daemon.actions.sales import availability, deal_copies, deals, matching, quotes
from bannerd.daemon.errors import Refusal
from bannerd.daemon.planning import plan_zone
from bannerd.daemon.selling.sold import sold_flights
from bannerd.db.history import edits
from bannerd.db.sales.browsing import deals_ending
from support.dashboard import BEARER, admin_app, picture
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


def billed(seller, month):
    return sum(row.sold for row in statements.get_statement(seller.context, month).rows)


@pytest.mark.parametrize(
    ("price", "first_line", "bill"),
    [
        (2000, {}, 2000),
        (600, {}, 600),
        (100, {}, 250),
        (2000, april(25, 30), 2000),
        (2000, april(1, 30), 2000),
    ],
)
@pytest.mark.slow
def test_a_new_total_is_what_the_deal_bills_though_a_line_has_ended(seller, clock, price, first_line, bill):
    lines = [{"zone": "side", **april(1, 10)}, {"zone": "top", **april(1, 30)}]
    terms = {"height": 10, "frequency": 1, "price": 1000, "price_per": "flight", "lines": lines}
    first, second = deals.add_deal(seller.context, {"name": "fair", "state": "booked", **terms}).deal.lines
    stamp_edits(seller.database, clock)
    clock.set("2027-04-21 00:00")
    lines = [{"id": first["id"], **first_line}, {"id": second["id"]}]
    deals.edit_deal(seller.context, "fair", {"price": price, "lines": lines})
    stamp_edits(seller.database, clock)
    assert billed(seller, "2027-04") == bill


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_deal_without_days_starts_on_the_day_it_is_booked_and_can_be_renewed(seller, database, clock):
    terms = {"height": 1, "frequency": 1, "price": 31, "price_per": "month", "lines": [{"zone": "side"}]}
    deals.add_deal(seller.context, {"name": "draft", "state": "draft", **terms})
    stamp_edits(database, clock)
    clock.set("2027-03-10 09:00")
    deals.add_deal(seller.context, {"name": "form", "state": "booked", **terms})
    deals.set_state(seller.context, "draft", "booked")
    with database.read() as connection:  # A second of being booked without a day would split March otherwise.
        log = [(edit.table_name, edit.new) for edit in edits.edits_after(connection, 0)][-4:]
    assert [(table, row["name"], row.get("first_day")) for table, row in log] == [
        ("deals", "form", None),
        ("bids", "form", "2027-03-10"),
        ("bids", "draft", "2027-03-10"),
        ("deals", "draft", None),
    ]
    seller.offer(
        "sql", 31, state="booked", height=1, frequency=1, price_per="month", first_day=None, last_day=None
    )
    booked = date(2027, 3, 10)
    assert [deal.first_day for deal in deals.list_deals(seller.context)[0]] == [booked] * 3
    clock.set("2027-03-12 09:00")
    plan_zone(database, "side", clock=clock)
    days = availability.sold_by_day(seller.context, date(2027, 3, 9), booked, ["side"])["side"]
    assert [day.guaranteed for day in days] == [0, 3 / 40]
    with database.read() as connection:
        assert sold_flights(connection, "side", date(2027, 2, 1), date(2027, 2, 28), 9) == ([], 0)
    for name in "draft", "form", "sql":
        ending = deals.edit_deal(
            seller.context, name, {"advertiser": name, "first_day": None, "last_day": "2027-04-09"}
        ).deal
        renewal = deal_copies.renew_deal(seller.context, name).deal
        assert (renewal.first_day, renewal.last_day) == (date(2027, 4, 10), date(2027, 5, 9))
        assert deals.renewal_of(seller.context, ending).name == renewal.name
    with database.read() as connection:
        assert deals_ending(connection, booked, date(2027, 5, 9), 9) == ["draft", "form", "sql"]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_deals_are_listed_by_name_a_page_at_a_time(seller):
    for name in "b", "Z", "ä", "a":
        seller.insert(
            "deals", name=name, advertiser=f"Straße {name}", state="draft" if name == "a" else "offered"
        )

    def page(*arguments):
        found, total = deals.list_deals(seller.context, *arguments)
        return [deal.name for deal in found], total

    assert page(None, "", 1, 2) == (["a", "b"], 4)
    assert page("offered", "STRASSE", 1, 2**31) == page("offered", "", 1, 2**31) == (["b", "ä"], 3)
    for name, last_day in ("a", None), ("b", "2027-02-28"), ("Z", "2027-03-01"):
        seller.bid(name, deal=name, last_day=last_day)
    assert page(None, "", 0, 9, date(2027, 3, 1)) == (["Z", "a"], 2)


@pytest.mark.parametrize(
    ("zone", "size", "fault"),
    [("box", {"height": "728x90"}, "too wide"), ("row", {"width": "300 x 250"}, "too tall")],
)
def test_both_sides_of_a_size_must_fit_the_zone_on_every_way_in(seller, zone, size, fault):
    seller.zone("box", width=300, height=600)
    seller.zone("row", width=970, height=90, direction="row")
    ad = size | {"share": "25%"}
    for action, arguments in [
        (deals.check_deal, [{"lines": [{"zone": zone, **ad}]}]),
        (deals.add_deal, [{"name": "wide", **ad, "lines": [{"zone": zone}]}]),
        (bids.add_bid, [zone, {"name": "wide", **ad}]),
        (quotes.quote_sale, [zone, ad]),
        (availability.get_availability, [zone, size]),
    ]:
        with pytest.raises(Refusal, match=fault):
            action(seller.context, *arguments)
    assert (
        bids.add_bid(seller.context, "row", {"name": "a", "width": "728x90", "share": "25%"}).bid["width"]
        == 728
    )


@pytest.mark.parametrize(
    ("sizes", "shown"),
    [
        ([(300, 250), (970, 250), (336, 280)], [[0], [1], [2]]),
        ([(300, 250)], [[0], [], [0]]),
        ([(970, 250), (250, 250)], [[1], [0, 1], []]),
    ],
)
def test_each_design_goes_to_the_zone_that_it_was_made_for(seller, sizes, shown):
    boxes = {"box": (300, 250), "wide": (970, 250), "large": (336, 280)}
    for name, (width, height) in boxes.items():
        seller.zone(name, width=width, height=height)
    hashes = [uploads.keep_upload(seller.context, picture(*size)).hash for size in sizes]
    lines = [{"zone": name, "height": height} for name, (_width, height) in boxes.items()]
    found = matching.with_designs(seller.context, lines, [], hashes)
    designs = [[line, *line.get("creatives", ())] for line in found]
    assert [
        [hashes.index(one["image_hash"]) for one in own if "image_hash" in one] for own in designs
    ] == shown


def test_a_flight_price_with_hours_is_earned_within_ten_years(seller):
    terms = {
        "hours": "08:00-09:00",
        "first_day": "2027-04-01",
        "last_day": "8999-12-31",
        "price_per": "flight",
    }
    seller.guarantee("for ever", height=1, price=3661, **terms)
    assert billed(seller, "2027-04") == 30
    assert "ten years at most" in plans.statuses_of(seller.context, ["side"])[0].warnings[0]
    quote = quotes.quote_sale(seller.context, "side", {"height": 1, "share": "25%", **terms}, seconds=0.1)
    assert quote.verdict == "fits"


def test_a_bid_that_is_long_over_can_be_quoted_for_new_days(seller):
    seller.bid("old", first_day="2020-01-01", last_day="2020-01-31")
    assert quotes.quote_sale(seller.context, "side", april(1, 2), like="old", seconds=0.1).height == 10


def test_a_deal_with_a_bad_line_is_not_stored_at_all(seller):
    with pytest.raises(Refusal, match='In zone "top": height is 11') as refusal:
        deals.add_deal(seller.context, FERN | {"lines": [FERN["lines"][0], {"zone": "top", "height": 11}]})
    assert list(refusal.value.fields) == ["lines.1.height"]
    assert seller.states() == {}


@pytest.mark.parametrize("paused", [False, True])
@pytest.mark.slow
def test_a_deal_that_is_booked_directly_warns_of_overselling(seller, paused):
    seller.guarantee("bank", paused=paused, **april(15, 20))
    check = deals.check_deal(seller.context, FERN)
    assert [line.fits for line in check.lines] == [False, True]
    assert deals.add_deal(seller.context, FERN).warnings == []
    (warning,) = deals.set_state(seller.context, FERN["name"], "booked").warnings
    assert warning.startswith('Zone "side": Oversold on 2027-04-15')
    assert seller.states() == {FERN["name"]: "booked"}


def test_a_warning_of_overselling_names_only_the_rivals_that_clash(seller):
    seller.guarantee("bakery", height=1)
    seller.guarantee("audi", height=1, category="cars")
    seller.offer("ford", 10, height=1, frequency=2, category="Cars")
    (warning,) = deals.set_state(seller.context, "ford", "booked").warnings
    assert 'bids "ford" and "audi" need 150% of the time for the rivals in "cars"' in warning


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


@pytest.mark.slow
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


@pytest.mark.slow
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
