// The inputs that are mostly CSS.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { installed } from "./workloads.mjs";

export const STYLES = ["css-x10", "css-modules", "bootstrap", "font-awesome", "tailwind-output"];

/** @type {Record<string, () => string>} */
const frameworks = {
  bootstrap: () => fs.readFileSync(installed("bootstrap/dist/css/bootstrap.css"), "utf8"),
  "font-awesome": () => fs.readFileSync(installed("@fortawesome/fontawesome-free/css/all.css"), "utf8"),
  bulma: () => fs.readFileSync(installed("bulma/css/bulma.css"), "utf8"),
  "tailwind-output": () => execFileSync(process.execPath, [path.join(import.meta.dirname, "tailwind-output.mjs")], { cwd: installed(""), encoding: "utf8" }),
};

/**
 * @param {string} folder
 * @param {string} name
 * @param {string} css
 * @returns {string} the import of the file that it writes
 */
function stylesheet(folder, name, css) {
  fs.writeFileSync(path.join(folder, `${name}.css`), css.replace(/\/\*# sourceMappingURL=.*/, ""));
  return `import "./${name}.css";\n`;
}

/** @type {Record<string, (folder: string) => string>} */
export const styleMakers = {
  ...Object.fromEntries(Object.entries(frameworks).map(([name, read]) => [name, (/** @type {string} */ folder) => stylesheet(folder, name, read())])),
  "css-x10": (folder) => Object.entries(frameworks).flatMap(([name, read]) => {
    const css = read();
    // Each copy has classes of its own, so that none can be dropped as a repeat.
    return Array.from({ length: 10 }, (_, i) => stylesheet(folder, name + i, css.replace(/(?<=^[^{};"]*)\.(?=[a-z][^;]*[{,]$)/gm, `.c${i}-`)));
  }).join(""),
  "css-modules"(folder) {
    const rules = frameworks.bootstrap().match(/^\.[^{}]+\{[^{}]+\}/gm) ?? [];
    return Array.from({ length: 2000 }, (_, i) => {
      stylesheet(folder, `part${i}.module`, [...Array(12).keys()].map((j) => rules[(i * 12 + j) % rules.length]).join("\n"));
      return `export { default as part${i} } from "./part${i}.module.css";\n`;
    }).join("");
  },
};
