// `node:stream` where no package stands in for it. Renderers import it for the streaming that they also offer, so only its use is an error.
import { native } from "./native.js";

/** @param {string} name */
const missing = (name) => function () {
  throw native.missingBuiltin("node:stream", name);
};

const names = ["Readable", "Writable", "Duplex", "Transform", "PassThrough", "pipeline", "finished"];

export const stream = Object.assign(missing("Stream"), Object.fromEntries(names.map((name) => [name, missing(name)])));
stream.Stream = stream;
Object.assign(stream.Readable, { from: missing("Readable") });
