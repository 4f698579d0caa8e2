"""A real Chromium, and a real server for it to visit."""

import re
import shutil
import socket
import threading
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import uvicorn
from playwright.sync_api import expect, sync_playwright
from starlette.requests import Request

from bannerd.daemon.serving import create_app
from bannerd.daemon.settings import Settings
from support.databases import missing

# Two seconds of one colour, 64 × 36.
VIDEO = (Path(__file__).parent / "clip.webm").read_bytes()
# On a busy machine, a frame may take longer to load than the tag would wait.
PATIENT = "setTimeout = ((wait) => (act, ms) => wait(act, ms == 6000 ? 1e6 : ms))(setTimeout);"
# An ad that lists what it could reach outside its frame, and all that it can learn of where it is.
NOSY_AD = """<h1>Sale</h1><script>
    const tries = {
        page: () => parent.document.title, address: () => top.location.href, cookie: () => document.cookie,
        storage: () => localStorage.length, navigation: () => (top.location = "/elsewhere"),
    };
    var reached = Object.keys(tries).filter((name) => { try { tries[name](); return true } catch {} });
    var known = [location.href, document.baseURI, document.referrer, ...location.ancestorOrigins].join();
</script>"""


def frame_in(page):
    """Returns the sandboxed frame of an HTML ad, once it is there and its page has loaded."""
    element = page.locator("iframe[sandbox]")
    expect(element).to_have_css("opacity", "1", timeout=60_000)
    frame = element.element_handle().content_frame()
    frame.wait_for_url(re.compile("/(snippets|zips)/"))
    return frame


def executable():
    return shutil.which("chromium") or shutil.which("chromium-browser") or missing("install chromium")


@contextmanager
def chromium():
    """Yields a Playwright browser."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable())
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def serve(app, port=0):
    """Runs an ASGI app in a thread, and yields its address."""
    server = uvicorn.Server(
        uvicorn.Config(app, log_config=None, access_log=False, timeout_graceful_shutdown=2)
    )
    with socket.create_server(("127.0.0.1", port)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            while not server.started:
                assert thread.is_alive(), "the server did not start"
                time.sleep(0.01)
            yield address
        finally:
            server.should_exit = True
            thread.join()


class RunningServer:
    """bannerd's public routes in this process. It keeps its port when it is started again."""

    def __init__(self, database, clock):
        self.database, self.clock, self._port, self._running = database, clock, 0, ExitStack()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        self.stop()
        app = create_app(self.database, Settings(state_dir="state"), clock=self.clock)
        self.url, self.parts = self._running.enter_context(serve(app, self._port)), app.server
        self._port = int(self.url.rpartition(":")[2])

    def stop(self):
        self._running.close()


def site_of(answer):
    """Returns an ASGI app for `serve`. `answer` takes a Starlette request and returns the response."""

    async def app(scope, receive, send):
        if scope["type"] == "http":
            await answer(Request(scope))(scope, receive, send)

    return app


def svg(width, height):
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"/>'.encode()
