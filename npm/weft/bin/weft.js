#!/usr/bin/env node
import { spawn } from 'node:child_process';
import { findBinary } from '../binary.js';

/** @param {Error} error */
function fail(error) {
  console.error(`error: ${error.message}`);
  process.exit(1);
}

try {
  const weft = spawn(findBinary(), process.argv.slice(2), { stdio: 'inherit' });
  /** @type {NodeJS.Signals[]} */
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  for (const signal of signals) process.on(signal, () => weft.kill(signal));
  weft.on('error', fail).on('exit', (code, signal) => {
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
    else process.exitCode = code ?? 1;
  });
} catch (error) {
  fail(/** @type {Error} */ (error));
}
