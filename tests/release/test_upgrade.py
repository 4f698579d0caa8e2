"""Each release is really installed, used and stopped. Then this one takes over all that it left."""

import json
import os
import subprocess
import sys
from contextlib import closing, contextmanager
from datetime import date, timedelta
from pathlib import Path

import httpx
import pytest
import sqlalchemy as sa

from bannerd.daemon.billing import delivery_rows
from bannerd.daemon.clock import system_clock
from bannerd.db import Database
from support.daemon import Daemon, wait_for
from support.databases import run_sql
from support.dumps import as_far_as
from support.relay import Relay
from support.releases import NOT_COMPILED, install_released
from support.serving import site
from support.visitor import Visitor

TOKEN = "a token that both releases have"
SCHEMAS = {"1.0": "0001", "1.1": "0002"}


@pytest.fixture(params=SCHEMAS)
def release(request):
    return request.param


@pytest.fixture
def released(release, pytestconfig, monkeypatch):
    monkeypatch.setenv("BANNERD_ADMIN_TOKEN", TOKEN)
    variables = install_released(pytestconfig.cache.mkdir("releases"), release)
    return variables if release == "1.0" else variables | NOT_COMPILED  # Release 1.0 must compile.


@pytest.fixture
def route(db_url, dialect):
    """Yields the database's URL, and a block within which it cannot be reached by that URL."""

    @contextmanager
    def away(leave, come_back):
        leave()
        yield
        come_back()

    if dialect == "sqlite":
        file = Database(db_url).file
        yield db_url, away(lambda: file.rename("away"), lambda: Path("away").rename(file))
    else:
        with Relay(db_url) as relay:
            yield relay.url, away(relay.cut, relay.restore)


def tables_of(database):
    """Leaves out the schema's version, and `changes`, which only wakes the daemons."""
    metadata = sa.MetaData()
    with database.read() as connection:
        metadata.reflect(connection, only=lambda name, _: name not in ("alembic_version", "changes"))
    return metadata.tables


def rows_in(database, tables):
    with database.read() as connection:
        return {
            name: connection.execute(sa.select(table).order_by(*table.primary_key)).all()
            for name, table in tables.items()
        }


def hand_out_secrets(daemon, release):
    """Returns a login's cookie, and a sponsor's and a screen's address if the release has those."""
    with httpx.Client(base_url=daemon.url, trust_env=False, headers={"origin": daemon.url}) as client:
        cookie = client.post("/admin/login", data={"token": TOKEN}).headers["set-cookie"].partition(";")[0]
        if release == "1.0":
            return cookie, None, None
        client.headers["authorization"] = f"Bearer {TOKEN}"
        link = client.post("/v1/admin/sponsor-links", json={"advertiser": "Harbor"}).json()
        screen = client.post("/v1/admin/screens", json={"zone": "side", "name": "door"}).json()
        return cookie, f"/sponsor/{link['secret']}", f"/v1/screens/{screen['url'].rpartition('/')[2]}"


def answers(get, moments):
    slots = [get("/v1/zones/side/slot", params={"at": moment.isoformat()}).json() for moment in moments]
    return {"slots": slots, "schedule": get("/v1/zones/side/schedule").json()}


def counted(database):
    query = "SELECT SUM(views), SUM(clicks) FROM deliveries WHERE zone = 'side'"
    return run_sql(database, query)[0]


def test_an_upgrade_keeps_all_that_the_last_release_left(release, released, db_url, route, cli, tmp_path):
    url, database_away = route
    script = [sys.executable, "-P", Path(__file__).with_name("use_released.py"), url]
    report = json.loads(subprocess.check_output(script, env=os.environ | released))
    assert any(row["promised"] and row["scheduled"] < row["promised"] for row in report)
    moments = [system_clock() + timedelta(seconds=20 * step) for step in range(1, 9)]
    state = tmp_path / "state-of-both"
    flags = ["--state-dir", state]

    with closing(Database(db_url)) as database:
        with Daemon(url, tmp_path, *flags, "--role", "server", env=released) as old:
            ad = next(ad for ad in old.planned("side")["ads"] if ad["name"] == "harbor")
            before, image = answers(old.get, moments), old.get(ad["image_url"]).content
            httpx.post(f"{old.url}{ad['view_url']}?n=1", trust_env=False).raise_for_status()
            cookie, sponsor_link, screen = hand_out_secrets(old, release)
            wait_for(lambda: counted(database) == (1, 0))
            with database.write() as operator:
                for table, column in ("signing_keys", "id"), ("deliveries", "views"):  # Holds up counting.
                    operator.exec_driver_sql(f"UPDATE {table} SET {column} = {column}")
                httpx.post(f"{old.url}{ad['view_url']}?n=2", trust_env=False).raise_for_status()
                old.get(f"{ad['link']}?n=2")
                assert old.stop() == 0
        assert counted(database) == (1, 0)
        tables = tables_of(database)
        rows = rows_in(database, tables)

        refusal = cli("status", "--db", url)
        assert refusal.status == 1
        assert f"has schema {SCHEMAS[release]}, older than" in refusal.err
        assert refusal.err.endswith("bannerd migrate\n")
        assert cli("migrate", "--db", url).status == 0
        assert rows_in(database, tables) == rows
        assert ("harbor",) in run_sql(database, "SELECT name FROM on_air")
        first_day = date.fromisoformat(min(row["day"] for row in report))
        with database.read() as connection:
            now = delivery_rows(connection, "past", first_day, first_day + timedelta(4), system_clock())
        assert as_far_as(report, [row.model_dump(mode="json") for row in now]) == report
        database.close()

        with database_away, site(Database(url), system_clock, state) as from_the_snapshot:
            assert as_far_as(before, answers(from_the_snapshot.get, moments)) == before
            assert from_the_snapshot.get(ad["image_url"]).content == image

        with Daemon(url, tmp_path, *flags) as new:
            wait_for(lambda: counted(database) == (2, 1), 20)
            for number in (1, 2, 3):
                httpx.post(f"{new.url}{ad['view_url']}?n={number}", trust_env=False).raise_for_status()
            assert new.get(f"{ad['link']}?n=2").headers["location"] == "https://example.com/"
            assert "bannerd-zone" in new.get("/tag.js").text
            assert new.get("/v1/zones/side/frame").is_success
            assert new.get("/admin/statement", headers={"cookie": cookie}).is_success
            if screen:
                assert "harbor" in new.get(sponsor_link).text
                start = int(moments[0].timestamp()) // 20 * 20 - 40
                log = {"plays": [{"starts_at": start, "ends_at": start + 20, "ads": [(6, 0)]}]}
                httpx.post(f"{new.url}{screen}/plays", json=log, trust_env=False).raise_for_status()
                assert run_sql(database, "SELECT bid_id, plays FROM plays") == [(6, 1)]
            new.planned("past")  # The planner has now looked at both zones.
            assert as_far_as(before, answers(new.get, moments)) == before
            assert new.stop() == 0
        assert counted(database) == (3, 1)
        assert "Traceback" not in new.log

        run_sql(database, "INSERT INTO bids (zone, name, height, frequency) VALUES ('side', 'new', 1, 1)")
        assert run_sql(database, "SELECT id FROM bids WHERE name = 'new'")[0][0] > 10  # Not a deleted bid's.


@pytest.mark.parametrize(("dialect", "release"), [("postgresql", "1.1")])
def test_a_machine_of_the_last_release_plans_and_serves_until_its_turn_comes(released, db_url, cli, tmp_path):
    def click(daemon):
        assert daemon.get(daemon.slot("side")["ads"][0]["link"]).is_redirect

    def await_a_new_plan(daemon):
        running = daemon.planned("side")["plan"]
        wait_for(lambda: daemon.planned("side")["plan"] > running + 1, 30)

    with closing(Database(db_url)) as database, Daemon(db_url, tmp_path, env=released) as old:
        with database.write() as connection:
            connection.exec_driver_sql(
                "INSERT INTO zones (name, height, slots, interval_seconds, horizon_cron, lead_seconds, "
                "algorithm) VALUES ('side', 100, 2, 1, '*/2 * * * * *', 3, 'lsmf')"
            )
            connection.exec_driver_sql(
                "INSERT INTO bids (zone, name, height, frequency, kind, click_url) "
                "VALUES ('side', 'tea', 100, 2, 'guaranteed', 'https://example.com/')"
            )
        old.planned("side")
        with Visitor(old.url, "side") as visitor:
            assert cli("migrate", "--db", db_url).status == 0
            with Daemon(db_url, tmp_path, "--role", "server") as new:
                await_a_new_plan(new)
                click(old)
                click(new)
                wait_for(lambda: counted(database) == (0, 2), 20)
                run_sql(database, "UPDATE bids SET caption = 'Tea'")
                for daemon in old, new:
                    wait_for(lambda daemon=daemon: daemon.slot("side")["ads"][0]["caption"] == "Tea", 20)
        assert all(slot["ads"] for slot in visitor.slots)
        assert old.stop() == 0
        with Daemon(db_url, tmp_path) as upgraded:
            upgraded.wait_for_log("Zone side: plan")
            assert upgraded.planned("side")["ads"]
        assert cli("report", "--zone", "side", "--db", db_url).status == 0
    assert "Traceback" not in old.log + new.log + upgraded.log
