/* global address, random */
/* exported create, isSeen, arrange, fill, discard, track */

// What is inside one ad's link: a frame, a video, an image or a text. The link is `ready` once its content
// can be seen, and `lost` if all of its files have failed.

// Styles go through the CSSOM, and no string holds markup: a strict Content-Security-Policy allows both.
const create = (name, style, properties) => {
  const element = Object.assign(document.createElement(name), properties);
  element.style.cssText = style;
  return element;
};
const PICTURE = "width: 100%; height: 100%; object-fit: contain";
const FRAME = `position: absolute; left: 50%; top: 50%; border: 0; opacity: 0; color-scheme: light;
  background: var(--bannerd-canvas, #fff)`;
const TEXT = `flex: 1; min-width: 0; margin: 2px 0; padding: 0 8%; display: grid; align-items: center;
  overflow: hidden; word-break: break-word; text-align: center; font: 500 1em / 1.25 system-ui, sans-serif;
  color: var(--bannerd-ink, inherit); background: var(--bannerd-paper, #8882);
  border: 1px solid #8885; border-radius: 6px`;
const SANDBOX = "allow-scripts allow-popups allow-popups-to-escape-sandbox";
const PATIENCE_MS = 6000;

// Opacity is not inherited, so every ancestor counts: across shadow roots, and frames of the same origin.
const isSeen = (element) => {
  if (getComputedStyle(element).visibility != "visible") return false;
  for (let node = element; node; node = node.assignedSlot || node.parentNode || node.host) {
    if (node.style && !+getComputedStyle(node).opacity) return false;
  }
  const frame = element.ownerDocument.defaultView.frameElement;
  return !frame || isSeen(frame);
};

// Scales a frame or shrinks a text until it fits, and moves the label to the corner of what is shown.
const arrange = (link) => {
  const { clientWidth: width, clientHeight: height, firstChild: content, label } = link;
  const isFrame = content.localName == "iframe";
  const naturalWidth = (isFrame ? content.width : content.naturalWidth || content.videoWidth) || width;
  const naturalHeight = (isFrame ? content.height : content.naturalHeight || content.videoHeight) || height;
  const scale = Math.min(width / naturalWidth, height / naturalHeight);
  label.style.fontSize = `${Math.max(10, Math.sqrt(width * height) / 60)}px`;
  label.style.top = `${(height - naturalHeight * scale) / 2}px`;
  label.style.right = `${(width - naturalWidth * scale) / 2}px`;
  label.hidden = !link.ready || !label.textContent;
  if (isFrame) content.style.transform = `translate(-50%, -50%) scale(${scale})`;
  if (content.localName != "p") return;
  let size = Math.min(height * 0.28, width * 0.07, Math.sqrt((width * height) / link.words.length) * 0.8);
  size = Math.max(11, Math.min(size, 96));
  do content.style.fontSize = `${size}px`;
  while (content.scrollHeight > content.clientHeight && (size *= 0.9) > 7);
};

// Each of the next three returns an element, and later calls `ready` or `fail`.

// A frame that is blocked or unreachable reports `load` like any other. Only guest.js, inside the real
// page, says "loading" and then "drawn". A lazy frame does not hold up the publisher's own `load` event.
const frameOf = ({ ad, href, words, counted }, url, ready, fail) => {
  const size = { width: ad.frame_width || ad.width, height: ad.frame_height || ad.height };
  const options = { sandbox: SANDBOX, referrerPolicy: "no-referrer", loading: "lazy", scrolling: "no" };
  const frame = create("iframe", FRAME, { ...size, ...options, title: words });
  let unexplainedLoads = 0;
  frame.onload = () => {
    unexplainedLoads++;
    setTimeout(() => unexplainedLoads > 0 && fail(), 1000);
  };
  frame.listener = ({ source, data }) => {
    if (source != frame.contentWindow) return;
    if (data == "bannerd:loading") unexplainedLoads--;
    if (data == "bannerd:drawn") ready((frame.style.opacity = 1));
  };
  addEventListener("message", frame.listener);
  if (!counted) frame.style.pointerEvents = "none";
  frame.src = address(url.split("?")[0]) + (href && `?clickTag=${encodeURIComponent(href)}`);
  return frame;
};

const videoOf = ({ image, words }, url, ready, fail) => {
  const video = create("video", PICTURE, { muted: true, loop: true, playsInline: true, src: address(url) });
  if (image) video.poster = address(image);
  video.setAttribute("aria-label", words);
  video.onloadeddata = ready;
  video.onerror = fail;
  // A browser that lacks the video's codec may play its sound track alone.
  video.onloadedmetadata = () => video.videoWidth || fail();
  video.play().catch((error) => error.name == "NotAllowedError" && fail());
  return video;
};

// All elements with one image share its animation, which goes back to its start only when an element
// that is laid out is given its address.
const imageOf = ({ words }, url, ready, fail) => {
  const image = create("img", PICTURE, { alt: words, onerror: fail, src: address(url) });
  image.onload = () => {
    ready();
    Object.assign(image, { onload: null, src: image.src });
  };
  return image;
};

// Shows the first of an ad's frame, video and image that works, and calls `done` when it can be seen.
// An ad that has none of them is a text. If all of them fail, only a caption may stand in: the name is the
// seller's own.
const fill = (link, [frame, video, image], done, failed) => {
  const ready = () => {
    if (link.firstChild != content) return;
    link.ready = true;
    arrange(link);
    done();
  };
  const others = frame ? [null, video, image] : [null, null, video && image];
  const fail = () => link.firstChild == content && link.parentNode && fill(link, others, done, true);
  const old = link.firstChild, url = frame || video || image;
  const content = url
    ? (frame ? frameOf : video ? videoOf : imageOf)(link, url, ready, fail)
    : create("p", TEXT, { textContent: failed ? link.ad.caption : link.words, dir: "auto" });
  link.ready = false;
  link.lost = failed && !url;
  link.style.visibility = link.lost && !link.ad.caption ? "hidden" : "";
  link.insertBefore(content, old);
  if (old != link.label) discard(old);
  if (!url) return ready();
  arrange(link);
  if (frame || (video && image)) setTimeout(() => link.ready || fail(), PATIENCE_MS);
};

// A video that is merely removed keeps its decoder and its connection, of which small devices have few.
const discard = (content) => {
  content.remove();
  removeEventListener("message", content.listener);
  if (!content.load) return;
  content.removeAttribute("src");
  content.load();
};

// Tells a sponsor's own counter of a view. The server has brought all cache-busters to these two spellings.
const track = ({ tracker_url: url }) => {
  if (!url) return;
  const filled = url.replace(/\[random]/g, random().slice(0, 10)).replace(/\[timestamp]/g, Date.now());
  fetch(filled, { mode: "no-cors", cache: "no-store", credentials: "omit", keepalive: true }).catch(() => {});
};
