"""Windows is only imitated: by taking away what Python lacks there, once the libraries have loaded."""

import json
import subprocess
import sys

WITHOUT_UNIX = """
import asyncio, os, signal, socket, sys
import highspy, numba, rich.console, typer

for name in "fcntl", "grp", "pwd", "resource", "termios", "uvloop":
    sys.modules[name] = None
for module, names in [
    (signal, "SIGALRM SIGHUP SIGKILL SIGPIPE SIGUSR1 pthread_sigmask setitimer"),
    (os, "fork getuid killpg nice sched_getaffinity setsid"),
    (socket, "AF_UNIX"),
]:
    for name in names.split():
        delattr(module, name)

from bannerd.daemon.cli import main
if sys.argv[1] == "run":  # It gets no further than this name, which would confuse the standard library.
    sys.platform = "win32"
sys.exit(main())
"""


def on_windows(*arguments):
    return subprocess.run(
        [sys.executable, "-P", "-c", WITHOUT_UNIX, *arguments], capture_output=True, text=True
    )


def test_solve_works(tmp_path):
    (tmp_path / "bids.csv").write_text("name,height,frequency\ntea,5,2\njam,5,2\n")
    result = on_windows("solve", "bids.csv", "--height", "10", "--slots", "2", "--json")
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout)["optimal"]


def test_run_says_that_it_needs_linux():
    result = on_windows("run")
    assert (result.returncode, result.stderr.count("\n")) == (1, 1), result.stderr
    assert "needs Linux" in result.stderr
