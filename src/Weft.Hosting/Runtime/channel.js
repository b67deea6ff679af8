// https://html.spec.whatwg.org/multipage/web-messaging.html#message-channels, within one realm.
import { structuredClone } from "./clone.js";
import { Event, EventTarget } from "./events.js";
import { brand, native } from "./native.js";

export class MessageEvent extends Event {
  /** @param {string} type @param {{ data?: unknown, bubbles?: boolean, cancelable?: boolean }} [options] */
  constructor(type, options) {
    super(type, options);
    this.data = options?.data === undefined ? null : options.data;
    /** @type {MessagePort[]} */
    this.ports = [];
  }
}
brand(MessageEvent);

/** @type {(first: MessagePort, second: MessagePort) => void} */
let entangle;

/** Unlike Node's, a port that is listened to does not keep the program running: no other thread could post to it. */
export class MessagePort extends EventTarget {
  /** @type {MessagePort | undefined} */
  #other;
  /** @type {unknown[] | undefined} What has come before it was started. */
  #held = [];
  /** @type {((event: Event) => void) | null} */
  #onmessage = null;

  static {
    entangle = (first, second) => void ([first.#other, second.#other] = [second, first]);
  }

  constructor() {
    super();
    super.addEventListener("message", (/** @type {Event} */ event) => this.#onmessage?.(event));
  }

  get onmessage() {
    return this.#onmessage;
  }

  set onmessage(listener) {
    this.#onmessage = listener;
    this.start();
  }

  /** As in Node, listening starts it. @param {string} type @param {unknown} listener @param {unknown} [options] */
  addEventListener(type, listener, options) {
    super.addEventListener(type, listener, options);
    if (type === "message") this.start();
  }

  /** @param {unknown} message @param {any} [options] */
  postMessage(message, options) {
    const data = structuredClone(message, { transfer: Array.isArray(options) ? options : options?.transfer });
    if (this.#other) this.#other.#receive(data);
  }

  start() {
    const held = this.#held ?? [];
    this.#held = undefined;
    for (const data of held) this.#receive(data);
  }

  close() {
    if (this.#other) this.#other = this.#other.#other = undefined;
  }

  ref() {
    return this;
  }

  unref() {
    return this;
  }

  /** @param {unknown} data */
  #receive(data) {
    if (this.#held) this.#held.push(data);
    else native.setImmediate(() => this.dispatchEvent(new MessageEvent("message", { data })));
  }
}
brand(MessagePort);

export class MessageChannel {
  port1 = new MessagePort();
  port2 = new MessagePort();

  constructor() {
    entangle(this.port1, this.port2);
  }
}
brand(MessageChannel);
