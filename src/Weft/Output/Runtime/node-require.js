// CommonJS's require, in ES module output for Node.
import { createRequire } from "node:module";

export const __require = createRequire(import.meta.url);
