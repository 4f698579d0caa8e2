"""Forms save only what was changed, and say what follows from it."""

from datetime import date

import pytest

from support.browser import VIDEO
from support.dashboard import agreeing, error_beside, fields_of, picture, words
from support.databases import DIALECTS

SIDE, API = "/admin/zones/side", "/v1/admin/zones/side"
BID = f"{SIDE}/bids/1"


def test_saving_a_caption_keeps_a_price_that_was_changed_since(owner, zone):
    zone.bid("sale", 250, 1, price=100)
    opened = fields_of(owner.get(BID))
    zone.sql("UPDATE bids SET price = 900")
    owner.post(BID, data=opened | {"caption": "Spring"})
    assert zone.sql("SELECT price, caption FROM bids") == [(900, "Spring")]


def test_a_true_conflict_is_shown_and_saving_again_settles_it(owner, zone):
    zone.bid("sale", 250, 1, price=100)
    opened = fields_of(owner.get(BID))
    zone.sql("UPDATE bids SET price = 900, caption = 'Theirs'")
    clash = owner.post(BID, data=opened | {"price": "120"})
    assert (clash.status_code, "900" in error_beside(clash, "price")) == (409, True)
    assert zone.sql("SELECT price FROM bids") == [(900,)]
    agreeing(owner, owner.post(BID, data=fields_of(clash)))
    assert zone.sql("SELECT price, caption FROM bids") == [(120, "Theirs")]


def test_a_zones_form_saves_only_what_was_changed(owner, zone):
    opened = fields_of(owner.get(f"{SIDE}/settings"))
    zone.edit(height=900)
    page = owner.post(f"{SIDE}/settings", data=opened | {"hours": "daily 9am-5pm"})
    assert zone.sql("SELECT height FROM zones") == [(900,)]
    assert "09:00 to 17:00" in words(page)


@pytest.mark.parametrize(("path", "change"), [(API, {"width": 200}), (f"{API}/bids/1", {"price": 5})])
def test_if_match_stops_a_change_to_what_has_changed(owner, zone, path, change):
    zone.bid("sale", 250, 1)
    read = {"If-Match": owner.get(path).headers["etag"]}
    saved = owner.patch(path, json=change, headers=read)
    assert saved.headers["etag"] == owner.get(path).headers["etag"] != read["If-Match"]
    assert owner.patch(path, json={"paused": True}, headers=read).status_code == 412
    assert owner.delete(path, headers=read).status_code == 412
    assert owner.patch(path, json={"paused": True}).status_code == 200


def test_an_error_keeps_the_chosen_image(owner, zone):
    typed = {"name": "sale", "height": "250", "frequency": "25%", "price": "cheap"}
    refused = owner.post(f"{SIDE}/new-bid", data=typed, files={"image": ("ad.png", picture(300, 250))})
    assert refused.status_code == 422
    owner.post(f"{SIDE}/new-bid", data=fields_of(refused) | {"price": "5"})
    assert zone.sql("SELECT count(image_hash) FROM bids") == [(1,)]


def test_a_further_design_takes_a_narrow_image_and_a_video(owner, zone):
    zone.bid("sale", 169, 1)
    files = {"narrow_image": ("small.png", picture(160, 50)), "video": ("clip.webm", VIDEO)}
    assert owner.post(f"{BID}/new-design", data={"caption": "Moving"}, files=files).status_code == 200
    opened = fields_of(owner.get(f"{BID}/designs/1"))
    assert zone.sql("SELECT count(narrow_image_hash), count(video_hash) FROM creatives") == [(1, 1)]
    owner.post(f"{BID}/designs/1", data=opened | {"remove_video": "on"})
    assert zone.sql("SELECT count(narrow_image_hash), count(video_hash) FROM creatives") == [(1, 0)]


def test_a_message_names_a_field_as_the_form_does(owner, zone):
    page = owner.post(f"{SIDE}/settings", data={"horizon_cron": "never"})
    assert error_beside(page, "horizon_cron").startswith("Rounds")
    assert "horizon_cron" not in words(page)


@pytest.mark.parametrize(
    ("terms", "said"),
    [
        ({}, "It goes on air now."),
        ({"kind": "standard"}, "It goes on air now if it fits"),
        ({"first_day": "2027-05-03"}, "It goes on air on Monday 3 May 2027."),
        ({"hours": "Sat 9-12"}, "It goes on air on Saturday 6 March 2027, 09:00."),
    ],
)
def test_saving_a_bid_says_when_it_goes_on_air(owner, zone, terms, said):
    typed = {"name": "sale", "height": "250", "frequency": "25%", "kind": "guaranteed"}
    assert said in words(owner.post(f"{SIDE}/new-bid", data=typed | terms))


@pytest.mark.parametrize(("minutes", "seconds"), [(2, 10), (1, 15), (5, 30), (3.5, 30)])
def test_an_eighth_and_a_third_are_exact_in_a_zone_that_is_made_from_a_loop(owner, sql, minutes, seconds):
    typed = {"name": "top", "size": "leaderboard", "loop_minutes": minutes, "interval_seconds": seconds}
    owner.post("/admin/new-zone", data=fields_of(owner.get("/admin/new-zone")) | typed)
    ((width, height, slots),) = sql("SELECT width, height, slots FROM zones")
    assert (width, height, slots % 24, slots * seconds % (60 * minutes)) == (728, 90, 0, 0)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_shares_are_kept_when_slots_change_or_each_guarantee_is_named(owner, zone, cli, db_url):
    zone.bid("half", 250, 2, kind="guaranteed")
    owner.post(f"{SIDE}/settings", data=fields_of(owner.get(f"{SIDE}/settings")) | {"slots": "8"})
    assert zone.sql("SELECT frequency FROM bids") == [(4,)]
    owner.patch(API, json={"slots": 16, "keep_shares": True})
    assert zone.sql("SELECT frequency FROM bids") == [(8,)]
    assert cli("zone", "set", "side", "--slots", "32", "--keep-shares", "--db", db_url).status == 0
    assert zone.sql("SELECT frequency FROM bids") == [(16,)]
    (warning,) = owner.patch(API, json={"slots": 128}).json()["warnings"]
    assert '"half" goes from 50% to 12.5%' in warning


def test_a_zone_with_a_bad_cron_expression_can_be_paused(owner, zone):
    zone.edit(horizon_cron="never")
    assert "This zone is paused" in words(owner.post(f"{SIDE}/pause"))
    assert owner.patch(API, json={"paused": False}).json()["paused"] is False
    assert owner.patch(API, json={"paused": True}).json()["paused"] is True


@pytest.mark.parametrize("statement", ["UPDATE zones SET name = 'other'", "DELETE FROM zones"])
def test_the_history_of_a_zone_that_is_gone_stays_reachable(owner, zone, clock, statement):
    zone.bid("sale", 250, 1, kind="guaranteed")
    zone.plan()
    clock.advance(3600)
    zone.sql(statement)
    assert "zones/side" in owner.get("/admin/zones").text
    for path in ("/plans/1", "/delivery", "/report"):
        assert "sale" in words(owner.get(SIDE + path)), path
    assert "Added zone side" in words(owner.get(f"{SIDE}/history"))
    assert [owner.get(API + path).status_code for path in ("/plans", "/plans/1", "/delivery")] == [200] * 3


def test_a_copy_of_a_zone_has_its_bids_and_designs_and_bills_nobody_twice(owner, zone):
    zone.bid("sold", 250, 1, kind="guaranteed", price=100, last_day=date(2027, 6, 30))
    zone.bid("bidding", 250, 1, price=7)
    zone.sql("INSERT INTO creatives (bid_id, caption) VALUES (1, 'Second')")
    assert "free of charge" in words(owner.post(f"{SIDE}/copy", data={"name": "lobby"}))
    copies = "SELECT name, price FROM bids WHERE zone = 'lobby' ORDER BY name"
    assert zone.sql(copies) == [("bidding", 0), ("sold", 0)]
    assert zone.sql("SELECT count(DISTINCT bid_id) FROM creatives") == [(2,)]


def test_delivery_offers_last_month(owner, zone):
    assert 'first_day=2027-02-01&amp;last_day=2027-02-28">Last month' in owner.get(f"{SIDE}/delivery").text
