"""Counts of requests. A scrape reaches one worker, so the workers of a daemon share theirs through files."""

import json
import os
import threading
import uuid
from collections import Counter, defaultdict

from bannerd.daemon.serving.folder import Folder

Label = tuple[str, int]
"""A route's name and a status."""

_SWEEP_AFTER_SECONDS = 86_400


class RequestCounts:
    """One worker's counts. Its file stays when it ends, so that the sums never fall while the daemon runs."""

    def __init__(self, folder: Folder) -> None:
        self.counts: defaultdict[Label, int] = defaultdict(int)
        self._folder = folder
        self._daemon = f"{os.getppid()}-"
        self._name = self._daemon + uuid.uuid4().hex
        self._shared: dict[Label, int] = {}
        self._sharing = threading.Lock()

    def share(self) -> None:
        with self._sharing:
            counts = self.counts.copy()
            if counts == self._shared:
                return
            if self._folder.write(self._name, json.dumps([*counts.items()]).encode()):
                self._shared = counts

    def totals(self) -> Counter[Label]:
        self.share()
        totals = Counter(self.counts.copy())
        for name in self._of_this_daemon() - {self._name}:
            for (route, status), count in json.loads(self._folder.read(name) or b"[]"):
                totals[route, status] += count
        return totals

    def sweep(self) -> None:
        self._folder.sweep(self._of_this_daemon(), _SWEEP_AFTER_SECONDS)

    def _of_this_daemon(self) -> set[str]:
        return {name for name in self._folder.names() if name.startswith(self._daemon)}
