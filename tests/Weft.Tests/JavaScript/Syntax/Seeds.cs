namespace Weft.Tests.Syntax;

/// <summary>Programs that between them use all of the grammar, and a seeded way to damage them.</summary>
public static class Seeds
{
    public static readonly string[] Modules =
    [
        "import a, { b as c, 'd e' as f, default as g } from 'h' with { type: 'json' }; import * as i from 'j'; import 'k'; export { a, c as 'l m' }; export * as n from 'o'; export * from 'p';",
        "export default async function* (a, { b = 1, ...c }, [d, , ...e]) { for await (const f of a) yield* f; await (yield); return new.target; }",
        "export class A extends (B, C) { static #a = 1; b; 'c' = 2; [d]; static { this.e = () => super.f; } constructor() { super(); } get #g() { return #a in this; } set #g(h) {} static async *i() {} get; set; static; }",
        "label: for (let i = 0, j = ('a' in b); i < j; i++) { switch (i) { case 1: continue label; default: break; } } do ; while (0) for (const k in l) if (m) ; else if (n) o; else { p; }",
        "a ??= b ||= c &&= d ** e ** -f; (a ?? b) || c; (-a) ** b; a?.b?.[c]?.(d).e; (a?.b).c; new (a())(); new (a.b); new a().b; (new a)(); a - -b + +c - --d; a++ + ++b; x = y / z / /re[/]/gu.exec(w);",
        "({ a, b: c, [d]: e, f() {}, get g() {}, set g(h) {}, async *i() {}, ...j, 1: 2, 'k': 3, __proto__: null }, 1).m; ({ a = 1, b: [c.d] } = e); (function () {})(); (class {}).name;",
        "const a = `b${c}d${`e${f}`}\\u{1F600}`, g = h`\\unicode${i}`, j = [0x1F, 0o17, 0b11, 1_000.5e-3, .5, 5., 10n, 1e21, '\\x41\\u0042\\n\\0\"', \"\u00e9\\\n\"]; 1..toString(); var \\u0061b, \u00fc\u200d;",
        "try { throw a } catch { } finally { debugger } try {} catch ({ b }) { var c } { using d = e(); await using f = g(); for (using h of i); } await import('j', { with: {} }); import.meta.url;",
        "let f = async (a, b = () => {}) => ({}), g = async c => d => e, h = (...i) => void i, j = (k ? l : m) ? (n, o) : p => q; async\nfunction r() { return\n1 } for (async.s of t); for ((async) of u);",
    ];

    public static readonly string[] Scripts =
    [
        "var let, yield, await, static = 010 + '\\01' + 089; with (a) b; if (c) function d() {} e: function f() {} for (var g in h); (let)[0]; delete i; function j(k, k) { arguments = eval; }",
        "'use strict'; 'other'; function a() { 'use asm'; } x <!-- y\n--> z\n;/(?<n>a)\\k<n>|[\\d-x]{1,}(?=b)*/.test(q); /[[a-z]--\\q{b|c}]\\p{Lu}/v; /(?i:\\u{61})/u;",
    ];

    public static readonly string[] TypeScript =
    [
        "import type { A } from 'a'; import { type B, C } from 'c'; export type D<E extends F = G> = E extends (infer H extends I)[] ? `${H}` : { [K in keyof E]?: E[K] }; interface J<in K> extends L<M> { n(): void }",
        "export abstract class A<T> extends B<T> implements C { declare d: 1; private static readonly e?: T = f!; [g: string]: any; constructor(public h: I, @j() k?) { super(); } abstract l(): void; m<N>(o): o is N; m(o) {} }",
        "const enum A { B = 1 << 2, C = B | 1, 'd' = 'e' } namespace F.G { export const h = A.B; export enum I { J } } import k = F.G.h; declare module 'l' { export const m: 1 } let n = o as P satisfies Q, r = s<T>(u), v = w ? (x): Y => z : 0;",
        "const a = <B,>(c: B, ...d: [e?: F]): asserts c => <g.H<I> j='k&amp;' {...l} m={<></>}>n {o} <p-q r:s /></g.H>;",
    ];

    private static readonly string[] Pieces =
    [
        .. "( ) [ ] { } ; , . ... => = ? : ` ${ ' \" / /* \\ # @ < > * + - ! ?. a 0 n let async await yield static get of in new class function return import export default using".Split(
            ' '
        ),
        " ",
        "\n",
        "\u2028",
        "\u00e9",
    ];

    public static string Mutate(Random random, string[] seeds)
    {
        string text = seeds[random.Next(seeds.Length)];
        for (int edits = random.Next(1, 4); edits > 0 && text.Length > 0; edits--)
        {
            int at = random.Next(text.Length),
                length = Math.Min(random.Next(1, random.Next(2) == 0 ? 3 : 30), text.Length - at);
            string other = seeds[random.Next(seeds.Length)];
            text = random.Next(4) switch
            {
                0 => text.Remove(at, length),
                1 => text.Insert(at, Pieces[random.Next(Pieces.Length)]),
                2 => text.Remove(at, length).Insert(at, $" {Pieces[random.Next(Pieces.Length)]} "),
                _ => text.Insert(at, string.Concat(other.Skip(random.Next(other.Length)).Take(length))),
            };
        }
        return text;
    }

    /// <summary>Makes a crash show the input that caused it.</summary>
    public static T Explained<T>(string text, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error)
        {
            throw new InvalidOperationException(text, error);
        }
    }

    /// <summary>How many mutations a test tries. Set WEFT_MUTATIONS for a longer run, and WEFT_SEED for other ones.</summary>
    public static int Count => int.TryParse(Environment.GetEnvironmentVariable("WEFT_MUTATIONS"), out int count) ? count : 3000;

    public static Random NewRandom() => new(int.TryParse(Environment.GetEnvironmentVariable("WEFT_SEED"), out int seed) ? seed : 1);
}
