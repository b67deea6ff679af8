// https://dom.spec.whatwg.org/#events and #aborting-ongoing-activities, with no tree to bubble through.
import { brand, native } from "./native.js";

/** @type {Record<string, number>} */
const legacyCodes = { InvalidCharacterError: 5, NotFoundError: 8, NotSupportedError: 9, InvalidStateError: 11, SyntaxError: 12, AbortError: 20,
  QuotaExceededError: 22, TimeoutError: 23, DataCloneError: 25 };

export class DOMException extends Error {
  /** @param {string | { name?: string, cause?: unknown }} [name] */
  constructor(message = "", name = "Error") {
    super(message, typeof name === "object" ? name : undefined);
    Object.defineProperty(this, "name", { value: typeof name === "object" ? (name.name ?? "Error") : `${name}`, configurable: true, writable: true });
  }

  get code() {
    return legacyCodes[this.name] ?? 0;
  }
}
brand(DOMException);

/** @type {WeakSet<Event>} */
const stopped = new WeakSet();

export class Event {
  /** @type {EventTarget | null} */
  target = null;
  /** @type {EventTarget | null} */
  currentTarget = null;
  defaultPrevented = false;
  timeStamp = native.now();
  cancelBubble = false;
  isTrusted = false;

  /** @param {string} type @param {{ bubbles?: boolean, cancelable?: boolean, composed?: boolean }} [options] */
  constructor(type, options) {
    this.type = `${type}`;
    this.bubbles = Boolean(options?.bubbles);
    this.cancelable = Boolean(options?.cancelable);
    this.composed = Boolean(options?.composed);
  }

  get eventPhase() {
    return this.currentTarget ? 2 : 0;
  }

  get returnValue() {
    return !this.defaultPrevented;
  }

  composedPath() {
    return this.currentTarget ? [this.currentTarget] : [];
  }

  preventDefault() {
    this.defaultPrevented = this.cancelable;
  }

  stopImmediatePropagation() {
    this.cancelBubble = true;
    stopped.add(this);
  }

  stopPropagation() {
    this.cancelBubble = true;
  }
}
brand(Event);

export class CustomEvent extends Event {
  /** @param {string} type @param {{ bubbles?: boolean, cancelable?: boolean, detail?: unknown }} [options] */
  constructor(type, options = {}) {
    super(type, options);
    this.detail = options.detail ?? null;
  }
}
brand(CustomEvent);

export class EventTarget {
  /** @type {{ type: string, listener: any, once: boolean }[]} */
  #listeners = [];

  /** @param {string} type @param {unknown} listener @param {any} [options] */
  addEventListener(type, listener, options) {
    if (!listener || options?.signal?.aborted || this.#listeners.some((entry) => entry.type === type && entry.listener === listener)) return;
    this.#listeners = [...this.#listeners, { type, listener, once: Boolean(options?.once) }];
    options?.signal?.addEventListener("abort", () => this.removeEventListener(type, listener));
  }

  /** @param {string} type @param {unknown} listener */
  removeEventListener(type, listener) {
    this.#listeners = this.#listeners.filter((entry) => entry.type !== type || entry.listener !== listener);
  }

  /** @param {Event} event */
  dispatchEvent(event) {
    event.target = event.currentTarget = this;
    for (const entry of this.#listeners) {
      if (entry.type !== event.type || stopped.has(event) || !this.#listeners.includes(entry)) continue;
      if (entry.once) this.removeEventListener(entry.type, entry.listener);
      try {
        if (typeof entry.listener === "function") entry.listener.call(this, event);
        else entry.listener.handleEvent(event);
      } catch (error) {
        // It is uncaught, but the other listeners still hear the event.
        native.nextTick(() => {
          throw error;
        });
      }
    }
    event.currentTarget = null;
    return !event.defaultPrevented;
  }
}
brand(EventTarget);

/** @type {(signal: AbortSignal, reason: unknown) => void} */
let abort;

export class AbortSignal extends EventTarget {
  /** @type {unknown} */
  #reason;
  /** @type {((event: Event) => void) | null} */
  onabort = null;

  static {
    abort = (signal, reason = new DOMException("This operation was aborted", "AbortError")) => {
      if (signal.aborted) return;
      signal.#reason = reason;
      signal.dispatchEvent(new Event("abort"));
    };
  }

  constructor() {
    super();
    this.addEventListener("abort", (/** @type {Event} */ event) => this.onabort?.(event));
  }

  get aborted() {
    return this.#reason !== undefined;
  }

  get reason() {
    return this.#reason;
  }

  /** @param {unknown} [reason] */
  static abort(reason) {
    const signal = new AbortSignal();
    abort(signal, reason);
    return signal;
  }

  /** @param {number} delay */
  static timeout(delay) {
    const signal = new AbortSignal();
    native.refTimer(native.setTimer(() => abort(signal, new DOMException("The operation was aborted due to timeout", "TimeoutError")), delay), false);
    return signal;
  }

  /** @param {Iterable<AbortSignal>} signals */
  static any(signals) {
    const signal = new AbortSignal();
    for (const source of signals) {
      if (source.aborted) abort(signal, source.reason);
      else source.addEventListener("abort", () => abort(signal, source.reason), { signal });
    }
    return signal;
  }

  throwIfAborted() {
    if (this.aborted) throw this.#reason;
  }
}
brand(AbortSignal, ["aborted"]);

export class AbortController {
  #signal = new AbortSignal();

  get signal() {
    return this.#signal;
  }

  /** @param {unknown} [reason] */
  abort(reason) {
    abort(this.#signal, reason);
  }
}
brand(AbortController, ["signal"]);
