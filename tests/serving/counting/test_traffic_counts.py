from support.serving import add_bids, site


def report(web, pages, urls):
    for page in pages:
        tokens = [url.rpartition("/")[2] for url in urls]
        assert web.post(f"/v1/views/{','.join(tokens)}", params={"n": page}).status_code == 204


def test_each_page_is_one_view_of_each_interval_whatever_is_on_air(web, database, clock, sql, every_database):
    with site(database, clock, "other") as other:
        for _ in range(4):  # Two ads, one, one, and none.
            slot = web.slot()
            assert (slot["view_url"] is None) == bool(slot["ads"])
            for server in web, other:
                report(server, "xyz", [ad["view_url"] for ad in slot["ads"]] or [slot["view_url"]])
                server.catch_up()
            clock.advance(20)
    assert sql("SELECT zone, hour, views FROM traffic") == [("side", 12, 12)]
    assert sql("SELECT name, views FROM deliveries ORDER BY name") == [("a", 6), ("b", 3), ("c", 3)]

    add_bids(database, "own", kind="house")
    sql("UPDATE bids SET paused = true WHERE name <> 'own'")
    clock.advance(2 * 3600)  # No server was up in between.
    web.catch_up()
    assert sql("SELECT hour, views FROM traffic ORDER BY hour") == [(12, 12), (14, 0)]
    slot = web.slot()
    report(web, "x", [slot["ads"][0]["view_url"]])
    report(web, "y", [slot["view_url"]])  # This page shows an ad network's code instead.
    sql("UPDATE zones SET name = 'rail'")
    web.catch_up()
    assert sql("SELECT zone, hour, views FROM traffic ORDER BY hour") == [("rail", 12, 12), ("rail", 14, 2)]


def test_the_views_of_a_zone_that_is_deleted_are_still_written(web, sql):
    report(web, "x", [ad["view_url"] for ad in web.slot()["ads"]])
    sql("DELETE FROM zones")
    web.catch_up()
    assert (sql("SELECT sum(views) FROM deliveries"), sql("SELECT * FROM traffic")) == ([(2,)], [])
