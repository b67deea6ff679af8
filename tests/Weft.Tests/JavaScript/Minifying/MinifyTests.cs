using Weft.Tests.Harness;

namespace Weft.Tests.Minifying;

public sealed class MinifyTests
{
    [Theory]
    [InlineData("if (a) b(); else c();", "a?b():c();")]
    [InlineData("if (!a) b();", "a||b();")]
    [InlineData("f(function () { const value = g(); return value; });", "f(function(){return g()});")]
    [InlineData("f(x => { if (x) return 1; return 2; });", "f(e=>e?1:2);")]
    [InlineData("f(x => { if (x) return; g(); h(); });", "f(e=>{e||(g(),h())});")]
    [InlineData("f(x => x === null || x === undefined ? undefined : x.y);", "f(e=>e?.y);")]
    [InlineData("f(1000000, 0.5, 2 * 3, 'a' + 'b', true, undefined, a['b']);", "f(1e6,.5,6,\"ab\",!0,void 0,a.b);")]
    [InlineData("while (true) { if (a) break; b(); }", "for(;!a;)b();")]
    [InlineData("f(class { #secret = 1; read() { return this.#secret; } });", "f(class{#e=1;read(){return this.#e}});")]
    [InlineData("f(to => { function only() {} to.a = only; });", "f(e=>{e.a=function(){}});")]
    [InlineData("f(x => { var _a; return (_a = x.b) === null || _a === void 0 ? void 0 : _a.c; });", "f(e=>e.b?.c);")]
    [InlineData("f(x => { x = x || 1; g(x); });", "f(e=>{e||=1,g(e)});")]
    [InlineData("if (a) { b(); } else { if (c) { d(); } } for (;;) { e(); }", "a?b():c&&d();for(;;)e();")]
    [InlineData(
        "f(void 0, a === void 0 ? void 0 : b, void 0 .x, void 0 ?.x, (void 0) ** a);",
        "f(void 0,a===void 0?void 0:b,void 0..x,void 0?.x,(void 0)**a);"
    )]
    [InlineData("f(function () { 'use asm'; a: { b(); } });", "f(function(){'use asm';a:{b()}});")]
    [InlineData("switch (a) { case 1: b(); case 2: default: c(); break; }", "switch(a){case 1:b();default:c()}")]
    public void Rewrites_code_into_its_shorter_form(string source, string expected) =>
        Assert.Equal(
            expected + "\n",
            Transformer.TransformText(source, "a.mjs", new TransformOptions { Minify = Minification.All }).Outputs[0].ToText()
        );

    [Theory]
    [InlineData("const long = 1; function f() { const other = 2; return eval('long + other'); } console.log(f());")]
    [InlineData("const o = { get x() { console.log('read'); } }; o.x; const { x } = o; ({ ...o });")]
    [InlineData("try { early; } catch (error) { console.log(error.name); } const early = 1;")]
    [InlineData(
        "function f() { return limit; } try { f(); } catch (error) { console.log(error.name); } const limit = 1; console.log(f());"
    )]
    [InlineData("const c = 1; try { c = 2; } catch (error) { console.log(error.name, c); }")]
    [InlineData("let n = 0; const next = () => ++n; function f() { const a = next(); return [n, a]; } console.log(f());")]
    [InlineData("const o = { valueOf() { console.log('converted'); return 1; } }; o + 1; `${[o]}`; -o;")]
    [InlineData("class A { static set x(v) { console.log('set', v); } } class B extends A {} B.x = 1;")]
    [InlineData("const shared = {}; function F() {} F.prototype = shared; F.prototype.x = 1; console.log(shared);")]
    [InlineData(
        "async function* g() { return undefined; } g().next().then(() => console.log('done')); Promise.resolve().then(() => console.log('tick'));"
    )]
    [InlineData("console.log({ ['__proto__']: 1 }, 1 / -0, 2 ** -1, (-2) ** 2, 1..toString(), - -1, 0.1 + 0.2);")]
    [InlineData("(() => { const c = 1; try { c = c || 2; } catch (error) { console.log(error.name); } })();")]
    [InlineData("(o => { var _a; console.log((_a = o.f) == null ? void 0 : _a()); })({ f() { return typeof this; } });")]
    [InlineData("(o => { var _a; console.log((_a = o?.a) == null ? void 0 : _a.b.c, (_a = o) ?? 1, _a); })(null);")]
    [InlineData("switch (1) { case 1: default: console.log('first'); break; case 1: console.log('second'); }")]
    [InlineData(
        "const unused = [1, 2].map(n => console.log(n)); try { [1].map(late); } catch { console.log('early'); } const late = n => n;"
    )]
    [InlineData("const o = { get x() { console.log('read'); } }; const unused = [o].map(each => each.x);")]
    public void Keeps_what_a_module_does(string source) => AssertSame("main.mjs", source, OutputFormat.Esm);

    [Theory]
    [InlineData("if (a == N) return 'N';", "return -1;")]
    [InlineData("if (a == N) throw 'N';", "throw -1;")]
    [InlineData("if (a == N) { seen = N; return; }", "")]
    public void A_long_run_of_guards_stays_shallow_enough_to_parse(string guard, string end)
    {
        string guards = string.Concat(Enumerable.Range(0, 9000).Select(i => guard.Replace("N", $"{i}")));
        string calls = "for (const a of [1, 4500, 8999, -5]) try { console.log(f(a), seen); } catch (thrown) { console.log(thrown); }";
        string source = $"let seen = 0; function f(a) {{ {guards} {end} }} {calls}";
        AssertSame("main.mjs", source, OutputFormat.Esm);
        // Node 20 overflows its stack where later ones do not, so the depth is counted too.
        string minified = Transformer
            .TransformText(source, "a.mjs", new TransformOptions { Minify = Minification.All })
            .Outputs[0]
            .ToText();
        Assert.InRange(minified.Split(["return", "throw"], StringSplitOptions.None).Max(run => run.Count('?')), 1, 500);
    }

    [Theory]
    [InlineData(Minification.None)]
    [InlineData(Minification.All)]
    public void An_import_with_void_for_its_options_is_bundled_either_way(Minification minify)
    {
        using var project = new Project("--- main.mjs\nawait import('./a.mjs', void 0);\n--- a.mjs\nconsole.log('in a');");
        Assert.Contains("in a", project.Build(project.Options with { Minify = minify }).Outputs[0].ToText());
    }

    [Theory]
    [InlineData("var x = 1; function f(o) { var y = 2; with (o) { return [x, y]; } } console.log(f({ y: 3 }), f({ x: 4 }));")]
    [InlineData("function f(a) { arguments[0] = 2; return a; } console.log(f(1));")]
    [InlineData("var f = 'outer'; (function () { { let f; { function f() {} } } console.log(f); })();")]
    [InlineData("(function () { if (false) { function g() {} } console.log(typeof g, g); })();")]
    [InlineData("try { throw 1; } catch (error) { var error = 2; console.log(error); } console.log(error);")]
    [InlineData(
        "(function () { { function g() {} console.log(typeof g); } })(); (function () { { function g() {} } console.log(typeof g); })();"
    )]
    [InlineData("(function () { function f() { return 1; } console.log(f()); function f() { return 2; } })();")]
    [InlineData("(function (a) { function a() {} console.log(typeof a); console.log(typeof arguments[0]); })(1);")]
    [InlineData(
        "(function () { const seen = new Set(); function f() {} for (let i = 0; i < 2; i++) seen.add(f); console.log(seen.size); })();"
    )]
    public void Keeps_what_sloppy_code_does(string source) => AssertSame("main.cjs", source, OutputFormat.Cjs);

    [Fact]
    public void Keep_names_keeps_the_names_of_functions_and_classes()
    {
        using var project = new Project(
            """
            --- main.mjs
            import { Shape as Other } from './other.mjs';
            class Shape {}
            function outer() { const arrow = () => {}; function inner() {} return [arrow.name, inner.name, (class Named {}).name]; }
            console.log(Shape.name, Other.name, outer.name, ...outer());
            --- other.mjs
            export class Shape {}
            """
        );
        Assert.Equal(
            "Shape Shape outer arrow inner Named\n",
            project.RunBundle(project.Options with { Minify = Minification.All, KeepNames = true })
        );
    }

    [Fact]
    public void Keep_names_shortens_what_no_program_can_read()
    {
        string uses = string.Concat(Enumerable.Repeat("oftenUsedFunction(new OftenUsedClassOfThings(), oftenUsedArrowFunction);", 12));
        using var project = new Project(
            $$"""
            --- main.mjs
            function oftenUsedFunction() { globalThis.calls++; }
            const oftenUsedArrowFunction = () => {};
            class OftenUsedClassOfThings {
              #hiddenField = 1; #e = () => {}; #shown() {} #onlyCalled() { return this.#hiddenField; }
              static own = this.name;
              names() { return [this.#e.name, this.#shown.name, this.#onlyCalled()]; }
            }
            {{uses}}
            console.log(oftenUsedFunction.name, oftenUsedArrowFunction.name, OftenUsedClassOfThings.own, new OftenUsedClassOfThings().names());
            """
        );
        BuildOptions options = project.Options with { Minify = Minification.All, KeepNames = true };
        Assert.Equal(project.Node("main.mjs").Succeeded(), project.RunBundle(options));
        Assert.DoesNotMatch(@"hiddenField|onlyCalled|oftenUsedFunction\(", project.Build(options).Outputs[0].ToText());
    }

    [Fact]
    public void A_constant_of_another_module_removes_dead_code_and_what_it_imports()
    {
        using var project = new Project(
            """
            --- main.mjs
            import { DEBUG, SIZE } from './flags.mjs';
            import { inspect } from './tools.mjs';
            if (DEBUG) { inspect(); await import('./not-there.mjs'); }
            console.log(SIZE);
            --- flags.mjs
            export const DEBUG = false, SIZE = 8;
            --- tools.mjs
            export function inspect() { console.log('inspected'); }
            """
        );
        BuildResult result = project.Build(project.Options with { Minify = Minification.All });
        Assert.Empty(result.Diagnostics);
        Assert.Equal("console.log(8);\n", result.Outputs[0].ToText());
    }

    [Theory]
    [InlineData("export const unused = new Map([[1, 'gone']]);")]
    [InlineData("export const unused = Object.freeze({ a: 'gone' });")]
    [InlineData("export class Unused { static a = 'gone'; static { Unused.prototype.b = 1; } }")]
    [InlineData("export function Unused() {} Unused.prototype.a = Unused.b = 'gone';")]
    [InlineData("export class Unused extends /* @__PURE__ */ make('gone') {}")]
    [InlineData("const make = text => ({ text }); export const unused = make('gone');")]
    [InlineData("export var Unused; (function (E) { E[E.A = 0] = 'gone'; })(Unused || (Unused = {}));")]
    [InlineData("const part = 'gone'; export const unused = new RegExp(`^${part}$`, 'g');")]
    public void Drops_what_is_unused_behind_nested_namespaces(string unused)
    {
        using var project = new Project(
            $$"""
            --- main.mjs
            import * as all from './barrel.mjs';
            console.log(all.inner.used());
            --- barrel.mjs
            export * as inner from './inner.mjs';
            --- inner.mjs
            export const used = () => 'kept';
            {{unused}}
            """
        );
        Assert.Equal("kept\n", project.RunBundle());
        Assert.DoesNotContain("gone", project.Read("out/main.mjs"), StringComparison.Ordinal);
    }

    [Fact]
    public void Does_not_read_what_a_pure_barrel_passes_on_and_nobody_uses()
    {
        using var project = new Project(
            """
            --- main.mjs
            import { used } from 'kit';
            console.log(used);
            --- node_modules/kit/package.json
            { "type": "module", "main": "index.js", "sideEffects": false }
            --- node_modules/kit/index.js
            export { used } from './used.js';
            export { unused } from './unused.js';
            --- node_modules/kit/used.js
            export const used = 1;
            --- node_modules/kit/unused.js
            export const unused = 2;
            """
        );
        Assert.DoesNotContain(project.Build().Inputs, input => input.EndsWith("unused.js", StringComparison.Ordinal));
        Assert.Equal("1\n", project.RunBundle());
    }

    [Fact]
    public void Still_enters_a_cycle_from_the_side_that_a_pure_barrel_does()
    {
        using var project = new Project(
            """
            --- main.mjs
            import { Shape } from 'kit';
            console.log(Shape.unit() instanceof Shape);
            --- node_modules/kit/package.json
            { "type": "module", "main": "index.js", "sideEffects": false }
            --- node_modules/kit/index.js
            export { Square } from './square.js';
            export { Shape } from './shape.js';
            --- node_modules/kit/shape.js
            import { Square } from './square.js';
            export class Shape { static unit() { return new Square(); } }
            --- node_modules/kit/square.js
            import { Shape } from './shape.js';
            export class Square extends Shape {}
            """
        );
        Assert.Equal("true\n", project.RunBundle());
    }

    [Fact]
    public void A_module_that_is_printed_in_slices_runs_and_maps_as_one()
    {
        string functions = string.Concat(
            Enumerable.Range(0, 30_000).Select(i => $"function step{i}(value) {{ /* {new string('.', 40)} */ return value + {i}; }}\n")
        );
        using var project = new Project(
            $"--- main.cjs\n{functions}console.log({string.Join(" + ", Enumerable.Range(0, 30_000).Select(i => $"step{i}(1)"))});\nconsole.log(new Error().stack.split('\\n')[1].match(/main.*\\d/)[0]);"
        );
        BuildResult result = project.Build(project.Options with { Minify = Minification.All, SourceMap = SourceMapMode.Linked });
        Assert.Equal(project.Node("main.cjs").Succeeded(), project.Node("--enable-source-maps", result.Outputs[0].Path!).Succeeded());
    }

    private static void AssertSame(string name, string source, OutputFormat format)
    {
        using var project = new Project($"--- {name}\n{source}");
        string expected = project.Node(name).Succeeded();
        Assert.NotEmpty(expected);
        Assert.Equal(
            expected,
            project.RunBundle(project.Options with { Minify = Minification.All, Format = format, OutFile = $"out/{name}" })
        );
    }
}
