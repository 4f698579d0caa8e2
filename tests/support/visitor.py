"""Steady requests to a daemon, while a test does something to it."""

import json
import threading
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlsplit


class Visitor:
    """Asks for a zone's slot in a thread, and never retries. At the end, every request must have worked."""

    def __init__(self, url, zone, *, keep_alive=True, pause=0.05):
        self.slots, self.failures = [], []
        self._connection = HTTPConnection(urlsplit(url).netloc, timeout=60)
        self._path = f"/v1/zones/{zone}/slot"
        self._headers = {} if keep_alive else {"Connection": "close"}
        self._pause, self._done = pause, threading.Event()
        self._thread = threading.Thread(target=self._visit, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, kind, *_):
        self._done.set()
        self._thread.join()
        self._connection.close()
        if kind is None:
            assert self.slots
            assert not self.failures, self.failures

    def _visit(self):
        while not self._done.wait(self._pause):
            try:
                self._connection.request("GET", self._path, headers=self._headers)
                reply = self._connection.getresponse()
                body = reply.read()
            except (OSError, HTTPException) as error:
                self.failures.append(error)
                self._connection.close()
            else:
                if reply.status == 200:
                    self.slots.append(json.loads(body))
                else:
                    self.failures.append((reply.status, body))
