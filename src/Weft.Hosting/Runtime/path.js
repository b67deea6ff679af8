// node:path/posix, which only works on text.
import { failure, native } from "./native.js";

/** @param {string} text */
function checked(text) {
  if (typeof text !== "string") throw failure("ERR_INVALID_ARG_TYPE", "A path must be a string");
  return text;
}

/** @param {string} text */
const isAbsolute = (text) => checked(text)[0] === "/";

/** @param {string} text */
function segmentsOf(text) {
  /** @type {string[]} */
  const kept = [];
  for (const segment of checked(text).split("/")) {
    if (segment === ".." && kept.length > 0 && kept.at(-1) !== "..") kept.pop();
    else if (segment === ".." ? !isAbsolute(text) : segment !== "" && segment !== ".") kept.push(segment);
  }
  return kept;
}

/** @param {string} text */
function normalize(text) {
  const body = segmentsOf(text).join("/") || (isAbsolute(text) ? "" : ".");
  return `${isAbsolute(text) ? "/" : ""}${body}${body && text.endsWith("/") ? "/" : ""}`;
}

/** @param {string[]} parts */
function resolve(...parts) {
  const all = [native.fullPath("."), ...parts];
  return `/${segmentsOf(`/${all.slice(Math.max(all.findLastIndex(isAbsolute), 0)).map(checked).join("/")}`).join("/")}`;
}

/** @param {string} text */
function parse(text) {
  const trimmed = checked(text).replace(/\/+$/, "");
  const slash = trimmed.lastIndexOf("/");
  const root = isAbsolute(text) ? "/" : "";
  const base = trimmed.slice(slash + 1);
  const ext = base !== ".." && base.lastIndexOf(".") > 0 ? base.slice(base.lastIndexOf(".")) : "";
  return { root, dir: slash > 0 ? trimmed.slice(0, slash) : root, base, ext, name: base.slice(0, base.length - ext.length) };
}

export const path = {
  sep: "/",
  delimiter: ":",
  isAbsolute,
  normalize,
  resolve,
  parse,
  join: (/** @type {string[]} */ ...parts) => normalize(parts.filter(checked).join("/")),
  dirname: (/** @type {string} */ text) => parse(text).dir || ".",
  extname: (/** @type {string} */ text) => parse(text).ext,
  /** @param {string} text */
  basename(text, suffix = "") {
    const { base } = parse(text);
    return suffix && base.endsWith(suffix) && (base !== suffix || text === suffix) ? base.slice(0, -suffix.length) : base;
  },
  /** @param {string} from @param {string} to */
  relative(from, to) {
    const [start, end] = [from, to].map((text) => segmentsOf(resolve(text)));
    let shared = 0;
    while (shared < start.length && start[shared] === end[shared]) shared++;
    return [...start.slice(shared).map(() => ".."), ...end.slice(shared)].join("/");
  },
  format({ root = "", dir = "", base = "", name = "", ext = "" }) {
    const file = base || `${name}${ext && ext[0] !== "." ? "." : ""}${ext}`;
    return dir && dir !== root ? `${dir}/${file}` : root + file;
  },
};
Object.assign(path, { posix: path });
