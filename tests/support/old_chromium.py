"""Chromium 79, the oldest that the tag and the player support. Playwright cannot drive it."""

import json
import os
import signal
import subprocess
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from support.databases import missing

_PACKED = Path(__file__).parents[2] / "node_modules" / "chrome-aws-lambda" / "bin" / "chromium.br"
_UNPACK = """
    const fs = require("fs"), [packed, program] = process.argv.slice(1), part = program + process.pid;
    fs.writeFileSync(part, require("zlib").brotliDecompressSync(fs.readFileSync(packed)), {mode: 0o755});
    fs.renameSync(part, program);
"""
_FLAGS = [
    *("--headless", "--no-sandbox", "--disable-gpu", "--disable-software-rasterizer"),
    *("--disable-background-networking", "--disable-component-update", "--no-first-run"),
]


class Tab:
    """Speaks the DevTools protocol over the browser's pipes, where a zero byte ends each message."""

    def __init__(self, process):
        self.browser_pid = process.pid
        self._process, self._numbers, self._unread, self._session = process, count(1), b"", {}
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", **target, flatten=True)

    def call(self, method, **params):
        number = next(self._numbers)
        message = {"id": number, "method": method, "params": params, **self._session}
        os.write(self._process.stdin.fileno(), json.dumps(message).encode() + b"\0")
        while (answer := self._read()).get("id") != number:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def goto(self, url):
        self.call("Page.navigate", url=url)

    def evaluate(self, expression):
        """Returns the value, or None if the expression throws, as it may while the page loads."""
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        return None if "exceptionDetails" in answer else answer["result"].get("value")

    def _read(self):
        while b"\0" not in self._unread:
            chunk = os.read(self._process.stdout.fileno(), 65536)
            assert chunk, "the browser has ended"
            self._unread += chunk
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)


def old_chromium(folder):
    if not _PACKED.exists():
        missing("install Chromium 79 with: npm install")
    if not (program := _PACKED.with_suffix("")).exists():
        subprocess.run(["node", "--eval", _UNPACK, _PACKED, program], check=True)
    return bare_chromium(program, folder)


@contextmanager
def bare_chromium(program, folder):
    """Yields a tab of a browser whose profile is in `folder`. Unlike Playwright, it records nothing."""
    with_pipes = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
    command = [*with_pipes, program, *_FLAGS, "--remote-debugging-pipe", f"--user-data-dir={folder}"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
    ) as process:
        try:
            yield Tab(process)
        finally:
            os.killpg(process.pid, signal.SIGKILL)
