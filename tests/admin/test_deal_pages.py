"""The seller's month: the calendar, the one form for a deal, the statement and Home."""

import re
from functools import partial
from html import unescape

import pytest

from support.books import ZoneUnderTest
from support.dashboard import HOSTILE_NAME, agreeing, error_beside, fields_of, picture, words
from support.databases import DIALECTS, stamp_edits

APRIL = {"first_day": "2027-04-01", "last_day": "2027-04-30"}
FERN = {"name": "fern"}


@pytest.fixture(autouse=True)
def zones(database, clock):
    ZoneUnderTest(database, clock, "side", height=600, slots=24, monthly_rate=2400)
    ZoneUnderTest(database, clock, "top", width=728, height=90, slots=24, monthly_rate=500)


@pytest.fixture
def sell(owner, database, clock):
    def send(state="booked", files=None, **changes):
        places = {"zone:side": "on", "size:side": "250", "zone:top": "on"}
        terms = {"advertiser": "Fern Bikes", "share": "25%", "price": "400", "price_per": "month"}
        data = FERN | APRIL | places | terms | {"state": state} | changes
        page = owner.post("/admin/new-deal", data=data, files=files)
        stamp_edits(database, clock)
        return page

    return send


@pytest.mark.parametrize("dialect", DIALECTS)
def test_one_form_books_two_zones_and_its_price_reaches_home_and_the_statement(owner, sell, sql):
    assert "It goes on air on 1 Apr 2027" in words(sell(price="100"))
    lines = sql("SELECT zone, height, frequency, price FROM bids ORDER BY zone")
    assert [(*line[:3], f"{line[3]:.2f}") for line in lines] == [
        ("side", 250, 6, "66.67"),
        ("top", 90, 6, "33.33"),
    ]
    assert "Income in April 2027, provisional 100.00" in words(owner.get("/admin"))
    assert "Fern Bikes 100.00 – – 100.00" in words(owner.get("/admin/statement?month=2027-04"))
    assert "Fern Bikes · 25%" in words(owner.get("/admin/calendar?month=2027-04"))


def test_the_form_says_back_the_hours_and_the_price_and_stores_nothing(owner, sql):
    typed = APRIL | {"zone:top": "on", "share": "1/3", "hours": "weekdays 7-10am", "price": "90"}
    answer = " ".join(owner.post("/admin/deal/check", data=typed | {"price_per": "week"}).text.split())
    assert all(part in answer for part in ("It fits", "Monday to Friday", "90.00 <small>a week"))
    assert sql("SELECT name FROM deals") == []


def test_a_deal_that_does_not_fit_is_booked_only_if_the_seller_insists(owner, sell, sql):
    sell(share="100%")
    question = sell(name="late", page_id=fields_of(owner.get("/admin/new-deal"))["page_id"])
    assert re.search('In top: .*"fern', words(question))
    assert sql("SELECT name FROM deals") == [("fern",)]
    assert re.search("Booked.*Worth a look", words(agreeing(owner, question)))
    assert sql("SELECT state FROM deals") == [("booked",)] * 2


def test_a_bill_that_is_not_saved_yet_shows_the_currency(owner, sell, sql):
    sell()
    sql("UPDATE bookkeeping SET currency = '€'")
    typed = APRIL | {"zone:top": "on", "share": "25%", "price": "90", "price_per": "month"}
    assert owner.post("/admin/deal/check", data=typed).text.count("€90.00") == 3
    renaming = owner.post("/admin/rename-sponsor?advertiser=Fern Bikes", data={"new_name": "Fern"})
    assert "In all €400.00" in words(renaming)


def test_the_form_says_who_loses_by_a_takeover(owner, sell):
    sell()
    answer = owner.post("/admin/deal/check", data=APRIL | {"zone:top": "on", "takeover": "on"}).text
    assert "puts guarantees off the air, which are credited 133.33" in answer


def test_the_form_says_when_credits_make_the_bill_less_than_the_price(owner, sell, clock):
    sell(first_day="2027-03-01")
    clock.advance(86_400)
    typed = fields_of(owner.get("/admin/deal/edit", params=FERN))
    assert "Billed in all, after credits" in owner.post("/admin/deal/check", params=FERN, data=typed).text


def test_a_post_from_no_page_oversells_only_with_the_field_for_that(owner, sell, sql):
    sell(share="100%")
    sell("draft", name="draft")
    book_draft = partial(owner.post, "/admin/deal/state?name=draft")
    for refused in sell(name="late"), book_draft(data={"state": "booked"}):
        assert refused.status_code == 409
        assert "It does not fit, so it is not booked" in words(refused)
    assert sql("SELECT name FROM deals WHERE state = 'booked'") == [("fern",)]
    sell(name="late", oversell="on")
    book_draft(data={"state": "booked", "oversell": "on"})
    assert sql("SELECT state FROM deals") == [("booked",)] * 3


def test_a_deal_that_is_booked_again_from_a_reloaded_form_asks_first(owner, sell, sql):
    def book(**changes):
        return sell(name="", page_id=fields_of(owner.get("/admin/new-deal"))["page_id"], **changes)

    book()
    assert words(book()).count('already has the deal "Fern Bikes 2027-04"') == 1
    book(advertiser="Moss Tea")
    assert sql("SELECT name FROM deals ORDER BY name") == [("Fern Bikes 2027-04",), ("Moss Tea 2027-04",)]


def test_a_question_and_home_name_zones_by_title_and_say_each_thing_once(owner, sell, sql):
    for zone in "side", "top":
        owner.patch(f"/v1/admin/zones/{zone}", json={"title": f"The {zone}"})
    whole = {"share": "100%", "size:side": "600"}
    sell(**whole)
    question = sell(
        name="late", price="9", **whole, page_id=fields_of(owner.get("/admin/new-deal"))["page_id"]
    )
    assert "In The side, The top: " in words(question)
    sell(name="never", first_day="2027-05-03", last_day="2027-05-04", hours="Sat")
    home = words(owner.get("/admin"))
    assert "Orders without artwork 2" in home
    assert "fern The side and 1 more zone" in home
    assert home.count("so it never runs") == 1


def test_free_airtime_after_a_deal_is_not_its_renewal(owner, sell):
    sell(first_day="2027-03-15", last_day="2027-03-20")
    sell(name="free", price="0", first_day="2027-03-21")
    assert "Ends on 20 Mar 2027 Renew" in words(owner.get("/admin"))
    sell(name="paid", first_day="2027-03-21")
    assert "Ends on 20 Mar 2027 Then paid" in words(owner.get("/admin"))


def test_one_tick_sells_a_tag_and_the_statement_is_summed_by_it(owner, sell, sql):
    owner.patch("/v1/admin/zones/side", json={"title": "Joe's Bar", "tags": " bars,north , Bars"})
    owner.post("/v1/admin/zones/side/copy", json={"name": "kim"})
    owner.patch("/v1/admin/zones/kim", json={"tags": "BARS"})
    assert "All BARS 2 zones" in words(owner.get("/admin/new-deal"))
    sell(**{"zone:side": "", "zone:top": "", "tag:BARS": "on", "size:kim": "250"})
    sums = owner.get("/v1/admin/statement/sums?month=2027-04&by=tag").json()
    assert [(one["name"], one["due"]) for one in sums] == [("BARS", 400), ("north", 200)]
    assert "Joe's Bar side 200.00" in words(owner.get("/admin/statement?month=2027-04&by=zone"))


def test_a_copy_shows_its_designs_and_says_that_it_keeps_them_for_a_new_sponsor(owner, sell, sql):
    sizes = (300, 250), (600, 500)
    sell(files=[("designs", ("ad.png", picture(*size))) for size in sizes])
    assert re.search("Orders without artwork 1 .* fern top", words(owner.get("/admin")))
    url = owner.post("/admin/deal/copy", params=FERN).url.copy_with(path="/admin/deal/edit")
    typed = fields_of(owner.get(url)) | {"advertiser": "Moss Tea"}
    assert "keeps the design that it had for Fern Bikes" in words(owner.post(url, data=typed))
    owner.post(url, data=typed | {field: "" for field in typed if f"{field}".startswith("kept:")})
    assert sql("SELECT count(*), count(image_hash) FROM bids") == [(4, 1)]
    assert sql("SELECT count(*) FROM creatives") == [(1,)]


def test_an_adjustment_for_a_mistyped_sponsor_is_refused_with_the_right_name(owner, sell):
    sell()
    values = {"month": "2027-04", "amount": -25, "note": "Late"}
    for name in "Fern Bieks", "fern":
        refused = owner.post("/v1/admin/adjustments", json=values | {"advertiser": name})
        assert 'Write "Fern Bikes"' in refused.json()["fields"]["advertiser"]
    assert owner.post(
        "/v1/admin/adjustments", json=values | {"advertiser": "Fern", "new_sponsor": True}
    ).is_success
    url = "/admin/statement?month=2027-04"
    page = owner.post(url, data=fields_of(owner.get(url)) | values | {"advertiser": "Oak"})
    assert 'No deal or bid names "Oak"' in words(page)


def test_designs_outlive_an_error_and_go_to_the_zones_that_they_suit(owner, sell, sql):
    sizes = (300, 250), (600, 500), (728, 90)
    refused = sell(hours="teatime", files=[("designs", ("ad.png", picture(*size))) for size in sizes])
    assert "teatime" in error_beside(refused, "hours")
    owner.post("/admin/new-deal", data=fields_of(refused) | {"hours": "", "state": "draft"})
    assert sql("SELECT count(image_hash) FROM bids") == [(2,)]
    assert sql("SELECT zone FROM creatives JOIN bids ON bids.id = bid_id") == [("side",)]


def test_a_design_that_suits_no_zone_is_refused_with_the_sizes(sell):
    refused = sell(files={"designs": ("square.png", picture(100, 100))})
    assert "300 × 250 in side and 728 × 90 in top" in error_beside(refused, "designs")


def test_saving_a_deal_keeps_what_was_changed_since_its_form_was_opened(owner, sell, sql):
    sell()
    opened = fields_of(owner.get("/admin/deal/edit", params=FERN))
    sql("UPDATE bids SET price = 450")
    owner.post("/admin/deal/edit", params=FERN, data=opened | {"caption": "Ride on"})
    assert sql("SELECT price, caption FROM bids") == [(450, "Ride on")] * 2
    clash = owner.post("/admin/deal/edit", params=FERN, data=opened | {"price": "500"})
    assert (clash.status_code, '"900"' in error_beside(clash, "price")) == (409, True)


def test_unticking_a_zone_keeps_the_deals_price(owner, sell, sql):
    sell()
    opened = fields_of(owner.get("/admin/deal/edit", params=FERN))
    agreeing(owner, owner.post("/admin/deal/edit", params=FERN, data=opened | {"zone:top": ""}))
    assert sql("SELECT zone, price FROM bids") == [("side", 400)]


def test_ticking_a_zone_undoes_no_edit_that_was_made_since_the_form_was_opened(owner, sell, sql):
    sell(**{"zone:top": ""})
    opened = fields_of(owner.get("/admin/deal/edit", params=FERN))
    sql("UPDATE bids SET price = 900, frequency = 12")
    agreeing(owner, owner.post("/admin/deal/edit", params=FERN, data=opened | {"zone:top": "on"}))
    assert sql("SELECT frequency, price FROM bids ORDER BY zone") == [(12, 600), (12, 300)]


def test_a_deal_without_a_name_is_called_after_its_sponsor_and_month(sell, sql):
    sell(name="", share="100%", hours="weekdays 7-10am")
    sell(name="", hours="weekends")
    assert sql("SELECT name FROM deals ORDER BY name") == [("Fern Bikes 2027-04",), ("Fern Bikes 2027-04 2",)]


def test_a_deal_with_only_a_last_day_starts_today_and_can_be_renewed(owner, sell, clock):
    clock.set("2027-04-01 12:00")
    assert "Billed in all" in words(sell(first_day=""))
    assert "1 May – 31 May 2027" in words(owner.post("/admin/deal/renew", params=FERN))


def test_the_form_warns_of_no_price_and_of_days_that_are_not_billed(sell, clock):
    clock.set("2027-04-20 12:00")
    assert "past is not billed" in words(sell(""))
    assert "April 2027 140.00 Billed in all 140.00" in words(sell(""))
    assert "past is not billed" not in words(sell("", price_per="flight"))
    assert "no price" in words(sell("", price=""))
    assert "visitors see the words “fern”" in words(sell())


def test_a_lines_form_reads_a_share_and_a_link_as_they_are_spoken(owner, sell, sql):
    sell()
    typed = {"frequency": "50", "click_url": "www.fern.example/bikes"}
    page = owner.post("/admin/zones/top/bids/2", data=fields_of(owner.get("/admin/zones/top/bids/2")) | typed)
    assert agreeing(owner, page).url.path == "/admin/deal"
    assert sql("SELECT frequency, click_url FROM bids WHERE id = 2") == [
        (12, "https://www.fern.example/bikes")
    ]


def test_a_deal_is_renewed_copied_and_cancelled_with_a_click_each(owner, sell, sql, clock):
    sell()
    clock.set("2027-04-20 12:00")
    assert "fern Ends on 30 Apr 2027" in words(owner.get("/admin"))
    assert "1 May – 31 May 2027" in words(owner.post("/admin/deal/renew", params=FERN))
    assert "Then fern 2 draft" in words(owner.get("/admin"))
    assert "1 Apr – 30 Apr 2027" in words(owner.post("/admin/deal/copy", params=FERN))
    owner.post("/admin/deal/state", params=FERN, data={"state": "cancelled"})
    assert sql("SELECT state FROM deals ORDER BY name") == [("cancelled",), ("draft",), ("draft",)]


def test_a_copy_that_goes_to_another_sponsor_keeps_no_trace_of_the_first(owner, sell, sql):
    sell(name="")
    sql("UPDATE bids SET advertiser = 'Fern Bikes' WHERE zone = 'top'")
    copy = {"name": owner.post("/admin/deal/copy?name=Fern Bikes 2027-04").url.params["name"]}
    opened = fields_of(owner.get("/admin/deal/edit", params=copy))
    owner.post("/admin/deal/edit", params=copy, data=opened | {"advertiser": "Volt"})
    lines = sql("SELECT deal, name, advertiser FROM bids WHERE id > 2 ORDER BY zone")
    assert lines == [("Volt 2027-04 2", "Volt 2027-04 2", sponsor) for sponsor in (None, "Volt")]


def test_a_suggested_name_follows_the_days_of_a_renewal(owner, sell):
    sell(name="")
    page = owner.post("/admin/deal/renew", params={"name": "Fern Bikes 2027-04"})
    assert page.url.params["name"] == "Fern Bikes 2027-05"


def test_picking_days_shows_what_is_free_at_its_list_price_and_starts_a_deal(owner, sell):
    sell(first_day="2027-04-10")
    page = owner.get("/admin/calendar", params=APRIL | {"zone": "top"})
    assert "← April 2027 →" in words(page)
    assert all(part in words(page) for part in ("these days 75%", "Tightest day 10 Apr", "List price 375.00"))
    query = unescape(re.search(r'new-deal(\?[^"]*)">Start a deal', page.text)[1])
    form = fields_of(owner.get(f"/admin/new-deal{query}"))
    assert (form["zone:top"], form["share"], form["price"]) == ("on", "75%", "375.00")
    assert "Booked" in words(
        owner.post("/admin/new-deal", data=form | {"advertiser": "A", "state": "booked"})
    )


def test_only_coming_days_can_be_picked(owner, clock):
    clock.set("2027-03-30 12:00")
    assert set(re.findall(r"first_day=([\d-]+)", owner.get("/admin/calendar").text)) == {
        "2027-03-30",
        "2027-03-31",
    }
    assert owner.get("/admin/calendar?zone=top&month=2027-01").status_code == 200


def test_the_best_choice_is_shown_beside_first_come_and_booked_only_when_asked(owner, sell, sql):
    for name, share, price in (("first", "100%", "500"), ("second", "50%", "300"), ("third", "50%", "300")):
        sell("offered", name=name, share=share, price=price)
    assert "Offers that wait 3" in words(owner.get("/admin"))
    assert "side 50%, top 50%" in words(owner.get("/admin/offers"))
    page = owner.post("/admin/offers")
    for said in ("Best choice 600.00", "First come, first served 500.00", "no choice does better"):
        assert said in words(page)
    assert sql("SELECT DISTINCT state FROM deals") == [("offered",)]
    owner.post(re.search(r'formaction="\.\.(/[^"]*)"', page.text)[1])
    assert sql("SELECT state FROM deals ORDER BY name") == [("declined",), ("booked",), ("booked",)]


def test_the_best_choice_words_its_warnings_with_the_forms_labels(owner, sell, sql):
    sell("offered")
    sql("UPDATE bids SET first_day = '2027-01-01', last_day = '2027-01-02' WHERE zone = 'top'")
    assert "Correct Last day" in words(owner.post("/admin/offers"))


def test_an_adjustment_is_a_row_of_the_statement_and_of_its_csv(owner, sell):
    sell()
    discount = {"advertiser": "fern bikes", "amount": "-25", "note": "=late design"}
    page = owner.post("/admin/statement?month=2027-04", data=discount)
    assert "400.00 – −25.00 375.00" in words(page)
    assert "'=late design" in owner.get("/admin/statement.csv?month=2027-04").text


def test_a_deals_history_has_the_edits_that_were_typed_in_sql(owner, sell, sql):
    sell()
    sql("UPDATE bids SET last_day = '2027-05-15' WHERE zone = 'top'")
    sql("UPDATE zones SET monthly_rate = 600 WHERE name = 'top'")
    for path in ("deal?name=fern", "zones/top/bids/2", "history"):
        assert "Last day: 2027-04-30 → 2027-05-15" in words(owner.get(f"/admin/{path}")), path
    assert "Share: 25%" in words(owner.get("/admin/deal?name=fern"))
    sql("UPDATE zones SET slots = 48")
    assert "Share: 6 spots" in words(owner.get("/admin/deal?name=fern"))
    assert "List price: 500.00 → 600.00" in words(owner.get("/admin/zones/top/history"))


def test_the_names_of_a_deal_and_its_sponsor_stay_text(owner, sell):
    assert HOSTILE_NAME in words(sell("offered", name=HOSTILE_NAME, advertiser=HOSTILE_NAME))
    sell(advertiser=HOSTILE_NAME)
    for path in ("", "/deals", "/offers", "/calendar", "/statement", "/sponsors", "/history"):
        page = owner.get(f"/admin{path}?month=2027-04")
        assert HOSTILE_NAME in words(page), path
        assert "<script>alert" not in page.text, path
