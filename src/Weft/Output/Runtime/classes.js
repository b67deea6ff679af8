// Private members and static initialisers, for a target that lacks them.

/**
 * What stands for a private name: a WeakMap for a field, and for a method or an accessor something like one.
 * @typedef {{ has(object: any): boolean, get(object: any): any, set(object: any, value: unknown): unknown }} PrivateName
 * @typedef {PrivateName & { key: string, brand: WeakMap<object, unknown>, own: PropertyDescriptor }} PrivateMethod
 */

/** @returns {WeakMap<object, unknown>} */
export function __privateField() {
  return new WeakMap();
}

/**
 * @param {string} key What the method or accessor is called in its class, until __defineClass takes it out.
 * @param {WeakMap<object, unknown>} brand Holds the objects that have it.
 * @returns {PrivateMethod}
 */
export function __privateMethod(key, brand = new WeakMap()) {
  /** @type {PrivateMethod} */
  const name = {
    key,
    brand,
    own: {},
    has: (object) => brand.has(object),
    get(object) {
      if (name.own.get) return name.own.get.call(object);
      if (name.own.value) return name.own.value;
      throw new TypeError("A private accessor was defined without a getter");
    },
    set(object, value) {
      if (!name.own.set) throw new TypeError("A private method, or a private accessor with no setter, is not writable");
      name.own.set.call(object, value);
    },
  };
  return name;
}

/**
 * Private methods and static initialisers are written as methods, so that `super` and the class's own name mean what they did.
 * This takes them out of the class, and runs the initialisers.
 * @param {any} target
 * @param {PrivateMethod[]} methods
 * @param {PrivateMethod[]} staticMethods
 */
export function __defineClass(target, methods = [], staticMethods = []) {
  /** @type {(home: any, key: string) => any} */
  const take = (home, key) => {
    const own = Object.getOwnPropertyDescriptor(home, key);
    delete home[key];
    return own;
  };
  const initializer = take(target, "static{}");
  for (const name of methods) name.own = take(target.prototype, name.key);
  for (const name of staticMethods) {
    name.own = take(target, name.key);
    name.brand.set(target, 0);
  }
  if (initializer) initializer.value.call(target);
  return target;
}

/**
 * @param {object} object
 * @param {PrivateName} name
 * @param {unknown} [value]
 */
export function __privateAdd(object, name, value) {
  if (name.has(object)) throw new TypeError("Cannot initialize a private member twice on the same object");
  name.set(object, value);
}

/**
 * @param {PrivateName} name
 * @param {unknown} object
 */
export function __privateIn(name, object) {
  if (Object(object) !== object) throw new TypeError("Cannot use the 'in' operator on what is not an object");
  return name.has(object);
}

/**
 * @param {unknown} object
 * @param {PrivateName} name
 */
export function __privateGet(object, name) {
  if (!name.has(object)) throw new TypeError("Cannot read a private member from an object whose class did not declare it");
  return name.get(object);
}

/**
 * @param {unknown} object
 * @param {PrivateName} name
 * @param {unknown} value
 */
export function __privateSet(object, name, value) {
  if (!name.has(object)) throw new TypeError("Cannot write a private member to an object whose class did not declare it");
  name.set(object, value);
  return value;
}

/**
 * `++` and `--`, which also work on a bigint.
 * @param {unknown} object
 * @param {PrivateName} name
 * @param {1 | -1} step
 * @param {1} [givesOld]
 */
export function __privateUpdate(object, name, step, givesOld) {
  let value = __privateGet(object, name);
  const old = step > 0 ? value++ : value--;
  __privateSet(object, name, value);
  return givesOld ? old : value;
}

/**
 * Its `value` can stand wherever the member is assigned, in a pattern too.
 * @param {unknown} object
 * @param {PrivateName} name
 */
export function __privateTarget(object, name) {
  return {
    get value() {
      return __privateGet(object, name);
    },
    set value(value) {
      __privateSet(object, name, value);
    },
  };
}
