// Gives the results of https://url.spec.whatwg.org/#url-parsing, part by part instead of character by character.
import { encode, sets } from "./percent.js";
import { parseHost } from "./url-host.js";

/**
 * @typedef {object} Parts
 * @property {string} scheme
 * @property {string} username
 * @property {string} password
 * @property {string | null} host
 * @property {string} port
 * @property {string[] | string} path Its segments, unless it is opaque.
 * @property {string | null} query
 * @property {string | null} fragment
 */

export const defaultPorts = new Map([["http", "80"], ["https", "443"], ["ws", "80"], ["wss", "443"], ["ftp", "21"], ["file", ""]]);

const drive = /^[a-z][:|](?:\/|$)/i;

/** @param {string} text */
export const withoutBreaks = (text) => text.replace(/[\t\n\r]/g, "");

/** @param {string} query @param {string} scheme */
export const encodeQuery = (query, scheme) => encode(query, defaultPorts.has(scheme) ? sets.specialQuery : sets.query);

/** @param {string} text @param {string} mark @returns {[string, string | null]} */
function cut(text, mark) {
  const at = text.indexOf(mark);
  return at < 0 ? [text, null] : [text.slice(0, at), text.slice(at + 1)];
}

/** @param {string[]} path @param {string} scheme */
const parentOf = (path, scheme) => (scheme === "file" && path.length === 1 && drive.test(path[0]) ? path : path.slice(0, -1));

/**
 * @param {string[]} path The folder to start from.
 * @param {string} text What follows its slash.
 * @param {string} scheme
 */
export function walk(path, text, scheme) {
  const segments = text.split("/");
  segments.forEach((segment, i) => {
    const dots = segment.replace(/%2e/gi, ".");
    if (dots === "..") path = parentOf(path, scheme);
    if (dots !== "." && dots !== "..") {
      path = [...path, scheme === "file" && path.length === 0 && drive.test(segment) ? `${segment[0]}:` : encode(segment, sets.path)];
    }
    else if (i === segments.length - 1) path = [...path, ""];
  });
  return path;
}

/** @param {string} text @param {string} scheme @returns {string | undefined} */
export function parsePort(text, scheme) {
  if (!/^\d*$/.test(text) || Number(text) > 65535) return undefined;
  return text === "" || `${Number(text)}` === defaultPorts.get(scheme) ? "" : `${Number(text)}`;
}

/** @param {string} text @param {string} scheme @returns {Pick<Parts, "username" | "password" | "host" | "port"> | undefined} */
export function parseAuthority(text, scheme) {
  const at = scheme === "file" ? -1 : text.lastIndexOf("@");
  const [username, password] = cut(text.slice(0, Math.max(at, 0)), ":").map((part) => encode(part ?? "", sets.userInfo));
  const [, name, digits] = /** @type {RegExpExecArray} */ (/^(\[[^\]]*\]|[^:]*)(?::([^]*))?$/.exec(text.slice(at + 1)));
  if (scheme === "file" ? digits !== undefined : name === "" && (text !== "" || defaultPorts.has(scheme))) return undefined;
  const host = name && parseHost(name, defaultPorts.has(scheme));
  const port = parsePort(digits ?? "", scheme);
  return host === undefined || port === undefined ? undefined : { username, password, host: scheme === "file" && host === "localhost" ? "" : host, port };
}

/** @param {Parts} url @param {string} text What follows the two slashes. @returns {Parts | undefined} */
function withAuthority(url, text) {
  const [written, rest] = url.scheme === "file" && drive.test(text) ? ["", text] : cut(text, "/");
  const authority = parseAuthority(written, url.scheme);
  return authority && { ...url, ...authority, path: rest === null && !defaultPorts.has(url.scheme) ? [] : walk([], rest ?? "", url.scheme) };
}

/** @param {Parts} url @param {string} text @param {Parts} base @returns {Parts} */
function withBase(url, text, base) {
  const { scheme, query, fragment } = url;
  if (text === "") return { ...base, query: query ?? base.query, fragment };
  const basePath = /** @type {string[]} */ (base.path);
  const isRooted = text[0] === "/";
  const rest = isRooted ? text.slice(1) : text;
  const root = scheme === "file" && drive.test(basePath[0] ?? "") ? [basePath[0]] : [];
  return { ...base, path: walk(scheme === "file" && drive.test(rest) ? [] : isRooted ? root : parentOf(basePath, scheme), rest, scheme), query, fragment };
}

/** @param {string} input @param {Parts} [base] @returns {Parts | undefined} */
export function parse(input, base) {
  const [located, fragment] = cut(withoutBreaks(input.replace(/^[^!-\uFFFF]+|[^!-\uFFFF]+$/g, "")), "#");
  const [address, query] = cut(located, "?");
  const written = /^[a-z][a-z\d+.-]*(?=:)/i.exec(address)?.[0].toLowerCase();
  const scheme = written ?? base?.scheme;
  if (!scheme || (!written && typeof base?.path === "string" && (located !== "" || fragment === null))) return undefined;

  const isSpecial = defaultPorts.has(scheme);
  const rest = written ? address.slice(written.length + 1) : address;
  const text = isSpecial ? rest.replaceAll("\\", "/") : rest;
  /** @type {Parts} */
  const url = { scheme, username: "", password: "", host: null, port: "", path: [], query: query && encodeQuery(query, scheme), fragment: fragment
    && encode(fragment, sets.fragment) };
  if (base && !text.startsWith("//") && (!written || (isSpecial && base.scheme === scheme))) return withBase(url, text, base);
  if (isSpecial && scheme !== "file") return withAuthority(url, text.replace(/^\/+/, ""));
  if (text.startsWith("//")) return withAuthority(url, text.slice(2));
  if (scheme === "file" || text[0] === "/") return { ...url, host: isSpecial ? "" : null, path: walk([], text.replace(/^\//, ""), scheme) };
  return { ...url, path: encode(text, sets.control).replace(/ $/, "%20") };
}
