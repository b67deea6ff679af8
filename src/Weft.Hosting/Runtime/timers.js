import { expectFunction, native } from "./native.js";

const longestDelay = 2 ** 31 - 1;

/** @type {Map<number, Timeout>} The timers that a script has turned into numbers, which clearTimeout takes too. */
const numbered = new Map();
let lastNumber = 0;

class Timeout {
  #run;
  #delay;
  #repeats;
  #id = 0;
  #number = 0;
  #keepsAlive = true;
  #isClosed = false;

  /** @param {Function} callback @param {unknown} delay @param {unknown[]} values @param {boolean} repeats */
  constructor(callback, delay, values, repeats) {
    expectFunction(callback);
    this.#run = () => Reflect.apply(callback, this, values);
    this.#delay = Number(delay) >= 1 && Number(delay) <= longestDelay ? Number(delay) : 1;
    this.#repeats = repeats;
    this.refresh();
  }

  refresh() {
    if (this.#isClosed) return this;
    native.clearTimer(this.#id);
    this.#id = native.setTimer(() => this.#fire(), this.#delay);
    if (!this.#keepsAlive) this.unref();
    return this;
  }

  ref() {
    native.refTimer(this.#id, (this.#keepsAlive = true));
    return this;
  }

  unref() {
    native.refTimer(this.#id, (this.#keepsAlive = false));
    return this;
  }

  hasRef() {
    return this.#keepsAlive;
  }

  close() {
    this.#isClosed = true;
    native.clearTimer(this.#id);
    numbered.delete(this.#number);
    return this;
  }

  [Symbol.toPrimitive]() {
    if (!this.#number) numbered.set((this.#number = ++lastNumber), this);
    return this.#number;
  }

  [Symbol.dispose]() {
    this.close();
  }

  #fire() {
    if (!this.#repeats) numbered.delete(this.#number);
    try {
      this.#run();
    } finally {
      if (this.#repeats) this.refresh();
    }
  }
}

class Immediate {
  #isClosed = false;

  /** @param {Function} callback @param {unknown[]} values */
  constructor(callback, values) {
    expectFunction(callback);
    native.setImmediate(() => this.#isClosed || Reflect.apply(callback, this, values));
  }

  // It runs in this turn of the loop either way.
  ref() {
    return this;
  }

  unref() {
    return this;
  }

  [Symbol.dispose]() {
    this.#isClosed = true;
  }
}

/** @type {(callback: Function, delay?: unknown, ...values: unknown[]) => Timeout} */
export const setTimeout = (callback, delay, ...values) => new Timeout(callback, delay, values, false);

/** @type {(callback: Function, delay?: unknown, ...values: unknown[]) => Timeout} */
export const setInterval = (callback, delay, ...values) => new Timeout(callback, delay, values, true);

/** @type {(callback: Function, ...values: unknown[]) => Immediate} */
export const setImmediate = (callback, ...values) => new Immediate(callback, values);

/** @param {unknown} timer */
export function clearTimeout(timer) {
  (timer instanceof Timeout ? timer : numbered.get(Number(timer)))?.close();
}

export { clearTimeout as clearInterval };

/** @param {unknown} immediate */
export function clearImmediate(immediate) {
  if (immediate instanceof Immediate) immediate[Symbol.dispose]();
}

/** @param {() => void} callback */
export function queueMicrotask(callback) {
  expectFunction(callback);
  native.queueMicrotask(callback);
}
