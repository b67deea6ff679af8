// https://url.spec.whatwg.org/#host-parsing. Each function gives undefined for what is not valid.
import { native } from "./native.js";
import { decode, encode, sets } from "./percent.js";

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
  const written = decode(text).toLowerCase();
  const domain = /[\u0080-\uFFFF]/.test(written) ? native.domainToAscii(written.normalize("NFKC")) : written;
  if (!domain || /[^!-~]|[#%/:<>?@[\\\]^|]/.test(domain)) return undefined;
  return /(?:^|\.)(?:\d+|0x[\da-f]*)\.?$/.test(domain) ? parseIpv4(domain) : domain;
}
