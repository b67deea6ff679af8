// https://url.spec.whatwg.org/#host-parsing. Each function gives undefined for what is not valid.
import { native } from "./native.js";
import { decode, encode, sets } from "./percent.js";

/** What https://www.unicode.org/reports/tr46/ drops from a name: the soft hyphen, and others that are not seen. */
const ignored = /[\u00AD\u200B\u2060\u2064\uFEFF]|\u034F|[\u180B-\u180D]|\u180F|[\uFE00-\uFE0F]|[\u{E0100}-\u{E01EF}]/gu;

/** Common letters that normalising leaves alone, so that these names need no ICU. */
const isNormal = /^[!-~\u00DF-\u0131\u0141-\u0148\u014A-\u017E\u03AC-\u03CE\u0430-\u045F\u3041-\u3096\u30A1-\u30FC\u4E00-\u9FFF\uAC00-\uD7A3]*$/;

/** @param {string} text */
function parseIpv4(text) {
  const numbers = text.replace(/\.$/, "").split(".").map((part) =>
    /^0x[\da-f]*$/.test(part) ? parseInt(`0${part.slice(2)}`, 16) : /^0[0-7]*$/.test(part) ? parseInt(part, 8) : /^[1-9]\d*$/.test(part) ? Number(part) : NaN);
  const last = numbers.pop() ?? NaN;
  if (numbers.length > 3 || !numbers.every((number) => number < 256) || !(last < 256 ** (4 - numbers.length))) return undefined;
  const address = numbers.reduce((sum, number, i) => sum + number * 256 ** (3 - i), last);
  return [24, 16, 8, 0].map((shift) => (address >>> shift) & 255).join(".");
}

/** @param {string} text */
function parseIpv6(text) {
  const dotted = /(^|:)((?:(?:0|[1-9]\d{0,2})\.){3}(?:0|[1-9]\d{0,2}))$/.exec(text)?.[2];
  if (dotted) {
    const [a, b, c, d] = dotted.split(".").map(Number);
    if (Math.max(a, b, c, d) > 255) return undefined;
    text = `${text.slice(0, -dotted.length)}${(a * 256 + b).toString(16)}:${(c * 256 + d).toString(16)}`;
  }
  const [before, after, extra] = text.split("::").map((half) => (half ? half.split(":") : []));
  const gap = 8 - before.length - (after?.length ?? 0);
  if (extra || (after ? gap < 1 : gap !== 0)) return undefined;
  const pieces = [...before, ...Array.from({ length: gap }, () => "0"), ...(after ?? [])];
  if (!pieces.every((piece) => /^[\da-f]{1,4}$/i.test(piece))) return undefined;
  const full = `:${pieces.map((piece) => parseInt(piece, 16).toString(16)).join(":")}:`;
  const zeros = (full.match(/:(?:0:){2,}/g) ?? []).reduce((longest, run) => (run.length > longest.length ? run : longest), "");
  return `[${(zeros ? full.replace(zeros, "--") : full).replace(/^:|:$/g, "").replace("--", "::")}]`;
}

/** @param {string} text @param {boolean} isSpecial */
export function parseHost(text, isSpecial) {
  if (text[0] === "[") return text.endsWith("]") ? parseIpv6(text.slice(1, -1)) : undefined;
  if (!isSpecial) return /[ #/:<>?@[\\\]^|]/.test(text) || text.includes("\0") ? undefined : encode(text, sets.control);
  const written = decode(text).replace(ignored, "").toLowerCase();
  const domain = /[\u0080-\uFFFF]/.test(written) ? native.domainToAscii(isNormal.test(written) ? written : written.normalize("NFKC").toLowerCase()) : written;
  if (!domain || /[^!-~]|[#%/:<>?@[\\\]^|]/.test(domain)) return undefined;
  return /(?:^|\.)(?:\d+|0x[\da-f]*)\.?$/.test(domain) ? parseIpv4(domain) : domain;
}
