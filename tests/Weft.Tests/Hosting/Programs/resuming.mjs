// Run in Node and by weft run, whose outputs must be equal. Nothing that comes before an await or a yield may run twice, or late.
const { log } = console;
const seen = (value) => (log("seen", value), value);
const later = async (value, change) => (await Promise.resolve(), change?.(), value);

log(seen([1]).concat(await later(2), await later(3)), seen(Math.min)(await later(1)), seen([4])[seen("at")](await later(0)), new (seen(Array))(1, await later(2)));
let sum = 1;
sum += await later(2, () => (sum = 10));
const totals = { a: 1 };
seen(totals)[seen("a")] *= await later(3, () => (totals.a = 10));
let list = [];
const first = list;
list.push(await later(1, () => (list = [])));
log(sum, totals, list, first);

export const { a = await later(1), ...rest } = seen({ b: 2 });
let c;
[c = await later(3)] = seen([]);
class Keyed extends seen(Object) {
  static [await later("key")] = seen(4);
}
log(a, rest, c, Keyed.key);

const each = async (value) => seen([value]).concat(await later(0));
log(await Promise.all([each(1), each(2)]));
function* steps() {
  log(seen([]).concat(yield 1));
}
log([...steps()]);

const queue = [[1], [2], [3]];
queue.shift()?.push(await later(9));
log(queue, seen(null)?.a.b(await later(1)).c, seen([1])?.map(seen).concat?.(await later(2)).length, seen({}).missing?.(await later(3)));
