// Run in Node and by weft run, whose outputs must be equal.
/* oxlint-disable typescript/no-extraneous-class */
class Point { constructor() { this.x = 1; this.y = { deep: { deeper: { deepest: 1 } } }; } }
class Tagged { get [Symbol.toStringTag]() { return "Tag"; } }
class List extends Array {}
const loop = { name: "loop" };
loop.self = loop;
loop.list = [loop];
const bare = (error) => Object.assign(error, { stack: `${error.name}: ${error.message}` });
const rejected = Promise.reject(4);
rejected.catch(() => {});
const values = [
  1, -0, NaN, 1e21, 1.5e-7, 10n, "text", ["it's", 'say "hi" it\'s', "a\nb\t\u0001\u007f", "\ud800", "é😀"], Symbol("s"), null, undefined, true,
  [], {}, [[]], [[[[1]]]], { a: { b: { c: { d: 1 } } } }, { a: [{ b: [1] }], e: {}, f: [] }, new Point(), new Tagged(), List.from([1, 2]), Point, List, class {},
  function named() {}, () => {}, async function later() {}, function* steps() {}, Object.assign(function withKeys() {}, { a: 1 }), Math.max, Math, JSON,
  loop, Object.create(null), Object.assign(Object.create(null), { a: 1 }), { a: { b: { c: Object.assign(Object.create(null), { z: 1 }), d: new Point(), e: [1], f: new Map([[1, 2]]) } } },
  Object.create({ inherited: 1 }), { "a-b": 1, $a: 2, _b: 3, 5: 4, [Symbol("k")]: 5 }, { get a() { return 1; }, set b(_) {}, get c() { return 1; }, set c(_) {} },
  Object.assign([], { 1: 1, 5: 2, length: 9 }), Object.assign([1, 2], { extra: true }), /a(?<b>.)/.exec("xab"),
  new Map(), new Map([["a", { b: 1 }], [{}, [1]]]), new Set(), new Set([1, "a", [2]]), new WeakMap(), new WeakSet(), new WeakRef(new Point()),
  new Date(0), new Date(NaN), /a\/b/gi, Object(1), Object("ab"), Object(false), Object(1n),
  new Uint8Array(3), new Float64Array([0.5, 1]), new BigInt64Array(2), new Uint8Array(0), new ArrayBuffer(3), new DataView(new ArrayBuffer(2)), new Uint16Array(120),
  Promise.resolve({ a: 1 }), new Promise(() => {}), rejected, new Proxy({ a: 1 }, {}), (function () { return arguments; })(1, 2), (function* () {})(),
  new Map([[1, 2]]).keys(), new Set([1, 2]).values(), new Map([["a", 2]]).entries(), [1][Symbol.iterator](),
  bare(new Error("plain")), { nested: bare(new RangeError("range")) }, Object.assign(bare(new TypeError("typed")), { code: "E1" }), bare(new Error("outer", { cause: 1 })),
  Array.from({ length: 7 }, (_, i) => i), Array.from({ length: 30 }, (_, i) => i * 37), Array.from({ length: 101 }, (_, i) => i), Array.from({ length: 250 }, (_, i) => i / 4),
  Array.from({ length: 26 }, (_, i) => "abcdefghij".slice(i % 10)), Array.from({ length: 8 }, (_, i) => ({ i })), Array.from({ length: 12 }, (_, i) => "漢字".repeat(i % 3)),
  Array.from({ length: 9 }, (_, i) => [i, i]), { numbers: Array.from({ length: 40 }, (_, i) => i), words: ["x".repeat(40), "y".repeat(40)] },
  ...[55, 56, 57, 58, 59, 60, 61, 62, 63, 64, 65, 66, 67].flatMap((n) => [{ key: "x".repeat(n) }, [["x".repeat(n)], 1]]),
  { text: "a long line of words that goes on\n".repeat(4) }, { [Symbol.for("nodejs.util.inspect.custom")]: () => "custom" },
  new URL("https://user@example.com:8080/a?b=c#d"), new URLSearchParams("a=1&b=2"), new AbortController(), new Headers({ a: "1" }), await import("data:text/javascript,export const a = 1; export default 2"),
];
for (const value of values) console.log(value);
console.log("%s|%s|%s|%s|%d|%d|%i|%f|%j|%O|%c|%%|%x", "a", 1n, { a: { b: 1 } }, { toString: () => "own" }, "42", {}, 4.9, "1.5", { a: 1 }, [1], "color: red", "rest", 2);
console.log("%s and %s", "one");
console.log("100%", "%%");
console.log();
console.group("group");
console.info({ a: "x".repeat(50), b: "y".repeat(50) });
console.groupEnd();
console.count();
console.count();
console.dir({ a: { b: { c: { d: { e: 1 } } } } }, { depth: null });
console.table([{ a: 1, b: "x" }, { a: 22, c: [1, 2] }, 3]);
console.table(new Map([["k", 1]]));
process.stdout.write("no newline, ");
process.stdout.write(new TextEncoder().encode("then bytes\n"));
