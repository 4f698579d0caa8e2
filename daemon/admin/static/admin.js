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

addEventListener("submit", (event) => event.target.setAttribute("aria-busy", "true"));
addEventListener("pageshow", () => document.querySelector("[aria-busy]")?.removeAttribute("aria-busy"));
document.querySelector("[aria-invalid]")?.focus();
