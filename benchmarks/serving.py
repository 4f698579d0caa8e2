"""How fast one worker serves /slot and counts views, how much memory it takes, and what a cache spares it.

Needs wrk, nginx and ffmpeg. A database names the part that counts views on it, beside release 1.0 if given.
"""

import argparse
import multiprocessing
import os
import re
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, redirect_stdout
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

import httpx
import uvicorn
from common import show, sidebar_book

from bannerd.daemon.clock import system_clock
from bannerd.db import Database, migrate
from bannerd.db.sales.bids import insert_bids
from bannerd.solver import solve

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.daemon import BANNERD, Daemon, children_of, wait_for
from support.databases import DIALECTS, empty_database, run_sql
from support.nginx import deployed_cache, nginx
from support.serving import add_plan, add_zone
from support.videos import film, padded

SLOT = "/v1/zones/side/slot"
SLOTS, BIDS, ZONES = 4320, 200, 100
ROUNDS = 7
# wrk has no rate limit: 100 connections that pause for about 46 ms make just over 2,000 requests a second.
PACED = "function delay() return math.random(23, 69) end"
# Each report has a nonce of its own, as from a new page.
REPORTING = """local sent = 0
function request()
  sent = sent + 1
  return wrk.format("POST", wrk.path .. "?n=%s" .. sent, nil, "")
end"""
HELD_SECONDS = 6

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
    def peak_with(count: int) -> float:
        (own := folder / f"{count}").mkdir()
        names = [f"zone-{number}" for number in range(count)]
        with Daemon(planned_database(own, names), own, "--role", "server") as daemon:
            for name in names:
                daemon.planned(name)
                daemon.get(f"/v1/zones/{name}/schedule").raise_for_status()
            return peak_megabytes(daemon)

    many, one = peak_with(ZONES), peak_with(1)
    what = f"peak memory, {ZONES} zones of {SLOTS:,} slots"
    yield what, f"{many:.0f} MB", f"{one:.0f} MB (1 zone)", f"{many / one:.2f}", "< 200 MB"


def peak_megabytes(daemon: Daemon) -> float:
    status = Path(f"/proc/{daemon.workers()[0]}/status").read_text()
    return int(re.findall(r"VmHWM:\s+(\d+)", status)[0]) * 1024 / 1e6


def video(folder: Path) -> Iterator[Row]:
    url, token = planned_database(folder, ["side"]), "a-token-that-is-long-enough"
    with Daemon(url, folder, "--role", "server", env={"BANNERD_ADMIN_TOKEN": token}) as daemon:

        def peak_after(megabytes: int) -> float:
            address, headers = (
                f"{daemon.url}/v1/admin/zones/side/bids/1/video",
                {"authorization": f"Bearer {token}"},
            )
            content = padded(film(), megabytes * 1_000_000)
            reply = httpx.put(address, content=content, headers=headers, trust_env=False, timeout=60)
            path = f"/v1/videos/{reply.raise_for_status().json()['bid']['video_hash']}"
            wait_for(lambda: daemon.get(path).status_code == 200)
            wrk(daemon.url + path, 2, "-c8", "--timeout", "10s")
            return peak_megabytes(daemon)

        small, large = peak_after(1), peak_after(50)
    what = "peak memory, taking a 50 MB video and sending it to 8"
    yield what, f"{large:.0f} MB", f"{small:.0f} MB (1 MB)", f"{large / small:.2f}", "under 50 MB more"


def cache(folder: Path) -> Iterator[Row]:
    url = planned_database(folder, ["side"], interval_seconds=2)
    with Daemon(url, folder, "--role", "server") as daemon, deployed_cache(folder, daemon.url) as front:
        first, load, last = time.time(), wrk(front + SLOT, 8), time.time()
        [passed] = re.findall(r'route="slot",status="200"\} (\S+)', daemon.get("/metrics").text)
    intervals = int(last // 2 - first // 2) + 1
    what, ratio = f"of {load.requests:,} requests, past the cache", f"{float(passed) / intervals:.2f}"
    yield what, f"{float(passed):.0f}", f"{intervals} (intervals)", ratio, "ratio about 1"


class Counting:
    """One release's server on a database of its own. Both zones show six house ads, which need no planner."""

    def __init__(self, stack: ExitStack, folder: Path, dialect: str, program: list[str]) -> None:
        url = stack.enter_context(empty_database(dialect, folder))
        env = {} if program == BANNERD else {"PYTHONPATH": ""}
        subprocess.run(
            [*program, "migrate", "--db", url], env=os.environ | env, stdout=sys.stderr, check=True
        )
        self.database, self._script = stack.enter_context(closing(Database(url))), folder / "reporting.lua"
        for zone in ("side", "other"):
            self.sql(f"INSERT INTO zones (name, height, slots) VALUES ('{zone}', 600, 180)")
            for name in "abcdef":
                self.sql(
                    "INSERT INTO bids (zone, name, kind, height, caption, image_url, click_url) VALUES "
                    f"('{zone}', '{name}', 'house', 100, 'An offer', 'https://example.com/{name}.png', "
                    f"'https://example.com/{name}')"
                )
        self.daemon = stack.enter_context(Daemon(url, folder, "--role", "server", env=env, program=program))

    def sql(self, statement: str) -> list[tuple]:
        return run_sql(self.database, statement)

    def views(self, zone: str = "side") -> int:
        return int(self.sql(f"SELECT coalesce(sum(views), 0) FROM deliveries WHERE zone = '{zone}'")[0][0])

    def view_url(self, zone: str, ads: int = 1) -> str:
        tokens = (ad["view_url"].rpartition("/")[2] for ad in self.daemon.slot(zone)["ads"][:ads])
        return f"{self.daemon.url}/v1/views/{','.join(tokens)}"

    def report_rate(self, ads: int) -> float:
        """Returns the requests a second, once all their views have reached the database."""
        before = self.views()
        self._script.write_text(REPORTING % os.urandom(4).hex())
        load = wrk(self.view_url("side", ads), 3, "-s", self._script, "--timeout", "10s")
        wait_for(lambda: self.views() >= before + ads * load.requests, 20)
        return load.rate

    def stored_bytes(self) -> int:
        """Returns the size of the receipts, with their indexes."""
        if self.database.dialect == "sqlite":
            query = (
                "SELECT sum(pgsize) FROM dbstat JOIN sqlite_schema USING (name) "
                "WHERE tbl_name LIKE 'receipt%'"
            )
        elif self.database.dialect == "postgresql":
            query = (
                "SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables "
                "WHERE relname LIKE 'receipt%'"
            )
        else:
            self.sql("ANALYZE TABLE receipts, receipt_blocks")
            query = (
                "SELECT sum(data_length + index_length) FROM information_schema.tables "
                "WHERE table_schema = database() AND table_name LIKE 'receipt%'"
            )
        return int(self.sql(query)[0][0])

    def seconds_to_count_beside_a_held_zone(self) -> str:
        with self.database.write() as operator:
            operator.exec_driver_sql("UPDATE deliveries SET views = views WHERE zone = 'side'")
            started = time.monotonic()
            for zone in ("side", "other"):
                httpx.post(self.view_url(zone), trust_env=False).raise_for_status()
            while not self.views("other"):
                if time.monotonic() - started > HELD_SECONDS:
                    return f"over {HELD_SECONDS} s"
                time.sleep(0.05)
        return f"{time.monotonic() - started:.1f} s"


def counting(folder: Path, dialect: str, released: str | None) -> Iterator[Row]:
    def one_round(server: Counting) -> tuple[float, float]:
        return wrk(server.daemon.url + SLOT, 1).rate, server.report_rate(1)

    with ExitStack() as stack:
        programs = [BANNERD, [released]] if released else [BANNERD]
        servers = [Counting(stack, folder, dialect, program) for program in programs]
        rounds = [[one_round(server) for server in servers] for _ in range(3)]
        rates = [[*map(statistics.median, zip(*own, strict=True))] for own in zip(*rounds, strict=True)]
        whole_slots = servers[0].report_rate(6)
        sizes = [server.stored_bytes() / server.views() for server in servers]
        # SQLite has one writer at a time.
        held = [server.seconds_to_count_beside_a_held_zone() for server in servers if dialect != "sqlite"]

    def row(what: str, figures: list[float], form: str, target: str) -> Row:
        ours, *old = figures
        beside = (f"{old[0]:{form}} (1.0)", f"{ours / old[0]:.2f}") if old else ("", "")
        return f"{dialect}: {what}", f"{ours:{form}}", *beside, target

    yield row("/slot requests/s", [slot for slot, _ in rates], ",.0f", "ratio about 1")
    yield row("view reports/s", [views for _, views in rates], ",.0f", "")
    yield row("view reports over /slot", [views / slot for slot, views in rates], ".2f", ">= 0.5")
    yield row("views/s, six a request", [6 * whole_slots, *(views for _, views in rates[1:])], ",.0f", "")
    yield row("bytes stored a view", sizes, ".1f", "<= 16")
    if held:
        yield (
            f"{dialect}: a view counts beside a locked zone",
            held[0],
            "".join(f"{old} (1.0)" for old in held[1:]),
            "",
            "",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = {part.__name__: part for part in (speed, latency, memory, video, cache)}
    names = [*parts, *DIALECTS]
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(names)}; by default, all up to sqlite")
    parser.add_argument("--released", metavar="PATH", help="release 1.0's bannerd command")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(names):
        parser.error(f"There is no part {min(unknown)}. Choose from: {', '.join(names)}")
    rows: list[Row] = []
    for name in arguments.parts or [*parts, "sqlite"]:
        part = parts.get(name) or partial(counting, dialect=name, released=arguments.released)
        with tempfile.TemporaryDirectory() as folder, redirect_stdout(sys.stderr):
            rows += part(Path(folder))
    show("Serving, one worker", ["figure", "bannerd", "peer", "ratio", "target"], rows)


if __name__ == "__main__":
    main()
