"""How fast one worker serves /slot, how much memory it takes, and what a cache spares it.

Needs wrk and nginx: python benchmarks/serving.py [speed] [latency] [memory] [cache]
"""

import multiprocessing
import re
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

import httpx
import uvicorn
from common import show, sidebar_book

from bannerd.daemon.clock import system_clock
from bannerd.db import Database, migrate
from bannerd.db.bids import insert_bids
from bannerd.solver import solve

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.daemon import Daemon, children_of, wait_for
from support.databases import run_sql
from support.nginx import deployed_cache, nginx
from support.serving import add_plan, add_zone

SLOT = "/v1/zones/side/slot"
SLOTS, BIDS, ZONES = 4320, 200, 100
ROUNDS = 7
# wrk has no rate limit: 100 connections that pause for about 46 ms make just over 2,000 requests a second.
PACED = "function delay() return math.random(23, 69) end"

Row = tuple[str, str, str, str, str]


class Load(NamedTuple):
    requests: int
    rate: float
    p99_ms: float


def wrk(url: str, seconds: int, *flags: object) -> Load:
    command = ["wrk", "-t1", "-c64", f"-d{seconds}s", "--latency", *map(str, flags), url]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    if "Non-2xx" in output or "Socket errors" in output:
        sys.exit(f"Some requests failed:\n{output}")
    [(p99, unit)] = re.findall(r"99%\s+([\d.]+)(\w+)", output)
    [requests], [rate] = (
        re.findall(r"(\d+) requests in", output),
        re.findall(r"Requests/sec:\s+(\S+)", output),
    )
    return Load(int(requests), float(rate), float(p99) * {"us": 0.001, "ms": 1, "s": 1000}[unit])


def planned_database(folder: Path, names: list[str], **zone: object) -> str:
    """Each zone has the same book, and a plan for today and one for tomorrow."""
    url, book = f"sqlite:///{folder}/bannerd.db", sidebar_book(BIDS, SLOTS)
    database, slots = Database(url), solve(book, algorithm="lsmf").slots
    rows = [
        bid.model_dump(include={"name", "height", "frequency", "price"})
        | {"image_url": f"https://example.com/{bid.name}.png", "click_url": f"https://example.com/{bid.name}"}
        | {"caption": f"An offer by {bid.name}"}
        for bid in book.bids
    ]
    migrate(database)
    for name in names:
        add_zone(database, name, height=book.height, slots=SLOTS, **zone)
        with database.write() as connection:
            insert_bids(connection, name, rows)
        for days in (0, 1):
            add_plan(database, slots, system_clock() + timedelta(days), zone=name)
    database.close()
    return url


def serve_constant(listener: socket.socket, headers: list[tuple[bytes, bytes]], body: bytes) -> None:
    async def app(scope, receive, send):
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        await send({"type": "http.response.body", "body": body})

    plain = {"access_log": False, "proxy_headers": False, "server_header": False, "date_header": False}
    uvicorn.Server(uvicorn.Config(app, lifespan="off", log_level="error", **plain)).run([listener])


@contextmanager
def bare_asgi(reply: httpx.Response) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        arguments = (listener, reply.headers.raw, reply.content)
        process = multiprocessing.get_context("spawn").Process(target=serve_constant, args=arguments)
        process.start()
        try:
            url = f"http://127.0.0.1:{listener.getsockname()[1]}"
            httpx.get(url, trust_env=False, timeout=60)
            yield url
        finally:
            process.terminate()
            process.join()


def speed(folder: Path) -> Iterator[Row]:
    # One interval lasts the whole run, so that all three send the same bytes throughout.
    url = planned_database(folder, ["side"], interval_seconds=3600, horizon_cron="@yearly")
    with Daemon(url, folder, "--role", "server") as daemon:
        reply = daemon.get(SLOT)
        (folder / "slot.json").write_bytes(reply.content)
        site = f"server {{ listen 80; root {folder}; keepalive_requests 1000000; }}"
        with bare_asgi(reply) as bare, nginx(folder, site) as files:
            urls = (daemon.url + SLOT, bare + SLOT, f"{files}/slot.json")
            rounds = [[wrk(url, 1).rate for url in urls] for _ in range(ROUNDS)]
    ours, *peers = map(statistics.median, zip(*rounds, strict=True))
    for name, peer, target in zip(("bare ASGI", "nginx with a file"), peers, (0.8, 0.25), strict=True):
        what = f"requests/s, {len(reply.content):,} bytes"
        yield what, f"{ours:,.0f}", f"{peer:,.0f} ({name})", f"{ours / peer:.2f}", f"ratio >= {target}"


def latency(folder: Path) -> Iterator[Row]:
    url = planned_database(folder, ["side"], algorithm="lsmf")
    (folder / "paced.lua").write_text(PACED)
    paced = ("-c100", "-s", folder / "paced.lua")
    with Daemon(url, folder) as daemon:
        wait_for(lambda: busy_cores(daemon) < 0.2)
        idle = wrk(daemon.url + SLOT, 4, *paced)
        # The genetic search uses every core until its time is up, whereas auto would be done at once.
        run_sql(Database(url), "UPDATE zones SET algorithm = 'ga-lsmf', solve_seconds = 600, replan = true")
        wait_for(lambda: busy_cores(daemon) > 1.2, 60)
        solving = wrk(daemon.url + SLOT, 8, *paced)
        if busy_cores(daemon) < 0.8:
            sys.exit("The solve ended before the load did.")
    what, ratio = f"p99 at {solving.rate:,.0f} requests/s in a solve", f"{solving.p99_ms / idle.p99_ms:.2f}"
    yield what, f"{solving.p99_ms:.1f} ms", f"{idle.p99_ms:.1f} ms (no solve)", ratio, "< 25 ms"


def busy_cores(daemon: Daemon) -> float:
    """How many cores the daemon's children use in the next second."""

    def ticks() -> int:
        stats = (Path(f"/proc/{pid}/stat").read_text().split() for pid in children_of(daemon.process.pid))
        return sum(int(stat[13]) + int(stat[14]) for stat in stats)

    before = ticks()
    time.sleep(1)
    return (ticks() - before) / 100


def memory(folder: Path) -> Iterator[Row]:
    def peak_megabytes(count: int) -> float:
        (own := folder / f"{count}").mkdir()
        names = [f"zone-{number}" for number in range(count)]
        with Daemon(planned_database(own, names), own, "--role", "server") as daemon:
            for name in names:
                daemon.planned(name)
                daemon.get(f"/v1/zones/{name}/schedule").raise_for_status()
            status = Path(f"/proc/{daemon.workers()[0]}/status").read_text()
        return int(re.findall(r"VmHWM:\s+(\d+)", status)[0]) * 1024 / 1e6

    many, one = peak_megabytes(ZONES), peak_megabytes(1)
    what = f"peak memory, {ZONES} zones of {SLOTS:,} slots"
    yield what, f"{many:.0f} MB", f"{one:.0f} MB (1 zone)", f"{many / one:.2f}", "< 200 MB"


def cache(folder: Path) -> Iterator[Row]:
    url = planned_database(folder, ["side"], interval_seconds=2)
    with Daemon(url, folder, "--role", "server") as daemon, deployed_cache(folder, daemon.url) as front:
        first, load, last = time.time(), wrk(front + SLOT, 8), time.time()
        [passed] = re.findall(r'route="slot",status="200"\} (\S+)', daemon.get("/metrics").text)
    intervals = int(last // 2 - first // 2) + 1
    what, ratio = f"of {load.requests:,} requests, past the cache", f"{float(passed) / intervals:.2f}"
    yield what, f"{float(passed):.0f}", f"{intervals} (intervals)", ratio, "ratio about 1"


def main() -> None:
    parts = {part.__name__: part for part in (speed, latency, memory, cache)}
    if unknown := set(sys.argv[1:]) - parts.keys():
        sys.exit(f"There is no part {min(unknown)}. Choose from: {', '.join(parts)}")
    rows: list[Row] = []
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder, redirect_stdout(sys.stderr):
            rows += parts[name](Path(folder))
    show("Serving, one worker", ["figure", "bannerd", "peer", "ratio", "target"], rows)


if __name__ == "__main__":
    main()
