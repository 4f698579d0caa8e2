"""What every form gets: it acts once, a stale page changes nothing, it asks first, and nothing is lost."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from fastapi.testclient import TestClient

from support.books import ZoneUnderTest
from support.dashboard import TOKEN, admin_app, fields_of, picture, send_on, words
from support.databases import DIALECTS

FERN = "/admin/deal?name=fern"
FROM_OUR_PAGE = {"Origin": "http://testserver"}


@pytest.fixture(autouse=True)
def book(database, clock):
    side = ZoneUnderTest(database, clock, "side", height=600, slots=4)
    side.sql("INSERT INTO deals (name, advertiser, state) VALUES ('fern', 'Fern Bikes', 'booked')")
    side.bid("Fern", 600, 2, deal="fern", price=400, price_per="month", caption="Ride on")
    side.bid("Moss", 600, 2, kind="guaranteed", advertiser="Moss Tea", caption="Tea")
    return side


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_form_that_reaches_two_servers_at_once_acts_once(owner, database, clock, sql):
    other = TestClient(admin_app(database, clock), headers=owner.headers)
    url = "/admin/zones/side/bids/1/new-design"
    data = fields_of(owner.get(url)) | {"caption": "Spring"}
    with ThreadPoolExecutor() as pool:
        replies = [*pool.map(lambda server: server.post(url, data=data), [owner, other] * 2)]
    assert all("Saved." in words(reply) for reply in replies)
    assert sql("SELECT caption FROM creatives") == [("Spring",)]
    owner.post(url, data=data | {"caption": "Summer"})
    assert sql("SELECT count(*) FROM creatives") == [(2,)]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_an_agreement_holds_only_for_the_page_that_was_seen(owner, sql):
    cancel = fields_of(owner.get(FERN)) | {"state": "cancelled"}
    question = owner.post("/admin/deal/state?name=fern", data=cancel)
    assert 'The deal "fern" is no longer booked. It leaves the air' in words(question)
    sql("UPDATE bids SET price = 900 WHERE name = 'Fern'")
    assert '"Fern" has changed since this page was opened' in words(send_on(owner, question))
    assert sql("SELECT state FROM deals") == [("booked",)]
    cancel = fields_of(owner.get(FERN)) | {"state": "cancelled"}
    assert "Cancelled." in words(send_on(owner, owner.post("/admin/deal/state?name=fern", data=cancel)))


@pytest.mark.parametrize(
    ("url", "typed", "said"),
    [
        ("/admin/deal/edit?name=fern", {"share": "75%"}, 'from 50% to 75%. In side: .*"Moss"'),
        ("/admin/deal/edit?name=fern", {"price": "300"}, "from 400.00 a month to 300.00 a month"),
        ("/admin/deal/edit?name=fern", {"last_day": "2020-01-01"}, "Off the air from now on"),
        ("/admin/deal/edit?name=fern", {"advertiser": "Oak"}, "bill goes from Fern Bikes to Oak"),
        ("/admin/zones/side/settings", {"height": "250"}, 'leave the air: "Fern" and "Moss"'),
        ("/admin/zones/side/settings", {"direction": "row"}, 'leave the air: "Fern" and "Moss"'),
        ("/admin/zones/side/settings", {"slots": "8", "keep_shares": ""}, '"Moss" in side: .* 50% to 25%'),
        ("/admin/zones/side/settings", {"hours": "weekends"}, 'to weekends, also for "Fern" and "Moss"'),
        ("/admin/zones/side/settings", {"slots": "8"}, None),
        ("/admin/deal/edit?name=fern", {"caption": "Ride off"}, None),
    ],
)
def test_a_costly_edit_says_so_first_by_name(owner, sql, url, typed, said):
    data, edits = fields_of(owner.get(url)) | typed, sql("SELECT count(*) FROM edits")
    page = owner.post(url, data=data)
    if said:
        assert re.search(said, words(page))
        assert typed.items() <= fields_of(send_on(owner, page, agreed="no")).items()
        assert sql("SELECT count(*) FROM edits") == edits
        page = send_on(owner, page)
    assert page.status_code == 200
    assert sql("SELECT count(*) FROM edits") > edits


def test_a_form_outlives_its_login(stranger, clock, sql):
    stranger.headers.update(FROM_OUR_PAGE)
    stranger.post("/admin/login", data={"token": TOKEN})
    url = "/admin/zones/side/bids/1/new-design"
    data = fields_of(stranger.get(url)) | {"caption": "Spring"}
    clock.advance(timedelta(days=15).total_seconds())
    login = stranger.post(url, data=data, files={"image": ("spring.png", picture(300, 600))})
    offer = send_on(stranger, send_on(stranger, login, token="wrong"), token=TOKEN)
    assert "Caption Spring Choose “spring.png” again" in words(offer)
    assert sql("SELECT caption FROM creatives") == []
    send_on(stranger, offer)
    assert sql("SELECT caption FROM creatives") == [("Spring",)]
    foreign = stranger.post(url, data=data, headers={"Origin": "http://elsewhere.example"})
    assert (foreign.status_code, "Spring" in foreign.text) == (403, False)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_an_adjustment_is_asked_about_and_its_removal_stays_in_the_history(owner, sql):
    url, typed = "/admin/statement?month=2027-03", {"advertiser": "Moss Tea", "amount": "-25", "note": "Late"}
    question = owner.post(url, data=fields_of(owner.get(url)) | typed)
    assert "Moss Tea owes 25.00 less for March 2027" in words(question)
    page = send_on(owner, question)
    sql("UPDATE adjustments SET amount = -30")
    [[row_id]] = sql("SELECT id FROM adjustments")
    remove = f"/admin/adjustments/{row_id}/delete"
    assert "The adjustment has changed since" in words(send_on(owner, page, to=remove))
    question = send_on(owner, owner.get(url), to=remove)
    assert 'Moss Tea owes 30.00 more for March 2027, without the adjustment "Late"' in words(question)
    send_on(owner, question)
    assert re.search("Deleted an adjustment .*−30.00 .*Moss Tea .*Late", words(owner.get("/admin/history")))


def test_an_offer_for_today_says_that_it_is_decided_at_once(owner):
    typed = {"advertiser": "Oak", "zone:side": "on", "share": "25%", "price": "9", "last_day": "2027-03-09"}
    question = send_on(owner, owner.get("/admin/new-deal"), state="offered", **typed)
    assert 'The offer "Oak 2027-03" is due, so it is booked or declined within a minute' in words(question)
    assert "Decided Any moment" in words(send_on(owner, question))


def test_pages_use_the_stored_currency_when_their_process_has_none(owner, sql):
    sql("UPDATE bookkeeping SET currency = '€'")
    sql(f"INSERT INTO sponsor_links VALUES ('{'s' * 20}', 'Fern Bikes', TRUE, '2027-03-01 00:00:00')")
    for url in "/admin/statement?month=2027-04", f"/sponsor/{'s' * 20}?month=2027-04":
        assert "€400.00" in words(owner.get(url))


def test_an_import_that_changes_a_price_asks_and_keeps_its_file(owner, sql):
    data, sheet = (
        fields_of(owner.get("/admin/import")),
        b"zone,name,height,share,price\nside,Moss,600,50%,7\n",
    )
    question = owner.post("/admin/import", data=data, files={"file": ("sheet.csv", sheet)})
    assert '"Moss" in side: the price goes from nothing to 7.00' in words(question)
    send_on(owner, question)
    assert sql("SELECT price FROM bids WHERE name = 'Moss'") == [(7,)]


def test_a_month_is_closed_only_at_the_figures_that_were_seen(owner, sql, clock):
    clock.set("2027-04-02 12:00")
    page = owner.get("/admin/statement/close?month=2027-03")
    sql("INSERT INTO adjustments (month, amount, note) VALUES ('2027-03-01', 5, 'Extra')")
    assert "The figures have changed" in words(page := send_on(owner, page))
    assert "The month is closed" in words(send_on(owner, page))


def test_booking_a_takeover_names_who_gives_way(owner, book):
    book.sql("INSERT INTO deals (name, state, takeover) VALUES ('oak', 'draft', TRUE)")
    book.bid("Oak", 600, 4, deal="oak")
    question = send_on(
        owner, owner.get("/admin/deal?name=oak"), to="/admin/deal/state?name=oak", state="booked"
    )
    assert '"Fern" in "side" 14,400.00, "Moss" in "side" 0.00. It has no last day' in words(question)
