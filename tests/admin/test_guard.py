"""Large bodies, odd requests and outages get a clear answer."""

import asyncio

import httpx
import pytest
from fastapi.testclient import TestClient

from bannerd.db import Database
from support.dashboard import BEARER, admin_app, value_of, words
from support.databases import DIALECTS


def megabytes_read(app, path, headers):
    """Offers an endless body. Returns the status, and how much of it was taken."""
    taken = 0

    async def body():
        nonlocal taken
        while True:
            taken += 1
            yield bytes(2**20)

    async def post():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://test") as client:
            return await client.post(path, content=body(), headers=headers)

    return asyncio.run(post()).status_code, taken


@pytest.mark.parametrize(
    ("path", "headers", "expected"),
    [
        ("/v1/admin/zones", {}, (401, 0)),
        ("/admin/zones/side/import", {"Content-Type": "multipart/form-data; boundary=x"}, (401, 0)),
        (
            "/admin/login",
            {"Content-Type": "multipart/form-data; boundary=x", "Content-Length": "9999999"},
            (413, 0),
        ),
        ("/v1/admin/zones", BEARER, (413, 2)),
        ("/v1/admin/zones/side/import", BEARER, (413, 51)),
        ("/v1/admin/zones/side/import", BEARER | {"Content-Length": f"{10**9}"}, (413, 0)),
    ],
)
def test_a_body_is_read_only_with_the_token_and_up_to_its_limit(app, path, headers, expected):
    assert megabytes_read(app, path, headers) == expected


@pytest.mark.parametrize(
    "body", [b"", b"{", b"[]", b"\xff", b"[" * 100_000, rb'{"\ud800": "\ud800"}', b'{"height": NaN}']
)
def test_a_body_that_is_no_proper_object_is_refused_in_json(owner, zone, body):
    reply = owner.post(
        "/v1/admin/zones/side/bids", content=body, headers={"Content-Type": "application/json"}
    )
    assert reply.status_code in (400, 422)
    assert reply.json().keys() == {"detail", "fields"}


def test_a_broken_form_is_refused(owner, zone):
    headers = {"Content-Type": "multipart/form-data; boundary=x"}
    assert owner.post("/admin/zones/side/import", content=b"no parts", headers=headers).status_code == 400


@pytest.mark.parametrize("dialect", DIALECTS)
def test_what_does_not_exist_is_not_found(owner, zone):
    paths = ["other", "a%00b", "side/bids/7", f"side/bids/{2**63 - 1}", f"side/bids/{2**64}", "side/plans/x"]
    for path in paths:
        assert owner.get(f"/v1/admin/zones/{path}").status_code == 404, path
        assert "Not found" in words(owner.get(f"/admin/zones/{path}")), path


def test_in_an_outage_pages_and_api_say_so_and_a_form_keeps_its_text(tmp_path, clock):
    client = TestClient(admin_app(Database(f"sqlite:///{tmp_path}/gone/x.db"), clock), headers=BEARER)
    reply, page = client.get("/v1/admin/zones"), client.get("/admin")
    form = client.post("/admin/zones/side/new-bid", data={"name": "typed with care"})
    assert {reply.status_code, page.status_code, form.status_code} == {503}
    assert all(
        "Cannot use the database" in text for text in (reply.json()["detail"], words(page), words(form))
    )
    assert (value_of(form, "name"), reply.headers["retry-after"]) == ("typed with care", "10")


@pytest.mark.parametrize("path", ["/admin", "/admin/nowhere", "/v1/admin/zones"])
def test_no_answer_may_be_cached_framed_or_named_to_another_site(owner, path):
    headers = owner.get(path).headers
    assert (headers["cache-control"], headers["referrer-policy"]) == ("no-store", "same-origin")
    assert {"default-src 'none'", "frame-ancestors 'none'"} <= set(
        headers["content-security-policy"].split("; ")
    )
    assert "unsafe" not in headers["content-security-policy"]
