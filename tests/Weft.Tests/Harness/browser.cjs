// Serves a folder on the loopback address, opens an empty page of it in Chromium, and prints what a script makes of that as JSON.
const { existsSync, readFileSync } = require("node:fs");
const { createServer } = require("node:http");
const { extname, join } = require("node:path");

const { playwright, chromium, folder, script } = JSON.parse(readFileSync(0, "utf8"));
const types = { ".js": "text/javascript", ".mjs": "text/javascript", ".cjs": "text/javascript", ".css": "text/css", ".html": "text/html", ".json": "application/json", ".svg": "image/svg+xml", ".wasm": "application/wasm" };
const requests = [], errors = [];
let held = Promise.resolve();

const server = createServer(async (request, response) => {
  const { pathname } = new URL(request.url, "http://127.0.0.1");
  const file = join(folder, decodeURIComponent(pathname));
  if (pathname === "/") return response.writeHead(200, { "content-type": "text/html" }).end("<!doctype html><link rel=icon href=data:,><body>");
  requests.push(pathname);
  server.emit("asked");
  await held;
  if (!file.startsWith(folder) || !existsSync(file)) return response.writeHead(404).end();
  response.writeHead(200, { "content-type": types[extname(file)] ?? "application/octet-stream" }).end(readFileSync(file));
});

/** Answers nothing until so many more files have been asked for, which only happens if they are fetched side by side. */
function holdUntil(count) {
  const wanted = requests.length + count;
  held = new Promise((resolve) => server.on("asked", () => requests.length >= wanted && resolve()));
}

server.listen(0, "127.0.0.1", async () => {
  const args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
  // Without its sandbox, Playwright passes --no-sandbox, which root cannot do without.
  const browser = await require(playwright).chromium.launch({ executablePath: chromium, args, chromiumSandbox: process.getuid?.() !== 0 });
  try {
    const page = await browser.newPage();
    page.on("pageerror", (error) => errors.push(`${error.name}: ${error.message}`));
    const origin = `http://127.0.0.1:${server.address().port}`;
    await page.goto(origin);
    const AsyncFunction = (async () => {}).constructor;
    console.log(JSON.stringify(await new AsyncFunction("page", "origin", "requests", "errors", "holdUntil", script)(page, origin, requests, errors, holdUntil)));
  } finally {
    await browser.close();
    server.close();
  }
});
