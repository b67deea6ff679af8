import { AsyncLocalStorage } from "node:async_hooks";
import { Buffer as Imported } from "node:buffer";
import { createHash, createHmac, randomBytes } from "node:crypto";

async function show(name, get) {
  try {
    console.log(name, await get());
  } catch (error) {
    console.log(name, "throws", error.name);
  }
}

const encodings = ["utf8", "hex", "base64", "BASE64URL", "latin1", "binary", "ascii", "utf-16le", "other"];
for (const encoding of encodings) {
  await show(`to ${encoding}`, () => JSON.stringify(Buffer.from([0, 65, 0xc3, 0xa9, 0xff, 0xfb, 0xe2]).toString(encoding)));
  await show(`from ${encoding}`, () => ["", "4a", "4aF", "YQ==", "-_+/ Y\nWJj", "é€"].map((text) => Buffer.from(text, encoding).toString("hex")).join());
}
const text = () => Buffer.from("a€b€c");
await show("kinds", () => [Imported === Buffer, Buffer.isBuffer(text().subarray(1)), Buffer.isBuffer(new Uint8Array()), text() instanceof Uint8Array, text().constructor.name]);
await show("shown", () => [text(), Buffer.alloc(0), Buffer.alloc(52, "ab"), JSON.stringify(text()), `${text()}`]);
await show("search", () => [text().indexOf("€"), text().lastIndexOf("€"), text().indexOf(98), text().indexOf("€", -5), text().includes("x")].join());
await show("write", () => [Buffer.alloc(3).write("a€"), Buffer.alloc(4).write("ffff", 3, "hex"), Buffer.byteLength("€"), text().toString("utf8", 1, 4)]);
await show("shared", () => { const whole = text(); whole.slice(4).fill("x", 0, 1); return [`${whole}`, whole.copy(whole, 7, 0), whole]; });
await show("joined", () => [Buffer.concat([text(), Uint8Array.of(1)]), Buffer.concat([text()], 2), Buffer.compare(text(), Buffer.from("b")), text().equals(text())]);
await show("numbers", () => { const bytes = Buffer.alloc(14); return [bytes.writeInt16BE(-2), bytes.writeFloatLE(1.5, 2), bytes.writeBigUInt64BE(5n, 6), bytes.readUInt32LE(1), bytes]; });
await show("too large", () => Buffer.alloc(1).writeUInt8(256));
await show("too far", () => text().subarray(0, 1).readUInt16LE());
await show("no source", () => Buffer.from(5));
await show("digests", () => [createHash("md5").update("a").update(text()).digest("hex"), createHmac("sha256", "key").update("61", "hex").digest("base64"), randomBytes(70_000).length]);

const storage = new AsyncLocalStorage();
const stores = (id) => storage.run(id, async () => {
  const seen = [storage.getStore()];
  await Promise.resolve();
  seen.push(storage.getStore());
  for (const later of [setTimeout, setImmediate, queueMicrotask, process.nextTick]) seen.push(await new Promise((resolve) => later(() => resolve(storage.getStore()))));
  return seen.join("");
});
await show("stores", async () => [await Promise.all([stores(1), stores(2)]), storage.getStore()]);

await show("channel", () => new Promise((resolve) => {
  const { port1, port2 } = new MessageChannel();
  const [sent, heard] = [{ at: new Date(0) }, []];
  port2.postMessage(sent);
  port2.postMessage(undefined);
  // oxlint-disable-next-line unicorn/prefer-add-event-listener -- Schedulers use this form.
  port1.onmessage = ({ data }) => heard.push(data === sent, data) === 5 && (port1.close(), resolve(heard));
  queueMicrotask(() => heard.push("first"));
}));

const digest = (algorithm, data) => `${algorithm}-${createHash(algorithm).update(data).digest("base64")}`;
for (const integrity of [digest("sha256", "x"), digest("sha384", "y"), `${digest("sha256", "x")} ${digest("sha512", "y")}`, `${digest("sha512", "y")} ${digest("sha512", "x")}`, "md5-a"]) {
  await show("integrity", async () => (await fetch("data:,x", { integrity })).text());
}
await show("iterable body", () => new Response((async function* () { yield Uint8Array.of(65); yield "é"; })()).text());
await show("Response.error", () => [Response.error().type, Response.error().status, Response.error().ok]);
await show("Response.json", () => Response.json(undefined));
await show("Response.redirect", () => Response.redirect("http://a.example/", 200));
for (const value of [new URL("http://a.example/"), new URLSearchParams("a"), new Headers(), new Response(), new Intl.Collator(), (function* () {})(), Math, new (class { a = 1; })()]) {
  await show("clone", () => structuredClone({ value }));
}
await show("empty host", () => ["sc://test:12/", "sc://u@test/", "sc://test/"].map((href) => Object.assign(new URL(href), { hostname: "" }).href));
await show("hosts", () => ["a\u00ADb", "a\u200Bb\uFE0F", "Bücher", "ａ．b", "faß", "пример"].map((host) => new URL(`https://${host}.example/`).host));
await show("event", () => { const event = new CustomEvent("a", { bubbles: 1, composed: true }); return [event.bubbles, event.composed, event.cancelable, event.eventPhase]; });
