import json
import re
from urllib.parse import quote

import pytest

from bannerd.daemon.serving.screens.logs import Log, enter_log
from support.dashboard import HOSTILE_NAME, TOKEN, error_beside, form_key, words


@pytest.fixture
def screen(cli, db_url, zone):
    return lambda *arguments: cli("screen", *arguments, "--db", db_url)


@pytest.fixture
def seller(stranger):
    stranger.post("/admin/login", data={"token": TOKEN})
    return stranger


@pytest.fixture
def played(owner, zone, database, clock):
    """Two screens have each played "fern" at 11:59:40 and at noon."""
    zone.bid("fern", 10, 1, advertiser="=Fern")
    noon = int(clock().timestamp())
    log = Log(plays=[{"starts_at": at, "ends_at": at + 20, "ads": [(1, 0)]} for at in (noon - 20, noon)])
    for added in owner.post(
        "/v1/admin/screens", json={"zone": "side", "names": [HOSTILE_NAME, "bar"]}
    ).json():
        with database.write() as connection:
            enter_log(connection, added["url"].rpartition("/")[2], log, clock())


def test_the_commands_add_list_and_delete(screen, monkeypatch):
    monkeypatch.setenv("BANNERD_PUBLIC_URL", "https://board.example.com/gym/")
    added = json.loads(screen("add", "door", "--zone", "side", "--json").out)
    assert (added["name"], added["zone"], added["last_seen_at"]) == ("door", "side", None)
    assert added["url"].startswith("https://board.example.com/gym/v1/screens/")
    assert json.loads(screen("list", "--json").out) == [added]
    assert f"door (side): not connected yet\n  {added['url']}\n" == screen("list").out
    assert json.loads(screen("delete", "door", "--json").out) == added
    assert 'There is no screen "door"' in screen("delete", "door").err


@pytest.mark.parametrize(
    ("public_url", "warning"), [("", "own machine"), ("http://192.168.1.20:8080", "Without HTTPS")]
)
def test_an_address_that_would_let_a_screen_down_gets_a_warning(screen, monkeypatch, public_url, warning):
    monkeypatch.setenv("BANNERD_PUBLIC_URL", public_url)
    assert warning in screen("add", "door", "--zone", "side").out


def test_twelve_screens_take_one_step_and_more_go_on_counting(screen):
    screen("add", "Floor", "--count", 12, "--zone", "side")
    screen("add", "Floor", "--count", 2, "--zone", "side")
    listed = json.loads(screen("list", "--json").out)
    assert [one["name"] for one in listed] == [f"Floor {number}" for number in range(1, 15)]
    assert len({one["url"] for one in listed}) == 14


@pytest.mark.parametrize(
    ("values", "status", "fault"),
    [
        ({"names": ["new", " door "]}, 409, '"door", which another screen has'),
        ({"names": ["new", "new"]}, 422, "is given 2 times"),
        ({"name": " "}, 422, "name is missing"),
        ({"name": "a\0b"}, 422, "should be one line"),
        ({"name": "new", "count": 10**9}, 422, "should be 1 to 500"),
        ({"name": "new", "zone": "nowhere"}, 404, 'no zone "nowhere"'),
    ],
)
def test_a_bad_request_adds_nothing_and_says_why(owner, zone, values, status, fault):
    owner.post("/v1/admin/screens", json={"zone": "side", "name": "door"})
    reply = owner.post("/v1/admin/screens", json={"zone": "side"} | values)
    assert (reply.status_code, fault in reply.json()["detail"]) == (status, True)
    assert [one["name"] for one in owner.get("/v1/admin/screens").json()] == ["door"]


def test_plays_are_reported_by_screen_day_and_hour_after_a_deletion_too(owner, played):
    def rows(*columns, **query):
        return [
            tuple(row[name] for name in columns) for row in owner.get("/v1/admin/plays", params=query).json()
        ]

    name = quote(quote(HOSTILE_NAME, safe=""))  # The test client decodes a path twice.
    assert owner.delete(f"/v1/admin/screens/{name}").status_code == 204
    assert rows("day", "hour", "plays", screen="bar") == [("2027-03-01", 11, 1), ("2027-03-01", 12, 1)]
    assert rows("screen", "plays", by="day", advertiser="=fern") == [(HOSTILE_NAME, 2), ("bar", 2)]
    assert "2027-03-01,12,side,bar,fern,'=Fern,1,0,1" in owner.get("/v1/admin/plays.csv").text
    assert "92 days at most" in owner.get("/v1/admin/plays?first_day=2026-01-01").json()["detail"]


def test_the_page_adds_and_deletes_screens_and_shows_which_are_silent(seller, played, clock):
    key = {"form_key": form_key(seller.get("/admin/screens"))}
    refused = seller.post("/admin/screens", data=key | {"zone": "side", "name": "Floor", "count": "many"})
    assert "many" in error_beside(refused, "count")
    seller.post("/admin/screens", data=key | {"zone": "side", "name": "Floor", "count": "12"})
    seller.post("/admin/screens/delete", data=key | {"screen-2": "bar"})
    clock.advance(600)
    page = seller.get("/admin/screens")
    assert ("13 screens" in words(page), "Without HTTPS" in words(page)) == (True, True)
    assert f"{HOSTILE_NAME} silent last seen Mon 1 Mar, 12:00 http://testserver/v1/screens/" in words(page)
    assert "<script>alert" not in page.text


def test_many_screens_are_summed_up_and_filtered_and_those_in_trouble_come_first(seller, owner, zone, sql):
    owner.post("/v1/admin/screens", json={"zone": "side", "name": "Floor", "count": 60})
    zone.bid("film", 100, 1)
    sql("UPDATE screens SET last_seen_at = '2027-03-01 12:00:00'")
    sql("UPDATE screens SET last_seen_at = '2027-03-01 09:00:00' WHERE name = 'Floor 57'")
    sql("INSERT INTO screen_failures VALUES (44, 1, 0, '2027-03-01 11:59:00')")

    def listed(**query):
        return re.findall(r"Plays of Floor (\d+)", words(seller.get("/admin/screens", params=query)))

    assert "60 screens 1 silent 1 cannot show an ad 58 online" in words(seller.get("/admin/screens"))
    assert (listed()[:3], len(listed()), listed(page=3)[-1]) == (["57", "44", "1"], 20, "60")
    assert (listed(state="failing"), listed(search="floor 6")) == (["44"], ["6", "60"])
    sql("UPDATE bids SET paused = true")
    assert listed(state="failing") == []


def test_screens_move_to_another_zone_with_their_addresses_and_leave_their_plays(
    screen, owner, seller, played, sql
):
    def listed(column):
        return [one[column] for one in owner.get("/v1/admin/screens").json()]

    sql("INSERT INTO zones (name, height, slots) VALUES ('pool', 10, 1)")
    addresses, move = listed("url"), {"form_key": form_key(seller.get("/admin/screens")), "zone": "pool"}
    assert "No screen is chosen" in words(seller.post("/admin/screens/move", data=move))
    assert 'no screen "baz"' in screen("move", "bar", "baz", "--zone", "pool").err
    assert listed("zone") == ["side", "side"]
    seller.post("/admin/screens/move", data=move | {"screen-1": HOSTILE_NAME, "screen-2": "bar"})
    assert (listed("zone"), listed("url")) == (["pool", "pool"], addresses)
    assert owner.patch("/v1/admin/screens/bar", json={"zone": "side"}).json()["zone"] == "side"
    assert screen("move", "bar", "--zone", "pool").out == "Moved bar to pool.\n"
    assert {row["zone"] for row in owner.get("/v1/admin/plays").json()} == {"side"}


def test_the_page_of_plays_adds_them_up(seller, played):
    page = words(seller.get("/admin/screens/plays"))
    assert [
        part for part in ("1 Mar 2027: 4", "11:00: 2", "bar side 2", "fern =Fern 4") if part not in page
    ] == []
    assert "fern =Fern 2" in words(seller.get("/admin/screens/plays?screen=bar"))
    assert "cannot be shown" in words(seller.get("/admin/screens/plays?first_day=soon"))
