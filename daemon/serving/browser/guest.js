// Runs first in the sandboxed page of a snippet or a zip. It hands the ad its link, and tells the tag
// outside when there is something to see.
(() => {
  const tell = (news) => parent.postMessage(`bannerd:${news}`, "*");
  const given = new URLSearchParams(location.search).get("clickTag");
  const link = /^(https?:\/)?\/([^?#]*\/)?v1\/clicks\//.test(given) && new URL(given, location).href;

  // An ad declares `var clickTag = "https://..."`, and expects the ad server to replace the value.
  for (const name of link ? ["clickTag", "clickTAG", "clicktag", "clickTag1", "clickTAG1"] : []) {
    Object.defineProperty(window, name, { get: () => link, set: () => {}, configurable: true });
  }

  // A link opens a new tab, where it would load into the frame. An ad with no link and no script of its
  // own leads to the counted link.
  addEventListener("click", (event) => {
    const anchor = event.composedPath().find((node) => node.href || node.onclick);
    if (anchor && /^https?:/.test(anchor.href) && anchor.getAttribute("href")[0] != "#") {
      anchor.target = "_blank";
    }
    if (!anchor && link && document.scripts.length == 1) open(link, "_blank", "noopener");
  }, true);

  // The usual link of an HTML5 ad is `javascript:window.open(clickTag)`, which a sandbox does not follow.
  addEventListener("click", (event) => {
    const anchor = event.composedPath().find((node) => node.protocol == "javascript:");
    if (!anchor || event.defaultPrevented) return;
    event.preventDefault();
    window.eval(decodeURIComponent(anchor.href.slice(anchor.protocol.length)));
  });

  // A tag whose script is blocked leaves an empty box, or a pixel, and neither is an ad.
  const paints = (element) => {
    const { width, height } = element.getBoundingClientRect(), style = getComputedStyle(element);
    if (style.display == "none" || style.visibility != "visible") return false;
    if (style.backgroundImage != "none") return true;
    if (width < 3 || height < 3) return false;
    if (element.localName == "img") return element.naturalWidth > 1;
    const isEmbedded = /^(canvas|embed|iframe|object|svg|video)$/.test(element.localName);
    return isEmbedded || element.shadowRoot || style.backgroundColor != "rgba(0, 0, 0, 0)";
  };
  const look = () => {
    const { body } = document;
    if (body && (body.innerText.trim() || [...document.querySelectorAll("*")].some(paints))) tell("drawn");
    else setTimeout(look, 50);
  };

  tell("loading");
  document.addEventListener("DOMContentLoaded", look);
})();
