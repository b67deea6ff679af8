// What a module's code calls in place of its imports, its exports and import.meta.
import { namespaceOf, viewOf } from "./exports.js";
import { createHot } from "./hot.js";

/** @import { Export, Instance } from "./records.js" */
/** @import { Registry } from "./registry.js" */

export class ModuleScope {
  /**
   * @param {Registry} registry
   * @param {Instance} instance
   */
  constructor(registry, instance) {
    this.registry = registry;
    this.instance = instance;
  }

  /**
   * @param {Record<string, Export>} exports
   * @param {Function} [unnamed] The function of `export default function () {}`, which had to be given a name.
   */
  export(exports, unnamed) {
    // A script that never mentions module.exports leaves it empty.
    const empty = {};
    this.instance.exports = this.instance.record.kind === "script" ? { default: () => empty } : exports;
    if (unnamed) Object.defineProperty(unnamed, "name", { value: "default" });
  }

  /** @param {number} request */
  from(request) {
    return viewOf(this.instance.linked[request], this.instance.record.isNode);
  }

  /**
   * The namespace of CommonJS only exists once that has run, so it is read at each use.
   * @param {number} request
   */
  all(request) {
    const { registry, instance: { linked, record } } = this;
    const target = linked[request];
    return {
      get value() {
        return target && (record.requests[request] === "f" ? registry.deferred(target) : namespaceOf(target, record.isNode));
      },
    };
  }

  /**
   * @param {number} request
   * @param {unknown} specifier
   * @param {ImportCallOptions} [options]
   */
  import(request, specifier, options) {
    const { registry, instance } = this;
    const id = this.find(request, specifier);
    if (id) return registry.import(instance, id, instance.record.requests[request] === "l");
    const target = instance.record.targets[request];
    return Promise.resolve().then(() => {
      const text = (typeof target === "object" && target?.external) || `${specifier}`;
      // weft-ignore
      return import(/^\.\.?\//.test(text) ? this.meta.resolve(text) : text, options);
    });
  }

  /**
   * `import.source()`. The source of a file is the default export of a module that stands for it.
   * @param {number} request
   * @param {unknown} specifier
   */
  source(request, specifier) {
    return this.import(request, specifier).then((namespace) => namespace.default);
  }

  /**
   * @param {number} request
   * @param {unknown} specifier
   */
  require(request, specifier) {
    const id = this.find(request, specifier);
    return id ? this.registry.require(id) : this.missing(specifier);
  }

  /** @param {unknown} specifier */
  missing(specifier) {
    throw Object.assign(new Error(`Cannot find module '${specifier}': it was not bundled, and this host has no require()`), { code: "MODULE_NOT_FOUND" });
  }

  /**
   * The URL of a file, or the text of a stylesheet.
   * @param {number} request
   * @param {string} written
   */
  file(request, written) {
    const target = this.instance.record.targets[request];
    return (typeof target === "object" ? target?.value : undefined) ?? this.find(request, written) ?? written;
  }

  /**
   * @param {number} request
   * @param {unknown} specifier
   */
  find(request, specifier) {
    const target = this.instance.record.targets[request];
    if (typeof target === "string") return target;
    const id = typeof specifier === "string" ? target?.matches?.[specifier] : undefined;
    return typeof id === "string" ? id : undefined;
  }

  /** @returns {{ url: string, resolve(specifier: string): string }} */
  get meta() {
    const { registry, instance } = this;
    if (instance.made.meta) return instance.made.meta;
    const { id } = instance.record;
    const url = new URL(`./${id}`, registry.host.root).href;
    const resolve = (/** @type {string} */ specifier) => new URL(specifier, url).href;
    return (instance.made.meta = Object.assign(Object.create(null), { url, resolve, main: registry.entries.has(id), hot: createHot(registry, instance) }));
  }

  /**
   * Tells Fast Refresh that a value may be a component.
   * @template T
   * @param {T} type
   * @param {string} name
   */
  register(type, name) {
    for (const framework of this.registry.frameworks) framework.register(type, `${this.instance.record.id} ${name}`);
    return type;
  }

  /**
   * Tells Fast Refresh which hooks a function calls.
   * @template T
   * @param {T} type
   * @param {string} key
   * @param {boolean} resets
   * @param {() => unknown[]} customHooks
   * @param {string} [name] What the function would have been named, had it not become an argument.
   */
  sign(type, key, resets, customHooks, name) {
    if (name) Object.defineProperty(type, "name", { value: name });
    for (const framework of Object(type) === type ? this.registry.frameworks : []) framework.sign(type, key, resets, customHooks);
    return type;
  }

  /**
   * Gives the context that takes the place of one that was just created.
   * @param {unknown} created
   * @param {string} name
   */
  context(created, name) {
    return this.registry.frameworks.reduce((context, framework) => framework.keep(context, `${this.instance.record.id} ${name}`), created);
  }
}
