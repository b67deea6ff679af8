// https://url.spec.whatwg.org/#url-class. A setter that is given what is not valid changes nothing.
import { brand, failure } from "./native.js";
import { encode, sets } from "./percent.js";
import { attach, URLSearchParams } from "./search-params.js";
import { defaultPorts, encodeQuery, parse, parseAuthority, parsePort, walk, withoutBreaks } from "./url-parser.js";

/** @param {unknown} input @param {unknown} [base] */
function partsOf(input, base) {
  const from = base === undefined ? undefined : parse(`${base}`);
  return base !== undefined && !from ? undefined : parse(`${input}`, from);
}

/** @param {unknown} input @param {unknown} [base] */
function expectParts(input, base) {
  const parts = partsOf(input, base);
  if (parts) return parts;
  throw Object.assign(failure("ERR_INVALID_URL", "Invalid URL"), { input: `${input}` }, base === undefined ? {} : { base: `${base}` });
}

export class URL {
  #url;
  /** @type {URLSearchParams | undefined} */
  #params;

  /** @param {unknown} input @param {unknown} [base] */
  constructor(input, base) {
    this.#url = expectParts(input, base);
  }

  /** @param {unknown} input @param {unknown} [base] */
  static canParse(input, base) {
    return partsOf(input, base) !== undefined;
  }

  /** @param {unknown} input @param {unknown} [base] */
  static parse(input, base) {
    return URL.canParse(input, base) ? new URL(input, base) : null;
  }

  get href() {
    const { scheme, username, password, host, query, fragment } = this.#url;
    const user = username || password ? `${username}${password && `:${password}`}@` : "";
    const authority = host !== null ? `//${user}${this.host}` : this.pathname.startsWith("//") ? "/." : "";
    return `${scheme}:${authority}${this.pathname}${query === null ? "" : `?${query}`}${fragment === null ? "" : `#${fragment}`}`;
  }

  set href(value) {
    this.#url = expectParts(value);
    this.#attachParams();
  }

  /** @returns {string} */
  get origin() {
    const { scheme } = this.#url;
    if (scheme === "blob" && /^https?:/.test(this.pathname)) return URL.parse(this.pathname)?.origin ?? "null";
    return defaultPorts.get(scheme) ? `${scheme}://${this.host}` : "null";
  }

  get protocol() {
    return `${this.#url.scheme}:`;
  }

  set protocol(value) {
    const url = this.#url;
    const scheme = /^[a-z][a-z\d+.-]*(?=:|$)/.exec(withoutBreaks(`${value}`).toLowerCase())?.[0];
    if (!scheme || defaultPorts.has(scheme) !== defaultPorts.has(url.scheme) || url.host === "" || (scheme === "file" && url.username + url.password + url.port)) {
      return;
    }
    this.#url = { ...url, scheme, port: parsePort(url.port, scheme) ?? "" };
  }

  get username() {
    return this.#url.username;
  }

  set username(value) {
    if (this.#hasServer) this.#url.username = encode(`${value}`, sets.userInfo);
  }

  get password() {
    return this.#url.password;
  }

  set password(value) {
    if (this.#hasServer) this.#url.password = encode(`${value}`, sets.userInfo);
  }

  get host() {
    return this.port ? `${this.hostname}:${this.port}` : this.hostname;
  }

  set host(value) {
    const [, name, port] = /** @type {RegExpExecArray} */ (/^(\[[^\]]*\]|[^:/?#]*)(?::(\d+))?/.exec(withoutBreaks(`${value}`)));
    if (this.#setHost(name) && port) this.port = port;
  }

  get hostname() {
    return this.#url.host ?? "";
  }

  set hostname(value) {
    const [name] = withoutBreaks(`${value}`).split(/[/?#]/);
    if (!/:[^\]]*$/.test(name)) this.#setHost(name);
  }

  get port() {
    return this.#url.port;
  }

  set port(value) {
    const digits = /^\d+|^$/.exec(withoutBreaks(`${value}`))?.[0];
    if (this.#hasServer && digits !== undefined) this.#url.port = parsePort(digits, this.#url.scheme) ?? this.port;
  }

  get pathname() {
    const { path } = this.#url;
    return typeof path === "string" ? path : path.map((segment) => `/${segment}`).join("");
  }

  set pathname(value) {
    const { scheme, path, host } = this.#url;
    const text = withoutBreaks(`${value}`);
    if (typeof path === "string") return;
    if (defaultPorts.has(scheme)) this.#url.path = walk([], text.replaceAll("\\", "/").replace(/^\//, ""), scheme);
    else this.#url.path = text === "" && host !== null ? [] : walk([], text.replace(/^\//, ""), scheme);
  }

  get search() {
    return this.#url.query ? `?${this.#url.query}` : "";
  }

  set search(value) {
    this.#url.query = `${value}` === "" ? null : encodeQuery(withoutBreaks(`${value}`.replace(/^\?/, "")), this.#url.scheme);
    this.#attachParams();
  }

  get searchParams() {
    if (this.#params) return this.#params;
    this.#params = new URLSearchParams();
    this.#attachParams();
    return this.#params;
  }

  get hash() {
    return this.#url.fragment ? `#${this.#url.fragment}` : "";
  }

  set hash(value) {
    this.#url.fragment = `${value}` === "" ? null : encode(withoutBreaks(`${value}`.replace(/^#/, "")), sets.fragment);
  }

  get #hasServer() {
    return Boolean(this.#url.host) && this.#url.scheme !== "file";
  }

  toString() {
    return this.href;
  }

  toJSON() {
    return this.href;
  }

  /** @param {string} name */
  #setHost(name) {
    const { scheme, path, username, password, port } = this.#url;
    if (name === "" && username + password + port) return false;
    const parsed = typeof path === "string" || name.includes("@") ? undefined : parseAuthority(defaultPorts.has(scheme) ? name.split("\\")[0] : name, scheme);
    if (parsed) this.#url.host = parsed.host;
    return parsed !== undefined;
  }

  #attachParams() {
    if (this.#params) attach(this.#params, this.#url.query ?? "", (query) => (this.#url.query = query || null));
  }
}
brand(URL, ["href", "origin", "protocol", "username", "password", "host", "hostname", "port", "pathname", "search", "searchParams", "hash"]);
