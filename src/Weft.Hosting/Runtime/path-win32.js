// node:path/win32, which is node:path on Windows.
import { failure, native } from "./native.js";
import { path as posix } from "./path.js";

/**
 * A path is a device (a drive, a share or nothing), perhaps a separator, and the rest.
 * @param {string} text
 */
function split(text) {
  if (typeof text !== "string") throw failure("ERR_INVALID_ARG_TYPE", "A path must be a string");
  const [root, host, share, drive, separator] = /^(?:[\\/]{2}([^\\/]+)[\\/]+([^\\/]+)|([a-z]:))?([\\/])?/i.exec(text) ?? [""];
  return { root, device: host ? `\\\\${host}\\${share}` : (drive ?? ""), isRooted: Boolean(host || separator), rest: text.slice(root.length).replaceAll("\\", "/") };
}

/** @param {string} text */
const backwards = (text) => text.replaceAll("/", "\\");

/** @param {string} text */
function normalize(text) {
  const { device, isRooted, rest } = split(text);
  const result = device + backwards(posix.normalize(isRooted ? `/${rest}` : rest));
  // Without the dot, a\..\C: would come to name a drive.
  return !isRooted && !device && /^[a-z]:/i.test(result) ? `.\\${result}` : result;
}

/** @param {string[]} parts */
function resolve(...parts) {
  let [device, rest, isRooted] = ["", "", false];
  for (const text of [native.fullPath("."), ...parts].reverse()) {
    const part = split(text);
    if (part.device && device && part.device.toLowerCase() !== device.toLowerCase()) continue;
    device ||= part.device;
    if (!isRooted) [rest, isRooted] = [`${part.rest}/${rest}`, part.isRooted];
    if (isRooted && device) break;
  }
  return device + backwards(posix.resolve(`/${rest}`));
}

/** @param {string} text */
function parse(text) {
  const { root, rest } = split(text);
  const { base, ext, name } = posix.parse(rest);
  const slash = rest.replace(/\/+$/, "").lastIndexOf("/");
  return { root, dir: slash < 0 ? root : text.slice(0, root.length + slash), base, ext, name };
}

/** @param {string} text */
const withoutDrive = (text) => text.slice(split(text).device.endsWith(":") ? 2 : 0).replaceAll("\\", "/");

export const path = {
  sep: "\\",
  delimiter: ";",
  normalize,
  resolve,
  parse,
  isAbsolute: (/** @type {string} */ text) => split(text).isRooted,
  dirname: (/** @type {string} */ text) => parse(text).dir || ".",
  extname: (/** @type {string} */ text) => posix.extname(withoutDrive(text)),
  basename: (/** @type {string} */ text, suffix = "") => posix.basename(withoutDrive(text), suffix),
  /** @param {string[]} parts */
  join(...parts) {
    const given = parts.filter((part) => split(part) && part);
    // Only the first part can make it a share: join("\\", "\\a", "b") is not one.
    return normalize(/^[\\/]{2}[^\\/]/.test(given[0] ?? "") ? given.join("\\") : given.join("\\").replace(/^[\\/]+/, "\\"));
  },
  /** @param {string} from @param {string} to */
  relative(from, to) {
    const [start, end] = [from, to].map((text) => resolve(text).split("\\").filter(Boolean));
    let shared = 0;
    while (shared < start.length && start[shared].toLowerCase() === end[shared]?.toLowerCase()) shared++;
    const isElsewhere = shared === 0 && [from, to].some((text) => split(resolve(text)).device);
    return isElsewhere ? resolve(to) : [...start.slice(shared).map(() => ".."), ...end.slice(shared)].join("\\");
  },
  format({ root = "", dir = "", base = "", name = "", ext = "" }) {
    const file = posix.format({ base, name, ext });
    return dir && dir !== root ? `${dir}\\${file}` : root + file;
  },
  /** @param {string} text */
  toNamespacedPath: (text) => (text ? resolve(text).replace(/^\\\\(?![?.])/, "\\\\?\\UNC\\").replace(/^(?=[a-z]:\\)/i, "\\\\?\\") : text),
};
Object.assign(path, { posix, win32: path });
