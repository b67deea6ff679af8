// Run in Node and by weft run, whose outputs must be equal.
/* oxlint-disable unicorn/prefer-add-event-listener, unicorn/no-unnecessary-await, unicorn/no-await-in-promise-methods */
import { setTimeout as sleep } from "node:timers/promises";

const { log } = console;
process.on("exit", (code) => log("exit", code));
process.once("beforeExit", () => setTimeout(log, 1, "after beforeExit"));
process.nextTick(log, "tick");
queueMicrotask(() => log("microtask"));
Promise.resolve().then(() => log("promise"));
await new Promise((resolve) => setTimeout(() => {
  setTimeout(resolve, 0);
  setImmediate(() => {
    log("immediate");
    Promise.resolve().then(() => log("between immediates"));
  });
  setImmediate(log, "second immediate");
  clearImmediate(setImmediate(log, "never"));
  Promise.resolve().then(() => log("promise in timer"));
  process.nextTick(log, "tick in timer");
}));
await sleep(20);
for (const name of ["a", "b", "c"]) setTimeout(log, 5, name);
clearTimeout(setTimeout(log, 1, "never"));
clearTimeout(+setTimeout(log, 1, "never"));
log(setTimeout(log, 1e9, "never").unref().hasRef());
await sleep(50);
await new Promise((resolve) => {
  let count = 0;
  const timer = setInterval(() => (log("interval", ++count), count === 3 && resolve(clearInterval(timer))), 1);
});
const before = performance.now();
log(await sleep(25, "slept"), performance.now() - before >= 24);

const controller = new AbortController();
const either = AbortSignal.any([controller.signal, AbortSignal.timeout(1e6)]);
either.onabort = (event) => log(event.type, either.reason.name, either.reason.code, either.reason instanceof DOMException);
const waiting = sleep(1e6, 0, { signal: either }).catch((error) => log(error.name, error.code));
controller.abort();
await waiting;

process.once("unhandledRejection", (reason) => log("unhandled", reason));
process.once("uncaughtException", (error) => log("uncaught", error));
const late = Promise.reject("handled in time");
await null;
late.catch(log);
Promise.reject("lost");
setTimeout(() => { throw "thrown"; });
await sleep(30);
await Promise.all([import(await Promise.resolve("data:text/javascript,console.log('loaded')")), import("./missing.mjs").catch((error) => error.code)]).then(([, code]) => log(code));

const recurse = (n) => recurse(n + 1);
try {
  recurse(0);
} catch (error) {
  log(error.name, error.message);
}
log((function depth(n) { return n && 1 + depth(n - 1); })(5000));
