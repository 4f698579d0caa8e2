"""The JSON API, as a script would use it."""

import re
from pathlib import Path

import pytest

from bannerd.daemon.actions import bids
from support.dashboard import HOSTILE_NAME
from support.databases import DIALECTS

ZONES = "/v1/admin/zones"
BIDS = f"{ZONES}/side/bids"
SALE = {"name": "sale", "height": 250, "frequency": 2}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_zones_and_bids_are_added_found_edited_and_deleted(owner, sql):
    assert owner.post(ZONES, json={"name": "side", "height": 600, "slots": 4}).status_code == 201
    assert owner.patch(f"{ZONES}/side", json={"width": 160}).json() == owner.get(ZONES).json()[0]
    terms = {"name": HOSTILE_NAME, "height": "250px", "share": "50%", "price": "$1,250.50"}
    bid = owner.post(BIDS, json=terms | {"last_day": "2028-01-31"}).json()["bid"]
    assert (bid["name"], bid["height"], bid["frequency"], bid["price"]) == (HOSTILE_NAME, 250, 2, 1250.5)
    owner.post(BIDS, json=SALE | {"advertiser": "Acme"})
    assert owner.get(BIDS, params={"search": "%"}).json() == {"bids": [bid], "total": 1}
    assert owner.get(BIDS, params={"search": "aCME"}).json()["total"] == 1
    assert owner.get(BIDS, params={"offset": 1, "limit": 1}).json() == {"bids": [bid], "total": 2}
    edited = owner.patch(f"{BIDS}/{bid['id']}", json={"price": None, "caption": "Hello"}).json()["bid"]
    assert edited == bid | {"price": None, "caption": "Hello"} == owner.get(f"{BIDS}/{bid['id']}").json()
    assert owner.delete(f"{BIDS}/{bid['id']}").status_code == 204
    assert sql("SELECT name FROM bids") == [("sale",)]
    assert owner.delete(f"{ZONES}/side").status_code == 204
    assert sql("SELECT name FROM bids") == []


@pytest.mark.parametrize(
    ("change", "field", "said"),
    [
        ({"height": 601}, "height", "is 600 tall"),
        ({"frequency": 5}, "frequency", "allows at most 4"),
        ({"frequency": "120%"}, "frequency", "at most 100%"),
        ({"share": "25%"}, "share", "both given"),
        ({"kind": "house"}, "frequency", "a house ad has none"),
        ({"price": "cheap"}, "price", '"cheap"'),
        ({"click_url": "javascript:alert(1)"}, "click_url", "full address"),
        ({"first_day": "2027-05-02", "last_day": "2027-05-01"}, "last_day", "before first_day"),
        ({"colour": "red"}, "colour", "not a known name"),
    ],
)
def test_a_bad_bid_is_refused_with_its_field(owner, zone, change, field, said):
    reply = owner.post(BIDS, json=SALE | change)
    assert (reply.status_code, list(reply.json()["fields"])) == (422, [field])
    assert said in reply.json()["detail"]
    assert zone.sql("SELECT name FROM bids") == []


def test_a_name_that_is_taken_is_a_conflict(owner, zone):
    zone.bid("sale", 100, 1)
    zone.bid("other", 100, 1)
    replies = [
        owner.post(ZONES, json={"name": "side", "height": 1, "slots": 1}),
        owner.post(BIDS, json=SALE),
        owner.patch(f"{BIDS}/2", json={"name": "sale"}),
    ]
    assert [(reply.status_code, list(reply.json()["fields"])) for reply in replies] == [(409, ["name"])] * 3


def test_a_zone_keeps_its_name(owner, zone):
    assert "cannot change" in owner.patch(f"{ZONES}/side", json={"name": "other"}).json()["fields"]["name"]


def test_a_full_zone_takes_no_more_bids(owner, zone, monkeypatch):
    monkeypatch.setattr(bids, "MAX_BIDS", 1)
    zone.bid("first", 100, 1)
    assert "the limit" in owner.post(BIDS, json=SALE).json()["detail"]


def test_a_bid_is_out_of_reach_through_another_zone(owner, zone):
    zone.bid("sale", 100, 1)
    zone.plan()
    owner.post(ZONES, json={"name": "other", "height": 1, "slots": 1})
    assert owner.delete(f"{ZONES}/other/bids/1").status_code == 404
    assert owner.get(f"{ZONES}/other/plans/1").status_code == 404


def test_rows_that_were_spoilt_in_sql_are_shown_and_can_be_paused_and_mended(owner, zone):
    zone.bid("sale", 100, 1, daypart="lunchtime")
    zone.edit(timezone="Mars")
    assert "Mars" in owner.get(f"{ZONES}/side").json()["error"]
    assert "lunchtime" in owner.get(BIDS).json()["bids"][0]["error"]
    assert owner.patch(f"{BIDS}/1", json={"paused": True}).json()["bid"]["paused"] is True
    assert owner.patch(f"{ZONES}/side", json={"timezone": "UTC"}).json()["error"] is None
    assert owner.patch(f"{BIDS}/1", json={"daypart": None}).json()["bid"]["error"] is None


def test_a_guarantee_that_oversells_names_the_first_day(owner, zone):
    sold = {"height": 600, "frequency": 3, "kind": "guaranteed"}
    assert owner.post(BIDS, json=sold | {"name": "a", "first_day": "2027-06-10"}).json()["warnings"] == []
    (warning,) = owner.post(BIDS, json=sold | {"name": "b"}).json()["warnings"]
    assert "2027-06-10" in warning


def test_a_sheet_is_previewed_imported_and_exported(owner, zone):
    sheet, url = b"Name;Height;Share;Price\nsale;250;50%;1.250,50\n", f"{ZONES}/side/import"
    assert owner.post(url, content=sheet, params={"dry_run": True}).json()["added"] == ["sale"]
    assert zone.sql("SELECT name FROM bids") == []
    owner.post(url, content=sheet)
    assert zone.sql("SELECT name, frequency, price FROM bids") == [("sale", 2, 1250.5)]
    for kind in ("csv", "tsv", "xlsx", "json"):
        exported = owner.get(f"{ZONES}/side/export", params={"format": kind}).content
        assert owner.post(url, content=exported).json()["unchanged"] == 1, kind
    assert "--data-binary" in owner.post(url, files={"file": sheet}).json()["detail"]


def test_a_plan_comes_with_its_slots_reasons_and_money_as_numbers(owner, zone):
    zone.bid("rich", 600, 4, price=20.5)
    zone.bid("poor", 600, 1, price=1)
    zone.plan()
    (summary,) = owner.get(f"{ZONES}/side/plans").json()
    detail = owner.get(f"{ZONES}/side/plans/{summary['id']}").json()
    rich, poor = detail["decisions"]
    assert detail["plan"] == summary == owner.get(f"{ZONES}/side/status").json()["running"]
    assert (summary["value"], rich["price"], rich["slots"], poor["slots"]) == (20.5, 20.5, [0, 1, 2, 3], [])
    assert "Outbid" in poor["reason"]


def test_the_manual_lists_the_routes_that_openapi_describes_and_all_need_the_token(owner):
    paths = owner.get("/openapi.json").json()["paths"]
    assert all(
        route["security"] == [{"admin_token": []}] for path in paths.values() for route in path.values()
    )
    manual = (Path(__file__).parents[2] / "docs" / "api.md").read_text()
    rows = re.findall(r"^\| `(/\S*)` \| ([A-Z, ]+) \|", manual, re.MULTILINE)
    listed = {f"/v1/admin{path}": set(methods.lower().split(", ")) for path, methods in rows}
    changes = "bill|correct-price|end-early|move|make-good|rename"
    elsewhere = re.compile(
        f"/(deals|book|creatives|uploads|image|narrow-image|video|zip|screens|plays|{changes})"
    )
    assert listed == {path: set(methods) for path, methods in paths.items() if not elsewhere.search(path)}
