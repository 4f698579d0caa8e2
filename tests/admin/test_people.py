"""Each role can do just what it should, a login ends everywhere, and the history names who did it."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from html import unescape
from threading import Barrier

import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect

from bannerd.daemon.actions import users
from bannerd.daemon.actions.context import Context
from bannerd.daemon.admin import api, pages
from bannerd.daemon.admin.access.roles import ROLES, role_for
from bannerd.daemon.admin.routes import routes_in
from bannerd.db import Database
from bannerd.db.history.authors import AuthoredDatabase
from bannerd.db.moving.copying import copy_database
from bannerd.db.tables import metadata
from support.browser import chromium, serve
from support.dashboard import TOKEN, admin_app, error_beside, fields_of, form_key, words
from support.databases import DIALECTS

SECRET = "hush" * 6
RANKS = ["viewer", "seller", "owner"]
ROUTES = [("/admin", route) for route in routes_in(pages)] + [
    ("/v1/admin", route) for route in routes_in(api)
]


@pytest.fixture
def tokens(database, clock):
    """Each user is named after their role."""
    context = Context(database, clock, None)
    return {role: users.add_user(context, {"name": role.title(), "role": role}).token for role in RANKS}


@pytest.fixture
def sold(zone, clock):
    """Has a row for each kind of page. Its screen's and its sponsor's secret both hold `SECRET`."""
    days = {"first_day": clock().date(), "last_day": clock().date().replace(month=3, day=20)}
    for name, state in ("fern", "booked"), ("yew", "offered"):
        zone.sql(f"INSERT INTO deals (name, advertiser, state) VALUES ('{name}', 'Fern', '{state}')")
        zone.bid(name, 600, 2, deal=name, price=400, price_per="flight", **days)
    zone.bid("loser", 600, 4, price=1, advertiser="Moss")
    zone.sql("INSERT INTO creatives (bid_id, caption) VALUES (1, 'Spring')")
    zone.sql(f"INSERT INTO screens (name, zone, secret) VALUES ('Lobby', 'side', '{SECRET}')")
    zone.sql(f"INSERT INTO sponsor_links (secret, advertiser) VALUES ('{SECRET}', 'Fern')")
    zone.sql(
        "INSERT INTO adjustments (advertiser, month, amount, note) VALUES ('Fern', '2027-03-01', 5, 'x')"
    )
    zone.plan()
    return zone


def with_token(app, token):
    return TestClient(app, headers={"Authorization": f"Bearer {token}"})


def logged_in(app, token):
    client = TestClient(app)
    assert client.post("/admin/login", data={"token": token}).status_code == 200
    return client


def least_role(method, path):
    """The rule of docs/people.md. A new route that breaks it belongs in admin/access/roles.py."""
    path = path.partition("/admin")[2]
    changes_a_zone = method != "GET" and re.fullmatch(
        r"/zones(/{zone}(/(settings|pause|resume|replan|delete))?)?", path
    )
    if changes_a_zone or (method != "GET" and path.startswith("/screens")):
        return "owner"
    if re.search(r"^/users|/close$|^/new-zone|{zone}/copy", path):
        return "owner"
    is_a_form = re.search(r"/(new-\w+|edit|import|quote|rename-sponsor|sponsor-links)$", path)
    return "viewer" if path == "/logout" or (method == "GET" and not is_a_form) else "seller"


def stored(zone):
    return {table: zone.sql(f"SELECT * FROM {table}") for table in metadata.tables}


@pytest.mark.slow
@pytest.mark.parametrize("role", RANKS)
def test_every_route_admits_just_its_roles_and_a_viewer_gets_no_secret(app, sold, tokens, role):
    visitor, program = logged_in(app, tokens[role]), with_token(app, tokens[role])
    key, before, seen = form_key(visitor.get("/admin")), stored(sold), ""
    for prefix, route in sorted(ROUTES, key=lambda pair: pair[1].method != "GET"):
        if route.path == "/logout":
            continue
        needed = least_role(route.method, prefix + route.path)
        is_allowed = RANKS.index(role) >= RANKS.index(needed)
        # What is allowed to write is aimed at rows that do not exist, and so does no work.
        zone, row, name = (
            ("side", "1", "fern") if route.method == "GET" or not is_allowed else ("no", "9", "no")
        )
        path = re.sub(r"{.*?}", row, route.path.replace("{zone}", zone).replace("{deal:path}", name))
        client, data = (visitor, {"form_key": key}) if prefix == "/admin" else (program, None)
        reply = client.request(route.method, prefix + path, params={"name": name}, data=data)
        if is_allowed:
            assert reply.status_code not in (401, 403), (route.method, prefix + route.path)
        else:
            assert reply.status_code == 403, (route.method, prefix + route.path)
            assert f"needs the role {needed}" in reply.text
        seen += reply.text
    assert (SECRET in seen) == (role != "viewer")
    assert role != "viewer" or stored(sold) == before


def test_the_table_of_roles_names_only_real_routes_and_leaves_the_rest_to_owners():
    assert set(ROLES) - {(route.method, prefix + route.path) for prefix, route in ROUTES} == {
        ("GET", "/admin/{rest:path}")
    }
    assert role_for("GET", "/admin/new-this-week") == "owner"


@pytest.mark.slow
@pytest.mark.parametrize("role", ["viewer", "seller"])
def test_no_page_offers_what_the_role_cannot_use(app, sold, tokens, role):
    client = logged_in(app, tokens[role])
    waiting, seen = (
        [client.base_url.join(path) for path in ("/admin", "/admin/statement?month=2027-01")],
        set(),
    )
    while waiting:
        page = client.get(url := waiting.pop())
        assert page.status_code == 200, url
        assert role != "viewer" or SECRET not in page.text, url
        if "text/html" not in page.headers["content-type"]:
            continue
        forms = re.findall(r"<form.*?</form>", page.text, re.S)
        offered = "".join(form for form in forms if re.search(r"<button(?![^>]* hidden)", form))
        for target in re.findall(r'(?:method="post" action|formaction)="([^"]+)"', offered):
            path = url.join(unescape(target)).path
            posts = (prefix + route.path for prefix, route in ROUTES if route.method == "POST")
            route = next(one for one in posts if re.fullmatch(re.sub(r"{.*?}", "[^/]+", one), path))
            assert RANKS.index(role) >= RANKS.index(least_role("POST", route)), (url, target)
        for link in map(url.join, map(unescape, re.findall(r'<a [^>]*href="([^"#]+)', page.text))):
            if link.path.startswith("/admin") and (kind := (link.path, link.params.get("name"))) not in seen:
                seen.add(kind)
                waiting.append(link)
    assert len(seen) > 25


@pytest.mark.slow
@pytest.mark.parametrize("dialect", DIALECTS)
def test_logging_out_or_deleting_a_user_ends_the_login_on_every_server(app, database, clock, tokens, owner):
    unkeyed = admin_app(database, clock, admin_token=None, state_dir="state")
    for token, other_server in (tokens["seller"], unkeyed), (TOKEN, app):
        browser, elsewhere = logged_in(app, token), logged_in(app, token)
        copy = TestClient(other_server, cookies=dict(browser.cookies))
        key = form_key(copy.get("/admin"))
        assert browser.post("/admin/logout", data={"form_key": key}).status_code == 401
        assert (copy.get("/admin").status_code, elsewhere.get("/admin").status_code) == (401, 200)

    browser, program = logged_in(unkeyed, tokens["seller"]), with_token(unkeyed, tokens["seller"])
    assert owner.delete("/v1/admin/users/seller").status_code == 204
    assert owner.post("/v1/admin/users", json={"name": "Seller", "role": "owner"}).status_code == 201
    assert (browser.get("/admin").status_code, program.get("/v1/admin/zones").status_code) == (401, 401)

    browser = logged_in(app, tokens["viewer"])
    clock.advance(14 * 86_400)
    assert browser.get("/admin").status_code == 401


def test_a_login_made_with_release_1_1_still_works(stranger):
    cookie = "bannerd_session=1805068800.4d70ea5044dd7470.cc77204d7b7be58eb86f0c414cf75c66"
    assert stranger.get("/admin", headers={"Cookie": cookie}).status_code == 200


def test_during_an_outage_nobody_gets_in_and_a_users_form_keeps_its_text(app, zone, tokens):
    browser = logged_in(app, tokens["seller"])
    typed = fields_of(browser.get("/admin/zones/side/new-bid")) | {"name": "With care", "frequency": "1"}
    zone.sql("ALTER TABLE dashboard_logins RENAME TO away")
    page = browser.post("/admin/zones/side/new-bid", data=typed, headers={"Sec-Fetch-Site": "same-origin"})
    assert (page.status_code, zone.sql("SELECT name FROM bids")) == (503, [])
    zone.sql("ALTER TABLE away RENAME TO dashboard_logins")
    browser.post("/admin/zones/side/new-bid", data=fields_of(page))
    assert zone.sql("SELECT author FROM edits WHERE table_name = 'bids'") == [("Seller",)]


def test_a_token_is_shown_once_and_stored_nowhere(app, owner, zone):
    typed = fields_of(owner.get("/admin/users")) | {"name": "Zoë <b>/ 2", "role": "seller"}
    token = re.search(r"bannerd_[0-9a-f]{48}", owner.post("/admin/users", data=typed).text)[0]
    browser = logged_in(app, token)
    assert "Zoë &lt;b&gt;/ 2" in browser.get("/admin").text
    assert "is taken" in error_beside(owner.post("/admin/users", data=typed), "name")
    assert zone.sql("SELECT * FROM submissions") == []
    assert not any(secret in repr(stored(zone)) for secret in (token, browser.cookies["bannerd_session"]))
    assert owner.get("/v1/admin/users").json() == [{"name": "Zoë <b>/ 2", "role": "seller"}]
    assert owner.delete("/v1/admin/users/Zoë <b>/ 2").status_code == 204


def test_a_bad_user_is_refused_by_field(owner, tokens):
    for name in "", "..", "a\nb", "a\x00", "x" * 101, " OWNER ", "Admin Token", None:
        assert [*owner.post("/v1/admin/users", json={"name": name, "role": "owner"}).json()["fields"]] == [
            "name"
        ]
    assert (
        "'viewer', 'seller' or 'owner'" in owner.post("/v1/admin/users", json={"name": "a", "role": "x"}).text
    )
    assert owner.delete("/v1/admin/users/a%00").status_code == 404


@pytest.mark.slow
def test_the_commands_manage_users_and_a_copy_takes_them_along(database, db_url, cli, clock):
    token = json.loads(cli("user", "add", "Ann", "--role", "viewer", "--json", "--db", db_url).out)["token"]
    with closing(Database("sqlite:///copy.db")) as copy:
        copy_database(database, copy, clock(), lambda _step: None)
        assert users.user_with_token(Context(copy, clock, None), token).name == "Ann"
    assert json.loads(cli("user", "list", "--json", "--db", db_url).out) == [
        {"name": "Ann", "role": "viewer"}
    ]
    assert "Deleted the viewer Ann" in cli("user", "delete", "ann", "--db", db_url).out
    assert 'no user "Ann"' in cli("user", "delete", "Ann", "--db", db_url).err


@pytest.mark.slow
@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_history_names_the_author_of_edits_adjustments_and_closings(app, owner, zone, tokens, clock):
    seller, boss = with_token(app, tokens["seller"]), with_token(app, tokens["owner"])
    seller.post(
        "/v1/admin/zones/side/bids", json={"name": "a", "frequency": 1, "height": 9, "advertiser": "A"}
    )
    zone.sql("UPDATE bids SET caption = 'by hand'")
    seller.post("/v1/admin/adjustments", json={"month": "2027-03", "amount": 5, "note": "Extra"})
    clock.set("2027-04-02 12:00")
    boss.post("/v1/admin/close", json={"month": "2027-03"})
    owner.delete("/v1/admin/zones/side")
    assert sorted(
        (one["what"], one["action"], one["author"]) for one in owner.get("/v1/admin/history").json()
    ) == [
        ("March 2027", "insert", "Owner"),
        ("an adjustment", "insert", "Seller"),
        ("bid a", "delete", "admin token"),
        ("bid a", "insert", "Seller"),
        ("bid a", "update", None),
        ("zone side", "delete", "admin token"),
        ("zone side", "insert", None),
    ]
    assert zone.sql("SELECT a.author, c.author FROM adjustments a, closed_months c") == [("Seller", "Owner")]
    assert "Closed March 2027 by Owner" in words(owner.get("/admin/history"))


@pytest.mark.parametrize("dialect", DIALECTS)
def test_writers_that_share_connections_never_get_each_others_name(database, zone, dialect):
    names = ["Ann", "O'Neil 100% 🙂", None]
    overlap = Barrier(1 if dialect == "sqlite" else len(names), timeout=60)

    def write(number):
        for turn in range(6):
            name = names[(number + turn // 2) % len(names)]
            with (
                suppress(ZeroDivisionError),
                (AuthoredDatabase(database, name) if name else database).write() as db,
            ):
                overlap.wait()
                db.execute(metadata.tables["deals"].insert().values(name=f"{number}{turn}", advertiser=name))
                overlap.wait()
                if turn % 2:
                    raise ZeroDivisionError

    with ThreadPoolExecutor(len(names)) as pool:
        list(pool.map(write, range(len(names))))
    logged = zone.sql("SELECT author, advertiser FROM edits JOIN deals ON deals.name = row_key")
    assert len(logged) == 9
    assert all(author == advertiser for author, advertiser in logged)


@pytest.mark.slow
def test_in_a_browser_an_owner_adds_a_viewer_who_can_only_look_until_deleted(app, sold, tokens):
    with serve(app) as address, chromium() as browser:
        boss, guest = browser.new_page(), browser.new_page(viewport={"width": 360, "height": 700})
        expect.set_options(timeout=60_000)

        def log_in(page, path, token):
            page.goto(address + path)
            page.get_by_label("Token").fill(token)
            page.get_by_role("button", name="Log in").click()

        log_in(boss, "/admin", tokens["owner"])
        boss.get_by_role("link", name="Users").click()
        boss.get_by_label("Name").fill("Bookkeeper")
        boss.get_by_role("button", name="Add user").click()
        log_in(guest, "/admin/zones/side/bids/3", boss.locator("#token").inner_text())
        expect(guest.get_by_label("Name", exact=True)).to_be_disabled()
        expect(guest.get_by_role("button", disabled=False)).to_have_text(["Log out"])
        assert guest.evaluate("document.documentElement.scrollWidth") == 360
        boss.get_by_role("button", name="Delete Bookkeeper").click()
        boss.get_by_role("button", name="Go ahead").click()
        expect(boss.get_by_text("The user is deleted")).to_be_visible()
        guest.reload()
        expect(guest.get_by_role("heading", name="Log in")).to_be_visible()
