"""A screen in a real browser. Its clock stands still unless a test moves it, like the server's."""

from support.daemon import wait_for

SECRET = "0123456789abcdef"
# The player's pauses of up to 5 s are cut short, and its patience (of 2 s and 6 s) is never tried.
DEVICE = """{
    let passed = 0, set = 0;
    Date.now = () => %d + passed + set;
    performance.now = () => passed;
    const wait = setTimeout;
    const changed = (ms) => (ms == 2000 || ms == 6000 ? 30000 : ms <= 5000 ? Math.min(ms, 150) : ms);
    window.setTimeout = (act, ms) => wait(act, changed(ms));
    const look = () => document.dispatchEvent(new Event("visibilitychange"));
    window.pass = (seconds) => look(passed += 1000 * seconds);
    window.setClock = (seconds) => look(set += 1000 * seconds);
}"""
SHOWN = """[...document.querySelector("bannerd-zone").shadowRoot.querySelectorAll("a > :first-child")]
    .map((one) => one.parentNode.ready && (one.naturalWidth || one.videoWidth || one.textContent)).join()"""
WAITING = """(window.store = window.store || new Store(location.href))
    .run("log", "readonly", (log) => log.count())"""
COPIES = "caches.open(location.href).then((cache) => cache.keys()).then((keys) => keys.length)"


class Screen:
    def __init__(self, context, server):
        self.context, self.server, self.page = context, server, None
        self.url = f"{server.url}/v1/screens/{SECRET}"

    def boot(self, clock_error=0, options=""):
        if self.page:
            self.page.close()
        self.page = self.context.new_page()
        self.page.add_init_script(DEVICE % (1000 * (self.server.clock().timestamp() + clock_error)))
        self.page.goto(self.url + options)

    def until(self, expression, value):
        wait_for(lambda: self.page.evaluate(expression) == value, 30, every=0.03)

    def shows(self, what):
        self.until(SHOWN, what)

    def pass_offline(self, intervals, seconds=20):
        """Returns what it shows in each of the next intervals."""
        self.server.clock.advance(intervals * seconds)
        return self.page.evaluate(f"Array.from({{length: {intervals}}}, () => (pass({seconds}), {SHOWN}))")
