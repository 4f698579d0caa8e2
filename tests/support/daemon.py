"""Real `bannerd run` processes, for tests and benchmarks.

with Daemon(db_url, tmp_path, "--workers", 2) as daemon:
    assert daemon.planned("sidebar")["ads"]
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import httpx

BANNERD = [sys.executable, "-P", "-m", "bannerd.daemon"]
# A test run that is killed must leave no daemon behind.
DIE_WITH_US = ["setpriv", "--pdeathsig", "KILL"] if shutil.which("setpriv") else []
# Long enough for the first compile of the solver on a busy machine.
PATIENCE_SECONDS = 120


def wait_for(condition, seconds=PATIENCE_SECONDS, every=0.1):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still not true after {seconds} s"
        time.sleep(every)
    return value


def children_of(pid):
    """Maps the id of each child to its command line."""
    found = {}
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):
            for child in listing.read_text().split():
                found[int(child)] = Path(f"/proc/{child}/cmdline").read_text()
    return found


def is_running(pid):
    """A process shows as a zombie once its first thread has ended, while others may still hold its files."""
    try:
        state = Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0]
        return state != "Z" or len(list(Path(f"/proc/{pid}/task").iterdir())) > 1
    except OSError:
        return False


class Daemon:
    """Takes a free port, and keeps it and its state folder across restarts. Other options go to Popen."""

    def __init__(self, db_url, folder, *flags, env=None, wrapper=(), program=BANNERD, **options):
        self.folder = Path(tempfile.mkdtemp(prefix="daemon-", dir=folder))
        self.port = 0
        self._command = [*DIE_WITH_US, *wrapper, *program, "run", "--db", db_url, *map(str, flags)]
        self._env = {"BANNERD_STATE_DIR": str(self.folder / "state"), **(env or {})}
        self._options = options
        self._client = httpx.Client(trust_env=False, verify=False, timeout=60)

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *_):
        self.kill()
        self._client.close()
        print(self.log)  # pytest shows it if the test failed.

    def launch(self):
        """Starts it, and doesn't wait. The log begins afresh."""
        with (self.folder / "log").open("w") as log:
            self.process = subprocess.Popen(
                [*self._command, "--port", str(self.port)],
                env=os.environ | self._env,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                **self._options,
            )
        return self

    def start(self):
        return self.launch().await_start()

    def await_start(self):
        """Returns once it can answer."""
        self.port = int(self.wait_for_log(r"Listening on http://[\d.]+:(\d+)")[1])
        return self

    def stop(self, number=signal.SIGTERM):
        """Returns the exit status."""
        self.process.send_signal(number)
        return self.process.wait(30)

    def kill(self):
        self.stop(signal.SIGKILL)

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def wait_for_log(self, pattern):
        def match():
            ended = self.process.poll() is not None
            found = re.search(pattern, self.log)
            assert found or not ended, f"the daemon has ended:\n{self.log}"
            return found

        return wait_for(match, every=0.05)

    def workers(self):
        return [pid for pid, command in children_of(self.process.pid).items() if "process.worker" in command]

    def get(self, path, **options):
        return self._client.get(self.url + path, **options)

    def slot(self, zone, **params):
        return self.get(f"/v1/zones/{zone}/slot", params=params).raise_for_status().json()

    def planned(self, zone, seconds=PATIENCE_SECONDS):
        """Waits until a plan of the running horizon is on air, and returns the slot."""

        def on_air():
            slot = self.get(f"/v1/zones/{zone}/slot").json()
            return slot if slot.get("plan") and not slot["stale"] else None

        return wait_for(on_air, seconds)
