// Hands each built-in values that refer to themselves, values that are very deep, and values that have no end. SweepTests runs it.
// A case may give or throw anything. It must only leave the process alive, and stop when the time is up.
const { apply, construct, defineProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys, setPrototypeOf } = Reflect;
const depth = Number(process.env.DEPTH);
const isObject = (value) => Object(value) === value;
const ignore = () => {};
process.on("unhandledRejection", ignore).on("uncaughtException", ignore);

// These would end the host, wait, or reach outside it.
const left = new Set(["process", "fetch", "setTimeout", "setInterval", "setImmediate", "globalThis", "global", "timeout", "waitAsync", "BroadcastChannel"]);

function findBuiltins() {
  const roots = Object.create(null);
  for (const name of Object.getOwnPropertyNames(globalThis).sort()) if (!left.has(name)) roots[name] = globalThis[name];
  const unnamed = {
    ArrayIterator: [].values(), StringIterator: ""[Symbol.iterator](), MapIterator: new Map().keys(), SetIterator: new Set().keys(),
    RegExpIterator: "".matchAll(/a/g), Helper: [].values().drop(0), Wrapper: Iterator.from({ next: ignore }),
    Generator: function* () {}, AsyncGenerator: async function* () {}, AsyncFunction: async function () {}, TypedArray: Int8Array,
  };
  for (const [name, value] of Object.entries(unnamed)) roots[`%${name}%`] = getPrototypeOf(value);
  const [seen, found, queue] = [new Set(), [], Object.entries(roots)];
  for (const [name, value] of queue) {
    if (!isObject(value) || seen.has(value)) continue;
    seen.add(value);
    if (typeof value === "function") found.push([name, value]);
    for (const key of ownKeys(value).filter((each) => !left.has(each))) {
      const property = getOwnPropertyDescriptor(value, key);
      for (const part of ["value", "get", "set"]) if (isObject(property[part])) queue.push([`${name}.${String(key)}`, property[part]]);
    }
    if (getPrototypeOf(value)) queue.push([`${name}.__proto__`, getPrototypeOf(value)]);
  }
  return found;
}

/** What syntax does to a value, as if it were a built-in. */
const operators = Object.entries({
  get: (value) => value.missing, set: (value) => (value.missing = 1), in: (value) => "missing" in value, index: (value) => value[7],
  instanceof: (value) => [value instanceof Map, {} instanceof value], add: (value) => value + 1, key: (value) => ({})[value],
  call: (value) => value(), new: (value) => new value(), spread: (value) => [{ ...value }, ...value], delete: (value) => delete value.missing,
  forIn(value) { for (const key in value) ignore(key); },
  forOf(value) { for (const item of value) if (item !== undefined) break; },
  throw(value) { throw value; },
  await: async (value) => await value,
  extends: (value) => class extends value {},
}).map(([name, operator]) => [`operator ${name}`, operator]);

const methodKeys = ["toString", "valueOf", "toLocaleString", "toJSON", "toISOString", "join", "then", "resolve", "next", "return", "exec", "has", "keys", "get", "set", "add",
  ...["toPrimitive", "iterator", "asyncIterator", "match", "matchAll", "replace", "search", "split", "hasInstance", "dispose", "asyncDispose"].map((name) => Symbol[name])];
const dataKeys = ["length", "size", "0", "1", "name", "message", "cause", "errors", "stack", "source", "flags", "lastIndex", "raw", "value", "constructor", Symbol.species];

const bases = Object.entries({
  object: () => ({}), bare: () => Object.create(null), array: (f) => [f, f], error: () => new TypeError(""), regexp: () => /a/g, function: () => ignore.bind(), date: () => new Date(0),
  promise: () => Promise.resolve(), bytes: () => new Uint8Array(2), string: () => new String("a"),
  map: (f) => { const map = new Map(); return map.set(map, f); },
  set: () => { const set = new Set(); return set.add(set); },
  iterator: (f, share) => Array.prototype.values.call(share({})),
  matches: (f, share) => apply(RegExp.prototype[Symbol.matchAll], { flags: "g", constructor: { [Symbol.species]: function () { return share({}); } } }, ["a"]),
});

/** An object whose methods are all the built-in, and whose data is all the object itself. With `keeps`, only some are. */
function knot(base, builtin, keeps) {
  const parts = [];
  const value = base(builtin, (part) => (parts.push(part), part));
  for (const owner of [value, ...parts]) {
    const tie = (key, to) => keeps() && attempt(() => defineProperty(owner, key, { value: to, writable: true, configurable: true }));
    for (const key of methodKeys) tie(key, builtin);
    for (const key of dataKeys) tie(key, value);
  }
  return value;
}

/** Each gives the next layer round a value. */
const layers = Object.entries({
  arrays: (inner) => [inner], objects: (inner) => ({ a: inner }), prototypes: (inner) => Object.create(inner), proxies: (inner) => new Proxy(inner, {}),
  traps: (inner) => new Proxy(inner, { get: Boolean, has: Boolean, isExtensible: Boolean, getPrototypeOf: Object }),
  handlers: (inner) => new Proxy(ignore, inner), bound: (inner) => apply(Function.prototype.bind, ignore.call, [inner]), maps: (inner) => new Map([[inner, inner]]),
  errors: (inner) => Object.assign(new Error(""), { message: inner, cause: inner }), helpers: (inner) => Iterator.prototype.drop.call(inner, 0),
  wrappers: (inner) => Iterator.from({ __proto__: null, next: apply(Function.prototype.bind, inner.next, [inner]) }),
  generators: function* (inner) { yield* inner; }, asyncGenerators: async function* (inner) { yield* inner; }, promises: (inner) => new Promise((resolve) => resolve(inner)),
  stacks(inner) { const stack = new DisposableStack(); stack.use(inner); return stack; },
});
const cores = new Map();
function deep(name, layer) {
  if (!cores.has(name)) {
    let core = Object.assign(ignore.bind(), { next: () => ({ done: true }), [Symbol.iterator]: () => [].values(), [Symbol.dispose]: ignore });
    for (let i = 0; i < depth; i++) core = layer(core);
    cores.clear();
    cores.set(name, core);
  }
  return layer(cores.get(name));
}

const nested = (open, middle, close) => () => open.repeat(depth) + middle + close.repeat(depth);
const others = Object.entries({
  ring() { const ring = {}; setPrototypeOf(ring, new Proxy(ring, {})); return ring; },
  arrayRing() { const ring = Object.assign([], { length: 2 }); ring.__proto__ = new Proxy(ring, {}); return ring; },
  handlerRing() { const handler = {}, proxy = new Proxy(ignore, handler); Object.setPrototypeOf(handler, proxy); return proxy; },
  ownPrototype() { const handler = {}, proxy = new Proxy({}, handler); handler.getPrototypeOf = Object.bind(null, proxy); return proxy; },
  ownPrototypeByArrow() { const proxy = new Proxy({}, { getPrototypeOf: () => proxy }); return proxy; },
  brackets: nested("[", "1", "]"), groups: nested("(", "a", ")"), lookaheads: nested("(?=", "a", ")"), blocks: nested("{", "", "}"), sums: nested("1+", "1", ""),
  longest: () => ({ length: 2 ** 53 - 1, raw: { length: 2 ** 53 - 1 }, [Symbol.isConcatSpreadable]: true }), sparse: () => Object.assign([], { length: 2 ** 32 - 1 }),
  endless: () => ({ __proto__: Iterator.prototype, next: Object.bind(null, { value: [] }), size: Infinity, has: Boolean, keys: Object.prototype.valueOf }),
  huge: () => 2 ** 53 - 1, large: () => 2 ** 31 - 1,
});

function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** A value of the type that a method belongs to, so that the method gets as far as its arguments. */
function receiverOf(name) {
  const made = { String: "ab", Number: 1, BigInt: 1n, RegExp: /a/g, Array: [1, 2], Function: ignore, Iterator: [1].values(), "%TypedArray%": new Uint8Array(2),
    Promise: name.includes(".prototype.") ? Promise.resolve() : Promise, Set: new Set([1]), Map: new Map([[1, 1]]) }[name.split(".")[0]];
  if (made !== undefined) return made;
  const owner = attempt(() => name.split(".").slice(0, -1).filter((key) => key !== "prototype").reduce((at, key) => at[key], globalThis));
  return name.includes(".prototype.") ? (attempt(() => new owner()) ?? attempt(() => new owner(1, 1, 1))) : owner;
}

function use([name, builtin], value, extra) {
  const receiver = receiverOf(name);
  attempt(() => apply(builtin, value, [extra, value]));
  attempt(() => apply(builtin, value, [value, value, value]));
  attempt(() => apply(builtin, receiver, [value, extra]));
  attempt(() => apply(builtin, receiver, [receiver, value]));
  attempt(() => construct(builtin, [value, value]));
}

function randomFrom(seed) {
  return () => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 8) / 2 ** 24;
}

const builtins = [...findBuiltins(), ...operators];

const families = [
  ...bases.map(([name, base]) => [`knot of ${name}`, ignore, (builtin, random) => {
    for (const keeps of [() => true, () => random() < 0.6]) {
      const value = knot(base, builtin[1], keeps);
      use(builtin, value, builtin[1]);
      attempt(() => `${value}`);
    }
  }]),
  ["list of itself", ignore, ([, builtin]) => {
    const [pair, triple] = [[builtin], [builtin, builtin]];
    for (const list of [pair, triple]) list.push(list);
    for (const list of [pair, triple]) attempt(() => apply(builtin, builtin, list));
  }],
  ...layers.map(([name, layer]) => [`deep ${name}`, () => deep(name, layer), (builtin) => use(builtin, deep(name, layer), Boolean)]),
  ...others.map(([name, make]) => [name, ignore, (builtin) => use(builtin, make(), Boolean)]),
];

export const names = { builtins: builtins.map(([name]) => name), families: families.map(([name]) => name) };

export const prepare = (family) => void families[family][1]();

export const run = (family, builtin, seed) => void families[family][2](builtins[builtin], randomFrom(seed));
