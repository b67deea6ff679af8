// Lets the binary call plugins that live in this process. It sends the code that hosts them, which is the same as for weft.config.*.
import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';

/**
 * @param {net.Socket} socket
 * @param {number} length
 * @returns {Promise<Buffer>}
 */
async function read(socket, length) {
  const pieces = [];
  for (let left = length; left > 0; ) {
    const piece = socket.read(Math.min(left, socket.readableLength));
    if (piece) left -= pieces[pieces.push(piece) - 1].length;
    else await once(socket, 'readable');
  }
  return Buffer.concat(pieces);
}

/**
 * @param {net.Socket} socket
 * @param {unknown} plugins
 */
async function host(socket, plugins) {
  /** @type {Record<string, string>} */
  const sources = JSON.parse((await read(socket, (await read(socket, 4)).readUInt32LE())).toString());
  /** @type {Record<string, { exports: unknown }>} */
  const loaded = { './embedder.cjs': { exports: { embedder: { socket, plugins } } } };
  const require = createRequire(import.meta.url);
  const load = (/** @type {string} */ name) => {
    if (!(name in sources)) return require(name);
    if (!loaded[name]) new Function('require', 'module', sources[name])(load, (loaded[name] = { exports: {} }));
    return loaded[name].exports;
  };
  load('./main.cjs');
}

/**
 * Waits for one connection, in a folder that only this user can enter.
 * @param {unknown} plugins
 */
export async function offer(plugins) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'weft-'));
  const name = process.platform === 'win32' ? path.basename(folder) : path.join(folder, 'plugins');
  const close = () => {
    server.close();
    fs.rmSync(folder, { recursive: true, force: true });
  };
  const server = net.createServer((socket) => {
    close();
    // The binary's end is reported by whoever waits for its result.
    host(socket.on('error', () => {}), plugins).catch(() => socket.destroy());
  });
  await once(server.listen(process.platform === 'win32' ? `\\\\.\\pipe\\${name}` : name), 'listening');
  return { name, close };
}
