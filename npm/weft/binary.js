import { createRequire } from 'node:module';

/** The native binary, from the package for this platform that npm chose among the optional dependencies. */
export function findBinary() {
  if (process.env.WEFT_BINARY) return process.env.WEFT_BINARY;
  const name = `weft-${process.platform}-${process.arch}`;
  try {
    return createRequire(import.meta.url).resolve(`${name}/weft${process.platform === 'win32' ? '.exe' : ''}`);
  } catch (cause) {
    throw new Error(`Weft's binary is in the package ${name}, which is not installed. Install without --omit=optional, or set WEFT_BINARY.`, { cause });
  }
}
