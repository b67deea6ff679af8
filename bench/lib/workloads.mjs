// The inputs, made once from installed packages and kept in bench/dist, from where they can import those packages.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const bench = path.dirname(import.meta.dirname);

export const weft = process.env.WEFT ?? path.join(bench, "..", "artifacts", "weft", "weft");

/**
 * @param {string} name a path inside node_modules
 * @returns {string}
 */
export function installed(name) {
  const modules = path.join(bench, "node_modules");
  if (!fs.existsSync(modules)) execFileSync("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund", "--no-package-lock"], { cwd: bench, stdio: "inherit" });
  return path.join(modules, name);
}

/**
 * Exporting each copy whole leaves nothing to shake, so every tool does all of the work.
 * @param {string} source
 * @param {string} entry
 * @param {number} count
 * @returns {(folder: string) => string}
 */
function copiesOf(source, entry, count) {
  return (folder) => Array.from({ length: count }, (_, i) => {
    fs.cpSync(installed(source), path.join(folder, `copy${i}`), { recursive: true, filter: (file) => !/\.(map|d\.c?ts)$/.test(file) });
    return `export * as copy${i} from "./copy${i}/${entry}";\n`;
  }).join("");
}

/**
 * @param {string} name
 * @param {string[]} children the specifiers of the components that it shows
 * @returns {string}
 */
function component(name, children) {
  return `import { useState } from "react";
${children.map((child, i) => `import Child${i} from "${child}";\n`).join("")}
interface Props { title?: string; first?: number }
export default function ${name}({ title = "${name}", first = 0 }: Props) {
  const [clicks, setClicks] = useState<number>(first);
  return <article id="${name}"><a onClick={() => setClicks(clicks + 1)}>{title}: {clicks}</a>${children.map((_, i) => `<Child${i} first={clicks} />`).join("")}</article>;
}
`;
}

/**
 * Lazy routes of 48 components each. Every fourth component shows one of a library of parts, some of which are far more popular than others.
 * @param {number} routes
 * @returns {(folder: string) => string}
 */
function routedApp(routes) {
  const parts = routes * 2;
  return (folder) => {
    write(folder, "tsconfig.json", '{ "compilerOptions": { "jsx": "react-jsx" } }');
    for (let part = 0; part < parts; part++) write(folder, `parts/Part${part}.tsx`, component(`Part${part}`, []));
    const loads = Array.from({ length: routes }, (_, route) => {
      const views = Array.from({ length: 47 }, (_view, view) => {
        const part = Math.floor(parts * (((route * 47 + view) * 0.618034) % 1) ** 2);
        write(folder, `routes/route${route}/View${view}.tsx`, component(`View${route}_${view}`, view % 4 ? [] : [`../../parts/Part${part}`]));
        return `./View${view}`;
      });
      write(folder, `routes/route${route}/index.tsx`, component(`Route${route}`, views));
      return `  () => import("./routes/route${route}/index.tsx"),\n`;
    });
    installed("react");
    return `export { createRoot } from "react-dom/client";\nexport const routes = [\n${loads.join("")}];\n`;
  };
}

/**
 * Entries that each import five of 300 shared modules.
 * @param {number} count
 * @returns {(folder: string) => string}
 */
function entries(count) {
  return (folder) => {
    for (let i = 0; i < 300; i++) write(folder, `shared/${i}.js`, `console.log(${i});\nexport default () => ${i};\n`);
    for (let entry = 0; entry < count; entry++) {
      const imports = [1, 7, 31, 101, 211].map((step, i) => `import f${i} from "../shared/${(entry * step + (entry >> 3) * i + i) % 300}.js";\n`);
      write(folder, `entries/${entry}.js`, `${imports.join("")}console.log(f0(), f1(), f2(), f3(), f4());\n`);
    }
    return "";
  };
}

/**
 * @param {string} folder
 * @param {string} name
 * @param {string} text
 */
function write(folder, name, text) {
  fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
  fs.writeFileSync(path.join(folder, name), text);
}

/** @type {Record<string, (folder: string) => string>} each fills a folder, and gives the text of its entry */
const makers = {
  "three-x10": copiesOf("three/src", "Three.js", 10),
  "three-x100": copiesOf("three/src", "Three.js", 100),
  "effect-ts-x3": copiesOf("effect/src", "index.ts", 3),
  "lodash-x15": copiesOf("lodash-es", "lodash.js", 15),
  "react-routes": routedApp(200),
  "react-routes-x10": routedApp(2000),
  "entries-300": entries(300),
  "entries-3000": entries(3000),
  "one-big-file"(folder) {
    // Not every peer leaves an optional require to run time.
    const compiler = fs.readFileSync(installed("typescript/lib/typescript.js"), "utf8").replace('require("source-map-support")', "null");
    fs.writeFileSync(path.join(folder, "compiler.cjs"), compiler);
    return 'export { default } from "./compiler.cjs";\n';
  },
  tiny(folder) {
    fs.writeFileSync(path.join(folder, "twice.js"), "export const twice = (n) => n * 2;\n");
    return 'import { twice } from "./twice.js";\nexport const answer = twice(21);\n';
  },
};

export const USUAL = ["three-x10", "effect-ts-x3", "lodash-x15", "one-big-file", "react-routes", "tiny"];

export const PRODUCTION = 'process.env.NODE_ENV="production"';

/**
 * @param {string} name a workload that has been prepared
 * @returns {string[]} the arguments with which Weft builds it into the folder "out"
 */
export function buildOf(name) {
  const inputs = name.startsWith("entries-") ? fs.readdirSync(path.join(bench, "dist", name, "entries")).map((file) => `entries/${file}`) : ["main.js"];
  return ["build", ...inputs, "--platform", "node", ...(splits(name) ? ["--outdir", "out", "--define", PRODUCTION] : ["--outfile", "out/main.js"])];
}

/**
 * @param {string} name
 * @returns {boolean}
 */
export function splits(name) {
  return /^(react-routes|entries-)/.test(name);
}

/**
 * @param {string} name
 * @param {(folder: string) => string} [make]
 * @returns {string} a folder with the entry main.js
 */
export function prepare(name, make = makers[name]) {
  const folder = path.join(bench, "dist", name);
  if (!fs.existsSync(path.join(folder, "main.js"))) {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, "package.json"), '{ "type": "module" }\n');
    fs.writeFileSync(path.join(folder, "main.js"), make(folder));
  }
  return folder;
}
