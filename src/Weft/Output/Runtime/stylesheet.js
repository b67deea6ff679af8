// The CSS of a module that is loaded on demand.

/** @type {Record<string, Promise<unknown> | undefined>} */
const sheets = {};

/**
 * Adds a stylesheet to the page, once, and waits for it. Outside a page it does nothing.
 * @param {string} path
 * @param {string} [base]
 * @returns {Promise<unknown>}
 */
export function __stylesheet(path, base) {
  if (typeof document === "undefined") return Promise.resolve();
  const href = new URL(path, base ?? document.baseURI).href;
  return (sheets[href] ??= new Promise((onload, reject) => {
    const link = document.createElement("link");
    const onerror = () => {
      // A later import() may try again, as it would for a chunk that failed to arrive.
      sheets[href] = undefined;
      link.remove();
      reject(new TypeError(`Failed to load the stylesheet ${href}`));
    };
    document.head.appendChild(Object.assign(link, { rel: "stylesheet", href, onload, onerror }));
  }));
}
