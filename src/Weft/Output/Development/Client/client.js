// The page's side of the development server. Each of the page's scripts calls `start`.
import { emit } from "./hot.js";
import { endFirstPaint, orderStyles, reloadLinks, setStyle, showErrors } from "./page.js";
import { startRefresh } from "./refresh.js";
import { Registry } from "./registry.js";
import { applyUpdate, invalidate } from "./updates.js";

/** @import { Delivery } from "./records.js" */

/**
 * @typedef {object} Message
 * @property {"connected" | "update" | "links" | "errors" | "reload" | "custom"} type
 * @property {number} version
 * @property {string[]} errors
 * @property {string[]} links The stylesheets of the public folder that have changed.
 * @property {string} reason
 * @property {string} event
 * @property {unknown} data
 */

const retryMilliseconds = 250;
const patienceMilliseconds = 3000;
const longestList = 16;
const base = new URL(".", import.meta.url);

/** @type {WebSocket | undefined} */
let socket;
/** @type {string[]} What modules sent before the socket was open. */
const unsent = [];
/** @type {Promise<unknown>} Updates are made one at a time. */
let queue = Promise.resolve();
/** Whether the page did not start, so that no update can mend it. */
let isBroken = false;
let isLeaving = false;
let requests = 0;

/**
 * @param {string} path
 * @returns {Promise<Delivery>}
 */
// weft-ignore
const receive = (path) => import(new URL(path, base).href).then((script) => script.default);

const registry = new Registry({
  root: new URL("..", base).href,
  setStyle,
  orderStyles,
  reload,
  fetch: fetchModules,
  send(event, data) {
    const text = JSON.stringify({ type: "custom", event, data });
    if (socket?.readyState === WebSocket.OPEN) socket.send(text);
    else unsent.push(text);
  },
  invalidate(id, message) {
    // Modules that pass one update around a cycle would never stop.
    if (invalidated.has(id)) return reload(`${id} passes its update on in a cycle`);
    invalidated.add(id);
    enqueue(() => invalidate(registry, id, message));
  },
});

/** @type {Set<string>} Since the last change. */
const invalidated = new Set();

/**
 * A request's line has a limit, so long lists are cut. What is left out of `held` is only sent twice.
 * @param {string[]} wanted
 * @param {string[]} held
 * @returns {Promise<Delivery>}
 */
async function fetchModules(wanted, held) {
  // A browser keeps each module by its URL.
  const query = new URLSearchParams({ request: `${++requests}` });
  for (const id of wanted.slice(0, longestList)) query.append("want", id);
  for (const id of held.slice(0, longestList)) query.append("held", id);
  const rest = wanted.length > longestList ? fetchModules(wanted.slice(longestList), held) : undefined;
  const [first, second] = await Promise.all([receive(`modules.js?${query}`), rest]);
  return second ? { version: Math.min(first.version, second.version), records: [...first.records, ...second.records] } : first;
}

/** @param {() => unknown} step */
function enqueue(step) {
  queue = queue.then(() => isLeaving || step()).catch((error) => {
    console.error(error);
    reload("the update could not be loaded");
  });
}

/** @param {string} reason */
function reload(reason) {
  if (isLeaving) return;
  isLeaving = true;
  console.info(`[weft] reloading: ${reason}`);
  void emit(registry, "vite:beforeFullReload", { type: "full-reload" }).then(() => {
    location.reload();
    // The user may choose to stay, and the next change must then ask again.
    [isBroken, isLeaving] = [true, false];
  });
}

/** @param {string[]} errors */
function report(errors) {
  showErrors(errors, new URL("graph", base).href);
  for (const message of errors) void emit(registry, "vite:error", { type: "error", err: { message, stack: "" } });
}

/** @param {Message} message */
function handle(message) {
  if (message.type === "custom") enqueue(() => emit(registry, message.event, message.data));
  else if (message.type === "reload") reload(message.reason);
  else if (message.type === "links") reloadLinks(message.links);
  else if (message.type === "update") update(message.version);
  else report(message.errors);
  // Files may have been saved while the page was loading.
  if (message.type === "connected") for (let missed = registry.version + 1; missed <= message.version; missed++) update(missed);
}

/** @param {number} version */
function update(version) {
  // The update before it may await something that never comes.
  const impatience = setTimeout(reload, patienceMilliseconds, "an earlier update has not ended");
  const delivery = receive(`update.js?v=${version}`);
  delivery.catch(() => {});
  enqueue(async () => {
    clearTimeout(impatience);
    if (isBroken || version !== registry.version + 1) return reload("the page had not started, or has missed an update");
    invalidated.clear();
    const { records } = await delivery;
    reloadLinks(records.filter(({ css }) => css !== undefined).map(({ id }) => id));
    const changed = await applyUpdate(registry, await delivery);
    if (changed.length > 0) console.debug(`[weft] updated ${changed.join(", ")}`);
  });
}

/** Reloads once a server answers again. It has another token, and perhaps another program. */
function awaitServer() {
  const again = () => setTimeout(awaitServer, document.hidden ? retryMilliseconds * 8 : retryMilliseconds);
  fetch(new URL("ping", base), { cache: "no-store" }).then((answer) => (answer.status === 204 ? reload("the server is back") : again()), again);
}

/** @param {string} token */
function connect(token) {
  const opened = (socket = new WebSocket(new URL(`socket?token=${token}`, base).href.replace(/^http/, "ws")));
  let wasOpen = false;
  opened.addEventListener("open", () => {
    wasOpen = true;
    for (const text of unsent.splice(0)) opened.send(text);
    void emit(registry, "vite:ws:connect", { webSocket: opened });
  });
  opened.addEventListener("message", ({ data }) => handle(JSON.parse(data)));
  opened.addEventListener("close", () => {
    void emit(registry, "vite:ws:disconnect", { webSocket: opened });
    if (wasOpen) return void setTimeout(awaitServer, retryMilliseconds);
    // Behind a proxy that passes no WebSockets, reloading would never end.
    const refused = () => console.error("[weft] The server's WebSocket cannot be reached, so this page gets no updates.");
    fetch(new URL(`ping?token=${token}`, base), { cache: "no-store" }).then((answer) => (answer.status === 204 ? refused() : awaitServer()), awaitServer);
  });
}

/**
 * @param {Delivery & { token: string, entry?: string, runtimes?: Record<string, string>, isBroken?: boolean }} script
 * @returns {Promise<any[]>} The entry's namespace, in an array.
 */
export async function start(script) {
  if (!socket) {
    registry.version = script.version;
    connect(script.token);
  } else if (script.version < registry.version) {
    reload("the program changed while the page was loading");
  }
  isBroken ||= Boolean(script.isBroken);
  if (script.entry === undefined) return [{}];
  try {
    registry.define(script.records);
    startRefresh(registry, script.runtimes ?? {});
    const exports = await registry.start(script.entry);
    endFirstPaint(script.entry);
    return exports;
  } catch (error) {
    isBroken = true;
    throw error;
  }
}
