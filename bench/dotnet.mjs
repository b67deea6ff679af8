// Bundling for .NET users: the step of `dotnet build`, the portable program and the warm library, each beside the native binary.
// It takes the packages from artifacts/packages, or from the folder in WEFT_PACKAGES.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { median, printHeading, printRow, time } from "./lib/measure.mjs";
import { prepare, weft } from "./lib/workloads.mjs";

const RUNS = Number(process.env.RUNS ?? 7);
const feed = process.env.WEFT_PACKAGES ?? path.join(import.meta.dirname, "..", "artifacts", "packages");
const unpacked = path.join(import.meta.dirname, "dist", "packages");
const flags = ["--platform", "node", "--minify", "--sourcemap"];

/** @param {RegExp[]} names the first that a package matches */
function unpack(...names) {
  const file = names.map((name) => fs.readdirSync(feed).find((entry) => name.test(entry))).find(Boolean);
  const folder = path.join(unpacked, file);
  execFileSync("unzip", ["-q", path.join(feed, file), "-d", folder]);
  execFileSync("chmod", ["-R", "u+rwx", folder]);
  return folder;
}

/**
 * The time of Weft's targets after an edit, by MSBuild's own account, and that of a command which takes turns with it. MSBuild is a new
 * process each time.
 * @param {string} folder
 * @param {string[]} command
 * @param {string[]} properties
 */
function buildStep(folder, command, ...properties) {
  const entry = path.join(folder, "edited.js");
  const project = path.join(folder, "Bench.proj");
  fs.writeFileSync(project, `<Project Sdk="Microsoft.NET.Sdk">
    <PropertyGroup><TargetFramework>net10.0</TargetFramework><EnableDefaultItems>false</EnableDefaultItems></PropertyGroup>
    <ItemGroup><WeftEntry Include="edited.js" OutDir="built" Args="${flags.join(" ")}" /></ItemGroup>
    <Import Project="${tasks}/build/Weft.MSBuild.targets" />
  </Project>`);
  const times = Array.from({ length: RUNS + 1 }, (_, run) => {
    fs.writeFileSync(entry, `${fs.readFileSync(path.join(folder, "main.js"))}export const edit = ${Date.now() + run};\n`);
    const log = execFileSync("dotnet", ["msbuild", project, "-t:WeftBuild", "-tl:off", "-clp:PerformanceSummary", ...properties], { encoding: "utf8" });
    // The first line that names the target is the project's, and includes the targets that it depends on.
    const step = Number(/(\d+) ms +WeftBuild /.exec(log)[1]);
    return { step, alone: time({ command, folder }).milliseconds };
  });
  for (const made of [entry, project, path.join(folder, "obj"), path.join(folder, "built")]) fs.rmSync(made, { recursive: true });
  return { step: median(times.slice(1).map(({ step }) => step)), alone: median(times.slice(1).map(({ alone }) => alone)) };
}

fs.rmSync(unpacked, { recursive: true, force: true });
fs.mkdirSync(unpacked, { recursive: true });
const tasks = unpack(/^Weft\.MSBuild\..*\.nupkg$/);
const portable = path.join(unpack(/^Weft\.Cli\.any\..*\.nupkg$/, /^Weft\.Cli\.\d.*\.nupkg$/), "tools", "net10.0", "any", "Weft.Cli.dll");
const warm = path.join(unpacked, "warm");
execFileSync("dotnet", ["build", path.join(import.meta.dirname, "warm"), "-c", "Release", "-o", warm, "-p:RunAnalyzers=false"]);

printHeading("Workload", "Native binary", "Step of `dotnet build`", "1.2 × native + 100 ms", "Step, portable", "Portable program", "Library, warm");
for (const name of process.argv.length > 2 ? process.argv.slice(2) : ["three-x10", "effect-ts-x3", "tiny"]) {
  const folder = prepare(name);
  const build = ["build", "main.js", "--outdir", "out", ...flags];
  const native = buildStep(folder, [weft, ...build]);
  const jitted = buildStep(folder, ["dotnet", portable, ...build], "-p:WeftUseNative=false");
  const library = Number(execFileSync("dotnet", [path.join(warm, "Warm.dll")], { cwd: folder, encoding: "utf8" }));
  const times = [native.alone, native.step, native.alone * 1.2 + 100, jitted.step, jitted.alone, library];
  printRow(name, ...times.map((each) => `${each.toFixed(0)} ms`));
}
