// Starts the published examples/site and uses it in Chromium. Arguments: the published folder, playwright-core's folder, Chromium.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { createInterface } = require("node:readline");

const [folder, playwright, chromium] = process.argv.slice(2);

/** The page only knows this name if it waited for the server's settings. */
const SHOP = "Warp & <Weft>";

async function originOf(server) {
  for await (const line of createInterface(server.stdout)) {
    const listening = /listening on: (http:\S+)/.exec(line);
    if (listening) return listening[1];
  }
  throw new Error("The site ended before it listened.");
}

async function visit(page, origin) {
  const requests = [], faults = [];
  page.on("request", (request) => requests.push(new URL(request.url()).pathname));
  page.on("response", (response) => response.status() >= 400 && faults.push(`${response.status()} ${response.url()}`));
  page.on("pageerror", (error) => faults.push(error.message));
  const fetched = (pattern) => requests.filter((path) => pattern.test(path)).length;
  const heading = (name) => page.getByRole("heading", { name, exact: true }).waitFor();
  const styleOf = (selector, property) => page.locator(selector).first().evaluate((element, name) => getComputedStyle(element)[name], property);

  await page.goto(origin);
  await heading(`Welcome to ${SHOP}`);
  assert.equal(await styleOf("nav", "display"), "flex");
  assert.deepEqual([fetched(/\/en-/), fetched(/\/(fr|de|weaves|thread)-/)], [1, 0], `only what the first page needs: ${requests}`);

  await page.getByRole("combobox").selectOption("fr");
  await heading(`Bienvenue chez ${SHOP}`);
  assert.deepEqual([fetched(/\/fr-/), fetched(/\/de-/)], [1, 0]);

  const image = page.waitForResponse(/\/thread-\w+\.svg$/);
  await page.getByRole("link", { name: "Armures" }).click();
  await heading("Armures");
  assert.equal(await styleOf(".weft", "backgroundColor"), "rgb(39, 71, 110)");
  assert.deepEqual(await page.locator("figcaption").allTextContents(), ["Toile", "Sergé", "Satin"]);
  assert.deepEqual([fetched(/\/weaves-\w+\.js$/), fetched(/\/weaves-\w+\.css$/)], [1, 1]);
  assert.equal((await image).headers()["content-type"], "image/svg+xml");

  await page.goBack();
  await heading(`Bienvenue chez ${SHOP}`);
  await page.goto(`${origin}/weaves`);
  await heading("Weaves");
  assert.equal(await styleOf(".cloth", "display"), "grid");
  assert.deepEqual(faults, []);
}

async function main() {
  const dotnet = process.env.DOTNET_HOST_PATH ?? "dotnet";
  const server = spawn(dotnet, ["Site.dll", "--urls", "http://127.0.0.1:0", "--Shop:Name", SHOP], { cwd: folder, stdio: ["ignore", "pipe", "inherit"] });
  let browser;
  try {
    const origin = await originOf(server);
    server.stdout.resume();
    const args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
    browser = await require(playwright).chromium.launch({ executablePath: chromium, args, chromiumSandbox: process.getuid?.() !== 0 });
    await visit(await browser.newPage(), origin);
    console.log("the site works");
  } finally {
    await browser?.close();
    server.kill();
  }
}

main();
