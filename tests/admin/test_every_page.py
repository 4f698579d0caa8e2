"""Walks over all the dashboard's forms and pages, so that a new one is held to the same rules."""

import re
from html import unescape

import pytest

from bannerd.daemon.admin import pages
from bannerd.daemon.admin.routes import routes_in
from bannerd.db.tables import metadata
from support.books import ZoneUnderTest
from support.dashboard import fields_of, send_on, words

pytestmark = pytest.mark.slow

FERN = "/admin/deal?name=fern"
SECRET = "s" * 24
PLACES = {"zone": "side", "bid_id": 2, "design_id": 1, "adjustment_id": 1, "secret": SECRET}
QUERY = {"name": "fern", "month": "2027-03", "advertiser": "Fern Bikes", "shown": "yes", "choice": 1}
QUERY["kind"] = "correct-price"
SHEET = {"file": ("sheet.csv", b"zone,name,height,share\nside,Elm,100,25%\n")}
# What is typed into each form. Those that cost something must name it first.
HARMLESS = {
    "add_bid": {"name": "Elm", "frequency": "1"},
    "resume_bid": {},
    "add_design": {"caption": "Summer"},
    "save_design": {"caption": "Summer"},
    "add_link": {},
    "show_money": {},
    "close_month": {},
    "renew_deal": {},
    "copy_deal": {},
    "book": {},
    "add_screens": {"name": "Hall", "zone": "side"},
    "import_sheet": {},
    "import_sheet_for_all": {},
    "add_zone": {"name": "foot"},
    "copy_zone": {"name": "foot"},
    "resume_zone": {},
}
COSTLY = {
    "save_bid": ({"price": "5"}, "Moss"),
    "pause_bid": ({}, "Moss"),
    "delete_bid": ({}, "Moss"),
    "delete_design": ({}, "Spring"),
    "revoke_link": ({}, "Fern Bikes"),
    "add_adjustment": ({"amount": "5", "note": "Extra"}, "Fern Bikes"),
    "delete_adjustment": ({}, "Fern Bikes"),
    "add_deal": ({"advertiser": "Oak", "zone:side": "on", "share": "50%", "state": "booked"}, "Moss"),
    "save_deal": ({"share": "25%"}, "Fern"),
    "set_state": ({"state": "declined"}, "fern"),
    "delete_deal": ({}, "fern"),
    "move_screens": ({"screen-1": "Lobby", "zone": "top"}, "Lobby"),
    "delete_screens": ({"screen-1": "Lobby"}, "Lobby"),
    "save_settings": ({"height": "100"}, "Moss"),
    "delete_user": ({}, "fern"),
    "replan": ({}, "side"),
    "pause_zone": ({}, "Moss"),
    "delete_zone": ({}, "Moss"),
}
PREVIEWED = {"change_sale": {"price": "300"}, "rename_sponsor": {"new_name": "Fern Cycles"}}
FORMS = [route for route in routes_in(pages) if route.method == "POST" and not route.reads_only]
JARGON = re.compile(
    r"(?i:\bhorizons?\b|\bslots?\b|\bfrequency\b)| --[a-z]|\b(?:True|False)\b|\b(?!public_url)[a-z]+_[a-z_]+"
    r"|Input should|a valid |unable to parse|than or equal to|match pattern"
)


@pytest.fixture
def side(database, clock):
    side = ZoneUnderTest(database, clock, "side", height=600, slots=4)
    ZoneUnderTest(database, clock, "top", width=728, height=90)
    side.sql("INSERT INTO deals (name, advertiser, state) VALUES ('fern', 'Fern Bikes', 'booked')")
    days = {"first_day": clock().date(), "last_day": clock().date().replace(month=5, day=31)}
    side.bid("Fern", 600, 2, deal="fern", price=400, price_per="month", **days)
    side.bid("Moss", 600, 2, kind="guaranteed", advertiser="Moss Tea", price=9)
    side.sql("INSERT INTO creatives (bid_id, name, caption) VALUES (2, 'Spring', 'Spring')")
    side.sql("INSERT INTO screens (name, zone) VALUES ('Lobby', 'side')")
    side.sql("INSERT INTO dashboard_users (name, role, token_hash) VALUES ('fern', 'viewer', '')")
    side.sql(f"INSERT INTO sponsor_links (secret, advertiser) VALUES ('{SECRET}', 'Fern Bikes')")
    side.sql(
        "INSERT INTO adjustments (advertiser, month, amount, note) "
        "VALUES ('Fern Bikes', '2027-03-01', -5, 'Late')"
    )
    return side


def offer(side):
    side.sql("INSERT INTO deals (name, advertiser) VALUES ('yew', 'Yew')")
    day = side.clock().date().replace(month=4)
    side.bid("Yew", 100, 1, deal="yew", price=90, first_day=day, last_day=day)


def everything(side):
    return {table: side.sql(f"SELECT * FROM {table}") for table in metadata.tables}


def opened(owner, route):
    """Returns a form's address, and its fields as its page has them. A button has those of any page."""
    url = owner.build_request("POST", "/admin" + route.path.format(**PLACES), params=QUERY).url
    page = owner.get(url.copy_with(query=None) if route.path.startswith("/new-") else url)
    return url, fields_of(page if page.is_success and "page_id" in page.text else owner.get(FERN))


@pytest.mark.parametrize("route", FORMS, ids=lambda route: route.endpoint.__name__)
def test_a_form_keeps_its_text_is_not_stale_asks_first_and_acts_once(route, side, owner, stranger, clock):
    name = route.endpoint.__name__
    typed, named = COSTLY.get(name) or ((HARMLESS | PREVIEWED)[name], None)
    files = SHEET if name.startswith("import") else None
    if name == "close_month":
        clock.set("2027-04-02 12:00")
    if name.startswith("resume"):
        side.sql(f"UPDATE {name.removeprefix('resume_')}s SET paused = TRUE")
    url, old_page = opened(owner, route)
    for table, column in {
        "zones": "title",
        "deals": "reason",
        "bids": "click_url",
        "creatives": "click_url",
    }.items():
        side.sql(f"UPDATE {table} SET {column} = 'https://example.com'")
    side.sql("UPDATE adjustments SET note = 'Later'")
    for screen in "Hall", "Lobby":
        side.sql(f"UPDATE screens SET name = '{screen}'")
    if name == "book":
        offer(side)
        owner.post("/admin/offers")
    before = everything(side)

    login = stranger.post(url, data=old_page | typed, files=files, headers={"Sec-Fetch-Site": "same-origin"})
    assert all(text in fields_of(login)["unsent"] for text in (old_page["page_id"], *typed.values()))

    is_about_a_row = re.match("(pause|resume|delete|set|move|renew)_(?!user)|copy_deal", name)
    if is_about_a_row:
        assert "has changed since this page was opened" in words(owner.post(url, data=old_page | typed))

    data = opened(owner, route)[1] | typed
    if named:
        question = owner.post(url, data=data)
        assert re.search(f"Before you go ahead.*{named}.*Go ahead", words(question))
        data = fields_of(question) | {"agreed": re.search(r'name="agreed" value="(\w+)"', question.text)[1]}
    if name in PREVIEWED:
        preview = owner.post(url, data=data)
        data = fields_of(preview) | {"save": re.search(r'name="save" value="([^"]+)"', preview.text)[1]}
    assert everything(side) == before

    first = owner.post(url, data=data, files=files, follow_redirects=False)
    assert first.status_code < 400, words(first)
    after = everything(side)
    assert after | {"submissions": []} != before
    again = owner.post(url, data=data, files=files, follow_redirects=False)
    assert (again.status_code, again.headers, again.text) == (first.status_code, first.headers, first.text)
    assert everything(side) == after


def test_no_link_is_broken_and_only_a_plans_page_speaks_the_solvers_language(side, owner, clock):
    side.bid("Oak", 600, 3, kind="guaranteed")
    side.bid("Ash", 100, 9, price=1)
    side.sql("INSERT INTO deals (name, advertiser, state) VALUES ('gone', 'Elm', 'booked')")
    side.bid("Elm", 100, 1, deal="gone", price=90, price_per="day")
    offer(side)
    side.plan()
    clock.advance(3600)
    side.sql("DELETE FROM deals WHERE name = 'gone'")
    side.sql("UPDATE bids SET paused = TRUE, frequency = 1, price_per = 'day' WHERE name = 'Moss'")
    side.edit(slots=8, horizon_cron="0 */12 * * *")
    waiting, seen = [owner.base_url.join("/admin")], set()
    while waiting:
        page = owner.get(url := waiting.pop())
        assert page.status_code == 200, url
        if "text/html" not in page.headers["content-type"]:
            continue
        if not re.fullmatch(r"/admin/zones/\w+(/plans/\d+)?", url.path):
            assert JARGON.findall(re.sub(r"<bannerd-zone.*?>", "", words(page))) == [], url
        for link in map(url.join, map(unescape, re.findall(r'<a [^>]*href="([^"#]+)', page.text))):
            kind = link.path, link.params.get("name"), link.params.get("by"), link.params.get("kind")
            if link.path.startswith(("/admin", "/sponsor")) and kind not in seen:
                seen.add(kind)
                waiting.append(link)
    assert len(seen) > 40


@pytest.mark.parametrize("text", ["x" * 3000, "-1", "1.234", "99999999999"], ids=len)
def test_no_form_shows_a_validators_own_words(side, owner, text):
    for route in (
        route for route in routes_in(pages) if route.method == "POST" and "import" not in route.path
    ):
        url = owner.build_request("GET", "/admin" + route.path.format(**PLACES), params=QUERY).url
        if inputs := re.findall(r'<input id="([^"]+)"', (page := owner.get(url)).text):
            typed = dict.fromkeys(inputs, text) | {"zone:side": "on"}
            answer = re.sub(r"bannerd_\S+", "", words(send_on(owner, page, to=url, **typed)))  # A new token.
            assert JARGON.findall(answer) == [], url
    assert JARGON.findall(words(owner.get("/admin/deals", params={"page": text, "search": text}))) == []
