// Conveniences only: every page works without them.
const actions = {
  print: () => print(),
  async copy(button) {
    const source = document.getElementById(button.dataset.source);
    getSelection().selectAllChildren(source);
    // There is no clipboard over plain HTTP.
    await (navigator.clipboard?.writeText(source.textContent) ?? document.execCommand("copy"));
    button.textContent = "Copied";
  },
};

for (const button of document.querySelectorAll("[data-action]")) {
  button.hidden = false;
  button.addEventListener("click", () => actions[button.dataset.action](button));
}

// A tag's tick ticks its zones, and follows them when one is changed.
for (const tag of document.querySelectorAll("[data-zones]")) {
  const zones = tag.dataset.zones.split(" ").map((name) => tag.form.querySelector(`[type=checkbox][name="zone:${name}"]`));
  const follow = () => (tag.checked = zones.every((zone) => zone.checked));
  tag.addEventListener("input", () => zones.forEach((zone) => (zone.checked = tag.checked)));
  tag.form.addEventListener("input", follow);
  follow();
}

// An element with data-answer shows the server's answer to its form as it stands, and again after each change.
for (const output of document.querySelectorAll("[data-answer]")) {
  const form = output.closest("form");
  let pause, latest;
  async function ask() {
    const asked = (latest = {});
    const texts = [...new FormData(form)].filter(([, value]) => typeof value === "string");
    output.setAttribute("aria-busy", "true");
    output.querySelector("button")?.remove(); // It would only queue the same question behind this one.
    const reply = await fetch(output.dataset.answer, { method: "POST", body: new URLSearchParams(texts) })
      .then((response) => (response.ok ? response.text() : null), () => null);
    if (asked !== latest) return;
    output.removeAttribute("aria-busy");
    if (reply === null) output.textContent = "No answer came. Reload the page if this goes on.";
    else output.innerHTML = reply;
  }
  form.addEventListener("input", () => {
    clearTimeout(pause);
    pause = setTimeout(ask, 300);
  });
  ask();
}

// An HTML ad keeps its own size, and is scaled down to its place.
for (const place of document.querySelectorAll(".preview")) {
  const frame = place.firstElementChild;
  new ResizeObserver(() => {
    const scale = Math.min(1, place.clientWidth / frame.width, 400 / frame.height);
    frame.style.transform = `scale(${scale})`;
    Object.assign(place.style, { height: `${scale * frame.height}px`, overflow: "hidden" });
  }).observe(place);
}

// On a phone, the calendar opens at the picked day, or at today.
const day = document.querySelector(".calendar .picked") ?? document.querySelector(".calendar .today");
if (day) day.closest(".scrolling").scrollLeft = day.offsetLeft - day.offsetWidth;

const timezone = document.querySelector("[data-guess-timezone]");
if (timezone) timezone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;

// Figures that are being worked out in the background appear by themselves, unless the visitor has got busy.
if (document.querySelector("[data-reload]")) {
  const reload = setTimeout(() => location.reload(), 3000);
  for (const kind of ["keydown", "pointerdown"]) addEventListener(kind, () => clearTimeout(reload));
}

// The second half of a double click must not press a button on the page that follows, such as "Go ahead".
addEventListener("click", (event) => event.detail > 1 && event.target.closest("button") && event.preventDefault());
addEventListener("submit", (event) => event.target.setAttribute("aria-busy", "true"));
addEventListener("pageshow", () => document.querySelector("form[aria-busy]")?.removeAttribute("aria-busy"));
document.querySelector("[aria-invalid]")?.focus();
