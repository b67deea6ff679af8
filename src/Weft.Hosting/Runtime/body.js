// The body of a request or a response: https://fetch.spec.whatwg.org/#body-mixin
import { bytesOf, TextDecoder } from "./encoding.js";
import { Headers } from "./headers.js";
import { native } from "./native.js";
import { URLSearchParams } from "./search-params.js";

/** @typedef {{ read(): Promise<Uint8Array | undefined>, close(): void }} Source */

/** The reading side of a ReadableStream. Nothing is taken from the network until it is asked for. */
export class BodyStream {
  #source;
  locked = false;
  isUsed = false;

  /** @param {Source} source */
  constructor(source) {
    this.#source = source;
  }

  getReader() {
    if (this.locked) throw new TypeError("The body already has a reader");
    this.locked = true;
    return {
      read: async () => {
        this.isUsed = true;
        const value = await this.#source.read();
        return { value, done: value === undefined };
      },
      cancel: () => this.cancel(),
      releaseLock: () => void (this.locked = false),
    };
  }

  async cancel() {
    this.isUsed = true;
    this.#source.close();
  }

  async *[Symbol.asyncIterator]() {
    const reader = this.getReader();
    try {
      for (let next; (next = (await reader.read()).value); ) yield next;
    } finally {
      await this.cancel();
    }
  }

  /** Two streams of the same bytes. What one has read is kept for the other. */
  tee() {
    const reader = this.getReader();
    /** @type {Promise<Uint8Array | undefined>[]} */
    const chunks = [];
    let open = 2;
    return [0, 0].map((next) => new BodyStream({
      read: () => (chunks[next++] ??= reader.read().then(({ value }) => value)),
      close: () => void (--open === 0 && reader.cancel()),
    }));
  }
}

/** @param {any} content @returns {[BodyStream | null, string?]} The stream, and the type that the content implies. */
function extract(content) {
  if (content === undefined || content === null || content instanceof BodyStream) return [content ?? null];
  const bytes = bytesOf(content);
  const chunks = [bytes?.slice() ?? native.encodeUtf8(`${content}`)];
  const type = content instanceof URLSearchParams ? "application/x-www-form-urlencoded;charset=UTF-8" : "text/plain;charset=UTF-8";
  return [new BodyStream({ read: async () => chunks.pop(), close: () => void chunks.pop() }), bytes ? undefined : type];
}

/** @type {(owner: Body) => BodyStream | null} Gives a second stream of a body, for a clone. */
export let duplicate;

export class Body {
  /** @type {BodyStream | null} */
  #stream;
  /** @type {Headers} */
  #headers;

  static {
    duplicate = (owner) => {
      if (owner.bodyUsed) throw new TypeError("The body has already been read");
      const [kept = null, given = null] = owner.#stream?.tee() ?? [];
      owner.#stream = kept;
      return given;
    };
  }

  /** @param {unknown} content @param {unknown} headers */
  constructor(content, headers) {
    const [stream, type] = extract(content);
    this.#stream = stream;
    this.#headers = new Headers(headers);
    if (type && !this.#headers.has("content-type")) this.#headers.set("content-type", type);
  }

  get headers() {
    return this.#headers;
  }

  get body() {
    return this.#stream;
  }

  get bodyUsed() {
    return this.#stream?.isUsed ?? false;
  }

  async bytes() {
    if (this.bodyUsed) throw new TypeError("Body is unusable: Body has already been read");
    const chunks = [];
    const reader = this.#stream?.getReader();
    for (let next; (next = (await reader?.read())?.value); ) chunks.push(next);
    const all = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
    chunks.reduce((offset, chunk) => (all.set(chunk, offset), offset + chunk.length), 0);
    return all;
  }

  async arrayBuffer() {
    return (await this.bytes()).buffer;
  }

  async text() {
    return new TextDecoder().decode(await this.bytes());
  }

  async json() {
    return JSON.parse(await this.text());
  }
}
