// The body of a request or a response: https://fetch.spec.whatwg.org/#body-mixin
import { bytesOf, join, TextDecoder } from "./encoding.js";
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

/** @param {AsyncIterable<unknown>} iterable Such as a generator, or a stream of a package's. */
function streamOf(iterable) {
  /** @type {AsyncIterator<unknown> | undefined} */
  let iterator;
  return new BodyStream({
    async read() {
      const { done, value } = await (iterator ??= iterable[Symbol.asyncIterator]()).next();
      const bytes = done ? undefined : typeof value === "string" ? native.encodeUtf8(value) : bytesOf(value)?.slice();
      if (!done && !bytes) throw new TypeError("Each piece of a body must be bytes or a string");
      return bytes;
    },
    close: () => void iterator?.return?.(),
  });
}

/** @param {any} content @returns {[BodyStream | null, string?]} The stream, and the type that the content implies. */
function extract(content) {
  if (content === undefined || content === null || content instanceof BodyStream) return [content ?? null];
  const tag = content[Symbol.toStringTag];
  if (tag === "FormData") throw new TypeError("This host cannot send a FormData: encode the form first");
  if (tag === "Blob" || tag === "File") return [streamOf((async function* () { yield await content.arrayBuffer(); })()), content.type];
  if (typeof content[Symbol.asyncIterator] === "function") return [streamOf(content)];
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
    return join(chunks);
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
