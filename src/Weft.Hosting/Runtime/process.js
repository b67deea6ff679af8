import { decodeUtf8 } from "./encoding.js";
import { expectFunction, failure, native } from "./native.js";

const { env, argv, platform, arch, version, language } = native.describeProcess();

/** @type {Map<string, { listener: Function, once: boolean }[]>} */
const listeners = new Map();

/** @type {number | undefined} */
let exitCode;

/** @param {boolean} once */
const subscriber = (once) => (/** @type {string} */ name, /** @type {Function} */ listener) => {
  expectFunction(listener);
  listeners.set(name, [...(listeners.get(name) ?? []), { listener, once }]);
  return process;
};

/** @param {string} name @param {Function} listener */
function off(name, listener) {
  const all = listeners.get(name) ?? [];
  const last = all.findLast((entry) => entry.listener === listener);
  listeners.set(name, all.filter((entry) => entry !== last));
  return process;
}

/** @param {string} name @param {unknown[]} values */
function emit(name, ...values) {
  const all = listeners.get(name) ?? [];
  for (const { listener, once } of all) {
    if (once) off(name, listener);
    Reflect.apply(listener, process, values);
  }
  return all.length > 0;
}

/** @param {boolean} isError */
const stream = (isError) => ({
  /** @param {string | Uint8Array} data @param {unknown[]} rest The last may be a callback. */
  write(data, ...rest) {
    native.write(typeof data === "string" ? data : decodeUtf8(data), isError);
    const done = rest.at(-1);
    if (typeof done === "function") native.nextTick(() => done());
    return true;
  },
});

/** @param {[number, number]} [since] */
function hrtime([seconds, nanoseconds] = [0, 0]) {
  const elapsed = Math.round(native.now() * 1e6) - seconds * 1e9 - nanoseconds;
  return [Math.floor(elapsed / 1e9), elapsed % 1e9];
}
hrtime.bigint = () => BigInt(Math.round(native.now() * 1e6));

/** @type {Record<string | symbol, any>} */
export const process = {
  env: new Proxy(env, { set: (variables, name, value) => Reflect.set(variables, name, `${value}`) }),
  argv,
  execArgv: [],
  platform,
  arch,
  // With no versions.node, packages that look for Node take their portable path.
  version: `v${version}`,
  versions: { weft: version },
  stdout: stream(false),
  stderr: stream(true),
  on: subscriber(false),
  addListener: subscriber(false),
  once: subscriber(true),
  off,
  removeListener: off,
  emit,
  hrtime,
  cwd: () => native.fullPath("."),
  uptime: () => native.now() / 1000,
  get exitCode() {
    return exitCode;
  },
  set exitCode(code) {
    if (!Number.isInteger(Number(code ?? 0))) throw failure("ERR_INVALID_ARG_TYPE", "The exit code must be an integer");
    native.setExitCode((exitCode = code === undefined || code === null ? undefined : Number(code)));
  },
  /** @param {number} [code] */
  exit(code) {
    if (code !== undefined) process.exitCode = code;
    native.exit();
  },
  /** @param {Function} callback @param {unknown[]} values */
  nextTick(callback, ...values) {
    expectFunction(callback);
    native.nextTick(() => callback(...values));
  },
  /** @param {string | Error} warning */
  emitWarning(warning) {
    native.write(`${typeof warning === "string" ? "Warning: " : ""}${warning}\n`, true);
  },
};
Object.defineProperty(process, Symbol.toStringTag, { value: "process" });
native.setEmitter(emit);

export const performance = { timeOrigin: native.timeOrigin, now: () => native.now() };

export const navigator = Object.freeze({ language, languages: Object.freeze([language]), userAgent: `Weft/${version}`, hardwareConcurrency: 1 });
