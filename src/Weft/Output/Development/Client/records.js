// The shapes that the server sends, and what the page makes of them.

/**
 * Where a request leads: a module's id, the modules or URLs of a computed specifier, a file's URL or text, or a specifier for the browser to load.
 * @typedef {string | { matches?: Record<string, string>, value?: string, external?: string } | null} Target
 */

/**
 * One version of one module.
 * @typedef {object} ModuleRecord
 * @property {string} id
 * @property {number} version
 * @property {"module" | "data" | "script" | "commonjs" | "external"} kind
 * @property {string} requests A letter for each: Import, Star export, deFerred import, Helper, Require, Dynamic import, Lazy and deferred, Url.
 * @property {Target[]} targets
 * @property {Function} run An ES module's is a generator, whose first step links it and whose second is its body.
 * @property {boolean} [awaits]
 * @property {boolean} [isNode] Whether it sees CommonJS as Node does, and not as compilers do.
 * @property {boolean} [hasComponents]
 * @property {Record<string, string>} [accepts] The ids of the specifiers that it gives to `import.meta.hot.accept`.
 * @property {string} [css]
 * @property {boolean} [keepsCode] Whether only its CSS differs from the version before.
 * @property {any} [namespace] An external's.
 */

/**
 * A variable's getter, the name of an export that has the same variable, or a request and a name in it (null for all of it).
 * @typedef {(() => unknown) | string | [number, string | null]} Export
 */

/**
 * One run of one record.
 * @typedef {object} Instance
 * @property {ModuleRecord} record
 * @property {ReturnType<typeof import("../../Runtime/scheduler.js").__module>} node
 * @property {(Instance | undefined)[]} linked What its imports were linked to. They stay, even when an update replaces those modules.
 * @property {Set<string>} uses The ids of the modules that it has linked or loaded.
 * @property {Record<string, Export>} exports
 * @property {Record<string, any>} made Its views and namespaces, each made once.
 * @property {() => any} [require] For CommonJS.
 * @property {{ exports: any, values: Record<string, unknown> }} [imported] For CommonJS, what it exported when it was first imported.
 * @property {import("./hot.js").HotState} [hot]
 */

/**
 * @typedef {object} Delivery
 * @property {number} version
 * @property {ModuleRecord[]} records
 * @property {string[]} [added] In an update, the modules that are new to the program.
 */

/** The requests whose modules must be there before a module runs. */
export const eager = "isfhr";

/**
 * @param {ModuleRecord} record
 * @param {string} kinds
 * @returns {string[]}
 */
export function idsOf({ requests, targets }, kinds) {
  return targets.flatMap((target, index) => (!target || !kinds.includes(requests[index]) ? [] : typeof target === "string" ? target : Object.values(target.matches ?? {})));
}
