"""A TCP relay in front of a database server, so that a test can take the database away from one daemon."""

import socket
import threading
from contextlib import suppress

from bannerd.db import address

_DEFAULT_PORTS = {"postgresql": 5432, "mysql": 3306}


class Relay:
    """`url` reaches the same database as `db_url`, for as long as the relay lets it."""

    def __init__(self, db_url):
        server = address.parse(db_url)
        self._target = (server.host, server.port or _DEFAULT_PORTS[server.get_backend_name()])
        self._listener = socket.create_server(("127.0.0.1", 0))
        relayed = server.set(host="127.0.0.1", port=self._listener.getsockname()[1])
        self.url = relayed.render_as_string(hide_password=False)
        self._state = "up"
        self._clients, self._servers = [], []
        self._silenced = set()
        self._lock = threading.Lock()

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        _hang_up([self._listener])
        self.cut()

    def cut(self):
        """As when the server crashes: connections end, and new ones are dropped."""
        with self._lock:
            self._state = "down"
            _hang_up(self._clients + self._servers)

    def hang(self):
        """As when a proxy loses its server: connections stay open, and are never answered again."""
        with self._lock:
            self._state = "silent"
            self._silenced.update(self._clients)
            _hang_up(self._servers)

    def restore(self):
        """New connections work."""
        self._state = "up"

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                with self._lock:
                    self._clients.append(client)
                    if self._state == "down":
                        _hang_up([client])
                    elif self._state == "up":
                        self._connect(client)

    def _connect(self, client):
        server = socket.create_connection(self._target)
        self._servers.append(server)
        for ends in ((client, server), (server, client)):
            ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            threading.Thread(target=self._copy, args=ends, daemon=True).start()

    def _copy(self, source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                sink.sendall(data)
        with self._lock:
            _hang_up({source, sink} - self._silenced)


def _hang_up(sockets):
    for one in sockets:
        with suppress(OSError):
            one.shutdown(socket.SHUT_RDWR)
        one.close()
