// Run in Node and by weft run, whose outputs must be equal.
import path from "node:path/posix";
import { fileURLToPath, pathToFileURL } from "node:url";

const { log } = console;
const attempt = (action) => {
  try {
    return action();
  } catch (error) {
    return error.name;
  }
};

const inputs = [
  "", "#f", "?q", "x", "./x/", "../../../x", "/x/./y/../z", "//other/x", "\\x\\y", "http:x", "https:x", "HTTP://EXAMPLE.com:80", " http://a/b c?d e'#f g` ", "http://u:p@w@h:0080/",
  "http://h:99999", "http://", "http://a b/", "http://0x7f.1/", "http://1.2.3.256", "http://1.2.3.4.", "http://[0:0:0:0:0:0:0:1]:1", "http://[1:0:0:2:0:0:0:3]", "http://[::ffff:1.2.3.4]", "http://[::]", "http://[1::2::3]",
  "http://münchen.de/ü?ü#ü", "http://%41.com/%2e%2E/a/%2e", "http://a//b//../c", "ht\ntp://a/\tb", "file:///C|/a/../..", "file://localhost/a", "file://host/a", "file:a", "mailto:a b@c?d#e", "data:text/plain,a b",
  "git+ssh://git@Host:22/a/../b", "x://h", "x:/.//a", "blob:https://a.com/id", "ws://a:80/^{}|[]", "node:fs",
];
for (const base of [undefined, "https://u@example.com:444/a/b?c#d", "file:///a/b", "about:blank"]) {
  for (const input of inputs) log(JSON.stringify(input), attempt(() => ((url) => [url.href, url.origin, url.host, url.pathname, url.search, url.hash].join(" "))(new URL(input, base))));
}
const changes = { protocol: ["http", "x", "wss:"], username: ["a@b"], password: ["é"], host: ["b:80", "", "c:1/d"], hostname: ["B", "b:1"], port: ["443", "8a", "", "x"], pathname: ["a b/../c?", ""], search: ["?a b", "", "#"], hash: ["#a b", ""] };
for (const [part, values] of Object.entries(changes)) for (const value of values) log(part, value, Object.assign(new URL("https://a:80/p?q#h"), { [part]: value }).href);
const url = new URL("http://a/?b=1&a=%zz+%C3%A9&b=2&c");
url.searchParams.append("d e", "&=~*");
url.searchParams.set("b", 3);
url.searchParams.sort();
log(url.href, [...url.searchParams], url.searchParams.size, JSON.stringify(url), URL.canParse("x"), `${new URLSearchParams({ a: 1, b: [1, 2] })}`);
url.search = "z=1";
log(url.searchParams.get("z"), url.searchParams.has("b"));
log(pathToFileURL("/a b/#?%é").href, fileURLToPath("file:///a%20b/%23"), fileURLToPath(import.meta.url) === import.meta.filename, import.meta.main, import.meta.resolve("./none.js") === new URL("none.js", import.meta.url).href);
for (const text of ["", "/", "a", "/a/b.c.d/", "../a/../..//.e", "/../a.", "a/./b/"]) {
  log(path.normalize(text), path.dirname(text), path.basename(text), path.extname(text), path.join("x", text), path.resolve("/r", text), path.relative("/a/z", path.resolve("/", text)));
}

const bytes = new TextEncoder().encode("\ufeffaé😀\ud800");
const streaming = new TextDecoder();
log(bytes, [new TextDecoder().decode(bytes), new TextDecoder().decode(bytes.subarray(4, 6)), new TextDecoder().decode(new DataView(bytes.buffer, 3, 1))], Array.from(bytes, (byte) => streaming.decode(Uint8Array.of(byte), { stream: true })));
log(attempt(() => new TextDecoder("utf-8", { fatal: true }).decode(Uint8Array.of(255))), new TextDecoder().decode(Uint8Array.of(255, 97)), attempt(() => new TextDecoder("none")));
log(new TextDecoder("utf-16le").decode(Uint8Array.of(97, 0)), new TextDecoder("latin1").decode(Uint8Array.of(233)), new TextEncoder().encodeInto("aé😀", new Uint8Array(5)), btoa("é?"), atob("6T8"), attempt(() => atob("*")));

const buffer = new ArrayBuffer(4);
const original = { date: new Date(5), pattern: /a/g, map: new Map([[{}, new Set([1n])]]), views: [new Uint8Array(buffer, 1), new DataView(buffer)], boxed: Object(1), instance: new (class { a = 1; })() };
original.self = original;
const copy = structuredClone(original);
log(copy, copy.views[0].buffer === copy.views[1].buffer, copy.views[0].buffer === buffer, structuredClone(new RangeError("r")) instanceof RangeError);
log([() => {}, Symbol(), new WeakMap(), Promise.resolve()].map((value) => attempt(() => structuredClone({ value }))), structuredClone(buffer, { transfer: [buffer] }).byteLength, buffer.byteLength);

const response = Response.json({ a: 1 }, { status: 201, headers: [["X-A", "1"], ["x-a", "2"]] });
log(await response.clone().text(), await response.json(), response.ok, [...response.headers], response.bodyUsed, await response.text().catch((error) => error.name));
log(await new Request("http://a/", { method: "post", body: new URLSearchParams("a=b") }).text(), await (await fetch("data:;base64,YQ==")).text());
log(typeof navigator.language, /^[\da-f]{8}-[\da-f]{4}-4/.test(crypto.randomUUID()), (1234.5).toLocaleString("en-US"), new Date(0).toLocaleDateString("en-US", { timeZone: "UTC" }));
const { cache, credentials, mode, keepalive } = new Request("http://a/", { cache: "no-store", credentials: "omit" }).clone();
log(cache, credentials, mode, keepalive, structuredClone(new ArrayBuffer(2, { maxByteLength: 8 })).maxByteLength);
log(Buffer.from("abc").toLocaleString(), attempt(() => crypto.getRandomValues(new Float32Array(1))));
