import json
import os
import subprocess
import sys

import pytest

from support.daemon import Daemon

EVENTS = """
import logging, threading, warnings
from bannerd.daemon.process.logs import configure_logs
from bannerd.daemon.settings import Settings

configure_logs(Settings())
logging.getLogger("bannerd.test").debug("Too quiet.")
logging.getLogger("library").info("Too chatty.")
logging.getLogger("bannerd.test").warning("Bid %s lost.", "Caf\\u00e9\\n<3>forged\\x1b[2J\\u2028")
thread = threading.Thread(target=lambda: 1 / 0)
thread.start()
thread.join()
raise KeyError("uncaught")
"""


def logged(file, **variables):
    with file.open("a") as stream:
        subprocess.run([sys.executable, "-c", EVENTS], stderr=stream, env=os.environ | variables)
    return file.read_text().splitlines()


def test_text_logs_keep_each_event_on_its_line(tmp_path):
    lost, in_thread, uncaught = logged(tmp_path / "log")
    assert lost.endswith(r"Z warning Bid Café\n<3>forged\x1b[2J\u2028 lost.")
    assert "ZeroDivisionError" in in_thread
    assert "KeyError" in uncaught


def test_json_logs_keep_the_text_as_it_was(tmp_path):
    lost, in_thread, _ = map(json.loads, logged(tmp_path / "log", BANNERD_LOG_FORMAT="json"))
    assert lost.keys() == {"time", "level", "pid", "message"}
    assert lost["message"] == "Bid Café\n<3>forged\x1b[2J\u2028 lost."
    assert "ZeroDivisionError" in in_thread["traceback"]


def test_the_journal_gets_a_priority_in_place_of_the_time(tmp_path):
    (journal := tmp_path / "log").touch()
    stream = f"{journal.stat().st_dev}:{journal.stat().st_ino}"
    assert [line[:6] for line in logged(journal, JOURNAL_STREAM=stream)] == ["<4>Bid", "<2>Une", "<2>Une"]
    assert not logged(tmp_path / "other", JOURNAL_STREAM=stream)[0].startswith("<")


@pytest.mark.parametrize("dialect", ["sqlite"])
def test_no_token_or_request_is_logged_even_when_debugging(db_url, served_zone, tmp_path):
    token = {"BANNERD_ADMIN_TOKEN": "open-sesame"}
    with Daemon(db_url, tmp_path, "--log-level", "debug", env=token) as daemon:
        assert daemon.get("/v1/admin/zones", headers={"authorization": "Bearer open-sesame"}).is_success
        daemon.get("/admin/login?ticket=a-ticket")
        assert daemon.stop() == 0
    assert "Stopping" in daemon.log
    assert not any(secret in daemon.log for secret in ("open-sesame", "ticket"))
    assert daemon.log.count("127.0.0.1") == 1  # Its own address.
