// Loads programs one after another, each with its format's real loader, and prints what each logged as a line of JSON.
const { readFileSync, writeSync } = require("node:fs");
const { createRequire } = require("node:module");
const { basename, dirname, join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { inspect } = require("node:util");
const vm = require("node:vm");

const { packages, runs } = JSON.parse(readFileSync(0, "utf8"));
/** Ends a program that would go on for ever. */
const mostTurns = 200;
let lines, turns;

/** Engines word their own errors differently, so only the type or the code counts. */
const show = (value) => (typeof value === "string" ? value : value instanceof Error ? (value.code ?? (value.name === "Error" ? value.message : value.name)) : inspect(value, { breakLength: Infinity }));
const idle = () => new Promise((resolve) => process.once("beforeExit", () => setImmediate(resolve)));

globalThis.log = (...values) => void lines.push(values.map(show).join(" ").toWellFormed());
globalThis.attempt = (action) => {
  try {
    return action();
  } catch (error) {
    return error;
  }
};
/** Starts an action when nothing else is going on, and settles when nothing is again, so that the time a file takes to load cannot show. */
globalThis.alone = (action) => new Promise((resolve) => {
  const place = turns.push(() => {
    const result = Promise.resolve(action?.());
    const settle = () => (turns[place - 1] = () => resolve(result));
    result.then(settle, settle);
  });
});
process.on("unhandledRejection", (error) => log("unhandled", error));

function script(file) {
  globalThis.require = createRequire(file);
  globalThis.Exported = undefined;
  vm.runInThisContext(readFileSync(file, "utf8"), { filename: file, importModuleDynamically: vm.constants.USE_MAIN_CONTEXT_DEFAULT_LOADER });
  return globalThis.Exported;
}

function amd(file) {
  const load = require(join(packages, "requirejs")).config({ context: dirname(file), baseUrl: dirname(file), nodeRequire: createRequire(file) });
  return new Promise((resolve, reject) => load([basename(file, ".js")], resolve, (error) => reject(error.originalError ?? error)));
}

const loaders = {
  Esm: (file) => import(pathToFileURL(file)),
  Cjs: require,
  Iife: script,
  Umd: require,
  Amd: amd,
  System: (file) => require(join(packages, "systemjs")).System.import(pathToFileURL(file).href),
  Userscript: script,
};

async function run({ format, entries }) {
  [lines, turns] = [[], []];
  for (const file of entries) {
    let outcome = () => ["waits"];
    new Promise((resolve) => resolve(loaders[format](file))).then(
      (exports) => (outcome = () => ["exports", ...Object.keys(exports ?? {}).sort().flatMap((name) => [name, typeof exports[name] === "function" ? "function" : exports[name]])]),
      (error) => (outcome = () => ["fails", error]),
    );
    for (let next; await idle(), (next = turns.findIndex(Boolean)) >= 0 && next < mostTurns; ) turns.splice(next, 1, undefined)[0]();
    log("entry", ...outcome());
  }
  writeSync(1, JSON.stringify(lines) + "\n");
}

runs.reduce((earlier, next) => earlier.then(() => run(next)), Promise.resolve());
