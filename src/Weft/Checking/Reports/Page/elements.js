// Builds elements. Text only ever enters the page through `element`, as text.

/** @import { Module } from "./program.js" */

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 * @returns {HTMLElement}
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {Module} module
 * @returns {HTMLElement[]}
 */
export function marksOf(module) {
  const marks = /** @type {const} */ (["awaits", "waits", "cycle", "lazy", "blocked"]);
  return marks.filter((mark) => module[mark]).map((mark) => element("span", `mark ${mark}`, mark === "cycle" ? `cycle ${module.cycle}` : mark));
}

/**
 * @param {number} bytes
 * @returns {string}
 */
export function sizeText(bytes) {
  if (bytes < 1e3) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/**
 * @param {number} count
 * @param {string} noun
 * @returns {string}
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

const ROW_HEIGHT = 24;

/**
 * A list that only has elements for the rows in sight, so that its length costs nothing.
 * @param {HTMLElement} box
 * @param {() => number} count
 * @param {(row: number) => HTMLElement} makeRow
 * @returns {(reveal?: number) => void} draws it, first scrolling to a row if that is out of sight
 */
export function longList(box, count, makeRow) {
  const sheet = box.appendChild(element("div", ""));
  /** @param {number} [reveal] */
  function draw(reveal = -1) {
    sheet.style.height = `${count() * ROW_HEIGHT}px`;
    const top = reveal * ROW_HEIGHT;
    if (reveal >= 0 && (top < box.scrollTop || top + ROW_HEIGHT > box.scrollTop + box.clientHeight)) box.scrollTop = top - box.clientHeight / 2;
    const first = Math.floor(box.scrollTop / ROW_HEIGHT);
    const hadFocus = sheet.contains(document.activeElement);
    sheet.replaceChildren();
    for (let row = first; row < Math.min(count(), first + box.clientHeight / ROW_HEIGHT + 1); row++) {
      const made = sheet.appendChild(makeRow(row));
      made.style.top = `${row * ROW_HEIGHT}px`;
      if (hadFocus && made.classList.contains("chosen")) made.focus({ preventScroll: true });
    }
  }
  box.addEventListener("scroll", () => draw());
  new ResizeObserver(() => draw()).observe(box);
  return draw;
}

/**
 * A canvas that is painted at most once a frame, and only while it is shown.
 * @param {HTMLElement} box the canvas
 * @param {(pen: CanvasRenderingContext2D, colour: (name: string) => string) => void} paint
 * @returns {() => void} asks for it to be painted
 */
export function surface(box, paint) {
  const canvas = /** @type {HTMLCanvasElement} */ (box);
  let isDue = false;
  function repaint() {
    isDue = false;
    const pen = canvas.getContext("2d");
    if (!pen || canvas.clientWidth === 0) return;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "12px system-ui, sans-serif";
    pen.textBaseline = "middle";
    const style = getComputedStyle(canvas);
    /** @type {Record<string, string>} */
    const colours = {};
    paint(pen, (name) => (colours[name] ??= style.getPropertyValue(`--${name}`)));
  }
  function request() {
    if (!isDue) requestAnimationFrame(repaint);
    isDue = true;
  }
  new ResizeObserver(request).observe(canvas);
  return request;
}

/**
 * @param {string} text
 * @param {number} width in pixels
 * @returns {string} as much of its end as fits
 */
export function fitted(text, width) {
  const room = Math.floor(width / 6.4);
  return text.length <= room ? text : `…${text.slice(text.length - room + 1)}`;
}
