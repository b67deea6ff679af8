// Starts a copy of examples/site in Development, from the current folder, and edits it while Chromium shows it.
// Arguments: playwright-core's folder, Chromium, and the arguments of dotnet.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const { setTimeout } = require("node:timers/promises");

const [playwright, chromium, ...command] = process.argv.slice(2);

function edit(file, from, to) {
  const text = fs.readFileSync(file, "utf8");
  assert(text.includes(from), `${file} lacks ${from}`);
  fs.writeFileSync(file, text.replace(from, to));
}

async function visit(browser, url) {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  await page.goto(url);
  await page.getByRole("button", { name: "Rows woven: 0" }).click();
  return page;
}

async function use(browser, origin) {
  const paths = fs.existsSync("Shell.razor") ? ["/", "/static.html", "/component"] : ["/"];
  const pages = await Promise.all(paths.map((path) => visit(browser, origin + path)));
  const allShow = (name) => Promise.all(pages.map((page) => page.getByRole("button", { name }).waitFor()));
  await allShow("Rows woven: 1");
  edit("Scripts/routes/home.tsx", "{messages.rows}:", "Edited:");
  await allShow("Edited: 1");
  // A rule that is taken away must not live on in the stylesheet that came with the page.
  edit("Scripts/app.css", "display: flex;", "");
  await Promise.all(pages.map((page) => page.waitForFunction(() => getComputedStyle(document.querySelector("nav")).display === "block")));
  // dotnet watch would have reloaded the page by now.
  if (command[0] === "watch") await setTimeout(5000);
  await allShow("Edited: 1");

  await pages[0].getByRole("link", { name: "Weaves" }).click();
  await pages[0].waitForFunction(() => document.querySelector(".cloth") && getComputedStyle(document.querySelector(".cloth")).display === "grid");
  const foreign = await pages[0].request.get(`${origin}/@weft/entry.js`, { headers: { host: "other.example" } });
  assert.equal(foreign.status(), 403);
  if (pages[2]) assert.equal(await pages[2].evaluate(() => document.querySelector("style[data-weft-id]").nonce), 'a"b');
}

async function main() {
  const dotnet = process.env.DOTNET_HOST_PATH ?? "dotnet";
  const settings = ["--urls", "http://127.0.0.1:0", "--environment", "Development"];
  const server = spawn(dotnet, [...command, ...settings], { stdio: ["ignore", "pipe", "inherit"], detached: true });
  let browser, said = "";
  server.stdout.on("data", (text) => (said += text));
  try {
    // oxlint-disable-next-line no-await-in-loop
    while (!/listening on: http:\S+\s/.test(said)) await once(server.stdout, "data", { signal: AbortSignal.timeout(300_000) });
    const args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
    browser = await require(playwright).chromium.launch({ executablePath: chromium, args, chromiumSandbox: process.getuid?.() !== 0 });
    await use(browser, /listening on: (http:\S+)/.exec(said)[1]);
    console.log("edits keep the state");
  } catch (error) {
    console.error(said);
    throw error;
  } finally {
    await browser?.close();
    // dotnet watch has children of its own.
    process.kill(process.platform === "win32" ? server.pid : -server.pid, "SIGKILL");
  }
}

main();
