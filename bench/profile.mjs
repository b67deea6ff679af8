// Counts which branches Weft takes, for the Native AOT compiler to lay out and inline by. Usage: node bench/profile.mjs
// None of the inputs is a workload that is timed, so the figures stand for programs that the profile has not seen.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { installed } from "./lib/workloads.mjs";

const root = path.dirname(import.meta.dirname);
const project = path.join(import.meta.dirname, "dist", "profile");

/** Every method stays in the first tier, where it counts. Native code is for any x64, and so never takes the paths for AVX. */
const COUNTING = {
  DOTNET_ReadyToRun: "0",
  DOTNET_TieredPGO: "1",
  DOTNET_TieredPGO_InstrumentOnlyHotCode: "0",
  DOTNET_TC_CallCounting: "0",
  DOTNET_TC_OnStackReplacement: "0",
  DOTNET_TC_QuickJitForLoops: "1",
  DOTNET_EnableAVX: "0",
  DOTNET_WritePGOData: "1",
};

/** Copied out of node_modules, they count as the project's own code. */
const SOURCES = { rxjs: "rxjs/src", zod: "zod/src", router: "@tanstack/react-router/src", dates: "date-fns" };

const ENTRIES = {
  typescript: 'export * as rx from "./rxjs/index.ts";\nexport * as operators from "./rxjs/operators/index.ts";\nexport * as z from "./zod/index.ts";\n',
  components: 'export * from "./router/index.tsx";\n',
  modules: 'export * as d3 from "d3";\nexport * as dates from "./dates/index.js";\nexport * from "vue";\n',
  commonjs: 'export { default as express } from "express";\nexport { default as terser } from "../../node_modules/terser/dist/bundle.min.js";\n',
  styles: 'import "@picocss/pico/css/pico.css";\nimport "@picocss/pico/css/pico.colors.css";\nexport { default } from "./pico.module.css";\n',
};

/** React is part of a timed workload. */
const WITHOUT_REACT = ["--external", "react*"];
const RELEASE = ["--minify", "--sourcemap"];

/**
 * What it prints is only shown if it fails.
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {string} its output
 */
function dotnet(args, env = {}) {
  return execFileSync("dotnet", args, { cwd: project, encoding: "utf8", stdio: "pipe", env: { ...process.env, ...env } });
}

/** @returns {string[]} the entries */
function writeProject() {
  fs.rmSync(project, { recursive: true, force: true });
  for (const [name, source] of Object.entries(SOURCES)) {
    fs.cpSync(installed(source), path.join(project, name), { recursive: true, filter: (file) => !/(tsconfig[^/]*|\.map|\.d\.c?ts)$/.test(file) });
  }
  fs.copyFileSync(installed("@picocss/pico/css/pico.conditional.css"), path.join(project, "pico.module.css"));
  fs.writeFileSync(path.join(project, "tsconfig.json"), '{ "compilerOptions": { "jsx": "react-jsx" } }');
  fs.writeFileSync(path.join(project, "package.json"), '{ "type": "module" }');
  const locales = fs.readdirSync(path.join(project, "dates", "locale")).filter((file) => /^[a-z]{2}(-\w+)?\.js$/.test(file));
  const entries = { ...ENTRIES, lazy: `export default [${locales.map((file) => `() => import("./dates/locale/${file}")`).join(", ")}];\n` };
  for (const [name, text] of Object.entries(entries)) fs.writeFileSync(path.join(project, `${name}.js`), text);
  return Object.keys(entries).map((name) => `${name}.js`);
}

const entries = writeProject();
const runs = [
  ...entries.flatMap((entry) => [[], RELEASE].map((flags) => ["build", entry, "--outdir", "out", "--platform", "node", ...WITHOUT_REACT, ...flags])),
  ["build", "components.js", "lazy.js", "--outdir", "out", "--keep-names", ...WITHOUT_REACT, ...RELEASE],
  ["build", "typescript.js", "styles.js", "--outdir", "out", "--format", "cjs", "--target", "chrome60", ...RELEASE],
  ["check", "typescript.js"],
];

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "weft-profile-"));
const [program, counts] = [path.join(scratch, "program"), path.join(scratch, "counts")];
fs.mkdirSync(counts);
dotnet(["build", path.join(root, "src", "Weft.Cli"), "-c", "Release", "-o", program, "-v:q", "-p:RunAnalyzers=false"]);
for (const [index, args] of runs.entries()) {
  dotnet([path.join(program, "Weft.Cli.dll"), ...args], { ...COUNTING, DOTNET_PGODataPath: path.join(counts, `${index}.txt`) });
}
const profile = path.join(root, "src", "Packing", "Weft.mibc");
process.stdout.write(dotnet(["run", "--project", path.join(import.meta.dirname, "profiler"), "--", program, counts, profile]));
fs.rmSync(scratch, { recursive: true });
