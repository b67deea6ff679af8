// Calls to and from Weft, as frames of JSON on standard input and output. NodePipe.cs is the other end.
const { AsyncLocalStorage } = require('node:async_hooks');
const { writeSync } = require('node:fs');
const { Worker } = require('node:worker_threads');
const { socket } = require('./embedder.cjs').embedder;

/** Starts each frame, so that Weft can tell one from what native code prints. */
const MARK = Buffer.from('\0\x01weft\x02\0');
/** How long a promise may wait with nothing left here that could settle it. Weft may yet call the hook that does. */
const STILLNESS = 5000;
/** How many milliseconds an answer may wait for later ones. */
const LONGEST_HOLD = 8;

/** @type {AsyncLocalStorage<string>} The name of the plugin whose code is running. */
const culprit = new AsyncLocalStorage();
/** @type {Map<number, { resolve(value: any): void, reject(error: Error): void }>} */
const asked = new Map();
const exit = process.exit;
let [unread, answering, lastAsked, entered] = [0, 0, 0, ''];
/** @type {NodeJS.Timeout | undefined} */
let stillness;

/** Answers that wait for others to go with them, since a write wakes Weft and costs as much as a small hook. */
const unsent = { frames: /** @type {Buffer[]} */ ([]), since: 0 };

/** @param {object} message */
function frameOf(message) {
  const body = JSON.stringify(message);
  const length = Buffer.byteLength(body);
  const frame = Buffer.allocUnsafe(MARK.length + 4 + length);
  frame.write(body, frame.writeUInt32LE(length, MARK.copy(frame)));
  return frame;
}

function flush() {
  const bytes = Buffer.concat(unsent.frames.splice(0));
  if (socket) return void socket.write(bytes);
  for (let at = 0; at < bytes.length; ) {
    try {
      at += writeSync(1, bytes, at);
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'EAGAIN') process.kill(process.pid, 'SIGKILL');
    }
  }
}

/** @param {object} message */
function send(message) {
  unsent.frames.push(frameOf(message));
  flush();
}

/**
 * Answers go while there are still calls to work on, so that neither side waits for the other.
 * @param {object} answer
 */
function sendSoon(answer) {
  if (unsent.frames.length === 0) unsent.since = Date.now();
  if (unsent.frames.push(frameOf(answer)) > unread || Date.now() - unsent.since > LONGEST_HOLD) flush();
}

/**
 * A plugin that loops for ever, or brings Node down, leaves no chance to say so afterwards.
 * @param {string} plugin
 * @param {number} [call] One for which Weft does not know whom it is waiting for.
 */
function enter(plugin, call) {
  if (call !== undefined || plugin !== entered) send({ entered: (entered = plugin), call });
}

/**
 * @param {string} method
 * @param {object} params
 * @returns {Promise<any>}
 */
function ask(method, params) {
  send({ ask: ++lastAsked, method, ...params });
  const answer = new Promise((resolve, reject) => asked.set(lastAsked, { resolve, reject }));
  holdOpen();
  return answer;
}

/** While only plugins have work, the pipe does not keep Node alive, and so an empty event loop shows a promise that cannot settle. */
function holdOpen() {
  if (socket) return;
  if (answering > 0 && asked.size === 0) process.stdin.unref();
  else process.stdin.ref();
}

/** @param {(message: any) => Promise<object>} answer It never rejects. */
function listen(answer) {
  /** @param {any} message */
  async function receive(message) {
    clearTimeout(stillness);
    if (--unread < unsent.frames.length) flush();
    if (message.answer) {
      const waiting = asked.get(message.answer);
      asked.delete(message.answer);
      if (message.error) waiting?.reject(new Error(message.error));
      else waiting?.resolve(message.result);
    } else {
      answering++;
      holdOpen();
      sendSoon({ answer: message.ask, ...(await answer(message)) });
      answering--;
    }
    holdOpen();
  }

  /** @type {Buffer[]} */
  let pieces = [];
  let [held, needed] = [0, 4];
  (socket ?? process.stdin).on('data', (/** @type {Buffer} */ piece) => {
    pieces.push(piece);
    if ((held += piece.length) < needed) return;
    let rest = pieces.length === 1 ? piece : Buffer.concat(pieces);
    // Each call gets a turn of its own, so that Weft works on one answer while the next is made, and knows whose hook is running.
    for (; (needed = rest.length < 4 ? 4 : 4 + rest.readUInt32LE()) <= rest.length; rest = rest.subarray(needed)) {
      unread++;
      setImmediate(receive, JSON.parse(rest.toString('utf8', 4, needed)));
    }
    [pieces, held] = [[rest], rest.length];
  });
  if (socket) return;
  process.stdin.on('end', () => exit());
  watchPlugins();
  followParent();
}

/** What plugins print goes to Weft with their name, and so do the ways in which they can end this process. */
function watchPlugins() {
  const print = (/** @type {string | Uint8Array} */ text, /** @type {unknown[]} */ ...rest) => {
    send({ print: Buffer.from(text).toString(), plugin: culprit.getStore() });
    const done = rest.at(-1);
    if (typeof done === 'function') queueMicrotask(() => done());
    return true;
  };
  process.stdout.write = process.stderr.write = print;
  process.on('beforeExit', () => (stillness = setTimeout(() => send({ stuck: true }), STILLNESS)));
  process.on('exit', (code) => send({ fatal: `ended the process with process.exit(${code})`, plugin: culprit.getStore() }));
  for (const event of ['uncaughtException', 'unhandledRejection'])
    process.on(event, (error) => send({ fatal: `left an error uncaught: ${error?.message ?? error}`, plugin: culprit.getStore() }));
  // Ctrl+C reaches both processes, and it is for Weft to say what it means.
  process.on('SIGINT', () => {});
}

/** A thread of its own notices that Weft has gone even while a plugin is in an endless loop. */
function followParent() {
  const watch = `setInterval(() => {
    try { process.kill(${process.ppid}, 0); if (process.ppid === ${process.ppid}) return; } catch {}
    process.kill(process.pid, 'SIGKILL');
  }, 200);`;
  new Worker(watch, { eval: true, execArgv: [] }).unref();
}

module.exports = { ask, culprit, enter, listen, send };
