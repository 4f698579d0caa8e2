/* exported Store, PlayLog */

const PLAYS_PER_REQUEST = 200;
const OPENING_MS = 2000;

// What outlives a reboot, in IndexedDB. It may be forbidden or full, or be wiped while the player runs.
class Store {
  constructor(name) {
    this.name = name;
  }

  // Safari 14.1 may never answer. The store is then `stuck` and refuses at once, until the answer does come.
  open() {
    return new Promise((resolve, reject) => {
      const request = indexedDB.open(this.name);
      const giveUp = () => reject((this.stuck = new Error("IndexedDB does not open.")));
      const timer = setTimeout(giveUp, OPENING_MS);
      const answered = (settle) => {
        clearTimeout(timer);
        settle();
        if (!this.stuck) return;
        this.stuck = null;
        if (this.onlate) this.onlate();
      };
      request.onerror = () => answered(reject);
      request.onupgradeneeded = () => {
        request.result.createObjectStore("state");
        request.result.createObjectStore("log", { keyPath: "id", autoIncrement: true });
      };
      request.onsuccess = () => {
        request.result.onversionchange = () => request.result.close();
        answered(() => resolve(request.result));
      };
    });
  }

  // Returns the result of the request that `act` makes, once it is committed.
  async run(table, mode, act) {
    const attempt = async () => {
      if (this.stuck) throw this.stuck;
      const transaction = (await (this.opened = this.opened || this.open())).transaction(table, mode);
      const request = act(transaction.objectStore(table));
      await new Promise((oncomplete, onabort) => Object.assign(transaction, { oncomplete, onabort }));
      return request.result;
    };
    const connection = this.opened;
    return attempt().catch(() => {
      if (connection && connection == this.opened) connection.then((old) => old.close(), () => {});
      this.opened = null;
      return attempt();
    });
  }

  get(key) {
    return this.run("state", "readonly", (state) => state.get(key)).catch(() => undefined);
  }

  has(key) {
    return this.run("state", "readonly", (state) => state.count(key)).catch(() => 0);
  }

  set(key, value) {
    return this.run("state", "readwrite", (state) => state.put(value, key)).catch(console.warn);
  }
}

// The plays that no server has confirmed yet. A server counts an interval once however often it is sent.
class PlayLog {
  constructor(store) {
    this.store = store;
    this.unstored = [];
  }

  add(play) {
    return this.store.run("log", "readwrite", (log) => log.add(play)).catch(() => this.unstored.push(play));
  }

  // Moves the plays that were dated by a wrong guess to when they really were. The one on the screen
  // is taken out, since the right ads replace it and are logged for this interval.
  redate(guess, seconds, now) {
    const move = (cursor) => {
      if (!cursor) return;
      const play = cursor.value, ends_at = play.ends_at + seconds;
      if (play.guess == guess && ends_at > now) cursor.delete();
      else if (play.guess == guess) cursor.update({ ...play, starts_at: play.starts_at + seconds, ends_at });
      cursor.continue();
    };
    const onsuccess = (event) => move(event.target.result);
    return this.store
      .run("log", "readwrite", (log) => Object.assign(log.openCursor(), { onsuccess }))
      .catch(console.warn);
  }

  // Passes the oldest plays to `deliver`, and forgets them unless it throws. Returns whether more wait.
  async send(deliver) {
    const oldest = (log) => log.getAll(null, PLAYS_PER_REQUEST);
    const stored = await this.store.run("log", "readonly", oldest).catch(() => []);
    const unstored = this.unstored.slice(0, PLAYS_PER_REQUEST - stored.length);
    const plays = [...stored, ...unstored];
    await deliver(plays.map(({ starts_at, ends_at, ads, failed }) => ({ starts_at, ends_at, ads, failed })));
    this.unstored.splice(0, unstored.length);
    if (stored.length) {
      const sent = IDBKeyRange.bound(stored[0].id, stored[stored.length - 1].id);
      await this.store.run("log", "readwrite", (log) => log.delete(sent));
    }
    return plays.length == PLAYS_PER_REQUEST;
  }
}
