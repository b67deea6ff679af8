// Hot updates: which modules a change makes stale, who accepts them, and the order in which they run again.
import { __evaluate, __module } from "../../Runtime/scheduler.js";
import { gettersOf, namespaceOf } from "./exports.js";
import { emit } from "./hot.js";
import { eager, idsOf } from "./records.js";
import { isRefreshBoundary, refreshComponents, registerExports } from "./refresh.js";

/** @import { Delivery, Instance } from "./records.js" */
/** @import { Registry } from "./registry.js" */

/**
 * @typedef {object} Plan
 * @property {Map<string, Instance>} stale
 * @property {[Instance, string][]} boundaries Each module that accepts, with the id that it accepts.
 */

/** The change cannot be made in the running page. */
class Refusal extends Error {}

/**
 * Takes in new versions of modules. Updates must be made one at a time.
 * @param {Registry} registry
 * @param {Delivery} delivery
 * @returns {Promise<string[]>} The modules that the page uses and that changed.
 */
export async function applyUpdate(registry, { version, records, added = [] }) {
  const isNew = new Set(added);
  const changed = [];
  const restyled = [];
  registry.version = version;
  for (const record of records) {
    const { id } = record;
    const held = registry.records.get(id);
    if (held ? held.version >= record.version : !isNew.has(id)) continue;
    registry.records.set(id, record);
    const instance = registry.instances.get(id);
    if (instance && record.keepsCode) {
      instance.record = record;
      if (instance.node.low) registry.host.setStyle(id, record.css);
      restyled.push(id);
    } else if (instance) {
      changed.push(id);
    }
  }
  const updates = restyled.map((path) => ({ type: "css-update", path: `/${path}`, acceptedPath: `/${path}`, timestamp: Date.now() }));
  if (changed.length > 0) await replace(registry, changed, []);
  else if (updates.length > 0) await emit(registry, "vite:beforeUpdate", { type: "update", updates }).then(() => emit(registry, "vite:afterUpdate", { type: "update", updates }));
  return [...changed, ...restyled];
}

/**
 * Passes an update that a module had accepted on to its importers.
 * @param {Registry} registry
 * @param {string} id
 * @param {string} [message]
 */
export async function invalidate(registry, id, message) {
  await emit(registry, "vite:invalidate", { path: `/${id}`, message });
  if (registry.instances.has(id)) await replace(registry, [], [id]);
}

/**
 * @param {Registry} registry
 * @param {string[]} changed
 * @param {string[]} refusing Modules that are current, but whose importers must run again.
 */
async function replace(registry, changed, refusing) {
  try {
    const refused = new Set();
    while (changed.length + refusing.length > 0) {
      // In a cycle, a refusal can come back to where it started.
      if (refusing.some((id) => refused.has(id))) throw new Refusal(`${refusing[0]} passes its update on in a cycle`);
      for (const id of refusing) refused.add(id);
      // oxlint-disable-next-line no-await-in-loop
      refusing = await carryOut(registry, plan(registry, changed, refusing));
      changed = [];
    }
    refreshComponents(registry);
  } catch (error) {
    if (!(error instanceof Refusal)) console.error(error);
    registry.host.reload(error instanceof Refusal ? error.message : "the update threw");
  }
}

/** @param {Instance} instance */
const hasFinished = ({ node }) => Boolean(node.root && !node.root.order && !node.order && !node.error && !node.root.error);

/**
 * @param {Instance} instance
 * @param {string} id
 */
const accepts = (instance, id) => Boolean(instance.hot?.accepts.some(({ ids }) => ids.includes(id)));

/**
 * Climbs from each change through its importers until one accepts.
 * @param {Registry} registry
 * @param {string[]} changed
 * @param {string[]} refusing
 * @returns {Plan}
 */
function plan(registry, changed, refusing) {
  /** @type {Plan} */
  const { stale, boundaries } = { stale: new Map(), boundaries: [] };
  const reached = new Set([...refusing, ...changed]);
  for (const id of reached) {
    const instance = registry.instance(id);
    if (!refusing.includes(id)) {
      if (instance.node.low && !hasFinished(instance)) throw new Refusal(`${id} has failed, or is still running`);
      stale.set(id, instance);
      const isBoundary = accepts(instance, id) || (hasFinished(instance) && isRefreshBoundary(registry, instance));
      if (isBoundary) boundaries.push([instance, id]);
      const partly = instance.hot?.acceptedExports;
      if (isBoundary && (!partly || Object.keys(gettersOf(instance)).every((name) => partly.includes(name)))) continue;
    }
    if (registry.entries.has(id) || registry.tools.has(id)) throw new Refusal(`nothing accepts the change of ${changed[0] ?? refusing[0]}`);
    for (const importer of registry.importers.get(id) ?? []) {
      if (importer !== id && accepts(registry.instance(importer), id)) boundaries.push([registry.instance(importer), id]);
      else reached.add(importer);
    }
  }
  if (boundaries.length === 0) throw new Refusal(`nothing accepts the change of ${changed[0] ?? refusing[0]}`);
  // A module that runs again reads its imports anew.
  return { stale, boundaries: boundaries.filter(([owner, id]) => owner.record.id === id || !stale.has(owner.record.id)) };
}

/**
 * @param {Registry} registry
 * @param {Plan} plan
 * @returns {Promise<string[]>} The modules of components whose other exports have changed.
 */
async function carryOut(registry, { stale, boundaries }) {
  const timestamp = Date.now();
  const updates = boundaries.map(([owner, id]) => ({ type: "js-update", path: `/${owner.record.id}`, acceptedPath: `/${id}`, timestamp }));
  await emit(registry, "vite:beforeUpdate", { type: "update", updates });
  // oxlint-disable-next-line no-await-in-loop
  for (const instance of stale.values()) await callAll(registry, instance, instance.hot?.disposers);
  for (const instance of stale.values()) forget(registry, instance);

  const accepted = new Set(boundaries.map(([, id]) => id));
  await registry.prepare([...accepted]);
  for (const old of stale.values()) keepLazyImports(registry, old);
  // The change may have taken the last import of a module that accepts it.
  await prune(registry, stale);
  boundaries = boundaries.filter(([owner, id]) => registry.instances.has(owner.record.id) && registry.instances.has(id));
  await runAgain(registry, [...accepted].filter((id) => registry.instances.has(id)));
  if ([...stale.values()].some((old) => hasOtherImports(registry, old))) registry.host.orderStyles(stylesInOrder(registry));

  const refusing = [];
  for (const owner of new Set(boundaries.map(([each]) => each))) {
    const { id } = owner.record;
    const taken = new Set(boundaries.filter(([each]) => each === owner).map(([, each]) => each));
    if (taken.has(id) && !accepts(owner, id) && !registerExports(registry, owner, registry.instance(id))) refusing.push(id);
    for (const { ids, callback } of owner.hot?.accepts ?? []) {
      if (ids.some((each) => taken.has(each))) callback(ids.map((each) => (taken.has(each) ? namespaceOf(registry.instance(each), owner.record.isNode) : undefined)));
    }
  }
  await emit(registry, "vite:afterUpdate", { type: "update", updates });
  return refusing;
}

/**
 * @param {Registry} registry
 * @param {Instance} old
 */
function hasOtherImports(registry, { record }) {
  return idsOf(record, eager).join() !== idsOf(registry.records.get(record.id) ?? record, eager).join();
}

/**
 * The stylesheets in the order that a fresh load would add them, which decides between rules of equal weight.
 * @param {Registry} registry
 */
function stylesInOrder(registry) {
  const order = [];
  const seen = new Set();
  const pending = [...registry.entries, ...registry.lazy].map((id) => ({ id, isLeft: false })).toReversed();
  for (let next; (next = pending.pop()); ) {
    const { id, isLeft } = next;
    if (isLeft) order.push(id);
    const record = registry.records.get(id);
    if (!record || seen.has(id)) continue;
    seen.add(id);
    if (record.css !== undefined) pending.push({ id, isLeft: true });
    for (const used of idsOf(record, eager).toReversed()) pending.push({ id: used, isLeft: false });
  }
  return order;
}

/**
 * Where a cycle is entered, and who waits for whom, is decided above the stale modules. So the walk of a fresh load is made again from the
 * page's scripts, through only the modules that lead to them, and with no body for those that have run.
 * @param {Registry} registry
 * @param {string[]} accepted
 */
async function runAgain(registry, accepted) {
  const isAlone = accepted.length === 1 && idsOf(registry.instance(accepted[0]).record, "isf").every((id) => registry.instance(id).node.low);
  const above = new Set(accepted);
  for (const id of isAlone ? [] : above) {
    for (const importer of registry.importers.get(id) ?? []) {
      const instance = registry.instance(importer);
      if (above.has(importer) || (instance.node.low && !hasFinished(instance))) continue;
      above.add(importer);
    }
  }
  const finished = [...above].map((id) => registry.instance(id)).filter(hasFinished);
  const mayStart = new Set([...accepted, ...finished.map(({ record }) => record.id)]);
  for (const instance of finished) instance.node = __module(0, () => registry.dependenciesOf(instance));
  const roots = [...registry.entries, ...(isAlone ? [] : registry.lazy), ...mayStart].filter((id) => mayStart.has(id));
  await Promise.all([...new Set(roots)].map((id) => __evaluate(registry.instance(id).node)));
}

/**
 * @param {Registry} registry
 * @param {Instance} instance
 * @param {((data: object) => unknown)[]} [callbacks]
 */
function callAll(registry, { record }, callbacks = []) {
  return Promise.all(callbacks.map((callback) => callback(/** @type {object} */ (registry.data.get(record.id)))));
}

/**
 * @param {Registry} registry
 * @param {Instance} instance
 */
function forget(registry, { record: { id }, uses, hot }) {
  registry.instances.delete(id);
  if (hot) registry.listening.delete(hot);
  for (const used of uses) registry.importers.get(used)?.delete(id);
}

/**
 * What the last run loaded with import() is still on the page, though the new run may not ask for it again.
 * @param {Registry} registry
 * @param {Instance} old
 */
function keepLazyImports(registry, old) {
  const instance = registry.instances.get(old.record.id);
  if (instance) for (const id of idsOf(instance.record, "dl")) if (old.uses.has(id)) registry.use(instance, id);
}

/**
 * Lets go of what the replaced modules used and nothing uses now.
 * @param {Registry} registry
 * @param {Map<string, Instance>} stale
 */
async function prune(registry, stale) {
  const waiting = new Map([...stale].filter(([id]) => !registry.instances.has(id)));
  const candidates = [...stale].flatMap(([id, { uses }]) => [...uses].filter((used) => registry.instances.get(id)?.uses.has(used) === false));
  /** @type {Instance[]} */
  const unused = [];
  for (const id of candidates) {
    // A stale module that only import() reaches has no instance until it is next asked for, and keeps what it used until then.
    const old = waiting.get(id);
    waiting.delete(id);
    for (const instance of old ? [old] : orphansAbove(registry, id)) {
      const last = stale.get(instance.record.id) ?? instance;
      forget(registry, instance);
      unused.push(last);
      candidates.push(...instance.uses, ...last.uses);
    }
  }
  if (unused.length === 0) return;
  await emit(registry, "vite:beforePrune", { type: "prune", paths: unused.map(({ record }) => `/${record.id}`) });
  await Promise.all(unused.map((instance) => stale.has(instance.record.id) || callAll(registry, instance, instance.hot?.disposers)));
  await Promise.all(unused.map((instance) => callAll(registry, instance, instance.hot?.pruners)));
  for (const { record } of unused) {
    registry.lazy.delete(record.id);
    if (record.css !== undefined) registry.host.setStyle(record.id, undefined);
  }
}

/**
 * A module and all that import it, if no script of the page is among them.
 * @param {Registry} registry
 * @param {string} id
 */
function orphansAbove(registry, id) {
  const above = new Set();
  for (const pending = [id]; pending.length > 0; ) {
    const next = /** @type {string} */ (pending.pop());
    if (registry.entries.has(next) || registry.tools.has(next)) return [];
    if (above.has(next) || !registry.instances.has(next)) continue;
    above.add(next);
    for (const importer of registry.importers.get(next) ?? []) pending.push(importer);
  }
  return [...above].map((each) => registry.instance(each));
}
