"""What the pages say, and what their forms do."""

from datetime import date

import pytest

from bannerd.daemon.admin.pages.wording import percent
from bannerd.db.sales import bids
from support.books import ZoneUnderTest
from support.dashboard import HOSTILE_NAME, error_beside, value_of, words
from support.databases import DIALECTS

SIDE = "/admin/zones/side"
PAGES = ["", "/bids", "/new-bid", "/import", "/quote", "/delivery", "/report", "/settings"]


def deliver(zone, bid_id, name, advertiser, scheduled):
    row = {"day": date(2027, 3, 1), "id": bid_id, "name": name, "who": advertiser, "scheduled": scheduled}
    zone.sql("INSERT INTO deliveries VALUES ('side', :day, :id, :name, :who, :scheduled, 200, 3)", **row)


def test_an_empty_page_says_what_to_do_next(owner, database, clock):
    assert "Start with a zone" in words(owner.get("/admin"))
    zone = ZoneUnderTest(database, clock)
    assert "No plan yet" in words(owner.get(SIDE))
    assert "No bids yet" in words(owner.get(f"{SIDE}/bids"))
    assert "Get the tag" in words(owner.get(f"{SIDE}/delivery"))
    zone.plan()
    assert "No bid competes" in words(owner.get(SIDE))


def test_a_zone_in_trouble_comes_first(owner, database, clock):
    ZoneUnderTest(database, clock, "calm").plan()
    oversold = ZoneUnderTest(database, clock, "oversold")
    for name in "ab":
        oversold.bid(name, 10, 3, kind="guaranteed")
    oversold.plan()
    text = words(owner.get("/admin"))
    assert text.index("oversold in trouble") < text.index("is short") < text.index("calm on plan")


def test_every_page_opens_for_a_broken_zone_with_a_stale_plan(owner, zone, clock):
    zone.bid("sale", 100, 1)
    zone.bid("spoilt", 100, 1, daypart="lunchtime")
    zone.plan()
    zone.edit(timezone="Mars", horizon_cron="never")
    clock.advance(3 * 86_400)
    for path in ["/admin", *(SIDE + page for page in [*PAGES, "/bids/2"])]:
        assert owner.get(path).status_code == 200, path
    assert "stale" in words(owner.get(SIDE))


def test_a_name_stays_text_on_every_page(owner, zone):
    zone.bid(HOSTILE_NAME, 600, 4, price=9, advertiser=HOSTILE_NAME, caption=HOSTILE_NAME)
    zone.bid(f"{HOSTILE_NAME}2", 600, 4, price=1)
    zone.plan()
    deliver(zone, 1, HOSTILE_NAME, HOSTILE_NAME, 1)
    for path in ["/admin", SIDE, f"{SIDE}/bids", f"{SIDE}/delivery", f"{SIDE}/report"]:
        page = owner.get(path)
        assert HOSTILE_NAME in words(page), path
        assert "<script>alert" not in page.text, path
    assert value_of(owner.get(f"{SIDE}/bids/1"), "name") == HOSTILE_NAME


def test_errors_stand_beside_their_fields_and_the_text_is_kept(owner, zone):
    typed = {"name": "sale", "height": "tall", "frequency": "250%", "price": "12", "click_url": "our shop"}
    page = owner.post(f"{SIDE}/new-bid", data=typed)
    assert page.status_code == 422
    assert {field: value_of(page, field) for field in typed} == typed
    assert [field for field in typed if error_beside(page, field)] == ["height", "frequency", "click_url"]


def test_a_zone_whose_cycle_outlasts_its_horizon_is_refused_beside_slots(owner):
    page = owner.post("/admin/new-zone", data={"name": "side", "height": "600", "slots": "5000", "width": ""})
    assert "holds only 4320 intervals" in error_beside(page, "slots")


def test_a_form_that_is_sent_back_untouched_changes_nothing(owner, zone):
    zone.bid("sale", 250, 3, price=1250.5, last_day=date(2028, 1, 2), paused=True, daypart="* * * * 1-5")
    before, page = zone.sql("SELECT * FROM bids"), owner.get(f"{SIDE}/bids/1")
    shown = {
        field: value_of(page, field) for field in ("frequency", "price", "first_day", "last_day", "daypart")
    }
    assert shown["frequency"] == "75%"
    assert "Saved" in words(owner.post(f"{SIDE}/bids/1", data=shown))
    assert zone.sql("SELECT * FROM bids") == before


def test_a_line_break_survives_the_form(owner, zone):
    zone.bid("two\nlines", 250, 1)
    assert ">two\nlines</textarea>" in owner.get(f"{SIDE}/bids/1").text
    owner.post(f"{SIDE}/bids/1", data={"name": "two\r\nlines", "price": "5"})
    assert zone.sql("SELECT name, price FROM bids") == [("two\nlines", 5)]


def test_a_share_that_is_rounded_is_pointed_out(owner, zone):
    page = owner.post(f"{SIDE}/new-bid", data={"name": "sale", "height": "250", "frequency": "30%"})
    assert "It gets 25% (1/4)" in words(page)


def test_the_buttons_pause_resume_replan_and_delete(owner, zone):
    zone.bid("sale", 250, 1)
    assert owner.post(f"{SIDE}/bids/1/pause?search=sal").url.params["search"] == "sal"
    assert zone.sql("SELECT paused FROM bids") == [(True,)]
    owner.post(f"{SIDE}/bids/1/resume")
    owner.post(f"{SIDE}/replan")
    assert zone.sql("SELECT bids.paused, replan FROM bids, zones") == [(False, True)]
    assert "No bids yet" in words(owner.post(f"{SIDE}/bids/1/delete"))


def test_a_zone_stays_paused_through_an_edit_until_it_is_resumed(owner, zone):
    assert "This zone is paused" in words(owner.post(f"{SIDE}/pause"))
    owner.post(f"{SIDE}/settings", data={"width": "200"})
    assert zone.sql("SELECT width, paused FROM zones") == [(200, True)]
    assert "The zone is paused" in words(owner.get("/admin"))
    assert "Pause this zone" in words(owner.post(f"{SIDE}/resume"))


def test_an_upload_lists_every_bad_row_and_a_choice_settles_its_dates(owner, zone):
    def upload(rows, **data):
        files = {"file": ("bids.csv", f"name,height,share,last day\n{rows}")}
        return words(owner.post(f"{SIDE}/import", files=files, data=data))

    refused = upload("a,tall,25%,\nb,100,25%,\nc,900,25%,")
    assert [line in refused for line in ("Line 2", "Line 3", "Line 4")] == [True, False, True]
    assert "Nothing was imported" in upload("a,100,25%,03/04/2028")
    assert "Added 1" in upload("a,100,25%,03/04/2028", dates="dmy")
    assert zone.sql("SELECT last_day FROM bids") == [("2028-04-03",)]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_long_lists_come_a_page_at_a_time_and_horizons_link_to_each_other(owner, zone, database, clock):
    with database.write() as connection:
        rows = [{"name": f"ad-{n}", "height": 600, "frequency": 4, "price": n} for n in range(1, 121)]
        bids.insert_bids(connection, "side", rows)
    (first,) = zone.plan()
    listed = words(owner.get(f"{SIDE}/bids"))
    assert all(part in listed for part in ("ad-120 running", "ad-119 lost", "1–50 of 120"))
    assert "101–120 of 120" in words(owner.get(f"{SIDE}/bids?page=9"))
    assert "51–100 of 119" in words(owner.get(f"{SIDE}?losers_page=2"))
    assert "Losers 1 " in words(owner.get(f"{SIDE}?search=AD-77"))
    clock.advance(86_400)
    (second,) = zone.plan()
    assert f'plans/{first.id}">← Earlier' in owner.get(SIDE).text
    assert f'plans/{second.id}">Later →' in owner.get(f"{SIDE}/plans/{first.id}").text


def test_a_plan_whose_slots_were_pruned_still_shows_its_winners(owner, zone):
    zone.bid("sale", 250, 1)
    zone.plan()
    zone.sql("DELETE FROM assignments")
    assert "no longer kept" in (text := words(owner.get(f"{SIDE}/plans/1")))
    assert "sale 250 25%" in text


def test_a_sponsors_report_shows_a_shortfall_and_no_price_or_other_sponsor(owner, zone, clock):
    zone.bid("ours", 100, 2, price=777, advertiser="Acme")
    zone.bid("theirs", 100, 2, advertiser="Rival")
    zone.plan()
    clock.advance(400 * 20)
    deliver(zone, 1, "ours", "Acme", 150)
    deliver(zone, 2, "theirs", "Rival", 900)
    for path in ("report", "delivery.csv"):
        text = owner.get(f"{SIDE}/{path}?advertiser=acme").text.rpartition("</style>")[2]
        assert [word in text for word in ("ours", "777", "theirs", "Rival")] == [True, False, False, False]
    assert "75% 150 of 200 spots" in words(owner.get(f"{SIDE}/report?advertiser=acme"))
    assert "87.5% 350 of 400 spots" in words(owner.get(f"{SIDE}/delivery"))


def test_days_at_the_ends_of_the_calendar_or_in_disorder_get_an_answer(owner, zone):
    statuses = {
        "last_day=0001-01-01": 200,
        "first_day=9999-12-31": 200,
        "first_day=2020-01-01": 422,
        "first_day=2027-02-02&last_day=2027-02-01": 422,
        "first_day=soon": 422,
    }
    assert {query: owner.get(f"{SIDE}/report?{query}").status_code for query in statuses} == statuses
    assert '"soon"' in words(owner.get(f"{SIDE}/delivery?first_day=soon"))


def test_a_percentage_is_never_rounded_to_all_or_nothing():
    assert [percent(part) for part in (0, 0.00001, 0.25, 0.99999, 1)] == [
        "0%",
        "<0.1%",
        "25%",
        "99.9%",
        "100%",
    ]
