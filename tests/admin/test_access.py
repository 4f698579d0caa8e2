"""Nobody gets in without the token, and the owner always does."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from html import unescape

import pytest
from fastapi.testclient import TestClient

from bannerd.daemon.admin import admin_token, create_router, login_link
from bannerd.daemon.admin.access import brake
from bannerd.daemon.errors import UserError
from bannerd.daemon.settings import Settings
from support.dashboard import BEARER, TOKEN, admin_app, error_beside, fields_of, form_key

SETTINGS = Settings(admin_token=TOKEN)


@pytest.fixture(scope="module")
def routes():
    return [
        (method, re.sub(r"{.*?}", "1", route.path.replace("{zone}", "side")))
        for route in create_router(None, SETTINGS).routes
        for method in route.methods
        if not route.path.startswith("/sponsor/")  # Its secret stands in for the token.
    ]


def log_in(client, prefix="", **fields):
    return client.post(f"{prefix}/admin/login", data={"token": TOKEN, **fields})


@pytest.mark.parametrize(
    "headers", [{}, {"Authorization": "Bearer wrong"}, {"Cookie": "bannerd_session=9999999999.00.00"}]
)
def test_every_route_refuses_a_caller_without_the_token(routes, stranger, zone, monkeypatch, headers):
    monkeypatch.setattr(brake, "SECONDS_PER_GUESS", 0)
    zone.bid("secret-sponsor", 100, 1)
    assert len(routes) > 40
    for method, path in routes:
        reply = stranger.request(method, path, headers=headers)
        assert (reply.status_code, "secret-sponsor" in reply.text) == (401, False), (method, path)


def test_every_form_refuses_a_post_without_its_key(routes, stranger, zone):
    log_in(stranger)
    posts = [path for method, path in routes if method == "POST" and path.startswith("/admin")]
    replies = {path: stranger.post(path, data={"form_key": "guess"}).status_code for path in posts}
    assert replies == dict.fromkeys(posts, 403) | {"/admin/login": 401}


def test_a_form_works_with_its_key_but_not_from_another_site(stranger, zone):
    data, delete = {"form_key": form_key(log_in(stranger))}, "/admin/zones/side/delete"
    assert stranger.post(delete, data=data, headers={"Sec-Fetch-Site": "same-site"}).status_code == 403
    assert stranger.post(delete, data=data).status_code == 200
    assert zone.sql("SELECT name FROM zones") == []


def test_the_api_takes_no_session(stranger):
    log_in(stranger)
    cookie = {"Cookie": f"bannerd_session={stranger.cookies['bannerd_session']}"}
    assert stranger.get("/v1/admin/zones", headers=cookie).status_code == 401


def test_a_session_holds_on_another_worker_until_it_expires_or_the_token_changes(database, clock, stranger):
    log_in(stranger)
    other = TestClient(admin_app(database, clock), cookies=stranger.cookies)
    rekeyed = TestClient(admin_app(database, clock, admin_token="new"), cookies=stranger.cookies)
    assert (other.get("/admin").status_code, rekeyed.get("/admin").status_code) == (200, 401)
    clock.advance(14 * 86_400)
    assert other.get("/admin").status_code == 401


def test_logging_out_ends_the_visit(stranger):
    assert stranger.post("/admin/logout", data={"form_key": form_key(log_in(stranger))}).status_code == 401


def test_a_login_link_holds_no_token_and_lasts_an_hour(stranger, clock):
    link = login_link("http://testserver/", SETTINGS, clock=clock)
    assert "horse" not in link
    assert stranger.get(link).url.path == "/admin"
    clock.advance(3600)
    assert "no longer valid" in error_beside(stranger.get(link), "token")


def test_a_ticket_is_no_session(stranger, clock):
    ticket = login_link("", SETTINGS, clock=clock).partition("=")[2]
    assert stranger.get("/admin", headers={"Cookie": f"bannerd_session={ticket}"}).status_code == 401


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("admin/new-zone", "/admin/new-zone"), ("//example.com", "/admin"), ("admin/../../x", "/admin")],
)
def test_a_login_leads_to_the_page_that_was_wanted_if_it_is_ours(stranger, wanted, reached):
    assert log_in(stranger, next=wanted).url == f"http://testserver{reached}"


def test_a_login_keeps_the_query_of_the_page_that_was_wanted(stranger):
    wanted = "/admin/statement?month=2027-01&advertiser=M%C3%BCller+%26+Co"
    page = log_in(stranger, next=fields_of(stranger.get(wanted))["next"])
    assert page.url == f"http://testserver{wanted}"


def test_a_wrong_token_is_not_shown_again(stranger):
    page = log_in(stranger, token="nearly-right")
    assert "not the admin token" in error_beside(page, "token")
    assert "nearly-right" not in page.text


def test_a_token_may_hold_any_text(database, clock):
    client = TestClient(admin_app(database, clock, admin_token="schlüssel"))
    assert client.get("/v1/admin/zones", headers={"Authorization": "bearer schlüssel".encode()}).is_success


@pytest.mark.parametrize("headers", [{}, {"X-Forwarded-Proto": "https"}])
def test_the_cookie_is_secure_when_the_visit_is(stranger, headers):
    reply = stranger.post("/admin/login", data={"token": TOKEN}, headers=headers, follow_redirects=False)
    assert reply.headers["set-cookie"].endswith("HttpOnly; SameSite=Lax" + "; Secure" * bool(headers))


def test_every_link_stays_under_the_prefix_that_a_proxy_adds(database, clock, zone):
    zone.bid("sale", 100, 1)
    zone.plan()
    app = admin_app(database, clock, public_url="http://testserver/ads")

    async def proxy(scope, receive, send):
        assert scope["path"].startswith("/ads/")
        await app(scope | {"path": scope["path"].removeprefix("/ads")}, receive, send)

    client = TestClient(proxy)
    pages, seen = [log_in(client, "/ads"), client.get("/ads/admin/zones/side/")], set()
    for page in pages:
        assert page.status_code == 200, page.url
        links = {page.url.join(unescape(link)) for link in re.findall(r'<a [^>]*href="([^"#]+)"', page.text)}
        # The months have no end, so one link of each form is followed.
        unseen = {form: link for link in links if (form := (link.path, *link.params)) not in seen}
        pages += [client.get(link) for link in unseen.values() if "/v1/" not in link.path]
        seen.update(unseen)
    assert len(seen) > 12
    assert any("http://testserver/ads/tag.js" in page.text for page in pages)


def test_guesses_queue_up_for_one_address_and_are_forgotten():
    bucket = brake.Brake()
    waits = []
    for _ in range(50):
        waits.append(bucket.wait("a", 0))
        bucket.count_wrong_guess("a", 0)
    assert waits == [0] * 11 + [n / 4 for n in range(1, 40)]
    assert (bucket.wait("b", 0), bucket.wait("a", 10)) == (0, 0)


def test_after_wrong_guesses_a_short_token_waits_its_turn_and_gets_in(database, clock, monkeypatch):
    monkeypatch.setattr(brake, "FREE_GUESSES", 0)
    client = TestClient(admin_app(database, clock, admin_token="short"), follow_redirects=False)
    client.get("/admin")
    started = time.monotonic()
    assert [log_in(client, token=token).status_code for token in ("wrong", "short")] == [401, 303]
    assert time.monotonic() - started >= brake.SECONDS_PER_GUESS


def test_a_flood_of_guesses_is_turned_away_and_the_owner_is_not(stranger, clock, monkeypatch):
    monkeypatch.setattr(brake, "FREE_GUESSES", 0)
    monkeypatch.setattr(brake, "SECONDS_PER_GUESS", 1000)
    assert [log_in(stranger, token="wrong").status_code for _ in range(2)] == [401, 429]
    assert stranger.get("/v1/admin/zones", headers=BEARER).status_code == 200
    assert stranger.get(login_link("", SETTINGS, clock=clock)).status_code == 200


def test_without_a_configured_token_racing_workers_agree_on_one_in_a_private_file(tmp_path):
    settings = Settings(state_dir=tmp_path / "kept")
    with ThreadPoolExecutor(8) as pool:
        (token,) = set(pool.map(admin_token, [settings] * 8))
    (file,) = (tmp_path / "kept").iterdir()
    assert (file.read_text().strip(), file.stat().st_mode & 0o777) == (token, 0o600)
    assert len(token) > 40


def test_an_empty_token_file_opens_nothing(tmp_path):
    (tmp_path / "admin-token").write_text("\n")
    with pytest.raises(UserError, match="is empty"):
        admin_token(Settings(state_dir=tmp_path))
