// Compiles the cases of plan.json with tsc, runs that output and each of Weft's, and writes what they logged to logs.json.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";

const require = createRequire(import.meta.url);
const tool = (name) => require(path.join(process.argv[2], name));
const ts = tool("typescript");
const requirejs = tool("requirejs");
const { System } = tool("systemjs");

function compile(folder) {
  const { config } = ts.readConfigFile(path.join(folder, "tsconfig.json"), ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent({ ...config, include: ["src"] }, ts.sys, folder);
  if (options.module === ts.ModuleKind.ESNext) options.moduleResolution = ts.ModuleResolutionKind.Bundler;
  const program = ts.createProgram(fileNames, { ...options, noLib: !options.emitDecoratorMetadata, lib: options.emitDecoratorMetadata && ["lib.es2022.d.ts"], types: [], allowJs: true, rootDir: path.join(folder, "src"), outDir: path.join(folder, "tsc") });
  const [fault] = program.getSyntacticDiagnostics();
  if (fault) throw new Error(`${ts.flattenDiagnosticMessageText(fault.messageText, " ")} at ${fault.file.text.slice(fault.start, fault.start + 40)}`);
  program.emit();
}

function loadAmd(file) {
  const load = requirejs.config({ context: file, baseUrl: path.dirname(file), nodeIdCompat: true });
  return new Promise((resolve, reject) => load([path.basename(file, ".js")], resolve, reject));
}

async function run(folder, way, entry) {
  const lines = [];
  globalThis.log = (...values) => lines.push(values.map((value) => (typeof value === "string" ? value : inspect(value, { depth: 9, breakLength: Infinity, compact: true }))).join(" "));
  globalThis.done = undefined;
  const file = path.join(folder, way, way === "build" || way === "minified" ? "bundle.mjs" : entry.replace(/\.([cm]?)[jt]sx?$/, ".$1js"));
  try {
    if (way === "tsc") compile(folder);
    await (way === "amd" ? loadAmd(file) : way === "system" ? System.import(pathToFileURL(file).href) : import(pathToFileURL(file).href));
    await globalThis.done;
  } catch (error) {
    lines.push(`uncaught ${String(error).split("\n").slice(0, 3).join(" ")}`);
  }
  return lines.join("\n");
}

const logs = {};
for (const { name, folder, entry, ways } of JSON.parse(fs.readFileSync("plan.json", "utf8"))) {
  logs[name] = {};
  for (const [way, error] of Object.entries({ tsc: null, ...ways })) logs[name][way] = error ?? (await run(folder, way, entry));
}
fs.writeFileSync("logs.json", JSON.stringify(logs));
