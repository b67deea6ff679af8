#!/usr/bin/env node
// Measures the first requests to fresh processes of examples/handler, all on loopback, and then checks its replies under load.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const { values: flags } = parseArgs({
  options: {
    starts: { type: "string", default: "25" },
    instances: { type: "string", default: "4" },
    // How long the stand-in for a parameter service takes to answer, in milliseconds.
    "setup-delay": { type: "string", default: "100" },
    "no-publish": { type: "boolean", default: false },
  },
});
const here = path.dirname(fileURLToPath(import.meta.url));
const app = path.join(here, "../../artifacts/cold-start");
const instances = Number(flags.instances);

if (!flags["no-publish"]) execFileSync("dotnet", ["publish", path.join(here, "../../examples/handler"), "-c", "Release", "-o", app], { stdio: ["ignore", 2, 2] });
for (const file of ["lazy-handler.ts", "faulty-handler.ts"]) fs.copyFileSync(path.join(here, file), path.join(app, "scripts", file));

const parameters = http.createServer((_, response) => setTimeout(() => response.end('{ "EUR": 1, "USD": 2 }'), Number(flags["setup-delay"])));
await once(parameters.listen(0, "127.0.0.1"), "listening");

/** Starts the example, hands its address to the action, and stops it. */
async function withServer(settings, action) {
  const started = performance.now();
  const options = Object.entries({ ...settings, ParametersUrl: `http://127.0.0.1:${parameters.address().port}/` }).map(([name, value]) =>
    `--Handler:${name}=${value}`);
  const server = spawn("dotnet", [path.join(app, "Handler.dll"), "--urls=http://127.0.0.1:0", ...options], { stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(server, "exit");
  try {
    const address = await new Promise((resolve, reject) => {
      readline.createInterface(server.stdout).on("line", (line) => line.includes("Now listening on") && resolve(line.split(" ").at(-1)));
      exited.then(() => reject(new Error("The example did not start")), reject);
    });
    return await action(address, performance.now() - started);
  } finally {
    server.kill();
    await exited;
  }
}

/** Whether the reply is the one that this caller, and no other, asked for. */
async function ask(address, route, euros) {
  const response = await fetch(`${address}/${route}?euros=${euros}`);
  const body = await response.text();
  return route === "quote" ? response.status === 200 && JSON.parse(body).amount === euros * 2 : response.status === (route === "throw" ? 500 : 504);
}

const arms = [
  { name: "top level, warmed pool", Module: "./handler.ts", MinInstances: instances },
  { name: "in the handler, warmed pool", Module: "./lazy-handler.ts", MinInstances: instances },
  { name: "in the handler, no warm-up", Module: "./lazy-handler.ts", MinInstances: 0 },
].map(({ name, ...settings }) => ({ name, settings, cold: [], ready: [] }));

// The arms take turns, so that a slow minute of the machine falls on all of them.
for (let start = 0; start < Number(flags.starts); start++) {
  for (const { settings, cold, ready } of arms) {
    await withServer(settings, async (address, startUp) => {
      ready.push(startUp);
      // As a load balancer would. It runs no script, and keeps most of ASP.NET Core's own first-request cost out of the figures.
      await (await fetch(`${address}/health`)).text();
      await Promise.all(Array.from({ length: instances }, async (_, caller) => {
        const sent = performance.now();
        if (!(await ask(address, "quote", caller))) throw new Error("A cold request got a wrong reply");
        cold.push(performance.now() - sent);
      }));
    });
  }
}

const percentile = (samples, share) => `${samples.toSorted((a, b) => a - b)[Math.ceil(share * samples.length) - 1].toFixed(0)} ms`;
console.log(`${os.availableParallelism()} cores of ${os.cpus()[0].model}; ${arms[0].cold.length} cold requests for each row; set-up waits ${flags["setup-delay"]} ms\n`);
console.log("| Set-up | Cold p50 | Cold p99 | Start to listening, p50 |\n|---|---|---|---|");
for (const { name, cold, ready } of arms) console.log(`| ${name} | ${percentile(cold, 0.5)} | ${percentile(cold, 0.99)} | ${percentile(ready, 0.5)} |`);

const callers = 64, callsEach = 25;
const routeOf = (call) => (call % 199 === 0 ? "loop" : call % 10 === 0 ? "throw" : "quote");
const replies = await withServer({ Module: "./faulty-handler.ts", TimeLimit: "00:00:02" }, async (address) => {
  const results = [];
  await Promise.all(Array.from({ length: callers }, async (_, caller) => {
    for (let call = caller * callsEach; call < (caller + 1) * callsEach; call++) {
      results.push({ route: routeOf(call), isRight: await ask(address, routeOf(call), call).catch(() => false) });
    }
  }));
  return results;
});
const count = (test) => replies.filter(test).length;
const wrong = count(({ isRight }) => !isRight);
const [threw, looped] = ["throw", "loop"].map((kind) => count(({ route }) => route === kind));
console.log(`\n${callers} callers made ${replies.length} requests, of which ${threw} threw and ${looped} looped: ${wrong} replies lost or wrong`);
parameters.close();
parameters.closeAllConnections();
process.exitCode = wrong === 0 ? 0 : 1;
