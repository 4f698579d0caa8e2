"""Whether the player grows over a simulated week of 20-second intervals, in Chromium.

Each day is played with no network, and its log is then sent. Memory is read after a garbage collection.
Playwright is left out, since its record of every request would grow by itself.
"""

import re
import sys
import tempfile
from contextlib import chdir, closing
from io import BytesIO
from pathlib import Path

from common import show
from PIL import Image

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.uploads import keep_upload
from bannerd.db import Database, migrate

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.browser import VIDEO, RunningServer, executable
from support.clock import ManualClock
from support.daemon import children_of, wait_for
from support.databases import run_sql
from support.old_chromium import Tab, bare_chromium
from support.screens import COPIES, DEVICE, SECRET, WAITING
from support.serving import add_bids, add_plan, add_zone

INTERVALS_A_DAY = 4320
HEADERS = ["day", "plays counted", "heap, kB", "to day 1", "DOM nodes", "renderers, MB", "to day 1"]
PLAY_A_DAY = f"""(async () => {{
    for (let interval = 1; interval <= {INTERVALS_A_DAY}; interval++) {{
        pass(20);
        if (interval % 20 == 0) await {WAITING};
    }}
}})()"""


def png(colour: str) -> bytes:
    file = BytesIO()
    Image.new("RGB", (300, 200), colour).save(file, "PNG")
    return file.getvalue()


def fill(database: Database, clock: ManualClock) -> None:
    """Two images, a video and a text take turns."""
    add_zone(database, height=200)
    add_bids(database, *"abcd")
    files = {"a": ("image", png("red")), "b": ("image", png("blue")), "c": ("video", VIDEO)}
    for name, (kind, content) in files.items():
        upload = keep_upload(Context(database, clock, None), content).hash
        run_sql(database, f"UPDATE bids SET {kind}_hash = :hash WHERE name = :name", hash=upload, name=name)
    add_plan(database, "abcd", clock())
    run_sql(database, "INSERT INTO screens (name, zone, secret) VALUES ('door', 'side', :s)", s=SECRET)


def play_a_day(tab: Tab, server: RunningServer) -> None:
    server.stop()
    tab.evaluate(PLAY_A_DAY)
    server.clock.advance(86_400)
    server.start()
    wait_for(lambda: tab.evaluate(WAITING) == 0)


def memory_of(tab: Tab) -> tuple[float, int, float]:
    """Returns the heap in kB, the number of nodes, and the renderers' own memory in MB."""
    for _ in range(2):
        tab.call("HeapProfiler.collectGarbage")
    heap, nodes = tab.call("Runtime.getHeapUsage")["usedSize"], tab.call("Memory.getDOMCounters")["nodes"]
    return heap / 1e3, nodes, renderers_kilobytes(tab.browser_pid) / 1e3


def renderers_kilobytes(pid: int) -> int:
    total = 0
    for child, command in children_of(pid).items():
        if "--type=renderer" in command:
            total += int(re.findall(r"RssAnon:\s+(\d+)", Path(f"/proc/{child}/status").read_text())[0])
        total += renderers_kilobytes(child)
    return total


def main() -> None:
    clock, days = ManualClock(), []
    with tempfile.TemporaryDirectory() as folder, chdir(folder), closing(Database("player.db")) as database:
        migrate(database)
        fill(database, clock)
        with RunningServer(database, clock) as server, bare_chromium(executable(), "profile") as tab:
            tab.call("Page.enable")
            tab.call("Page.addScriptToEvaluateOnNewDocument", source=DEVICE % (1000 * clock().timestamp()))
            tab.goto(f"{server.url}/v1/screens/{SECRET}")
            wait_for(lambda: tab.evaluate(COPIES) == 4)
            for _ in range(7):
                play_a_day(tab, server)
                days.append((run_sql(database, "SELECT sum(plays) FROM plays")[0][0], *memory_of(tab)))
    _, first_heap, _, first_size = days[0]
    rows = [
        (day, plays, round(heap), f"{heap / first_heap:.2f}", nodes, round(size), f"{size / first_size:.2f}")
        for day, (plays, heap, nodes, size) in enumerate(days, 1)
    ]
    show("The player over a week", HEADERS, rows)


if __name__ == "__main__":
    main()
