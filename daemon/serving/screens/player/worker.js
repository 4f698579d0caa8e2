// The player's service worker: it serves the copies that files.js makes, and the page when no server can.

const PAGE = registration.scope;
const PATIENCE_MS = 4000;

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("message", (event) => event.waitUntil(clients.claim()));
addEventListener("fetch", (event) => {
  const address = event.request.url.split(/[?#]/)[0];
  if (address == PAGE && event.request.mode == "navigate") event.respondWith(page(event.request));
  if (address == `${PAGE}/copy`) event.respondWith(copy(event.request));
});

// The network comes first, so that a reload mends a broken player. A proxy's error page is no player.
async function page(request) {
  const cache = await caches.open(PAGE), kept = await cache.match(PAGE);
  const fetched = fetch(request).then(async (reply) => {
    if (!reply.ok || !reply.headers.has("player-version")) return kept || reply;
    await cache.put(PAGE, reply.clone()).catch(console.warn);
    return reply;
  });
  if (!kept) return fetched;
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept));
  return Promise.race([fetched.catch(() => kept), late]);
}

// Safari plays a video only from a server that answers for ranges.
async function copy(request) {
  const reply = await (await caches.open(PAGE)).match(request.url, { ignoreVary: true });
  const range = /^bytes=(\d+)-(\d*)$/.exec(request.headers.get("range"));
  if (!reply || !range || reply.type == "opaque") return reply || Response.error();
  const whole = await reply.blob(), first = +range[1];
  const part = whole.slice(first, range[2] ? +range[2] + 1 : whole.size, whole.type);
  const headers = { "content-range": `bytes ${first}-${first + part.size - 1}/${whole.size}` };
  return new Response(part, { status: 206, headers: { ...headers, "content-length": part.size } });
}
