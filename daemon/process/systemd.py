"""systemd's side of a service: sd_notify(3), sd_listen_fds(3) and the journal. Harmless without systemd."""

import logging
import math
import os
import socket
import sys
import time

from bannerd.daemon.errors import UserError

log = logging.getLogger(__name__)

_FIRST_PASSED_FD = 3
_SEND_SECONDS = 2


class SystemdNotifier:
    """Tells systemd the daemon's state. It removes systemd's variables, so that no worker inherits them."""

    def __init__(self) -> None:
        address = os.environ.pop("NOTIFY_SOCKET", "")
        self._address = f"\0{address[1:]}" if address.startswith("@") else address
        microseconds = os.environ.pop("WATCHDOG_USEC", "")
        ours = os.environ.pop("WATCHDOG_PID", None) in (None, f"{os.getpid()}")
        self.watchdog_seconds = int(microseconds) / 1e6 if ours and microseconds.isdecimal() else math.inf

    def ready(self, status: str) -> None:
        self._send("READY=1", f"STATUS={status}")

    def reloading(self) -> None:
        self._send("RELOADING=1", f"MONOTONIC_USEC={time.monotonic_ns() // 1000}")

    def stopping(self) -> None:
        self._send("STOPPING=1")

    def alive(self) -> None:
        if self.watchdog_seconds < math.inf:
            self._send("WATCHDOG=1")

    def _send(self, *lines: str) -> None:
        if not self._address:
            return
        try:
            with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
                # systemd's queue can be full at boot, and a lost READY=1 fails the start.
                channel.settimeout(_SEND_SECONDS)
                channel.connect(self._address)
                channel.send("\n".join(lines).encode())
        except OSError as error:
            log.warning("Cannot tell systemd %s: %s.", lines[0], error.strerror or error)


def passed_sockets() -> list[socket.socket]:
    """Returns the listening sockets of a socket unit, if one started this process."""
    count = os.environ.pop("LISTEN_FDS", "")
    pid = os.environ.pop("LISTEN_PID", "")
    if pid != f"{os.getpid()}" or not count.isdecimal():
        return []
    return [_adopt(_FIRST_PASSED_FD + index) for index in range(int(count))]


def _adopt(descriptor: int) -> socket.socket:
    try:
        passed = socket.socket(fileno=descriptor)
        passed.listen(socket.SOMAXCONN)
    except OSError:
        raise UserError(
            f"File descriptor {descriptor} is not a listening socket. "
            "Use ListenStream= and Accept=no in the socket unit."
        ) from None
    passed.set_inheritable(False)
    return passed


def logs_to_journal() -> bool:
    """Returns whether standard error goes to the journal.

    It is not enough that JOURNAL_STREAM is set: a shell under systemd inherits it, and may redirect the
    stream.
    """
    if not (journal := os.environ.get("JOURNAL_STREAM")):
        return False
    stream = os.fstat(sys.stderr.fileno())
    return journal == f"{stream.st_dev}:{stream.st_ino}"
