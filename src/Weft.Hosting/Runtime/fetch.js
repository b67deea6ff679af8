// https://fetch.spec.whatwg.org/#fetch-api, as a server has it: no cookies, cache or cross-origin rules.
import { Body, BodyStream, duplicate } from "./body.js";
import { AbortSignal } from "./events.js";
import { Headers, token } from "./headers.js";
import { brand, native } from "./native.js";
import { URL } from "./url.js";

const mostRedirects = 20;
const redirects = [301, 302, 303, 307, 308];
const bodiless = [101, 204, 205, 304];
const uncached = [["pragma", "no-cache"], ["cache-control", "no-cache"]];
const cacheHeaders = new Map([["no-store", uncached], ["reload", uncached], ["no-cache", [["cache-control", "max-age=0"]]]]);

export class Request extends Body {
  /** @param {unknown} input @param {any} [options] */
  constructor(input, options) {
    const other = input instanceof Request ? input : undefined;
    super(options?.body ?? other?.body, options?.headers ?? other?.headers);
    const url = URL.parse(other?.url ?? input);
    if (!url) throw new TypeError(`Failed to parse URL from ${input}`);
    if (url.username || url.password) throw new TypeError("A request's URL cannot hold credentials");
    const method = `${options?.method ?? other?.method ?? "GET"}`;
    if (!token.test(method) || /^(connect|trace|track)$/i.test(method)) throw new TypeError(`"${method}" is not a method that fetch can use`);
    /** @type {string} */
    this.url = url.href;
    /** @type {string} */
    this.method = /^(delete|get|head|options|post|put)$/i.test(method) ? method.toUpperCase() : method;
    /** @type {string} */
    this.redirect = options?.redirect ?? other?.redirect ?? "follow";
    /** @type {AbortSignal} */
    this.signal = options?.signal ?? other?.signal ?? new AbortSignal();
    /** @type {string} */
    this.integrity = `${options?.integrity ?? other?.integrity ?? ""}`;
    /** @type {string} */
    this.cache = options?.cache ?? other?.cache ?? "default";
    /** @type {string} */
    this.credentials = options?.credentials ?? other?.credentials ?? "same-origin";
    /** @type {string} */
    this.mode = options?.mode ?? other?.mode ?? "cors";
    /** @type {boolean} */
    this.keepalive = Boolean(options?.keepalive ?? other?.keepalive);
    if (!["follow", "manual", "error"].includes(this.redirect)) throw new TypeError(`"${this.redirect}" is not a way to treat redirects`);
    if (options?.dispatcher) throw new TypeError("This host's fetch has no option dispatcher");
    if (/^https?:/.test(options?.referrer)) throw new TypeError("This host's fetch has no option referrer: set the header Referer");
    if (this.body && (this.method === "GET" || this.method === "HEAD")) throw new TypeError("Request with GET/HEAD method cannot have body.");
  }

  clone() {
    return new Request(this, { method: this.method, body: duplicate(this) });
  }
}
brand(Request, ["method", "url", "headers", "redirect", "signal"]);

export class Response extends Body {
  url = "";
  redirected = false;
  type = "default";

  /** @param {unknown} [body] @param {any} [options] */
  constructor(body, options) {
    super(body, options?.headers);
    this.status = Number(options?.status ?? 200);
    this.statusText = `${options?.statusText ?? ""}`;
    if (!(this.status >= 200 && this.status <= 599)) throw new RangeError("A status must be from 200 to 599");
    if (this.body && bodiless.includes(this.status)) throw new TypeError(`A response with the status ${this.status} cannot have a body`);
  }

  get ok() {
    return this.status >= 200 && this.status <= 299;
  }

  /** @param {unknown} data @param {any} [options] */
  static json(data, options) {
    const headers = new Headers(options?.headers);
    if (!headers.has("content-type")) headers.set("content-type", "application/json");
    const text = JSON.stringify(data);
    if (text === undefined) throw new TypeError("Value is not JSON serializable");
    return new Response(text, { ...options, headers });
  }

  static error() {
    return Object.assign(new Response(), { status: 0, type: "error" });
  }

  /** @param {unknown} url */
  static redirect(url, status = 302) {
    if (!redirects.includes(status)) throw new RangeError(`${status} is not the status of a redirect`);
    return new Response(null, { status, headers: { location: new URL(url).href } });
  }

  clone() {
    return Object.assign(new Response(duplicate(this), { headers: this.headers }), this);
  }
}
brand(Response, ["status", "statusText", "headers", "bodyUsed", "ok", "redirected", "type", "url"]);

/** @param {string} reason */
const networkError = (reason) => new TypeError("fetch failed", { cause: new Error(reason) });

/**
 * One request and its response, with no redirect followed.
 * @param {{ url: string, method: string, headers: Headers, body: Uint8Array | null }} request
 * @param {AbortSignal} signal
 */
async function exchange(request, signal) {
  signal.throwIfAborted();
  const connection = native.fetch({ ...request, headers: [...request.headers] });
  let isClosed = false;
  function close() {
    isClosed = true;
    connection.close();
    signal.removeEventListener("abort", close);
  }
  /** @template T @param {Promise<T>} step */
  async function unlessAborted(step) {
    try {
      const result = await step;
      signal.throwIfAborted();
      return result;
    } catch (error) {
      close();
      throw signal.aborted ? signal.reason : error;
    }
  }
  signal.addEventListener("abort", close);
  const { status, statusText, headers, read } = await unlessAborted(connection.head);
  const stream = new BodyStream({
    close,
    async read() {
      const chunk = await unlessAborted(isClosed ? Promise.resolve(undefined) : read());
      if (!chunk) close();
      return chunk;
    },
  });
  const hasBody = request.method !== "HEAD" && !bodiless.includes(status);
  if (!hasBody) close();
  return Object.assign(new Response(hasBody ? stream : null, { statusText, headers }), { status, url: request.url.split("#")[0], type: "basic" });
}

/**
 * Reads the whole body, and refuses it unless it has one of the digests of the strongest kind: https://w3c.github.io/webappsec-subresource-integrity/
 * @param {Response} response
 * @param {string} integrity
 */
async function checkIntegrity(response, integrity) {
  const given = integrity.split(/\s+/).map((each) => /^(sha(?:256|384|512))-([^?=]*)/i.exec(each)).filter((each) => each !== null);
  const strongest = given.map(([, algorithm]) => algorithm.toLowerCase()).sort().at(-1);
  if (!strongest) return;
  const actual = native.toText(/** @type {Uint8Array} */ (native.digest(strongest, await response.clone().bytes())), "base64url");
  const matches = given.some(([, algorithm, digest]) => algorithm.toLowerCase() === strongest && digest.replaceAll("+", "-").replaceAll("/", "_") === actual);
  if (!matches) throw networkError("integrity mismatch");
}

/** @param {unknown} input @param {any} [options] */
export async function fetch(input, options) {
  const request = new Request(input, options);
  const { headers, redirect, signal } = request;
  let { url, method } = request;
  let body = request.body ? await request.bytes() : null;
  if (!headers.has("accept")) headers.set("accept", "*/*");
  for (const [name, value] of cacheHeaders.get(request.cache) ?? []) if (!headers.has(name)) headers.set(name, value);
  if (!headers.has("user-agent")) headers.set("user-agent", "weft");
  for (let hops = 0; ; hops++) {
    const response = await exchange({ url, method, headers, body }, signal);
    const location = redirects.includes(response.status) ? response.headers.get("location") : null;
    if (location === null || redirect === "manual") {
      if (request.integrity) await checkIntegrity(response, request.integrity);
      return Object.assign(response, { redirected: hops > 0 });
    }
    await response.body?.cancel();
    const next = URL.parse(location, url);
    if (redirect === "error") throw networkError("unexpected redirect");
    if (hops === mostRedirects) throw networkError("redirect count exceeded");
    if (!next || !/^https?:$/.test(next.protocol)) throw networkError("a redirect must lead to an HTTP URL");
    if (response.status === 303 ? method !== "HEAD" : response.status <= 302 && method === "POST") {
      [method, body] = ["GET", null];
      for (const name of ["content-encoding", "content-language", "content-location", "content-type"]) headers.delete(name);
    }
    if (next.origin !== new URL(url).origin) for (const name of ["authorization", "proxy-authorization", "cookie"]) headers.delete(name);
    url = next.href;
  }
}
