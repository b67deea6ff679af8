// Clicks in a running site of the template, edits a module and the stylesheet, and sees both arrive with the count kept.
const fs = require("node:fs");

const [origin, playwright, executablePath] = process.argv.slice(2);

async function main() {
  const browser = await require(playwright).chromium.launch({ executablePath, args: ["--disable-background-networking"] });
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    await page.goto(origin);
    await page.click("text=Clicked 0 times");
    fs.writeFileSync("Scripts/label.ts", fs.readFileSync("Scripts/label.ts", "utf8").replace("Clicked", "Pressed"));
    await page.click("text=Pressed 1 time");
    fs.appendFileSync("Scripts/app.css", "h1 { color: teal }");
    await page.waitForFunction(() => getComputedStyle(document.querySelector("h1")).color === "rgb(0, 128, 128)");
    await page.waitForSelector("text=Pressed 2 times");
  } finally {
    await browser.close();
  }
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
