// Runs the modules that await, that depend on one that does, or that run on demand, in the order of
// https://tc39.es/ecma262/#sec-moduleevaluation. Property names are short because they ship as they are.

/**
 * @typedef {object} Module
 * @property {(() => any) | 0} body
 * @property {() => Module[]} deps
 * @property {number} [awaits] Set if the body is async.
 * @property {number} [low] Its place on the stack, and then the lowest place that it reaches. Set once it is visited.
 * @property {Module} [root] The root of its cycle. Set once it has left the stack.
 * @property {number} [order] While it is async and unfinished, its turn among such modules.
 * @property {number} pending How many unfinished dependencies it waits for.
 * @property {Module[]} parents The modules that wait for it.
 * @property {[() => void, (error: unknown) => void][]} waiters
 * @property {[unknown]} [error] In an array, since anything can be thrown.
 */

/** @type {Module[]} */
const stack = [];
let turns = 0;

/**
 * @param {Module["body"]} body
 * @param {Module["deps"]} [deps]
 * @param {number} [awaits]
 * @returns {Module}
 */
export function __module(body, deps = () => [], awaits) {
  return { body, deps, awaits, pending: 0, parents: [], waiters: [] };
}

/**
 * InnerModuleEvaluation.
 * @param {Module} module
 */
function __visit(module) {
  if (module.error) throw module.error[0];
  if (module.low) return;
  const place = (module.low = stack.push(module));
  for (let dep of module.deps()) {
    __visit(dep);
    if (dep.root) __visit((dep = dep.root));
    else module.low = Math.min(module.low, /** @type {number} */ (dep.low));
    if (dep.order) {
      module.pending++;
      dep.parents.push(module);
    }
  }
  if (module.pending || module.awaits) module.order = ++turns;
  if (!module.pending) __start(module);
  if (module.low === place) for (const member of stack.splice(place - 1)) member.root = module;
}

/** @param {Module} module */
function __start(module) {
  const result = module.body && module.body();
  if (module.awaits) result.then(() => __fulfilled(module), (/** @type {unknown} */ error) => __rejected(module, error));
}

/** @param {Module} module */
function __finish(module) {
  module.order = 0;
  for (const [resolve] of module.waiters) resolve();
}

/**
 * AsyncModuleExecutionFulfilled: the ancestors that are now free all run in this one microtask.
 * @param {Module} module
 */
function __fulfilled(module) {
  if (module.error) return;
  __finish(module);
  const free = [module];
  for (const done of free) {
    if (done !== module && done.awaits) continue;
    for (const parent of done.parents) if (!parent.root?.error && !--parent.pending) free.push(parent);
  }
  for (const next of free.slice(1).sort((a, b) => /** @type {number} */ (a.order) - /** @type {number} */ (b.order))) {
    if (next.error) continue;
    try {
      __start(next);
      if (!next.awaits) __finish(next);
    } catch (error) {
      __rejected(next, error);
    }
  }
}

/**
 * AsyncModuleExecutionRejected.
 * @param {Module} module
 * @param {unknown} error
 */
function __rejected(module, error) {
  if (module.error) return;
  module.error = [error];
  for (const [, reject] of module.waiters) reject(error);
  for (const parent of module.parents) __rejected(parent, error);
}

/**
 * Runs what can run now, and leaves the rest waiting.
 * @param {Module} module
 */
export function __run(module) {
  const height = stack.length;
  try {
    __visit(module);
    __visit(module.root ?? module);
  } catch (error) {
    for (const member of stack.splice(height)) {
      member.root = member;
      member.error = [error];
    }
    throw error;
  }
}

/**
 * @param {Module} module
 * @returns {Promise<void>}
 */
export function __evaluate(module) {
  return new Promise((resolve, reject) => {
    __run(module);
    if (module.root?.order) module.root.waiters.push([resolve, reject]);
    else resolve();
  });
}

/**
 * Starts an entry in an output that cannot await. Its failure is an uncaught error, as a module's is.
 * @param {Module} module
 */
export function __runUnawaited(module) {
  __run(module);
  __evaluate(module).catch((error) => {
    const report = () => {
      throw error;
    };
    if (typeof setTimeout === "function") setTimeout(report);
    else report();
  });
}

/**
 * What Node does for require() of an ES module.
 * @param {Module} module
 */
export function __runRequired(module) {
  if (module.low && !module.root) {
    throw Object.assign(new Error("Cannot require() an ES module in a cycle"), { code: "ERR_REQUIRE_CYCLE_MODULE" });
  }
  __run(module);
}

/**
 * Runs a deferred module at its first use: https://tc39.es/proposal-defer-import-eval/#sec-ReadyForSyncExecution
 * @param {Module} module
 */
export function __force(module) {
  const needed = new Set([module]);
  for (const next of needed) {
    const root = next.root;
    if (root && (root.error || !root.order)) continue;
    if (next.low || next.awaits) throw new TypeError("A deferred module cannot run while it, or one that it needs, is still running");
    for (const dep of next.deps()) needed.add(dep);
  }
  __run(module);
}

/**
 * @param {Module[]} awaiting The dependencies of a deferred module that cannot run on demand.
 * @returns {Promise<unknown>}
 */
export function __importDeferred(awaiting) {
  return Promise.all(awaiting.map(__evaluate));
}
