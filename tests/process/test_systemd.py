"""The daemon against a notify socket and a listening socket of the test's own."""

import os
import signal
import socket
from contextlib import suppress

import pytest

from support.daemon import PATIENCE_SECONDS, Daemon, wait_for

pytestmark = pytest.mark.parametrize("dialect", ["sqlite"])

# As systemd does it: the socket is descriptor 3, and LISTEN_PID names the process that it is meant for.
ACTIVATE = ["bash", "-c", 'exec 3<&"$0"; LISTEN_FDS=1 LISTEN_PID=$$ exec "$@"']


class Manager:
    """systemd's end of NOTIFY_SOCKET."""

    def __init__(self):
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.socket.bind("")  # An abstract address, which no long temporary path can overflow.
        address = self.socket.getsockname().decode().replace("\0", "@")
        self.env = {"NOTIFY_SOCKET": address, "WATCHDOG_USEC": "1000000"}

    def next(self):
        self.socket.settimeout(PATIENCE_SECONDS)
        return dict(line.split("=", 1) for line in self.socket.recv(4096).decode().splitlines())

    def next_change(self):
        return wait_for(lambda: "WATCHDOG" not in (message := self.next()) and message, every=0)

    def is_silent_for(self, seconds):
        self.socket.settimeout(seconds)
        with suppress(TimeoutError):
            return not self.socket.recv(4096)
        return True


@pytest.fixture
def manager():
    manager = Manager()
    yield manager
    manager.socket.close()


def test_systemd_hears_of_readiness_a_reload_and_the_stop(db_url, served_zone, manager, tmp_path):
    with Daemon(db_url, tmp_path, env=manager.env) as daemon:
        ready = manager.next()
        assert ready["READY"] == "1"
        assert ready["STATUS"].endswith(daemon.url)
        assert daemon.slot("side")["ads"]
        assert [manager.next(), manager.next()] == [{"WATCHDOG": "1"}] * 2

        daemon.process.send_signal(signal.SIGHUP)
        assert manager.next_change().keys() == {"RELOADING", "MONOTONIC_USEC"}
        assert manager.next_change()["READY"] == "1"

        assert daemon.stop() == 0
        assert manager.next_change() == {"STOPPING": "1"}


def test_the_watchdog_starves_while_no_worker_can_answer(db_url, served_zone, manager, tmp_path):
    with Daemon(db_url, tmp_path, "--role", "server", env=manager.env) as daemon:
        token = daemon.folder / "state" / "admin-token"
        token.write_text("")  # No new worker can start now.
        os.kill(*daemon.workers(), signal.SIGKILL)
        daemon.wait_for_log("admin-token is empty")
        wait_for(lambda: manager.is_silent_for(1.5), 10, every=0)

        token.unlink()
        assert manager.next() == {"WATCHDOG": "1"}
        assert daemon.slot("side")["ads"]


def test_a_request_to_an_activated_socket_waits_for_the_daemon(db_url, served_zone, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as held:
        port = held.getsockname()[1]
        early = socket.create_connection(("127.0.0.1", port), timeout=PATIENCE_SECONDS)
        early.sendall(b"GET /v1/zones/side/slot HTTP/1.1\r\nHost: ads\r\n\r\n")
        activate = [*ACTIVATE, str(held.fileno())]
        with early, Daemon(db_url, tmp_path, wrapper=activate, pass_fds=[held.fileno()]) as daemon:
            assert daemon.port == port
            assert early.recv(4096).startswith(b"HTTP/1.1 200")
            assert daemon.stop() == 0
        socket.create_connection(("127.0.0.1", port)).close()  # The socket outlives the daemon.
