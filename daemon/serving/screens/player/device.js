/* exported stayOn, watchAudience */

// Each of these is a favour that a browser may lack or refuse. Hiding the page releases its wake lock,
// and Safari grants one only after a tap.
function stayOn() {
  let locked = false;
  const unlocked = () => (locked = false);
  const lock = () => {
    if (navigator.wakeLock && !locked && !document.hidden) {
      locked = true;
      navigator.wakeLock.request("screen").then((held) => (held.onrelease = unlocked), unlocked);
    }
  };
  lock();
  for (const event of ["visibilitychange", "click", "touchend", "keydown"]) {
    document.addEventListener(event, lock);
  }
  if (navigator.storage && navigator.storage.persist) navigator.storage.persist();
}

// Returns a function that says whether anyone can see the page, and calls `changed` when that may differ.
//
// OBS calls a source visible in its preview too, and "active" only in the program. It tells of changes, but
// never how things stand. So a source counts as active until it is told otherwise, or is made visible without
// being made active. What it was told outlasts a reload.
function watchAudience(changed) {
  const inObs = "obsstudio" in window;
  let active = inObs ? JSON.parse(sessionStorage.getItem("active")) : true;
  const note = (value) => {
    sessionStorage.setItem("active", (active = value));
    changed();
  };
  document.addEventListener("visibilitychange", changed);
  addEventListener("obsSourceActiveChanged", ({ detail }) => note(detail.active));
  addEventListener("obsSourceVisibleChanged", () => active === null && note(false));
  return () => !document.hidden && active !== false;
}
