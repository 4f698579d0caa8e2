import json
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from bannerd.daemon.book import Zone
from bannerd.daemon.book.zone import is_silent
from bannerd.daemon.clock import system_clock
from bannerd.daemon.errors import UserError
from bannerd.daemon.status import Channel, TroubleNotifier, TroubleWatch
from support.books import ZoneUnderTest
from support.clock import utc
from support.daemon import Daemon, wait_for
from support.databases import DIALECTS

SILENT = 'side: Screen "door" has been silent since 2027-03-01 12:00 UTC. Check its power and its network.'


@pytest.fixture
def dialect():
    return "sqlite"


@pytest.fixture
def hook(monkeypatch):
    """A webhook on loopback, which keeps the messages that it accepts."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    hook = SimpleNamespace(status=200, messages=[])

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            sent = json.loads(self.rfile.read(int(self.headers["content-length"])))
            status = hook.status if len(sent["message"]) <= 2000 else 400
            hook.messages += [(sent["title"], sent["message"])] * (status == 200)
            self.send_response(status)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        hook.url = f"json://127.0.0.1:{server.server_port}/hook"
        yield hook
        server.shutdown()


@pytest.fixture
def gym(database, clock, hook):
    """A planned zone, whose screen was last seen at noon."""
    zone = ZoneUnderTest(database, clock, hours="06:00-13:00")
    zone.sql("INSERT INTO screens (name, zone, last_seen_at) VALUES ('door', 'side', '2027-03-01 12:00:00')")
    zone.plan()

    def check(after, daemons=1):
        """Each check is made by daemons that have just started."""
        clock.advance(after)
        with ThreadPoolExecutor() as pool:
            notifiers = [TroubleNotifier(database, Channel(hook.url), clock) for _ in range(daemons)]
            list(pool.map(TroubleNotifier.check, notifiers))
        return [title.removeprefix("bannerd: ") for title, _message in hook.messages]

    zone.check = check
    zone.contact = lambda: zone.sql("UPDATE screens SET last_seen_at = :now", now=f"{clock():%F %T}")
    return zone


@pytest.mark.parametrize(
    ("last_seen", "now", "silent"),
    [
        (None, "03-01 12:00:00", False),
        ("03-01 11:50:01", "03-01 12:00:00", False),
        ("03-01 11:50:00", "03-01 12:00:00", True),
        ("03-01 12:00:00", "03-01 23:05:00", True),  # The hours reach over the zone's midnight.
        ("03-01 12:00:00", "03-02 03:00:00", False),
        ("03-02 00:55:00", "03-02 05:09:59", False),
        ("03-02 00:55:00", "03-02 05:10:00", True),
    ],
)
def test_a_screen_is_silent_after_ten_minutes_of_opening_hours(last_seen, now, silent):
    zone = Zone(name="gym", height=9, slots=1, timezone="Europe/Berlin", hours="06:00-02:00")
    assert is_silent(zone, last_seen and utc(f"2027-{last_seen}"), utc(f"2027-{now}")) == silent


@pytest.mark.parametrize("dialect", DIALECTS)
def test_several_daemons_tell_of_a_beginning_once_and_of_an_end_once(gym, hook):
    assert gym.check(599) == gym.check(1) == []
    assert gym.check(10, daemons=3) == gym.check(10, daemons=3) == ["1 trouble began"]
    gym.contact()
    assert gym.check(10, daemons=3) == ["1 trouble began"]
    assert gym.check(10, daemons=3) == gym.check(10) == ["1 trouble began", "1 trouble resolved"]
    assert [message for _title, message in hook.messages] == [SILENT, f"Resolved: {SILENT}"]
    assert gym.sql("SELECT * FROM notices") == []


def test_a_trouble_of_a_moment_is_not_told(gym):
    gym.check(600)
    gym.contact()
    assert gym.check(10) == gym.check(10) == gym.sql("SELECT * FROM notices") == []


def test_troubles_that_begin_together_share_a_message_and_closing_time_mends_no_screen(gym):
    gym.sql("INSERT INTO screens (name, zone, last_seen_at) VALUES ('bar', 'side', '2027-03-01 11:00:00')")
    for seconds in (600, 10, 3600, 10):
        told = gym.check(seconds)
    assert told == ["2 troubles began"]


def test_a_notice_that_is_too_long_for_the_service_arrives_in_parts(gym, hook, monkeypatch):
    monkeypatch.setattr("apprise.plugins.custom_json.NotifyJSON.body_maxlen", 2000)  # As Discord's.
    for number in range(19):
        name = f"Entrance of the north wing, floor {number}"
        gym.sql(
            f"INSERT INTO screens (name, zone, last_seen_at) VALUES ('{name}', 'side', '2027-03-01 11:00:00')"
        )
    gym.check(600)
    assert len(gym.check(10)) == len(gym.check(60)) == 2
    assert sum(message.count("has been silent") for _title, message in hook.messages) == 20


def test_what_the_service_refused_is_told_later_even_if_it_is_over_by_then(gym, hook):
    hook.status = 500
    assert gym.check(600) == gym.check(10) == []
    gym.contact()
    hook.status = 200
    assert gym.check(10) == []
    assert gym.check(20) == ["1 trouble began"]
    assert gym.check(10) == ["1 trouble began", "1 trouble resolved"]


def test_other_troubles_are_told_too(gym, hook):
    gym.sql("DELETE FROM screens")
    gym.bid("too-tall", 99, 1, kind="guaranteed")
    gym.plan()
    gym.check(0)
    gym.check(10)
    assert ["too-tall" in message for _title, message in hook.messages] == [True]


def test_a_running_daemon_tells_and_refuses_an_address_that_it_cannot_use(gym, hook, clock, db_url, tmp_path):
    gym.sql("UPDATE zones SET hours = NULL")
    gym.sql("UPDATE screens SET last_seen_at = '2020-01-01 00:00:00'")
    clock.now = system_clock() - timedelta(minutes=1)
    gym.check(0)  # The trouble has now lasted long enough for the daemon's first look.
    with Daemon(db_url, tmp_path, "--role", "server", env={"BANNERD_NOTIFY_URL": hook.url}):
        assert 'Screen "door" has been silent' in wait_for(lambda: hook.messages)[0][1]
    wrong = Daemon(db_url, tmp_path, env={"BANNERD_NOTIFY_URL": "nonsense"}).launch()
    assert (wrong.process.wait(60), "not an address that Apprise knows" in wrong.log) == (1, True)


def test_the_command_sends_a_test_and_never_repeats_the_address(cli, hook, monkeypatch, caplog):
    assert "notify_url is not set" in cli("notify").err
    monkeypatch.setenv("BANNERD_NOTIFY_URL", hook.url)
    assert (cli("notify").status, len(hook.messages)) == (0, 1)
    for mistyped in (
        "nonsense://ann:hunter2@127.0.0.1",
        "json//ann:hunter2@127.0.0.1",
        "http://127.0.0.1/hunter2",
    ):
        monkeypatch.setenv("BANNERD_NOTIFY_URL", mistyped)
        refusal = cli("notify").err + caplog.text
        assert ("not an address that Apprise knows" in refusal, "hunter2" in refusal) == (True, False)


def test_without_apprise_the_extra_is_named(hook, monkeypatch):
    monkeypatch.setitem(sys.modules, "apprise", None)
    with pytest.raises(UserError, match=r"\[notify\]"):
        Channel(hook.url)


def test_a_watch_that_skips_sound_zones_finds_what_a_fresh_look_does(database, clock):
    zone, watch, keys = ZoneUnderTest(database, clock, slots=2, height=10), TroubleWatch(), []
    steps = [
        zone.plan,
        lambda: clock.set("2027-03-01 23:05:00"),
        zone.plan,
        lambda: clock.set("2027-02-28 23:00:00"),
        lambda: clock.set("2027-03-02 12:00:00"),
        lambda: zone.sql("UPDATE zones SET timezone = 'Nowhere'"),
    ]
    for step in steps:
        step()
        with database.read() as connection:
            troubles = watch.troubles(connection, clock())
            assert troubles == TroubleWatch().troubles(connection, clock())
        keys += [[trouble.key for trouble in troubles]]
    assert keys == [[], ["plan:side"], [], ["plan:side"], [], ["broken:side"]]
