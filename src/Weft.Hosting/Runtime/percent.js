// https://url.spec.whatwg.org/#percent-encoded-bytes. Each set matches runs of what it escapes.
import { decodeUtf8 } from "./encoding.js";
import { native } from "./native.js";

export const sets = {
  control: /[^ -~]+/g,
  fragment: /(?:[^!-~]|["<>`])+/g,
  query: /(?:[^!-~]|["#<>])+/g,
  specialQuery: /(?:[^!-~]|["#<>'])+/g,
  path: /(?:[^!-~]|["#<>?^`{}])+/g,
  userInfo: /(?:[^!-~]|["#<>?^`{}/:;=@[\\\]|])+/g,
  form: /[^\w*. -]+/g,
};

/** @param {string} text @param {RegExp} set */
export const encode = (text, set) =>
  text.replace(set, (run) => Array.from(native.encodeUtf8(run), (byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`).join(""));

/** @param {string} text */
export const decode = (text) => text.replace(/(?:%[\da-f]{2})+/gi, (run) => decodeUtf8(Uint8Array.from(run.slice(1).split("%"), (digits) => parseInt(digits, 16))));
