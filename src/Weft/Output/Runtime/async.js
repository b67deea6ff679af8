// Async functions, async generators and `for await`, for a target that has only generators. Each takes the microtasks that the real one does.

/** @typedef {(value: any) => void} Then */
/** @typedef {"next" | "throw" | "return"} Method */

/**
 * https://tc39.es/ecma262/#await, which asks no promise for its `then`.
 * @param {unknown} value
 * @param {Then} fulfilled
 * @param {Then} rejected
 */
function __await(value, fulfilled, rejected) {
  try {
    value = Promise.resolve(value);
  } catch (error) {
    rejected(error);
    return;
  }
  Promise.prototype.then.call(value, fulfilled, rejected);
}

/**
 * @param {unknown} self
 * @param {any} args
 * @param {(...args: any[]) => Generator} body It yields what it awaits.
 * @returns {Promise<unknown>}
 */
export function __async(self, args, body) {
  return new Promise((resolve, reject) => {
    const generator = body.apply(self, args);
    /** @type {(method: Method) => Then} */
    const resumer = (method) => (value) => {
      let step;
      try {
        step = generator[method](value);
      } catch (error) {
        reject(error);
        return;
      }
      if (step.done) resolve(step.value);
      else __await(step.value, next, fail);
    };
    const next = resumer("next");
    const fail = resumer("throw");
    next(undefined);
  });
}

/** @returns {symbol} The same stand-in as TypeScript's and Babel's users install, where the engine has none. */
function __asyncIteratorKey() {
  return Symbol.asyncIterator || Symbol.for("Symbol.asyncIterator");
}

/**
 * @param {any} result
 * @returns {any}
 */
function __iteratorObject(result) {
  if (Object(result) !== result) throw new TypeError(`Iterator result ${String(result)} is not an object`);
  return result;
}

/**
 * https://tc39.es/ecma262/#sec-createasyncfromsynciterator
 * @param {any} iterator
 */
function __asyncFromSync(iterator) {
  const next = iterator.next;
  const close = () => {
    const method = iterator.return;
    if (method != null) __iteratorObject(Reflect.apply(method, iterator, []));
  };
  /** @type {(name: Method) => (...args: unknown[]) => Promise<unknown>} */
  const forward = (name) => (...args) =>
    new Promise((resolve, reject) => {
      const method = name === "next" ? next : iterator[name];
      if (method == null && name === "return") return resolve({ value: args[0], done: true });
      if (method == null && name === "throw") {
        close();
        throw new TypeError("The iterator does not provide a 'throw' method");
      }
      const result = __iteratorObject(Reflect.apply(method, iterator, args));
      const done = !!result.done;
      return __await(result.value, (value) => resolve({ value, done }), (error) => {
        try {
          if (!done && name !== "return") close();
        } catch {
          // The first error wins.
        }
        reject(error);
      });
    });
  return { next: forward("next"), return: forward("return"), throw: forward("throw") };
}

/**
 * @param {any} source
 * @returns {any}
 */
function __asyncIterator(source) {
  const method = source[__asyncIteratorKey()];
  return method == null ? __asyncFromSync(__iteratorObject(source[Symbol.iterator]())) : __iteratorObject(Reflect.apply(method, source, []));
}

/**
 * The state of one `for await` loop, which does its own awaiting:
 *
 *   try { while (loop.take(await loop.next())) { const item = loop.value; … } }
 *   catch (error) { loop.fail(error); }
 *   finally { try { loop.close() && loop.check(await loop.value); } finally { loop.end(); } }
 * @param {unknown} source
 */
export function __forAwait(source) {
  const iterator = __asyncIterator(source);
  const next = iterator.next;
  /** @type {unknown[]} */
  const errors = [];
  let isOpen = false;
  const loop = {
    value: undefined,
    next() {
      isOpen = false;
      return Reflect.apply(next, iterator, []);
    },
    take(/** @type {any} */ result) {
      if (__iteratorObject(result).done) return false;
      loop.value = result.value;
      return (isOpen = true);
    },
    fail: (/** @type {unknown} */ error) => errors.push(error),
    close() {
      const method = isOpen ? iterator.return : null;
      if (method == null) return false;
      loop.value = Reflect.apply(method, iterator, []);
      return true;
    },
    check: __iteratorObject,
    end() {
      if (errors.length) throw errors[0];
    },
  };
  return loop;
}

/**
 * `yield*` in an async generator: https://tc39.es/ecma262/#sec-generator-function-definitions-runtime-semantics-evaluation
 * @param {unknown} source
 * @param {(value: unknown, receiver: (method: Method, value: unknown) => void) => void} give Yields a value, and passes on the next request.
 * @param {(method: Method, value: unknown) => void} resume Goes on with the generator's own code.
 */
function __delegate(source, give, resume) {
  /** @type {Then} */
  const fail = (error) => resume("throw", error);
  /** @type {<T>(attempt: () => T, then: (value: T) => void) => void} */
  const guarded = (attempt, then) => {
    let value;
    try {
      value = attempt();
    } catch (error) {
      fail(error);
      return;
    }
    then(value);
  };
  /** @type {any} */
  let iterator;
  /** @type {Function} */
  let next;
  /** @type {(method: Function, args: unknown[], then: Then) => void} */
  const call = (method, args, then) => guarded(() => Reflect.apply(method, iterator, args), (result) => __await(result, then, fail));
  const refuse = () => fail(new TypeError("The iterator does not provide a 'throw' method"));
  /** @type {(name: Method, value: unknown) => void} */
  const pass = (name, value) =>
    guarded(() => (name === "next" ? next : iterator[name]), (method) => {
      if (method != null || name === "next") {
        call(method, [value], (result) =>
          guarded(() => [__iteratorObject(result).done, result.value], ([done, inner]) => (done ? resume(name === "return" ? name : "next", inner) : give(inner, pass))),
        );
      } else if (name === "return") __await(value, (awaited) => resume(name, awaited), fail);
      else guarded(() => iterator.return, (close) => (close == null ? refuse() : call(close, [], refuse)));
    });
  guarded(() => (next = (iterator = __asyncIterator(source)).next), () => pass("next", undefined));
}

/**
 * https://tc39.es/ecma262/#sec-asyncgenerator-objects
 * @param {unknown} self
 * @param {any} args
 * @param {(...args: any[]) => Generator<[operand: unknown, kind?: 1 | 2]>} body It yields `[a]` to await, `[a, 1]` to yield, and `[a, 2]` for `yield*`.
 */
export function __asyncGenerator(self, args, body) {
  const generator = body.apply(self, args);
  /** @type {{ method: Method, value: unknown, resolve: Then, reject: Then }[]} */
  const queue = [];
  let isRunning = false;
  /** @type {(method: Method, value: any) => void} */
  const resume = (method, value) => {
    let step;
    try {
      step = generator[method](value);
    } catch (error) {
      answer("reject", error, resume);
      return;
    }
    if (step.done) answer("resolve", { value: step.value, done: true }, resume);
    else if (step.value[1] === 2) __delegate(step.value[0], give, resume);
    else __await(step.value[0], step.value[1] ? (awaited) => give(awaited, resume) : (awaited) => resume("next", awaited), (error) => resume("throw", error));
  };
  let receiver = resume;
  const take = () => {
    if (!(isRunning = queue.length > 0)) return;
    const { method, value } = queue[0];
    if (method === "return") __await(value, (awaited) => receiver(method, awaited), (error) => receiver("throw", error));
    else receiver(method, value);
  };
  /** @type {(how: "resolve" | "reject", result: unknown, then: typeof resume) => void} */
  const answer = (how, result, then) => {
    receiver = then;
    queue.shift()?.[how](result);
    take();
  };
  /** @type {(value: unknown, then: typeof resume) => void} */
  const give = (value, then) => answer("resolve", { value, done: false }, then);
  /** @type {(method: Method) => PropertyDescriptor} */
  const request = (method) => ({
    configurable: true,
    writable: true,
    value: (/** @type {unknown} */ value) =>
      new Promise((resolve, reject) => {
        queue.push({ method, value, resolve, reject });
        if (!isRunning) take();
      }),
  });
  /** @type {object} */
  const result = Object.create(Object.prototype, {
    next: request("next"),
    return: request("return"),
    throw: request("throw"),
    [__asyncIteratorKey()]: { configurable: true, writable: true, value: () => result },
    [Symbol.toStringTag]: { configurable: true, value: "AsyncGenerator" },
  });
  return result;
}
