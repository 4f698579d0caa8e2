import socket
from contextlib import suppress
from threading import Timer

from bannerd.daemon.process.systemd import SystemdNotifier


def fill_queue(address):
    with suppress(BlockingIOError):
        while True:
            with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as other_service:
                other_service.sendto(b"STATUS=busy", socket.MSG_DONTWAIT, address)


def test_readiness_waits_for_room_in_a_full_queue(monkeypatch):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind("")
        monkeypatch.setenv("NOTIFY_SOCKET", manager.getsockname().decode().replace("\0", "@"))
        fill_queue(manager.getsockname())
        reading = Timer(0.05, manager.recv, [4096])
        reading.start()
        SystemdNotifier().ready("Serving.")
        reading.join()
        while (message := manager.recv(4096, socket.MSG_DONTWAIT)) == b"STATUS=busy":
            pass
        assert message == b"READY=1\nSTATUS=Serving."
