// Stands in for the page's client.js in Node: the same registry and updates, with files in place of a server. It logs through host.cjs.
import { Registry } from "../../../src/Weft/Output/Development/Client/registry.js";
import { applyUpdate, invalidate } from "../../../src/Weft/Output/Development/Client/updates.js";

const pages = new Map();

function open(root) {
  const invalidated = [];
  const registry = new Registry({
    root,
    fetch: async () => (await import(new URL("all.mjs", root))).default,
    setStyle: (id, css) => log("style", id, css?.replace(/\/\*#.*|\s/g, "")),
    orderStyles() {},
    send: (event, data) => log("send", event, data),
    invalidate: (id) => invalidated.push(id),
    reload: (reason) => log("reload:", reason),
  });
  return { registry, invalidated };
}

async function takeUpdates({ registry, invalidated }, count) {
  for (let version = 1; version <= count; version++) {
    const { default: delivery } = await import(new URL(`update${version}.mjs`, registry.host.root));
    await alone();
    log("update", version);
    await applyUpdate(registry, delivery);
    while (invalidated.length > 0) await invalidate(registry, invalidated.shift());
  }
}

export async function start({ url, entry, records, updates }) {
  const root = new URL(".", url).href;
  if (!pages.has(root)) pages.set(root, open(root));
  const page = pages.get(root);
  page.registry.define(records);
  const exports = await page.registry.start(entry);
  await takeUpdates(page, updates);
  return exports;
}
