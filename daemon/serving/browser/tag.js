// <bannerd-zone zone="sidebar">: shows a zone's ads, and changes them when the server's interval ends.
// Without `zone` it asks nobody, and shows the slots that are passed to `show`, as the player does.
// It runs in Chromium 79 and Safari 14, which have no private fields, `?.`, `inset` or container units.
(() => {
  if (customElements.get("bannerd-zone")) return;
  const script = document.currentScript.src || location.href;
  const address = (url) => new URL(url.replace(/^\//, ""), script).href;
  const random = () => crypto.getRandomValues(new Uint32Array(2)).join("");
  const post = (url) => fetch(url, { method: "POST", credentials: "omit", keepalive: true }).catch(() => {});
  const isUpload = (url) => /\/(images|videos)\/[0-9a-f]{64}$/.test(url);

  // Styles go through the CSSOM, and no string holds markup: a strict Content-Security-Policy allows both.
  const create = (name, style, properties) => {
    const element = Object.assign(document.createElement(name), properties);
    element.style.cssText = style;
    return element;
  };
  const LINK = `position: absolute; display: flex; overflow: hidden; outline-offset: -3px; color: inherit;
    text-decoration: none`;
  const PICTURE = "width: 100%; height: 100%; object-fit: contain";
  const TEXT = `flex: 1; min-width: 0; margin: 2px 0; padding: 0 8%; display: grid; align-items: center;
    overflow: hidden; word-break: break-word; text-align: center; font: 500 1em / 1.25 system-ui, sans-serif;
    color: var(--bannerd-ink, inherit); background: var(--bannerd-paper, #8882);
    border: 1px solid #8885; border-radius: 6px`;
  const LABEL = `position: absolute; padding: .2em .3em; border-radius: .3em; white-space: nowrap;
    font: 10px / 1 system-ui, sans-serif; margin: .5em .4em; color: #fff; background: #000a`;
  const HOST = `:host([hidden]) { display: none !important }
    :host([empty][collapse]:not([collapse=off])) { width: 0 !important; height: 0 !important;
      min-height: 0 !important; margin: 0 !important }
    :host([theme=light]) { --bannerd-paper: #f6f7f9; --bannerd-ink: #1b1f27 }
    :host([theme=dark]) { --bannerd-paper: #20242c; --bannerd-ink: #eef0f4 }
    a[href]:hover p { text-decoration: underline }`;

  // Opacity is not inherited, so every ancestor counts: across shadow roots, and frames of the same origin.
  const isSeen = (element) => {
    if (getComputedStyle(element).visibility != "visible") return false;
    for (let node = element; node; node = node.assignedSlot || node.parentNode || node.host) {
      if (node.style && !+getComputedStyle(node).opacity) return false;
    }
    const frame = element.ownerDocument.defaultView.frameElement;
    return !frame || isSeen(frame);
  };

  // Shrinks a text until it fits, or moves the label to the corner of the picture as it is shown.
  const arrange = (link) => {
    const { clientWidth: width, clientHeight: height, firstChild: content, label } = link;
    const naturalWidth = content.naturalWidth || content.videoWidth || width;
    const naturalHeight = content.naturalHeight || content.videoHeight || height;
    const scale = Math.min(width / naturalWidth, height / naturalHeight);
    label.style.fontSize = `${Math.max(10, Math.sqrt(width * height) / 60)}px`;
    label.style.top = `${(height - naturalHeight * scale) / 2}px`;
    label.style.right = `${(width - naturalWidth * scale) / 2}px`;
    label.hidden = !link.ready || !label.textContent;
    if (content.localName != "p") return;
    let size = Math.min(height * 0.28, width * 0.07, Math.sqrt((width * height) / link.words.length) * 0.8);
    size = Math.max(11, Math.min(size, 96));
    do content.style.fontSize = `${size}px`;
    while (content.scrollHeight > content.clientHeight && (size *= 0.9) > 7);
  };

  // Shows the first of an ad's video, image and text that works.
  const fill = (link, video, image) => {
    const old = link.firstChild;
    const content = video
      ? create("video", PICTURE, { muted: true, loop: true, playsInline: true })
      : image
        ? create("img", PICTURE, { alt: link.words })
        : create("p", TEXT, { textContent: link.words, dir: "auto" });
    const ready = () => {
      link.ready = true;
      arrange(link);
    };
    const fallBack = () => content.isConnected && fill(link, null, video && image);
    link.ready = false;
    link.insertBefore(content, old);
    if (old != link.label) discard(old);
    if (!video && !image) return ready();
    content.onload = content.onloadeddata = ready;
    content.onerror = fallBack;
    content.src = address(video || image);
    arrange(link);
    if (!video) return;
    if (image) content.poster = address(image);
    content.setAttribute("aria-label", link.words);
    // A browser that lacks the video's codec may play its sound track alone.
    content.onloadedmetadata = () => content.videoWidth || fallBack();
    content.play().catch((error) => error.name == "NotAllowedError" && fallBack());
  };

  // A video that is merely removed keeps its decoder and its connection, of which small devices have few.
  const discard = (content) => {
    content.remove();
    if (!content.load) return;
    content.removeAttribute("src");
    content.load();
  };

  class Zone extends HTMLElement {
    static get observedAttributes() {
      return ["zone"];
    }

    constructor() {
      super();
      Object.assign(this, { due: 0, failures: 0, request: 0, pointedAt: 0, skew: 0, links: [], viewed: [] });
      this.box = create("div", "");
      this.box.setAttribute("role", "group");
      this.attachShadow({ mode: "open" }).append(this.box);
      // Safari before 16.4 has no constructed sheets. A policy may forbid its element, so little needs one.
      if (this.shadowRoot.adoptedStyleSheets) {
        this.shadowRoot.adoptedStyleSheets = [(this.sheet = new CSSStyleSheet())];
      } else this.sheet = this.shadowRoot.appendChild(create("style", ""));
    }

    connectedCallback() {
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
        for (const { target, intersectionRatio } of entries) target.inView = intersectionRatio >= 0.5;
        this.timeViews();
      }, { threshold: 0.5 });
      this.resizes = new ResizeObserver(() => this.layOut());
      this.nearness.observe(this);
      this.resizes.observe(this);
      for (const link of this.links) this.halves.observe(link);
      const [width, height] = ["width", "height"].map((name) => +this.getAttribute(name));
      this.reserve(this.current || { width, height });
    }

    disconnectedCallback() {
      for (const [target, event, act] of this.listeners) target.removeEventListener(event, act);
      for (const observer of [this.nearness, this.halves, this.resizes]) observer.disconnect();
      this.near = false;
      this.wake();
    }

    attributeChangedCallback() {
      this.request++;
      this.due = 0;
      this.wake();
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
      if (document.hidden || !this.near || !this.hasAttribute("zone")) return;
      // An ad whose time is over goes even if no other comes. The delay lets the next slot arrive first.
      const left = (link) => (Date.parse(link.ad.until) || Infinity) + 1000 - Date.now() - this.skew;
      this.drop(this.links.filter((link) => left(link) <= 0));
      const wait = this.due - performance.now();
      this.timer = setTimeout(() => this.wake(), Math.min(wait, 60000, ...this.links.map(left)) + 1);
      if (wait <= 0) this.load();
    }

    async load() {
      const request = ++this.request, patience = new AbortController();
      this.due = Infinity;
      setTimeout(() => patience.abort(), 5000);
      let wait;
      try {
        const url = address(`v1/zones/${encodeURIComponent(this.getAttribute("zone"))}/slot`);
        const reply = await fetch(url, { cache: "no-store", credentials: "omit", signal: patience.signal });
        if (!reply.ok) throw new Error(`${url} answered ${reply.status}`);
        const slot = await reply.json();
        if (request != this.request) return;
        const now = 1000 * (+reply.headers.get("server-time") + +reply.headers.get("age")) || Date.now();
        this.skew = now - Date.now();
        this.failures = 0;
        wait = this.timeToNext(slot, now);
        this.show(slot);
      } catch (error) {
        if (request != this.request) return;
        if (!this.failures) console.warn("bannerd:", error);
        wait = Math.min(1000 * 1.5 ** this.failures++, 15000) * (0.5 + Math.random() / 2);
        this.toggleAttribute("empty", !this.links.length);
      }
      this.due = performance.now() + wait;
      this.wake();
    }

    // `refresh` slows the changes down, but leaves no hole where an ad had to go.
    timeToNext(slot, now) {
      const asked = this.option("refresh", "off") ? Infinity : 1000 * this.getAttribute("refresh") || 0;
      const ends = slot.ads.map((ad) => Date.parse(ad.until) - now || Infinity);
      const left = Date.parse(slot.expires_at) - now;
      return Math.max(left > 0 ? left : 500, Math.min(asked, ...ends));
    }

    show(slot) {
      this.waiting = slot;
      this.swap();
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
    inUse() {
      const parked = this.option("fit", "on") && performance.now() - this.pointedAt > 30000;
      const pointed = matchMedia("(hover: hover)").matches && this.box.querySelector("[href]:hover");
      const focused = document.hasFocus() && this.shadowRoot.activeElement;
      return (pointed && !parked) || (focused && !focused.clicked);
    }

    swap() {
      const slot = this.waiting, old = this.current || {};
      if (!slot || this.inUse()) return;
      this.waiting = null;
      this.current = slot;
      if (JSON.stringify(slot.ads) != JSON.stringify(old.ads)) {
        this.drop(this.links);
        this.links = slot.ads.map((ad) => this.draw(ad, slot));
        this.nonce = random();
      }
      this.toggleAttribute("empty", !this.links.length);
      if (slot.width != old.width || slot.height != old.height) this.reserve(slot);
      this.layOut();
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
      this.toggleAttribute("empty", !this.links.length);
    }

    draw(ad, slot) {
      const counted = !this.option("count", "off"), words = ad.caption || ad.name, percent = 100 / slot.width;
      const place = `top: ${ad.top}px; height: ${ad.height}px;
        left: ${(ad.left || 0) * percent}%; width: ${(ad.width || slot.width) * percent}%`;
      const link = create("a", `${LINK}; ${place}`, { ad, words, unreported: counted });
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
      if (this.option("fit", "on")) {
        const { width, height } = this.current, scale = Math.min(innerWidth / width, innerHeight / height);
        // A row of logos belongs along the bottom of a stream, not across its middle.
        const top = (innerHeight - height * scale) / (this.current.direction == "row" ? 1 : 2);
        const shift = `${(innerWidth - width * scale) / 2}px, ${top}px`;
        const transform = `translate(${shift}) scale(${scale})`;
        Object.assign(this.box.style, { width: `${width}px`, height: `${height}px`, transform });
      }
      for (const link of this.links) {
        const narrow = this.isNarrow() && link.ad.narrow_image_url;
        const image = narrow || link.ad.image_url || null;
        if (link.image === image) arrange(link);
        else fill(link, !narrow && link.ad.video_url, (link.image = image));
      }
    }

    // A view is half of an ad, visible for one second without a break. No event tells of a change of
    // style, so an ad in view is looked at until it has been counted.
    timeViews() {
      clearTimeout(this.viewTimer);
      const now = performance.now(), awake = this.isConnected && !document.hidden;
      for (const link of this.links) {
        const seen = link.unreported && link.inView && awake && link.ready && isSeen(link);
        link.since = seen && (link.since || now);
        if (seen && now - link.since >= 1000) {
          this.viewed.push(link.ad.view_url);
          link.unreported = link.since = false;
        }
      }
      if (!this.links.some((link) => link.since)) this.report();
      if (awake && this.links.some((link) => link.unreported && link.inView)) {
        this.viewTimer = setTimeout(() => this.timeViews(), 100);
      }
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
})();
