/* exported Files, fetchWithin */

const MINUTE_MS = 60000;
const RETRY_MS = 20000;
const FINDING_MS = 2000;

// Fetches and passes the reply to `read`. A network that falls silent would leave both waiting for good.
async function fetchWithin(milliseconds, url, options, read) {
  const patience = new AbortController(), timer = setTimeout(() => patience.abort(), milliseconds);
  try {
    return await read(await fetch(url, { ...options, signal: patience.signal }));
  } finally {
    clearTimeout(timer);
  }
}

// Copies of the page, the images and the videos, which worker.js answers with. Browsers allow them
// only over HTTPS and on localhost; elsewhere every file keeps its own address.
class Files {
  constructor(page) {
    this.page = page;
    this.possible = "serviceWorker" in navigator && "caches" in window;
    this.copies = new Map(); // From a file's address to that of its newest copy.
    this.wanted = new Map(); // From a file's address to "img" or "video".
    this.checkAt = new Map();
    this.inUse = [];
  }

  // Returns where to load a file from. The playlist names uploads from the daemon's root.
  address(url) {
    const copy = this.possible && navigator.serviceWorker.controller && this.copies.get(url);
    return copy || (url && this.source(url));
  }

  source(url) {
    return new URL(url.replace(/^\//, "../../"), this.page).href;
  }

  want(playlist) {
    const designs = playlist.ads.flatMap((ad) => ad.designs);
    const images = designs.map((design) => [design.image_url, "img"]);
    const videos = designs.map((design) => [design.video_url, "video"]);
    this.wanted = new Map([...images, ...videos].filter(([url]) => url));
  }

  // Finds the copies and the worker. A browser that does not answer holds up the first ad only briefly.
  open() {
    const late = new Promise((resolve) => setTimeout(resolve, FINDING_MS));
    return Promise.race([Promise.all([this.list(), this.reclaim()]), late]).catch(console.warn);
  }

  // A forced reload, such as OBS's Refresh, leaves the page without its worker until the worker claims it.
  async reclaim() {
    const workers = navigator.serviceWorker;
    const registration = this.possible && !workers.controller && (await workers.getRegistration(this.page));
    if (!registration || !registration.active) return;
    registration.active.postMessage("claim");
    registration.update().catch(() => {}); // The worker of release 1.1 does not listen, but its heir claims.
    await new Promise((resolve) => (workers.oncontrollerchange = resolve));
  }

  // Reads which copies there are, and returns their addresses. Keys come in the order of their writing.
  async list() {
    if (!this.possible) return [];
    this.cache = await caches.open(this.page);
    const keys = (await this.cache.keys()).map((request) => request.url).filter((key) => key != this.page);
    this.copies = new Map(keys.map((key) => [new URL(key).searchParams.get("url"), key]));
    return keys;
  }

  // Deletes what is no longer needed, and fetches what is missing or may have changed.
  async keep() {
    if (!this.possible) return;
    for (const key of await this.list()) {
      const url = new URL(key).searchParams.get("url");
      const current = this.wanted.has(url) && this.copies.get(url) == key;
      if (!current && !this.inUse.includes(key)) await this.cache.delete(key);
    }
    await this.list();
    for (const url of this.checkAt.keys()) if (!this.wanted.has(url)) this.checkAt.delete(url);
    if (!(await this.cache.match(this.page))) await this.cache.add(this.page);
    if (!navigator.serviceWorker.controller) {
      await navigator.serviceWorker.register(`${this.page}/worker.js`, { scope: this.page });
    }
    for (const [url, kind] of this.wanted) {
      const unchanging = url.startsWith("/") && this.copies.has(url);
      if (!unchanging && performance.now() >= (this.checkAt.get(url) || 0)) await this.refresh(url, kind);
    }
  }

  // A file that is too large or cannot be shown waits as long as a good one, or it would be fetched all day.
  async refresh(url, kind) {
    const pause = (kind == "video" ? 60 : 5) * MINUTE_MS;
    const store = (reply) => this.store(url, kind, reply);
    const copy = (mode) => fetchWithin(pause / 2, this.source(url), { mode }, store);
    const wait = await copy("cors")
      .catch((error) => (error.name == "TypeError" ? copy("no-cors") : Promise.reject(error)))
      .then(() => (url.startsWith("/") && this.copies.has(url) ? 0 : pause))
      .catch((error) => (error.name == "QuotaExceededError" ? pause : RETRY_MS));
    this.checkAt.set(url, performance.now() + wait);
  }

  // A host without CORS hides even the status of its reply, so only showing it tells a picture from an error.
  async store(url, kind, reply) {
    const hidden = reply.type == "opaque";
    if (!hidden && !reply.ok) throw new Error(`${url} answered ${reply.status}`);
    const old = this.copies.has(url) && (await this.cache.match(this.copies.get(url)));
    if (old && version(old) && version(old) == version(reply)) return reply.body.cancel();
    const key = `${this.page}/copy?${new URLSearchParams({ url, copy: Math.random() })}`;
    await this.cache.put(key, reply);
    if (!hidden || (await loads(kind, key))) return this.copies.set(url, key);
    await this.cache.delete(key);
    if (!navigator.serviceWorker.controller) throw new Error("The worker is not running yet.");
  }
}

function version(reply) {
  return reply.headers.get("etag") || reply.headers.get("last-modified");
}

function loads(kind, src) {
  const element = document.createElement(kind);
  return new Promise((resolve) => {
    element.onload = element.onloadedmetadata = () => resolve(true);
    element.onerror = () => resolve(false);
    setTimeout(() => resolve(false), RETRY_MS);
    element.src = src;
  }).finally(() => {
    element.removeAttribute("src");
    if (element.load) element.load();
  });
}
