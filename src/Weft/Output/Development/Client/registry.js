// The modules of one page: their records, how they are linked, and how the scheduler of builds runs them.
import { __commonJS, __fullModule } from "../../Runtime/commonjs.js";
import { __refuseAsync } from "../../Runtime/loading.js";
import { __deferredNamespace, __requiredNamespace } from "../../Runtime/namespace.js";
import { __evaluate, __force, __importDeferred, __module, __run, __runRequired } from "../../Runtime/scheduler.js";
import { gettersOf, importCommonJs, namespaceOf } from "./exports.js";
import { eager, idsOf } from "./records.js";
import { ModuleScope } from "./scope.js";

/** @import { Delivery, Instance, ModuleRecord } from "./records.js" */

/**
 * What a registry needs from its surroundings.
 * @typedef {object} Host
 * @property {string} root The URL that ids start from.
 * @property {(wanted: string[], held: string[]) => Promise<Delivery>} fetch Gives modules and all that they need, but not what `held` need.
 * @property {(id: string, css: string | undefined) => void} setStyle
 * @property {(ids: string[]) => void} orderStyles
 * @property {(event: string, data: unknown) => void} send
 * @property {(id: string, message?: string) => void} invalidate
 * @property {(reason: string) => void} reload
 */

export class Registry {
  /** @param {Host} host */
  constructor(host) {
    this.host = host;
    /** The last update that was taken in. */
    this.version = 0;
    /** @type {Map<string, ModuleRecord>} */
    this.records = new Map();
    /** @type {Map<string, Instance>} */
    this.instances = new Map();
    /** @type {Map<string, Set<string>>} */
    this.importers = new Map();
    /** @type {Set<string>} The page's own scripts, in its order. */
    this.entries = new Set();
    /** @type {Set<string>} What runs before them, and belongs to no module. */
    this.tools = new Set();
    /** @type {Set<string>} What import() has loaded, in that order. */
    this.lazy = new Set();
    /** @type {Map<string, object>} Each module's `import.meta.hot.data`. */
    this.data = new Map();
    /** @type {Set<import("./hot.js").HotState>} The modules that listen to events. */
    this.listening = new Set();
    /** @type {import("./refresh.js").Framework[]} */
    this.frameworks = [];
    /** @type {Promise<unknown> | undefined} Set until every module that awaits is ready to start at once. */
    this.linking = undefined;
  }

  /** @param {ModuleRecord[]} records */
  define(records) {
    for (const record of records) if (!this.records.has(record.id)) this.records.set(record.id, record);
  }

  /** @param {string} id */
  instance(id) {
    return /** @type {Instance} */ (this.instances.get(id));
  }

  /**
   * Runs one of the page's scripts.
   * @param {string} id
   */
  async start(id) {
    this.entries.add(id);
    await this.prepare([id]);
    const instance = this.instance(id);
    await __evaluate(instance.node);
    // In an array, since a namespace may have a "then".
    return [namespaceOf(instance, true)];
  }

  /**
   * Fetches and links modules with all that they need, and runs none.
   * @param {string[]} ids
   */
  async prepare(ids) {
    // What the page's roots need now may be more than they needed when they were fetched, so a second try claims nothing.
    for (let held = [...this.entries, ...this.lazy], missing; (missing = this.missing(ids)).length > 0; held = []) {
      // oxlint-disable-next-line no-await-in-loop
      const { version, records } = await this.host.fetch(missing, held);
      // An update has overtaken the answer.
      if (version < this.version) continue;
      this.define(records);
      const lost = missing.find((id) => !this.records.has(id));
      if (lost) throw new TypeError(`Failed to fetch the module ${lost}`);
    }
    this.link(ids);
    await this.linking;
  }

  /** @param {string[]} ids */
  missing(ids) {
    const reached = new Set(ids);
    for (const id of reached) {
      const record = this.instances.has(id) ? undefined : this.records.get(id);
      for (const next of record ? idsOf(record, eager) : []) reached.add(next);
    }
    return [...reached].filter((id) => !this.records.has(id));
  }

  /** @param {string[]} ids */
  link(ids) {
    const reached = new Set(ids);
    /** @type {Instance[]} */
    const fresh = [];
    for (const id of reached) {
      if (this.instances.has(id)) continue;
      const record = /** @type {ModuleRecord} */ (this.records.get(id));
      /** @type {Instance} */
      const instance = { record, node: __module(0), linked: [], uses: new Set(), exports: {}, made: Object.create(null) };
      this.instances.set(id, instance);
      fresh.push(instance);
      for (const next of idsOf(record, eager)) reached.add(this.use(instance, next));
    }
    for (const instance of fresh) {
      instance.linked = instance.record.targets.map((target) => (typeof target === "string" ? this.instances.get(target) : undefined));
      if (instance.record.kind === "commonjs") this.wrapCommonJs(instance);
    }
    const steps = fresh.flatMap((instance) => this.declare(instance) ?? []);
    if (steps.length > 0) this.linking = Promise.all([this.linking, ...steps]).then(() => undefined);
    // Weft's own helpers are modules too. CommonJS and functions that are called early need them before anything is evaluated.
    for (const { record, node } of fresh) if (record.id.startsWith("weft:")) __run(node);
  }

  /**
   * @param {Instance} importer
   * @param {string} id
   */
  use(importer, id) {
    importer.uses.add(id);
    this.importers.set(id, (this.importers.get(id) ?? new Set()).add(importer.record.id));
    return id;
  }

  /** @param {Instance} instance */
  wrapCommonJs(instance) {
    const { id, run } = instance.record;
    const scope = new ModuleScope(this, instance);
    /** @this {unknown} */
    const body = function (/** @type {unknown} */ exports, /** @type {unknown} */ module) {
      run(scope).call(this, exports, module);
    };
    instance.require = __commonJS(body, __fullModule(id, this.entries.has(id), scope.missing));
    instance.node = __module(() => importCommonJs(instance));
  }

  /**
   * Takes a module's first step, after which its functions exist and its other variables refuse to be read.
   * @param {Instance} instance
   * @returns {Promise<unknown> | undefined} An async generator only stops at its `yield` a microtask later.
   */
  declare(instance) {
    const { id, kind, run, awaits } = instance.record;
    if (kind === "commonjs" || kind === "external") return undefined;
    const steps = run(new ModuleScope(this, instance));
    const first = steps.next();
    const body = () => {
      if (instance.record.css !== undefined) this.host.setStyle(id, instance.record.css);
      return steps.next();
    };
    instance.node = __module(body, () => this.dependenciesOf(instance), awaits ? 1 : 0);
    return awaits ? first : undefined;
  }

  /** @param {Instance} instance */
  dependenciesOf({ record: { requests, targets } }) {
    return targets.flatMap((target, index) => {
      const kind = requests[index];
      if (typeof target !== "string" || !"isfh".includes(kind)) return [];
      return (kind === "f" ? this.awaitingUnder(target) : [this.instance(target)]).map((each) => each.node);
    });
  }

  /**
   * https://tc39.es/proposal-defer-import-eval/#sec-GatherAsynchronousTransitiveDependencies
   * @param {string} id
   * @returns {Instance[]}
   */
  awaitingUnder(id, seen = new Set()) {
    if (seen.has(id)) return [];
    seen.add(id);
    const instance = this.instance(id);
    return instance.record.awaits ? [instance] : idsOf(instance.record, "isf").flatMap((next) => this.awaitingUnder(next, seen));
  }

  /**
   * @param {Instance} importer
   * @param {string} id
   * @param {boolean} isDeferred
   */
  async import(importer, id, isDeferred) {
    await this.prepare([id]);
    this.lazy.add(this.use(importer, id));
    const instance = this.instance(id);
    if (!isDeferred) return __evaluate(instance.node).then(() => namespaceOf(instance, importer.record.isNode));
    await __importDeferred(this.awaitingUnder(id).map((each) => each.node));
    return this.deferred(instance);
  }

  /** @param {Instance} instance */
  deferred(instance) {
    const { then: _, ...getters } = gettersOf(instance);
    return (instance.made.deferred ??= __deferredNamespace(getters, () => __force(instance.node)));
  }

  /** @param {string} id */
  require(id) {
    this.link([id]);
    const instance = this.instance(id);
    const { record, made } = instance;
    if (instance.require) return instance.require();
    if ((made.isAsync ??= this.awaitingUnder(id).length > 0)) __refuseAsync(id);
    if (record.isNode) __runRequired(instance.node);
    else __run(instance.node);
    const namespace = namespaceOf(instance);
    if (record.kind !== "module") return namespace.default;
    if ("module.exports" in namespace) return namespace["module.exports"];
    const isMarked = !("__esModule" in namespace) && ("default" in namespace || !record.isNode);
    return isMarked ? (made.required ??= __requiredNamespace(namespace)) : namespace;
  }
}
