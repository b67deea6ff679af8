// Runs weft dev on small projects under the current folder, edits them, and watches Chromium.
// Arguments: the folder of packages, Chromium, and the command. TRIALS chooses some by a pattern.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const { dirname, join } = require("node:path");

const [packages, chromium, program, ...command] = process.argv.slice(2);
const timeout = 120_000;
const shell = '<!doctype html><link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/main.tsx"></script>';

class Trial {
  constructor(folder, page) {
    Object.assign(this, { folder, page, port: 0, said: "", faults: [] });
    page.on("pageerror", (error) => this.faults.push(error.stack));
    page.on("console", (message) => this.faults.push(message.text()));
  }

  /** As editors do, so that no look finds half of a file. */
  save(files) {
    for (const [name, text] of Object.entries(files)) {
      const file = join(this.folder, name);
      fs.mkdirSync(dirname(file), { recursive: true });
      fs.writeFileSync(`${file}.tmp`, text);
      fs.renameSync(`${file}.tmp`, file);
    }
  }

  install(...names) {
    for (const name of names) {
      fs.cpSync(join(packages, name), join(this.folder, "unpacked"), { recursive: true });
      fs.mkdirSync(dirname(join(this.folder, "node_modules", name)), { recursive: true });
      fs.renameSync(join(this.folder, "unpacked"), join(this.folder, "node_modules", name));
    }
  }

  async start() {
    this.said = "";
    this.server = spawn(program, [...command, "dev", "--port", `${this.port}`], { cwd: this.folder, stdio: ["ignore", "ignore", "pipe"] });
    this.server.stderr.on("data", (text) => (this.said += text));
    this.port = (await this.says(/Serving http:\/\/localhost:(\d+)/))[1];
  }

  async open(files) {
    this.save({ "index.html": shell, ...files });
    await this.start();
    const connected = new Promise((resolve) => this.page.once("websocket", (socket) => socket.once("framereceived", resolve)));
    await this.page.goto(`http://127.0.0.1:${this.port}/`);
    await connected;
  }

  async says(pattern) {
    while (!pattern.test(this.said)) await once(this.server.stderr, "data", { signal: AbortSignal.timeout(timeout) });
    return pattern.exec(this.said);
  }

  until(test, value) {
    return this.page.waitForFunction(test, value, { polling: 20 });
  }

  shows(text) {
    return this.until((wanted) => document.querySelector("#root")?.textContent === wanted, text);
  }

  hasStyle(selector, property, value) {
    return this.until((wanted) => getComputedStyle(document.querySelector(wanted.selector))[wanted.property] === wanted.value, { selector, property, value });
  }

  overlay(pattern) {
    return this.until((source) => new RegExp(source).test(document.querySelector("weft-errors")?.shadowRoot.textContent ?? "none"), pattern.source);
  }

  async withoutReload(steps) {
    await this.page.evaluate(() => (globalThis.sameLoad = true));
    await steps();
    assert(await this.page.evaluate(() => globalThis.sameLoad), "the page was reloaded");
  }
}

/** The same components go through the same edits in both frameworks. */
async function refreshes(trial, { source, hooks, compat, mount, runtime, needs }) {
  const counter = (label, more = "") => `import { memo } from "${compat}";
    import { useCount } from "./count";
    import { suffix } from "./App";
    export default memo(() => { const [n, add] = useCount(); return <button onClick={add}>${label} {n}{suffix}</button>; }); ${more}`;
  const count = (step, more = "") => `import { useState } from "${hooks}";
    export function useCount() { ${more} const [n, set] = useState(0); return [n, () => set(n + ${step})]; }`;
  const app = (word, constant = "!") => `import { createContext } from "${source}";
    import { useContext } from "${hooks}";
    import Counter from "./Counter";
    export const suffix = "${constant}";
    const Theme = createContext("none");
    function Word() { return <i>{useContext(Theme)} </i>; }
    export function App() { return <Theme.Provider value="${word}"><Word /><Counter /></Theme.Provider>; }`;
  trial.install(...needs);
  await trial.open({
    "tsconfig.json": JSON.stringify({ compilerOptions: { jsx: "react-jsx", jsxImportSource: source, module: "esnext" } }),
    "main.tsx": `import { App } from "./App"; const root = document.querySelector("#root"); ${mount}`,
    "App.tsx": app("a"),
    "Counter.tsx": counter("zero"),
    "count.ts": count(1),
  });
  await trial.shows("a zero 0!");
  await trial.says(new RegExp(`npm install --save-dev ${runtime}`));
  trial.save({ "Counter.tsx": counter("one") });
  await trial.shows("a one 0!");

  const reloaded = trial.page.waitForEvent("load");
  trial.install(runtime);
  await reloaded;
  await trial.withoutReload(async () => {
    await trial.page.click("button");
    await trial.shows("a one 1!");
    trial.save({ "Counter.tsx": counter("two") });
    await trial.shows("a two 1!");
    trial.save({ "count.ts": count(10), "Counter.tsx": counter("three") });
    await trial.shows("a three 1!");
    await trial.page.click("button");
    await trial.shows("a three 11!");
    trial.save({ "count.ts": count(10, "useState(1);") });
    await trial.shows("a three 0!");
    await trial.page.click("button");
    await trial.shows("a three 10!");
    trial.save({ "Counter.tsx": counter("four", "// @refresh reset") });
    await trial.shows("a four 0!");
    trial.save({ "App.tsx": app("b") });
    await trial.shows("b four 0!");
  });
  trial.save({ "App.tsx": app("b", "?") });
  await trial.shows("b four 0?");
}

const write = (value) => `document.querySelector("#root").textContent = ${value};`;

const trials = {
  react: (trial) => refreshes(trial, {
    source: "react", hooks: "react", compat: "react", runtime: "react-refresh", needs: ["react", "react-dom", "scheduler"],
    mount: 'import { createRoot } from "react-dom/client"; createRoot(root).render(<App />);',
  }),

  preact: (trial) => refreshes(trial, {
    source: "preact", hooks: "preact/hooks", compat: "preact/compat", runtime: "@prefresh/core", needs: ["preact"],
    mount: 'import { render } from "preact"; render(<App />, root);',
  }),

  async cascade(trial) {
    const entry = (...names) => `${names.map((name) => `import "./${name}";`).join("")} ${write(`"${names}"`)} import.meta.hot.accept();`;
    const sheets = Object.fromEntries([1, 2, 3].map((n) => [`${n}.css`, `#root { order: ${n} }`]));
    await trial.open({ ...sheets, "part.ts": 'import "./3.css";', "main.tsx": entry("1.css", "2.css") });
    await trial.hasStyle("#root", "order", "2");
    const wins = async (order, ...names) => {
      trial.save({ "main.tsx": entry(...names) });
      await trial.shows(`${names}`);
      await trial.hasStyle("#root", "order", order);
    };
    await trial.withoutReload(async () => {
      await wins("2", "part", "1.css", "2.css");
      await wins("1", "part", "2.css", "1.css");
      await wins("3", "2.css", "1.css", "part");
    });
  },

  async styles(trial) {
    await trial.open({
      "index.html": `${shell}<link rel="stylesheet" href="/linked.css"><link rel="stylesheet" href="/public.css">`,
      "main.tsx": `import names from "./a.module.css"; document.querySelector("#root").className = names.second ?? names.first; import.meta.hot.accept();`,
      "a.module.css": ".first { top: 1px }",
      "linked.css": '@import "./part.css";',
      "part.css": "div { left: 1px }",
      "public/public.css": "div { right: 1px }",
    });
    await trial.hasStyle("#root", "top", "1px");
    await trial.withoutReload(async () => {
      for (const value of ["2px", "3px"]) {
        trial.save({ "a.module.css": `.first { top: ${value} }`, "part.css": `div { left: ${value} }`, "public/public.css": `div { right: ${value} }` });
        // oxlint-disable-next-line no-await-in-loop
        await Promise.all(["top", "left", "right"].map((property) => trial.hasStyle("#root", property, value)));
      }
      trial.save({ "a.module.css": ".first { top: 0 } .second { top: 4px }" });
      await trial.hasStyle("#root", "top", "4px");
      await trial.until(() => document.querySelectorAll("link[rel=stylesheet]").length === 2);
    });
  },

  async errors(trial) {
    await trial.open({ "main.tsx": "const = '<img src=x>';" });
    await trial.overlay(/main\.tsx:1:7: error syntax-error[^]*<img src=x>/);
    await trial.says(/main\.tsx:1:7/);
    trial.save({ "a.ts": 'export const a = "one";', "main.tsx": `import { a } from "./a"; ${write("a")} import.meta.hot.accept();` });
    await trial.shows("one");
    await trial.withoutReload(async () => {
      trial.save({ "a.ts": 'export { a } from "./absent";' });
      await trial.overlay(/unresolved-import/);
      trial.save({ "absent.ts": 'export const a = "two";' });
      await trial.shows("two");
      await trial.overlay(/^none$/);
    });
    trial.save({ "absent.ts": 'export const a = "stuck"; await import("./a");' });
    await trial.overlay(/await-deadlock/);
    await trial.says(/await-deadlock/);
    trial.save({ "absent.ts": 'export const a = "three";' });
    await trial.shows("three");
    await trial.overlay(/^none$/);
  },

  async "saved while loading"(trial) {
    await trial.open({ "main.tsx": `${write('"one"')} import.meta.hot.accept();` });
    // The script has come, and the client that would connect is held back until the server has a newer version.
    const loaded = trial.page.waitForResponse(/entry\.js/).then((response) => response.finished());
    await trial.page.route(/client\.js/, async (route) => {
      await loaded;
      trial.save({ "main.tsx": write('`${document.querySelector("#root").textContent} two`') });
      await trial.says(/Updated main/);
      await route.continue();
    });
    await trial.page.reload();
    await trial.shows("one two");
  },

  async surroundings(trial) {
    await trial.open({
      "main.tsx": `const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
        worker.onmessage = ({ data }) => { ${write("`${document.title} ${WORD} ${data}`")} };`,
      "worker.ts": 'import { word } from "./word"; postMessage(word);',
      "word.ts": 'export const word: string = "w1";',
      "weft.json": '{ "define": { "WORD": "1" } }',
    });
    await trial.shows(" 1 w1");
    trial.save({ "word.ts": 'export const word: string = "w2";' });
    await trial.shows(" 1 w2");
    trial.save({ "index.html": `${shell}<title>titled</title>` });
    await trial.shows("titled 1 w2");
    trial.save({ "weft.json": '{ "defined": {} }' });
    await trial.overlay(/Did you mean "define"/);
    trial.save({ "weft.json": '{ "define": { "WORD": "2" } }' });
    await trial.shows("titled 2 w2");

    trial.server.kill("SIGINT");
    const [code] = await once(trial.server, "exit");
    if (process.platform !== "win32") assert.equal(code, 0);
    trial.save({ "word.ts": 'export const word = "w3";' });
    await trial.start();
    await trial.shows("titled 2 w3");
  },
};

async function run(browser, name) {
  const trial = new Trial(join(process.cwd(), name), await browser.newPage());
  trial.page.setDefaultTimeout(Number(process.env.TRIAL_TIMEOUT ?? timeout));
  try {
    await trials[name](trial);
  } catch (error) {
    console.error(`${name}: ${error.stack}\n${await trial.page.textContent("body")}\n${trial.faults.join("\n")}\n${trial.said}`);
    process.exitCode = 1;
  } finally {
    trial.server?.kill();
    await trial.page.close();
  }
}

async function main() {
  const args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
  const browser = await require(join(packages, "playwright-core")).chromium.launch({ executablePath: chromium, args, chromiumSandbox: process.getuid?.() !== 0 });
  const names = Object.keys(trials).filter((name) => new RegExp(process.env.TRIALS ?? "").test(name));
  await names.reduce((earlier, name) => earlier.then(() => run(browser, name)), Promise.resolve());
  await browser.close();
  if (!process.exitCode) console.log(`${names.length} trials pass`);
}

main();
