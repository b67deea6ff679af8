// CommonJS's __filename and __dirname, in ES module output for Node. They name the output, since the sources may be gone.
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";

export const __bundleFile = fileURLToPath(import.meta.url);
export const __bundleFolder = dirname(__bundleFile);
