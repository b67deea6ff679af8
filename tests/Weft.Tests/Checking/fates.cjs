// Runs each program's m0.mjs in a worker of its own, and prints how each ended.
const { Worker } = require("node:worker_threads");
const { pathToFileURL } = require("node:url");

async function main() {
  for (const folder of JSON.parse(require("node:fs").readFileSync(0, "utf8"))) {
    const source = `globalThis.sink = () => {}; process.exitCode = 13; import(${JSON.stringify(pathToFileURL(`${folder}/m0.mjs`))}).then(() => { process.exitCode = 0; });`;
    const fate = await new Promise((resolve) => {
      new Worker(source, { eval: true }).on("error", (error) => resolve(error.name)).on("exit", (code) => resolve(code === 13 ? "hangs" : "runs"));
    });
    console.log(fate);
  }
}

main();
