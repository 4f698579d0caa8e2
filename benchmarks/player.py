"""Whether the player grows over a simulated week of 20-second intervals, in Chromium.

Each day is played with no network, and its log is then sent. Memory is read after a garbage collection.
"""

import os
import sys
import tempfile
from contextlib import chdir, closing
from pathlib import Path

from common import show

from bannerd.db import Database, migrate
from bannerd.db.images import Image, store_image

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.browser import RunningServer, chromium, svg
from support.clock import ManualClock
from support.databases import run_sql
from support.screens import COPIES, SECRET, WAITING, Screen
from support.serving import add_bids, add_plan, add_zone

INTERVALS_A_DAY = 4320
AT_ONCE = 60
HEADERS = ["day", "plays counted", "heap, kB", "to day 1", "DOM nodes", "renderer, MB", "to day 1"]


def fill(database: Database, clock: ManualClock) -> None:
    add_zone(database, height=200)
    add_bids(database, *"abcd")
    for name in "abc":
        with database.write() as connection:
            upload = store_image(connection, Image("image/svg+xml", ord(name), 9, svg(ord(name), 9)))
        run_sql(database, "UPDATE bids SET image_hash = :upload WHERE name = :name", upload=upload, name=name)
    add_plan(database, "abcd", clock())
    run_sql(database, "INSERT INTO screens (name, zone, secret) VALUES ('door', 'side', :s)", s=SECRET)


def play_a_day(screen: Screen) -> None:
    screen.server.stop()
    for _ in range(INTERVALS_A_DAY // AT_ONCE):
        screen.pass_offline(AT_ONCE)
        screen.page.evaluate(WAITING)
    screen.server.start()
    screen.until(WAITING, 0)


def memory_of(screen: Screen) -> tuple[float, int, float]:
    """Returns the heap in kB, the number of nodes, and the largest renderer's resident memory in MB."""
    page = screen.context.new_cdp_session(screen.page)
    for _ in range(2):
        page.send("HeapProfiler.collectGarbage")
    heap, nodes = page.send("Runtime.getHeapUsage")["usedSize"], page.send("Memory.getDOMCounters")["nodes"]
    processes = screen.context.browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")
    renderers = [one["id"] for one in processes["processInfo"] if one["type"] == "renderer"]
    pages = max(int(Path(f"/proc/{pid}/statm").read_text().split()[1]) for pid in renderers)
    return heap / 1e3, nodes, pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def main() -> None:
    clock, days = ManualClock(), []
    with tempfile.TemporaryDirectory() as folder, chdir(folder), closing(Database("player.db")) as database:
        migrate(database)
        fill(database, clock)
        with RunningServer(database, clock) as server, chromium() as browser:
            screen = Screen(browser.new_context(), server)
            screen.boot()
            screen.until(COPIES, 4)
            for _ in range(7):
                play_a_day(screen)
                days.append((run_sql(database, "SELECT sum(plays) FROM plays")[0][0], *memory_of(screen)))
    _, first_heap, _, first_size = days[0]
    rows = [
        (
            day,
            plays,
            f"{heap:.0f}",
            f"{heap / first_heap:.2f}",
            nodes,
            f"{size:.0f}",
            f"{size / first_size:.2f}",
        )
        for day, (plays, heap, nodes, size) in enumerate(days, 1)
    ]
    show("The player over a week", HEADERS, rows)


if __name__ == "__main__":
    main()
