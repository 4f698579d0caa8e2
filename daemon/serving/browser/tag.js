// <bannerd-zone zone="sidebar">: shows a zone's ads, and changes them when the server's interval ends.
(() => {
  if (customElements.get("bannerd-zone")) return;
  const script = document.currentScript.src;
  const address = (url) => new URL(url.replace(/^\//, ""), script).href;
  const random = () => crypto.getRandomValues(new Uint32Array(2)).join("");
  const post = (url) => fetch(url, { method: "POST", credentials: "omit", keepalive: true }).catch(() => {});

  // A constructed sheet and no markup in strings: a strict Content-Security-Policy allows both.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`
    :host { display: block; max-width: 100% }
    :host([hidden]) { display: none }
    :host([theme=light]) { --bannerd-paper: #f6f7f9; --bannerd-ink: #1b1f27 }
    :host([theme=dark]) { --bannerd-paper: #20242c; --bannerd-ink: #eef0f4 }
    [role=group] { position: relative; height: 100%; overflow: hidden; transform-origin: 0 0 }
    a { position: absolute; left: 0; width: 100%; display: grid; grid-template: 100% / 100%; place-items: center;
        overflow: hidden; color: inherit; text-decoration: none; container-type: size }
    a:focus-visible::after { content: ""; position: absolute; inset: 0; border: 3px solid Highlight }
    img { width: 100%; height: 100%; object-fit: contain }
    p { box-sizing: border-box; width: 100%; height: calc(100% - 4px); margin: 0; padding: 0 26px; display: grid;
        align-content: safe center; overflow: hidden; overflow-wrap: anywhere; text-align: center;
        font: 500 clamp(11px, min(28cqh, 7cqw, var(--size)), 96px) / 1.25 system-ui, sans-serif;
        color: var(--bannerd-ink, inherit); background: var(--bannerd-paper, #8882);
        border: 1px solid #8885; border-radius: 6px }
    a[href]:hover p { text-decoration: underline }
    small { position: absolute; top: 5px; right: 4px; padding: 2px 3px; border-radius: 3px;
            font: 10px / 1 system-ui, sans-serif; color: #fff; background: #000a }`);

  const create = (name, properties) => Object.assign(document.createElement(name), properties);

  customElements.define("bannerd-zone", class extends HTMLElement {
    static observedAttributes = ["zone"];
    #box = create("div", { role: "group", ariaLabel: "Advertisements" });
    #size = new CSSStyleSheet();
    #watchers; #listening; #timer; #slot; #waiting; #preloaded;
    #due = 0; #failures = 0; #request = 0; #pointedAt = 0; #onScreen = false;

    constructor() {
      super();
      const root = this.attachShadow({ mode: "open" });
      root.adoptedStyleSheets = [sheet, this.#size];
      root.append(this.#box);
    }

    connectedCallback() {
      this.#reserve(+this.getAttribute("width"), +this.getAttribute("height"));
      this.#listening = new AbortController();
      const on = (target, event, act) => target.addEventListener(event, act, this.#listening);
      on(document, "visibilitychange", () => this.#wake());
      on(window, "resize", () => this.#fit());
      for (const event of ["pointerleave", "focusout"]) on(this, event, () => setTimeout(() => this.#swap()));
      on(this, "pointermove", () => (this.#pointedAt = performance.now()));
      on(window, "blur", () => this.#swap());
      this.#watchers = [
        new IntersectionObserver((entries) => {
          this.#onScreen = entries.at(-1).isIntersecting;
          this.#wake();
        }, { rootMargin: "300px" }),
        new IntersectionObserver((entries) => {
          for (const { target, intersectionRatio } of entries) target.inView = intersectionRatio >= 0.5;
          this.#timeViews();
        }, { threshold: 0.5 }),
      ];
      this.#watchers[0].observe(this);
      for (const link of this.#box.children) this.#watchers[1].observe(link);
    }

    disconnectedCallback() {
      this.#listening.abort();
      for (const watcher of this.#watchers) watcher.disconnect();
      this.#onScreen = false;
      this.#wake();
    }

    attributeChangedCallback() {
      this.#request++;
      this.#due = 0;
      this.#wake();
    }

    #reserve(width, height) {
      if (height) this.#size.replaceSync(`:host { width: ${width || 300}px; height: ${height}px }`);
    }

    // Sets the one timer, or rests while nobody can see the zone.
    #wake() {
      clearTimeout(this.#timer);
      this.#timeViews();
      if (document.hidden || !this.#onScreen) return;
      const wait = this.#due - performance.now();
      if (wait > 0) this.#timer = setTimeout(() => this.#wake(), Math.min(wait + 1, 60000));
      else this.#load();
    }

    async #load() {
      const request = ++this.#request;
      this.#due = Infinity;
      let wait;
      try {
        const url = address(`v1/zones/${encodeURIComponent(this.getAttribute("zone"))}/slot`);
        const signal = AbortSignal.timeout(5000);
        const reply = await fetch(url, { cache: "no-store", credentials: "omit", signal });
        if (!reply.ok) throw new Error(`${url} answered ${reply.status}`);
        const slot = await reply.json();
        if (request != this.#request) return;
        const now = 1000 * (+reply.headers.get("server-time") + +reply.headers.get("age")) || Date.now();
        wait = this.#timeToNext(slot, now);
        this.#failures = 0;
        this.#waiting = slot;
        this.#swap();
        if (wait < Infinity) this.#preloaded = slot.next_images.map((src) => create("img", { src: address(src) }));
      } catch (error) {
        if (request != this.#request) return;
        if (!this.#failures) console.warn("bannerd:", error);
        wait = Math.min(1000 * 1.5 ** this.#failures++, 15000) * (0.5 + Math.random() / 2);
      }
      this.#due = performance.now() + wait;
      this.#wake();
    }

    #timeToNext(slot, now) {
      const refresh = this.getAttribute("refresh");
      if (refresh == "off") return Infinity;
      const left = Date.parse(slot.expires_at) - now;
      return Math.max(left > 0 ? left : 500, 1000 * refresh || 0);
    }

    // Hover lingers after a tap, and focus after a click. On a screen, the pointer may be parked for good.
    #inUse() {
      const parked = this.getAttribute("fit") == "on" && performance.now() - this.#pointedAt > 30000;
      const pointed = !parked && matchMedia("(hover: hover)").matches && this.#box.querySelector("[href]:hover");
      return pointed || (document.hasFocus() && this.#box.querySelector(":focus-visible"));
    }

    #swap() {
      const slot = this.#waiting;
      if (!slot || this.#inUse()) return;
      this.#waiting = null;
      if (JSON.stringify(slot.ads) != JSON.stringify(this.#slot?.ads)) {
        for (const link of this.#box.children) this.#watchers[1].unobserve(link);
        this.#box.replaceChildren(...slot.ads.map((ad) => this.#draw(ad, slot)));
      }
      this.#slot = slot;
      this.#reserve(slot.width, slot.height);
      this.#fit();
    }

    #draw(ad, slot) {
      const link = create("a"), nonce = `?n=${random()}`, words = ad.caption || ad.name;
      const counted = this.getAttribute("count") != "off";
      if (ad.link && counted) {
        Object.assign(link, { href: address(ad.link) + nonce, target: "_blank", rel: "sponsored noopener" });
      }
      link.report = counted && address(ad.view_url) + nonce;
      link.style.cssText = `top: ${ad.top}px; height: ${ad.height}px;
        --size: ${Math.sqrt((slot.width * ad.height) / words.length) * 0.8}px`;
      const text = create("p", { textContent: words, dir: "auto" });
      const image = ad.image_url && create("img", { src: address(ad.image_url), alt: words });
      const watch = () => link.isConnected && this.#watchers[1].observe(link);
      if (image) {
        image.onload = watch;
        image.onerror = () => (image.replaceWith(text), watch());
      } else queueMicrotask(watch);
      link.append(image || text, create("small", { textContent: "Ad" }));
      return link;
    }

    // A view is half of an ad, visible for one second without a break.
    #timeViews() {
      for (const link of this.#box.children) {
        if (link.report && link.inView && !document.hidden && this.isConnected) {
          link.timer ||= setTimeout(() => {
            if (link.isConnected) post(link.report);
            link.report = null;
          }, 1000);
        } else link.timer = clearTimeout(link.timer);
      }
    }

    #fit() {
      if (this.getAttribute("fit") != "on" || !this.#slot) return;
      const { width, height } = this.#slot, scale = Math.min(innerWidth / width, innerHeight / height);
      this.#box.style.cssText = `width: ${width}px; height: ${height}px; scale: ${scale};
        translate: ${(innerWidth - width * scale) / 2}px ${(innerHeight - height * scale) / 2}px`;
    }
  });
})();
