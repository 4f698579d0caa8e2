/* global daemon, arrange, create, discard, fill, isSeen, track */

// <bannerd-zone zone="sidebar">: shows a zone's ads, and changes them when the server's interval ends.
// Without `zone` it asks nobody, and shows the slots that are passed to `show`, as the player does.
// It runs in Chromium 79 and Safari 14, which have no private fields, `?.`, `inset` or container units.
// The server wraps this file and content.js in one function, and passes it its own address as `daemon`.

// The daemon is where the script came from, unless a site serves a copy of the script. Then it is at the
// address that it wrote into the script, which a proxy can falsify. So both are tried until one answers.
const script = (document.currentScript || {}).src || location.href;
let homes = [...new Set([".", daemon || "."].map((home) => new URL(home, script).href))];
if (!/\/tag\.js(\?|$)/.test(script)) homes.reverse();
const address = (url, home = homes[0]) => new URL(url.replace(/^\//, ""), home).href;
const random = () => crypto.getRandomValues(new Uint32Array(2)).join("");
const post = (url) => fetch(url, { method: "POST", credentials: "omit", keepalive: true }).catch(() => {});
const isUpload = (url) => /\/(images|videos)\/[0-9a-f]{64}$/.test(url);

// Returns the zone's slot, and the headers that came with it.
const askForSlot = async (zone, query = "", [home, ...others] = homes) => {
  const patience = new AbortController();
  const url = address(`v1/zones/${encodeURIComponent(zone)}/slot${query}`, home);
  setTimeout(() => patience.abort(), 5000);
  try {
    const reply = await fetch(url, { cache: "no-store", credentials: "omit", signal: patience.signal });
    const slot = reply.ok && (await reply.json());
    if (!slot.ads) throw new Error(`${url} answered ${reply.status}`);
    homes = [home];
    return [slot, reply.headers];
  } catch (error) {
    if (!others.length) throw error;
    return askForSlot(zone, query, others);
  }
};

const zones = new Set();
const areRivals = (ad, other) => ad.category && ad.category == other.category && ad.sponsor != other.sponsor;

const LARGE_AD_PIXELS = 242500;
const LINK = `position: absolute; display: flex; overflow: hidden; outline-offset: -3px; color: inherit;
  text-decoration: none`;
const LABEL = `position: absolute; padding: .2em .3em; border-radius: .3em; white-space: nowrap;
  font: 10px / 1 system-ui, sans-serif; margin: .5em .4em; color: #fff; background: #000a`;
const HOST = `:host([hidden]) { display: none !important }
  :host([empty][collapse]:not([collapse=off])) { width: 0 !important; height: 0 !important;
    min-height: 0 !important; margin: 0 !important }
  :host([theme=light]) { --bannerd-paper: #f6f7f9; --bannerd-ink: #1b1f27 }
  :host([theme=dark]) { --bannerd-paper: #20242c; --bannerd-ink: #eef0f4 }
  a[href]:hover p { text-decoration: underline }`;

class Zone extends HTMLElement {
  static get observedAttributes() {
    return ["zone"];
  }

  constructor() {
    super();
    Object.assign(this, { due: 0, failures: 0, request: 0, pointedAt: 0, skew: 0 });
    Object.assign(this, { links: [], leaving: [], viewed: [] });
    this.box = create("div", "");
    this.box.setAttribute("role", "group");
    this.network = create("slot", "display: none; position: absolute; width: 100%; height: 100%");
    this.box.append(this.network);
    this.attachShadow({ mode: "open" }).append(this.box);
    // Safari before 16.4 has no constructed sheets. A policy may forbid its element, so little needs one.
    if (this.shadowRoot.adoptedStyleSheets) {
      this.shadowRoot.adoptedStyleSheets = [(this.sheet = new CSSStyleSheet())];
    } else this.sheet = this.shadowRoot.appendChild(create("style", ""));
  }

  connectedCallback() {
    zones.add(this);
    const swapSoon = () => setTimeout(() => this.swap());
    this.listeners = [
      [document, "visibilitychange", () => this.wake()],
      [window, "resize", () => this.layOut()],
      [window, "blur", swapSoon],
      [this, "pointerleave", swapSoon],
      [this, "focusout", swapSoon],
      [this, "pointermove", () => (this.pointedAt = performance.now())],
    ];
    for (const [target, event, act] of this.listeners) target.addEventListener(event, act);
    this.nearness = new IntersectionObserver((entries) => {
      this.near = entries.pop().isIntersecting;
      this.wake();
    }, { rootMargin: "300px" });
    this.halves = new IntersectionObserver((entries) => {
      for (const { target, intersectionRatio, boundingClientRect: { width, height } } of entries) {
        target.inView = intersectionRatio >= (width * height >= LARGE_AD_PIXELS ? 0.3 : 0.5);
      }
      this.timeViews();
    }, { threshold: [0.3, 0.5] });
    this.resizes = new ResizeObserver(() => this.layOut());
    this.nearness.observe(this);
    this.resizes.observe(this);
    for (const watched of [this.box, ...this.links]) this.halves.observe(watched);
    const [width, height] = ["width", "height"].map((name) => +this.getAttribute(name));
    this.reserve(this.current || { width, height });
  }

  disconnectedCallback() {
    zones.delete(this);
    for (const [target, event, act] of this.listeners) target.removeEventListener(event, act);
    for (const observer of [this.nearness, this.halves, this.resizes]) observer.disconnect();
    this.near = false;
    this.wake();
  }

  attributeChangedCallback() {
    this.request++;
    this.due = this.loading = 0;
    this.wake();
  }

  // Returns the zones of this one's page, itself included. They ask, wait and change together.
  mates() {
    return [this, ...[...zones].filter((zone) => zone != this && this.page && zone.page == this.page)];
  }

  isAwake() {
    return !document.hidden && this.near && this.hasAttribute("zone");
  }

  option(name, value) {
    return this.getAttribute(name) == value;
  }

  // A width in pixels would hold a flex or grid parent open on a phone. So the box asks for that width
  // with a track that can shrink, and the element follows the box. The height stays, so nothing moves.
  reserve({ width, height }) {
    const typed = parseFloat(/^[\d.]+px$/.exec(this.style.width));
    const write = (priority) => {
      const css = `:host { display: block; max-width: 100%; ${height ? `height: ${height}px;` : ""}
        width: -moz-fit-content ${priority}; width: fit-content ${priority} } ${HOST}`;
      if (this.sheet.replaceSync) this.sheet.replaceSync(css);
      else this.sheet.textContent = css;
    };
    this.box.style.cssText = `position: relative; height: 100%; overflow: hidden; transform-origin: 0 0;
      display: grid; grid-template-columns: minmax(0, ${typed || width || (height ? 300 : 0)}px)`;
    write("");
    if (typed || (width && this.offsetWidth == width)) write("!important");
  }

  // Sets the one timer, or rests while nobody can see the zone.
  wake() {
    clearTimeout(this.timer);
    this.timeViews();
    if (!this.isAwake()) return;
    // An ad whose time is over goes even if no other comes. The delay lets the next slot arrive first.
    const left = (link) => (Date.parse(link.ad.until) || Infinity) + 1000 - Date.now() - this.skew;
    const over = this.links.filter((link) => left(link) <= 0);
    this.drop(over);
    if (over.length) this.reveal();
    const wait = this.due - performance.now();
    this.timer = setTimeout(() => this.wake(), Math.min(wait, 60000, ...this.links.map(left)) + 1);
    if (wait > 0) return;
    const asking = this.failures ? [this] : this.mates();
    for (const zone of asking) if (zone.isAwake() && !zone.loading) zone.load();
  }

  async load() {
    const request = ++this.request, name = this.getAttribute("zone");
    this.due = Infinity;
    this.loading = true;
    let wait;
    try {
      let [slot, headers] = await askForSlot(name);
      this.page = slot.page;
      const now = 1000 * (+headers.get("server-time") + +headers.get("age")) || Date.now();
      wait = this.timeToNext(slot, now);
      // A zone that comes into view late joins in with the interval that its page is still showing.
      const shown = this.mates().find((zone) => zone.current && zone.isAwake() && !zone.loading);
      if (!this.current && shown && shown.current.starts_at != slot.starts_at) {
        [slot] = await askForSlot(name, `?at=${shown.current.starts_at}`).catch(() => [slot]);
      }
      if (request != this.request) return;
      this.skew = now - Date.now();
      this.failures = this.loading = 0;
      this.show(slot);
    } catch (error) {
      if (request != this.request) return;
      this.loading = false;
      if (!this.failures) console.warn("bannerd:", error);
      wait = Math.min(1000 * 1.5 ** this.failures++, 15000) * (0.5 + Math.random() / 2);
      this.fillUnsold();
    }
    this.due = performance.now() + wait;
    this.wake();
  }

  // `refresh` slows the changes of a whole page down, but leaves no hole where an ad had to go.
  timeToNext(slot, now) {
    const pauses = this.mates().map((zone) => zone.getAttribute("refresh"));
    const asked = pauses.includes("off") ? Infinity : 1000 * Math.max(...pauses) || 0;
    const ends = slot.ads.map((ad) => Date.parse(ad.until) - now || Infinity);
    const left = Date.parse(slot.expires_at) - now;
    return Math.max(left > 0 ? left : 500, Math.min(asked, ...ends));
  }

  show(slot) {
    this.waiting = slot;
    this.swap();
    if (this.waiting) setTimeout(() => this.waiting == slot && this.swap(true), 1000);
    if (!this.option("refresh", "off")) this.preload(slot);
  }

  // A document reuses an image for good, whatever its cache headers say, unless another document has
  // fetched a newer one. So images that can change are loaded ahead in an empty frame.
  preload(slot) {
    const urls = [...((this.isNarrow() && slot.next_narrow_images) || slot.next_images)];
    if (this.hasAttribute("refresh")) urls.push(...this.links.map((link) => link.image).filter(Boolean));
    if (this.loader) this.loader.remove();
    const changing = (this.hasAttribute("zone") || slot.refetch) && !urls.every(isUpload);
    this.loader = changing && this.shadowRoot.appendChild(create("iframe", "display: none"));
    const owner = this.loader.contentDocument || document;
    this.preloaded = urls.map((url) => Object.assign(owner.createElement("img"), { src: address(url) }));
  }

  // Hover lingers after a tap, and focus after a click. On a screen, the pointer may be parked for good.
  // The focus inside a frame does not count, since an ad can take it by script.
  inUse() {
    const parked = this.option("fit", "on") && performance.now() - this.pointedAt > 30000;
    const pointed = matchMedia("(hover: hover)").matches && this.box.querySelector("[href]:hover");
    const focused = document.hasFocus() && this.shadowRoot.activeElement;
    return (pointed && !parked) || (focused && focused.ad && !focused.clicked);
  }

  // Changes the ads of the whole page, unless one is in use, or a reply is missing that is not `overdue`.
  // A zone that shows nothing yet does not wait.
  swap(overdue) {
    const mates = this.mates(), held = mates.some((zone) => zone.inUse() || (zone.loading && !overdue));
    const changing = mates.filter((zone) => zone.waiting && !(held && zone.current));
    for (const zone of changing) zone.change();
    for (const zone of changing) for (const other of mates) if (other != zone) other.giveWayTo(zone.current);
  }

  // Takes down the rivals of the ads that another zone now shows, and asks again if this one is behind.
  giveWayTo({ ads, starts_at }) {
    const isRival = (link) => ads.some((ad) => areRivals(ad, link.ad));
    const rivals = [...this.links, ...this.leaving].filter(isRival);
    if (!rivals.length) return;
    this.drop(rivals);
    if (this.loading || this.failures || this.current.starts_at == starts_at) return;
    this.due = performance.now() + 500;
    this.wake();
  }

  change() {
    const slot = this.waiting, old = this.current || {};
    this.waiting = null;
    this.current = slot;
    if (JSON.stringify(slot.ads) != JSON.stringify(old.ads)) {
      this.report();
      this.drop(this.links.filter((link) => this.leaving.length || !link.ready));
      if (this.links.length) this.leaving = this.links;
      const forNetwork = this.template() && slot.ads.every((ad) => ad.house);
      this.links = forNetwork ? [] : slot.ads.map((ad) => this.draw(ad, slot));
      this.nonce = random();
    }
    if (slot.view_url != old.view_url) {
      const unreported = slot.view_url && !this.links.length && !this.option("count", "off");
      Object.assign(this.box, { ad: { view_url: slot.view_url }, unreported, ready: true, since: false });
    }
    if (slot.width != old.width || slot.height != old.height) this.reserve(slot);
    this.layOut();
    this.reveal();
  }

  // The old ads stay until the new videos and frames have a picture. They wait 3 s at most, and half a
  // second if another new ad is being kept waiting. The event tells the player to look at the links again.
  reveal(overdue) {
    const { links, leaving } = this;
    const slow = links.filter((link) => !link.ready && link.firstChild.localName != "img").length;
    const held = !overdue && slow && leaving.length;
    for (const { style } of links) {
      Object.assign(style, { opacity: held ? 0 : "", pointerEvents: held ? "none" : "" });
    }
    if (held) {
      setTimeout(() => this.leaving == leaving && this.reveal(true), slow < links.length ? 500 : 3000);
      return;
    }
    this.leaving = [];
    this.drop(leaving);
    this.fillUnsold();
    this.dispatchEvent(new Event("reveal"));
  }

  template() {
    return !this.option("count", "off") && this.querySelector("template");
  }

  // Shows an ad network's code while no ad is drawn. It runs once, in the publisher's own page, with its
  // scripts in their order.
  async fillUnsold() {
    const template = !this.links.length && this.template();
    this.toggleAttribute("empty", !this.links.length && !template);
    this.network.style.display = template ? "block" : "none";
    if (!template || this.networkRan) return;
    this.networkRan = true;
    for (const node of [...document.importNode(template.content, true).childNodes]) {
      this.append(node);
      if (node.localName != "script" || !node.src || node.hasAttribute("async")) continue;
      await new Promise((resolve) => ["load", "error"].map((end) => node.addEventListener(end, resolve)));
    }
  }

  drop(links) {
    if (!links.length) return;
    this.report();
    for (const link of links) {
      this.halves.unobserve(link);
      discard(link.firstChild);
      link.remove();
    }
    this.links = this.links.filter((link) => link.parentNode);
  }

  draw(ad, slot) {
    const counted = !this.option("count", "off"), words = ad.caption || ad.name, percent = 100 / slot.width;
    const place = `top: ${ad.top}px; height: ${ad.height}px;
      left: ${(ad.left || 0) * percent}%; width: ${(ad.width || slot.width) * percent}%`;
    const link = create("a", `${LINK}; ${place}`, { ad, words, counted, unreported: counted });
    if (ad.link && counted) {
      link.href = `${address(ad.link)}?n=${random()}`;
      link.rel = "sponsored noopener";
      if (!ad.opens_app) link.target = "_blank";
    }
    link.onpointerdown = () => (link.clicked = true);
    link.onkeyup = () => (link.clicked = false);
    const label = this.hasAttribute("label") ? this.getAttribute("label").replace(/^off$/, "") : "Ad";
    link.label = link.appendChild(create("small", LABEL, { textContent: label }));
    this.box.setAttribute("aria-label", label && label != "Ad" ? label : "Advertisements");
    this.halves.observe(link);
    return this.box.appendChild(link);
  }

  isNarrow() {
    return this.current && this.box.clientWidth < this.current.width * 0.75;
  }

  layOut() {
    if (!this.current) return;
    if (this.option("fit", "on")) this.fit(this.current);
    for (const link of this.links) {
      const { frame_url, video_url, image_url, narrow_image_url } = link.ad;
      const narrow = this.isNarrow() && narrow_image_url, image = narrow || image_url || null;
      if (link.image === image) arrange(link);
      else {
        link.image = image;
        fill(link, narrow ? [null, null, image] : [frame_url, video_url, image], () => this.reveal());
      }
    }
  }

  // Scales the zone to the window, and turns it clockwise by `rotate` degrees around the window's middle.
  fit({ width, height, direction }) {
    const degrees = 90 * Math.round(this.getAttribute("rotate") / 90) || 0;
    const [across, down] = degrees % 180 ? [innerHeight, innerWidth] : [innerWidth, innerHeight];
    const scale = Math.min(across / width, down / height);
    // A row of logos belongs along the bottom of a stream, not across its middle.
    const top = direction == "row" ? down / 2 - height * scale : (-height * scale) / 2;
    const transform = `translate(${innerWidth / 2}px, ${innerHeight / 2}px) rotate(${degrees}deg)
      translate(${(-width * scale) / 2}px, ${top}px) scale(${scale})`;
    Object.assign(this.box.style, { width: `${width}px`, height: `${height}px`, transform });
  }

  // A view is half of an ad, or 30% of a large one, visible for one second without a break, or two for a
  // video. While no ad is drawn, the box is viewed instead, so that the server still learns the traffic.
  // No event tells of a change of style, so an ad in view is looked at until it has been counted.
  timeViews() {
    clearTimeout(this.viewTimer);
    const now = performance.now(), awake = this.isConnected && !document.hidden;
    const watched = this.links.length ? this.links : [this.box];
    for (const link of watched) {
      const seen = link.unreported && link.inView && awake && link.ready && !link.lost && isSeen(link);
      link.since = seen && (link.since || now);
      if (seen && now - link.since >= (link.firstChild.localName == "video" ? 2000 : 1000)) {
        this.viewed.push(link.ad.view_url);
        this.track(link.ad);
        link.unreported = link.since = false;
      }
    }
    if (!watched.some((link) => link.since)) this.report();
    if (awake && watched.some((link) => link.unreported && link.inView)) {
      this.viewTimer = setTimeout(() => this.timeViews(), 100);
    }
  }

  track(ad) {
    track(ad);
  }

  // One request reports all of a slot's views: the first address, and the other tokens after commas.
  report() {
    while (this.viewed.length) {
      const [first, ...others] = this.viewed.splice(0, 50);
      const url = [address(first), ...others.map((other) => other.split("/").pop())].join();
      post(`${url}?n=${this.nonce}`);
    }
  }
}

customElements.define("bannerd-zone", Zone);
