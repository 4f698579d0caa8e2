/* global Clock, Files, PlayLog, Store, airingAt, fetchWithin, stayOn, watchAudience */

const LONGEST_PAUSE_MS = 5000;
const FIRST_ANSWER_MS = 2000;
const CONTACT_MS = 30000;
const RELOAD_MS = 600000;
const WRONG_CLOCK_SECONDS = 60;
const NO_PLAYLIST = { etag: "", stretches: [], ads: [] };
const NOTHING = { width: 1, height: 1, until: Infinity, ads: [] };

// Plays from what it has stored, while the server's news arrives on the side.
class Player {
  constructor(zone, message) {
    this.zone = zone;
    this.message = message;
    this.page = location.origin + location.pathname;
    this.store = new Store(this.page);
    this.log = new PlayLog(this.store);
    this.files = new Files(this.page);
    this.contactAt = 0;
  }

  async start() {
    this.clock = new Clock();
    this.take(NO_PLAYLIST);
    this.isWatched = watchAudience(() => this.timer && this.play());
    this.zone.addEventListener("reveal", () => this.logPlay());
    this.store.onlate = () => this.playlist == NO_PLAYLIST && this.restore();
    await Promise.all([this.restore(), this.files.open()]);
    // The first answer may take down what was paused while the screen was off, so it is briefly awaited.
    this.timer = setTimeout(() => this.play(), FIRST_ANSWER_MS);
    this.sendSoon = repeat(() => this.sendLog(), () => LONGEST_PAUSE_MS);
    this.keepSoon = repeat(() => this.online && this.keep(), () => CONTACT_MS);
    repeat(() => this.ask(), () => this.pause());
  }

  async restore() {
    const [clock, playlist] = await Promise.all(["clock", "playlist"].map((key) => this.store.get(key)));
    if (this.playlist != NO_PLAYLIST) return;
    if (clock) this.clock = new Clock(clock);
    if (playlist) this.take(playlist);
  }

  take(playlist) {
    this.playlist = playlist;
    this.files.want(playlist);
  }

  // Shows what is on air, and comes back when that ends.
  play() {
    const now = this.clock.now(), airing = airingAt(this.playlist, now) || NOTHING;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.play(), Math.min(1000 * (airing.until - now) + 1, CONTACT_MS));
    const trouble = this.unknown ? "This address belongs to no screen." : "Waiting for the server.";
    this.message.textContent = airing == NOTHING ? trouble : "";
    if (this.unlogged && this.unlogged.starts_at != airing.starts_at) this.logPlay(true);
    const watched = this.isWatched(), turn = [airing.starts_at, watched];
    const shown = JSON.stringify([turn, airing.width, airing.height, airing.ads]);
    if (shown != this.shown) this.show(airing, turn, now);
    this.shown = shown;
    // Before a zone's first plan, an empty interval stays open for it.
    const counts = (airing.planned || airing.ads.length) && watched;
    this.unlogged = counts && airing.starts_at != this.logged ? airing : null;
    this.logPlay();
  }

  // With its turn in each ad, the tag draws the ad anew, and so starts it from its beginning.
  // A sandboxed frame cannot be answered from the copies, so without a server its image stands in.
  show(airing, turn, now) {
    const givesWay = (ad) => this.online === false && (ad.image_url || ad.video_url);
    const ads = airing.ads.map((ad) => ({
      ...ad,
      turn,
      image_url: this.files.address(ad.image_url),
      video_url: this.files.address(ad.video_url),
      frame_url: givesWay(ad) ? null : this.files.address(ad.frame_url),
    }));
    const next = airingAt(this.playlist, airing.until) || NOTHING;
    const next_images = next.ads.map((ad) => this.files.address(ad.image_url)).filter(Boolean);
    this.files.inUse = ads.flatMap((ad) => [ad.image_url, ad.video_url]);
    this.unlogged = null;
    this.drawnLate = now > airing.starts_at + 1;
    // Without copies, the tag looks for newer images.
    this.zone.show({ ...airing, ads, next_images, refetch: !this.files.possible });
  }

  // Logs the interval once each of its ads has appeared or failed, or when it is over. An ad that is still
  // loading then is no play, and has failed if it had the whole interval.
  logPlay(isOver) {
    const { links } = this.zone;
    if (!this.unlogged || !(isOver || links.every((link) => link.ready))) return;
    const { starts_at, ends_at } = this.unlogged, { guess } = this.clock;
    const played = links.filter((link) => link.ready && !link.lost);
    const lost = links.filter((link) => link.lost || !(link.ready || this.drawnLate));
    const [ads, failed] = [played, lost].map((some) => some.map(({ ad }) => [ad.bid_id, ad.design]));
    Object.assign(this, { unlogged: null, logged: starts_at, contactAt: 0 });
    this.log.add({ starts_at, ends_at, ads, failed, guess });
    this.store.set("clock", this.clock.saved());
    for (const { ad } of played) this.zone.track(ad);
  }

  // Returns how long to wait between questions, so that a paused ad leaves within an interval.
  pause() {
    const seconds = this.playlist.stretches.length ? this.playlist.stretches[0].interval_seconds : 3;
    return Math.max(300, Math.min((1000 * seconds) / 4, LONGEST_PAUSE_MS));
  }

  // Asks whether the playlist has changed. Only bannerd names a version: proxies send errors of their own.
  async ask() {
    const wasOnline = this.online, { etag } = this.playlist, askedAt = performance.now();
    const options = { cache: "no-store", headers: etag ? { "if-none-match": etag } : {} };
    try {
      await fetchWithin(CONTACT_MS, `${this.page}/playlist`, options, async (reply) => {
        const version = reply.headers.get("player-version");
        if (!version || reply.status >= 500) throw new Error(`The server answered ${reply.status}.`);
        await this.setClock(+reply.headers.get("server-time"), (performance.now() - askedAt) / 1000);
        this.unknown = reply.status == 404;
        if (this.unknown && etag) await this.replace(NO_PLAYLIST);
        if (reply.ok) await this.replace({ ...(await reply.json()), etag: reply.headers.get("etag") });
        this.online = !this.unknown;
        if (version != document.documentElement.dataset.version) await this.update(version);
      });
    } catch (error) {
      if (wasOnline) console.warn("bannerd:", error);
      this.online = false;
    }
    this.play();
    if (this.online && !wasOnline) this.sendSoon();
    if (this.online && (!wasOnline || etag != this.playlist.etag)) this.keepSoon();
  }

  async setClock(now, waited) {
    this.clock.now(); // A jump that it has not noticed yet is a new guess.
    const { guess, error } = this.clock, behind = this.clock.correct(now, waited);
    if (error != this.clock.error) this.store.set("clock", this.clock.saved());
    if (!guess || Math.abs(behind) < WRONG_CLOCK_SECONDS) return;
    this.redating = this.log.redate(guess, Math.round(behind), this.clock.now());
    this.logged = this.unlogged = null;
  }

  replace(playlist) {
    this.take(playlist);
    this.play();
    return this.store.set("playlist", playlist);
  }

  // During an upgrade, servers of two releases may answer in turn, so a version is tried only now and then.
  async update(version) {
    const now = 1000 * this.clock.now(), tried = JSON.parse(sessionStorage.getItem("tried") || "{}");
    if (now - tried[version] < RELOAD_MS) return;
    sessionStorage.setItem("tried", JSON.stringify({ ...tried, [version]: now }));
    await this.sendLog().catch(console.warn);
    location.reload();
  }

  // Sends the plays, or an empty log now and then, which tells the server that this screen is alive.
  async sendLog() {
    if (!this.online || this.clock.guess || performance.now() < this.contactAt) return;
    await this.redating;
    const deliver = (plays) => {
      const options = { method: "POST", body: JSON.stringify({ plays }) };
      return fetchWithin(CONTACT_MS, `${this.page}/plays`, options, (reply) => {
        // A log that bannerd cannot read would otherwise hold up all later ones.
        const taken = reply.headers.has("player-version") && (reply.ok || reply.status == 422);
        if (!taken) throw new Error(`The log was answered with ${reply.status}.`);
      });
    };
    const logged = this.logged;
    while (await this.log.send(deliver));
    if (logged == this.logged) this.contactAt = performance.now() + CONTACT_MS - LONGEST_PAUSE_MS;
  }

  // Stores again whatever is missing, since a browser may wipe its storage at any time.
  async keep() {
    if (!(await this.store.has("playlist"))) await this.store.set("playlist", this.playlist);
    await this.files.keep();
  }
}

// Does a job again and again, never twice at once. Returns a function that cuts the next pause short.
function repeat(job, pause) {
  let timer, running, hurried;
  const run = async () => {
    hurried = running;
    if (running) return;
    clearTimeout(timer);
    running = true;
    try {
      await job();
    } catch (error) {
      console.warn("bannerd:", error);
    }
    running = false;
    timer = setTimeout(run, hurried ? 0 : pause());
  };
  run();
  return run;
}

{
  const zone = document.querySelector("bannerd-zone"), options = new URLSearchParams(location.search);
  for (const name of ["label", "theme", "rotate"]) {
    if (options.has(name)) zone.setAttribute(name, options.get(name));
  }
  new Player(zone, document.querySelector("output")).start();
  stayOn();
  if (document.fullscreenEnabled) document.onclick = () => document.documentElement.requestFullscreen();
}
