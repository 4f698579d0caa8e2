/* exported Clock */

const JUMP_MS = 1000;
const JITTER_MS = 250;

// The server's time, carried through outages and reboots by the device's own clock, however wrong that is.
class Clock {
  // A device without a battery wakes up in the past, so the time never starts before the last one saved.
  constructor({ error, last } = { error: 0, last: 0 }) {
    this.error = error; // How far the device was behind when the server last told the time.
    this.offset = Math.max(error, last - Date.now());
    this.bootedAt = Date.now() - performance.now();
    // Names the guess that the time rests on, and is null while the server's word stands.
    this.guess = Math.random();
  }

  // Returns Unix seconds.
  now() {
    const jump = Date.now() - performance.now() - this.bootedAt;
    if (Math.abs(jump) > JUMP_MS) this.noteJump(jump);
    return (Date.now() + this.offset) / 1000;
  }

  // A jump back, or one that mends the known error, is someone setting the device's clock. Any other
  // is taken for time that has passed, since `performance.now` stands still while a device sleeps.
  noteJump(jump) {
    this.bootedAt += jump;
    if (jump < 0 || Math.abs(jump - this.error) < 5 * JUMP_MS) this.error -= jump;
    else this.guess = Math.random();
    this.offset = Math.max(this.error, this.offset - jump);
  }

  // Takes the server's time, and returns by how many seconds this clock was behind it. The answer may be as
  // old as its question, so a clock that is ahead by less than `waited` seconds may be right, and stays.
  correct(seconds, waited) {
    const ahead = this.now() - seconds, behind = Math.min(Math.max(ahead, 0), waited) - ahead;
    if (Math.abs(1000 * behind) > JITTER_MS) this.offset += 1000 * behind;
    this.error = this.offset;
    this.guess = null;
    return behind;
  }

  saved() {
    const last = 1000 * this.now();
    return { error: this.error, last };
  }
}
