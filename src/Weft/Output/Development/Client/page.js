// What the client puts on the page: stylesheets, and errors over it.

/** @type {Map<string, HTMLStyleElement>} */
const styles = new Map();

/** @type {HTMLElement | undefined} */
let overlay;

/** A page with a Content-Security-Policy gives its nonce as it does for Vite. */
const nonce = () => /** @type {HTMLElement | null} */ (document.querySelector("meta[property=csp-nonce]"))?.nonce ?? "";

/**
 * Adds, replaces or removes the rules of a stylesheet that a module imports.
 * @param {string} id
 * @param {string | undefined} css
 */
export function setStyle(id, css) {
  const style = styles.get(id) ?? Object.assign(document.createElement("style"), { nonce: nonce() });
  if (css === undefined) {
    styles.delete(id);
    style.remove();
    return;
  }
  style.dataset.weftId = id;
  style.textContent = css;
  if (!style.isConnected) document.head.append(style);
  styles.set(id, style);
}

/**
 * Moves the stylesheets that are out of order. The others keep their place among those that scripts have added.
 * @param {string[]} ids
 */
export function orderStyles(ids) {
  const wanted = ids.flatMap((id) => styles.get(id) ?? []).filter((style) => style.isConnected);
  for (let index = wanted.length - 1; index > 0; index--) {
    const [earlier, later] = [wanted[index - 1], wanted[index]];
    if (later.compareDocumentPosition(earlier) & Node.DOCUMENT_POSITION_FOLLOWING) later.before(earlier);
  }
}

const linksOfPage = () => [.../** @type {NodeListOf<HTMLLinkElement>} */ (document.querySelectorAll("link[rel~=stylesheet]:not([data-weft-stale])"))];

/**
 * The module that a linked stylesheet was made from, which its last rule names.
 * @param {HTMLLinkElement} link
 * @param {"sheet" | "first"} kind
 */
function markOf(link, kind) {
  if (!link.href.startsWith(`${location.origin}/`)) return undefined;
  try {
    const rules = link.sheet?.cssRules ?? [];
    const [, marked, id] = /^weft-(\w+)\[id="(.*)"\]/.exec(rules[rules.length - 1]?.cssText) ?? [];
    return marked === kind ? decodeURIComponent(id) : undefined;
  } catch {
    // It was redirected to another origin.
    return undefined;
  }
}

/**
 * Turns off the stylesheet that stood in for an entry's own until that had run.
 * @param {string} entry
 */
export function endFirstPaint(entry) {
  for (const link of linksOfPage()) if (markOf(link, "first") === entry) link.disabled = true;
}

/**
 * Loads the stylesheets that the page links anew. The old rules stay until the new ones are there.
 * @param {string[]} changed The ids of modules, and the paths of public files.
 */
export function reloadLinks(changed) {
  for (const link of changed.length > 0 ? linksOfPage() : []) {
    const url = new URL(link.href || location.href);
    // One that is still loading has no rules to be known by, and its answer may be older than this change.
    const name = link.dataset.weftId ?? markOf(link, "sheet") ?? url.pathname;
    if (url.origin !== location.origin || !changed.includes(name)) continue;
    link.dataset.weftId = name;
    url.searchParams.set("v", `${Date.now()}`);
    const next = Object.assign(/** @type {HTMLLinkElement} */ (link.cloneNode()), { href: url.href });
    for (const event of ["load", "error"]) next.addEventListener(event, () => link.remove());
    link.dataset.weftStale = "";
    link.after(next);
  }
}

/**
 * @param {string} tag
 * @param {string} look
 * @param {(Node | string)[]} children Strings stay text.
 */
function element(tag, look, ...children) {
  const made = document.createElement(tag);
  made.style.cssText = look;
  made.append(...children);
  return made;
}

/**
 * Shows errors over the page, or with none takes them away.
 * @param {string[]} errors
 * @param {string} graphUrl
 */
export function showErrors(errors, graphUrl) {
  overlay?.remove();
  if (errors.length === 0) return;
  const shown = (overlay = document.createElement("weft-errors"));
  const close = element("button", "font: inherit; margin-right: 16px", "Close");
  close.addEventListener("click", () => shown.remove());
  const graph = Object.assign(element("a", "color: #8ecbff", "Module graph"), { href: graphUrl, target: "_blank" });
  const panel = element(
    "div",
    "all: initial; position: fixed; inset: 0; z-index: 2147483647; overflow: auto; padding: 32px; background: #16181df2; color: #eee; font: 14px/1.5 ui-monospace, monospace",
    ...errors.map((text) => element("pre", "font: inherit; margin: 0 0 24px; padding-left: 16px; border-left: 4px solid #ff6b6b; white-space: pre-wrap", text)),
    close,
    graph,
  );
  panel.setAttribute("role", "alert");
  shown.attachShadow({ mode: "open" }).append(panel);
  document.documentElement.append(shown);
}
