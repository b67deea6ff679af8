// What TypeScript's own output calls helpers for.

/**
 * Applies experimentalDecorators, last first, to a class or, with a key, to a member.
 * @param {Function[]} decorators
 * @param {any} target
 * @param {PropertyKey} [key]
 * @param {PropertyDescriptor | null} [descriptor] Null for a method or an accessor, which has one to look up.
 */
export function __decorate(decorators, target, key, descriptor) {
  let result = key === undefined ? target : descriptor === null ? Object.getOwnPropertyDescriptor(target, key) : descriptor;
  for (const decorator of decorators.reverse()) {
    if (decorator) result = (key === undefined ? decorator(result) : decorator(target, key, result)) || result;
  }
  if (key !== undefined && result) Object.defineProperty(target, key, result);
  return result;
}

/**
 * @param {number} index
 * @param {Function} decorator
 * @returns {(target: unknown, key: unknown) => void}
 */
export function __param(index, decorator) {
  return (target, key) => void decorator(target, key, index);
}

/**
 * @param {Function} target
 * @param {string} value
 */
export function __nameClass(target, value) {
  Object.defineProperty(target, "name", { value, configurable: true });
}

/**
 * The decorator that records a type, if something such as reflect-metadata is there to keep it.
 * @param {string} key
 * @param {unknown} value
 */
export function __metadata(key, value) {
  const { metadata } = /** @type {any} */ (Reflect);
  return typeof metadata === "function" ? metadata.call(Reflect, key, value) : undefined;
}

/**
 * @param {object} target
 * @param {PropertyKey} key
 * @param {unknown} [value]
 */
export function __defineField(target, key, value) {
  Object.defineProperty(target, key, { enumerable: true, configurable: true, writable: true, value });
}

/**
 * rewriteRelativeImportExtensions, for a specifier that is computed.
 * @param {unknown} specifier
 * @param {string} tsx What .tsx becomes.
 */
export function __rewriteExtension(specifier, tsx) {
  if (typeof specifier !== "string" || !/^\.\.?\//.test(specifier) || /\.d(\.[^./]+)?\.[cm]?ts$/.test(specifier)) return specifier;
  return specifier.replace(/\.tsx$/, tsx).replace(/\.([cm]?)ts$/, ".$1js");
}

/**
 * Applies standard decorators. The class calls the result to run the initializers that they returned or added.
 * @param {any} target
 * @param {Function[]} classDecorators
 * @param {[decorators: Function[], kind: string, name: any, isStatic: boolean, privateAccess?: any, privateHome?: object][]} members
 */
export function __decorateClass(target, classDecorators, members) {
  const metadataKey = /** @type {any} */ (Symbol).metadata;
  const metadata = metadataKey && Object.create(Object.getPrototypeOf(target)[metadataKey] ?? null);
  /** @type {(value: unknown) => any} */
  const callable = (value) => {
    if (typeof value !== "function") throw new TypeError("Function expected");
    return value;
  };
  /** @type {(decorators: Function[], context: object, added: Function[], value: () => unknown, accept: (result: any) => unknown) => void} */
  const apply = (decorators, context, added, value, accept) => {
    for (const decorator of decorators.reverse()) {
      let isDone = false;
      const addInitializer = (/** @type {unknown} */ initializer) => {
        if (isDone) throw new TypeError("Cannot add initializers after decoration has completed");
        added.push(callable(initializer));
      };
      const returned = decorator(value(), { ...context, metadata, addInitializer });
      isDone = true;
      if (returned !== undefined) accept(returned);
    }
  };
  /** @type {Function[][]} */
  const [onInstance, onStatic, onClass] = [[], [], []];
  const records = members.map(([decorators, kind, key, isStatic, secret, home = isStatic ? target : target.prototype]) => {
    const name = typeof key === "symbol" ? key : String(key);
    const added = kind === "field" || kind === "accessor" ? [] : isStatic ? onStatic : onInstance;
    return { decorators, kind, name, isStatic, secret, home, added, initializers: /** @type {Function[]} */ ([]), turn: (kind === "field" ? 2 : 0) + (isStatic ? 0 : 1) };
  });
  for (const { decorators, kind, name, isStatic, secret, home, added, initializers } of [...records].sort((a, b) => a.turn - b.turn)) {
    /** @type {Record<string, (object: any, value?: unknown) => unknown>} */
    const access = { has: (object) => (secret ? secret.has.call(object) : name in object) };
    if (kind !== "setter") access.get = (object) => (secret ? secret.get.call(object) : object[name]);
    if (kind !== "getter" && kind !== "method") access.set = (object, value) => void (secret ? secret.set.call(object, value) : (object[name] = value));
    /** @type {any} */
    const descriptor = kind === "field" ? {} : Object.getOwnPropertyDescriptor(home, name);
    const slot = kind === "getter" ? "get" : kind === "setter" ? "set" : "value";
    const current = () => (kind === "accessor" ? { get: descriptor.get, set: descriptor.set } : descriptor[slot]);
    apply(decorators, { kind, name, static: isStatic, private: !!secret, access }, added, current, (returned) => {
      if (kind === "field") return initializers.unshift(callable(returned));
      if (kind !== "accessor") return (descriptor[slot] = callable(returned));
      if (typeof returned !== "object" || !returned) throw new TypeError("Object expected");
      for (const part of ["get", "set"]) if (returned[part] !== undefined) descriptor[part] = callable(returned[part]);
      return returned.init === undefined || initializers.unshift(callable(returned.init));
    });
    if (kind !== "field") Object.defineProperty(home, name, descriptor);
  }
  let result = target;
  apply(classDecorators, { kind: "class", name: target.name }, onClass, () => result, (returned) => (result = callable(returned)));
  if (metadata) Object.defineProperty(result, metadataKey, { enumerable: true, configurable: true, writable: true, value: metadata });
  /** @type {(added: Function[], self: unknown) => void} */
  const run = (added, self) => added.forEach((initializer) => initializer.call(self));
  /** @type {(index: number, self: unknown) => unknown} */
  const receiver = (index, self) => (records[index].isStatic ? result : self);
  /** @type {Record<string, (index: any, self?: any, value?: any) => unknown>} */
  const steps = {
    startClass: () => run(onStatic, result),
    finishClass: () => run(onClass, result),
    start: (self) => run(onInstance, self),
    initialize: (index, self, value) => records[index].initializers.reduce((soFar, initializer) => initializer.call(receiver(index, self), soFar), value),
    finish: (index, self) => run(records[index].added, receiver(index, self)),
    get: (index, self) => Reflect.get(records[index].home, records[index].name, self),
    set: (index, self, value) => Reflect.set(records[index].home, records[index].name, value, self),
  };
  return { ...steps, result };
}
