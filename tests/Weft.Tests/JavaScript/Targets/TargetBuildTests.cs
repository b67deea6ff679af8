using System.Text.RegularExpressions;
using Weft.Tests.Harness;

namespace Weft.Tests.Lowering;

public partial class TargetBuildTests
{
    private const string Waiting = """
        --- main.mjs
        import "./slow.mjs";
        import "./quick.mjs";
        import "node:os";
        import * as cycle from "./a.mjs";
        import legacy from "./legacy.cjs";
        console.log("main", Object.keys(cycle), legacy, typeof module, import.meta.url.startsWith("file:///"));
        console.log((await import("./lazy.mjs")).value);
        for await (const item of [Promise.resolve(1)]) console.log(item);
        --- slow.mjs
        console.log("slow starts");
        await new Promise((resolve) => setTimeout(resolve, 5));
        console.log("slow ends");
        --- quick.mjs
        console.log("quick starts");
        await 0;
        console.log("quick ends");
        --- a.mjs
        import { b } from "./b.mjs";
        export const a = await b;
        export class Same {}
        console.log("a", a, Same.name);
        --- b.mjs
        import "./a.mjs";
        export const b = await Promise.resolve("b");
        export class Same {}
        console.log("b", Same.name);
        --- legacy.cjs
        module.exports = { ...require("./more.cjs"), own: 1 }.more?.length;
        --- more.cjs
        exports.more = require("node:path").basename("/more");
        --- lazy.mjs
        export const value = await "lazy";
        """;

    [OldNodeTheory]
    [InlineData(6, false)]
    [InlineData(6, true)]
    [InlineData(8, true)]
    public void Top_level_await_runs_in_order_on_an_old_Node(int version, bool splits)
    {
        using var project = new Project(Waiting);
        BuildResult result = project.Build(
            new Variant(OutputFormat.Cjs, splits, Minifies: false, $"node{version}.13").Apply(project.Options)
        );
        Assert.Empty(result.Diagnostics);
        Assert.Equal(
            project.Node("main.mjs").Succeeded(),
            Processes.Run(OldNode.PathOf(version), [result.Outputs[0].Path!], project.Folder).Succeeded()
        );
    }

    [Theory]
    [InlineData("es2020")]
    [InlineData("es2021")]
    public void An_ES_module_that_cannot_await_still_runs_in_order(string target)
    {
        using var project = new Project(Waiting);
        BuildResult result = project.Build(new Variant(OutputFormat.Esm, Splits: true, Minifies: false, target).Apply(project.Options));
        Assert.Empty(result.Diagnostics);
        Assert.Equal(project.Node("main.mjs").Succeeded(), project.Node(result.Outputs[0].Path!).Succeeded());
    }

    [Fact]
    public void The_rejection_of_an_entry_that_cannot_await_is_an_uncaught_error()
    {
        using var project = new Project("--- main.mjs\nexport let a;\nawait 0;\nthrow new Error('too late');");
        BuildResult result = project.Build(project.Options with { Target = "es2015" });
        Assert.Contains("will not wait", Assert.Single(result.Diagnostics).Message, StringComparison.Ordinal);
        ProcessResult run = project.Node("--unhandled-rejections=none", "out/main.mjs");
        Assert.Equal(1, run.ExitCode);
        Assert.Contains("Error: too late", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("console.log(/a.b/s.test('a\\nb'))", "the flag s")]
    [InlineData("console.log(/(?<=\\/)[(?<]/.test('/<'))", "lookbehind")]
    [InlineData("console.log(((RegExp) => /(?<a>.)/.exec('x').groups.a)())", "named groups")]
    [InlineData("console.log(/\\p{L}/u.test('é'))", "Unicode properties")]
    [InlineData("console.log(0xf_fn ** 20n, -1n, { 0b11n: 1 })", "bigints")]
    [InlineData("console.log((await import('node:path')).sep)", "lacks import()")]
    [InlineData("console.log((await import('./other.mjs'))['a b'])", "no import() to load chunks")]
    [InlineData("class A { #a; static { console.log(eval('1')); } }", "private names")]
    public void What_cannot_be_lowered_fully_gets_a_warning_and_runs_where_it_can(string code, string warning)
    {
        using var project = new Project($"--- main.mjs\n{code}\n--- other.mjs\nconst a = 1; export {{ a as 'a b' }};");
        BuildResult result = project.Build(new Variant(OutputFormat.Esm, Splits: true, Minifies: false, "es2016").Apply(project.Options));
        Assert.Contains(warning, Assert.Single(result.Diagnostics, each => each.Code == "target-lacks").Message, StringComparison.Ordinal);
        Assert.Equal(project.Node("main.mjs").Succeeded(), project.Node(result.Outputs[0].Path!).Succeeded());
    }

    [Theory]
    [InlineData("es2019", "console.log(import.meta.url)", "keeps import.meta", true)]
    [InlineData("es2022", "import a from 'a' with { type: 'json' }; console.log(a)", "keeps its attributes", true)]
    [InlineData("node8", "console.log(1)", "cannot load", true)]
    [InlineData("es2021", "const a = 1; export { a as 'a b' }", "a name that is a string", false)]
    public void What_only_a_loader_can_do_is_reported(string target, string code, string message, bool succeeds)
    {
        using var project = new Project($"--- main.mjs\n{code}");
        BuildResult result = Bundler.Build(project.Options with { Target = target, External = ["a"] });
        Assert.Contains(message, Assert.Single(result.Diagnostics).Message, StringComparison.Ordinal);
        Assert.Equal(succeeds, result.Succeeded);
    }

    [Fact]
    public void Unused_classes_and_helpers_are_shaken()
    {
        using var project = new Project(
            """
            --- main.mjs
            import { used } from "./lib.mjs";
            console.log(used({}));
            --- lib.mjs
            export const used = (a) => a.b ?? 1;
            export class A { static a = [1]; #b = 2; c = 3; #d() {} static { this.e = 4; } }
            A.f = 5;
            export const B = class { static #a = 1; }, made = new (class { a = 1; })();
            const defaults = { a: 1 };
            export const merged = { ...defaults, b: 2 }, big = 2 ** 70, pattern = /a/s;
            export async function* unused() { for await (const { ...a } of b); }
            """
        );
        string output = project.Build(project.Options with { Target = "es2015" }).Outputs[0].ToText();
        Assert.DoesNotMatch("__|class|RegExp", output);
    }

    [Theory]
    [InlineData("export * as path from 'node:path'; import { 'a b' as x } from './other.mjs'; console.log(x, await 1);")]
    [InlineData(
        "import { a as Promise } from './other.mjs'; export class Symbol {} (async () => console.log(await Promise))(); (async function* () {})().next();"
    )]
    [InlineData("export default class { static a = console.log({ ...[1], ...{ get b() { return 2; } } }); }")]
    public void A_transformed_module_meets_the_target(string code)
    {
        using var project = new Project($"--- main.mjs\n{code}\n--- other.mjs\nexport const a = 1; export {{ a as 'a b' }};");
        BuildResult result = Transformer.Transform(project.PathOf("main.mjs"), new TransformOptions { Target = "es2015" });
        Editions.AssertMet(result, "es2015", isModule: true);
        project.Write("lowered.mjs", result.Outputs[0].ToText());
        Assert.Equal(project.Node("main.mjs").Succeeded(), project.Node("lowered.mjs").Succeeded());
    }

    [Theory]
    [InlineData("es2015")]
    [InlineData("es2026")]
    public void Decorators_in_JavaScript_do_what_tsc_makes_them_do(string target)
    {
        const string Code = """
            const say = (value, { kind, name, addInitializer }) => {
              console.log(kind, name);
              addInitializer(() => console.log("init", name));
              if (kind === "field") return (first) => first + 1;
              if (kind === "class") return class extends value { extra = 1; };
            };
            @say export class A { @say a = 1; @say static #b = 2; @say accessor c = 3; @say #d() { return 4; } accessor e = this.#d(); }
            console.log(JSON.stringify(new A()), new A().c, new A().e);
            """;
        using var project = new Project($"--- main.mjs\n{Code}\n--- typed.mts\n{Code}");
        project.Node(Tools.Package("typescript/lib/tsc.js"), "typed.mts", "--target", "es2022", "--noCheck", "--noLib", "--noResolve");
        Assert.Equal(project.Node("typed.mjs").Succeeded(), project.RunBundle(project.Options with { Target = target }));
    }

    [Fact]
    public void Every_format_and_every_runtime_file_meets_the_oldest_edition()
    {
        using var project = new Project(
            $"{Waiting}\n--- entry.mjs\nimport './main.mjs'; export * from 'outside'; console.log(import.meta);"
        );
        foreach (Variant variant in Variant.All.Where(variant => variant.Format is not (OutputFormat.Esm or OutputFormat.Userscript)))
        {
            BuildOptions options = (variant with { Target = "es2015" }).Apply(project.Options);
            BuildResult result = project.Build(options with { Entries = ["entry.mjs"], External = ["outside"], GlobalName = "a.b.c" });
            Assert.All(result.Outputs, output => Assert.DoesNotContain("globalThis", output.ToText(), StringComparison.Ordinal));
        }
        foreach (string file in Directory.EnumerateFiles(Path.Join(Tools.Repository, "src", "Weft", "Output", "Runtime")))
        {
            BuildResult result = Transformer.Transform(file, new TransformOptions { Target = "es2015", Minify = Minification.Whitespace });
            string text = result.Outputs[0].ToText();
            Assert.False(NewerBuiltIns().IsMatch(text), $"{file} uses {NewerBuiltIns().Match(text)}, which ES2015 lacks");
            // Only an ES module for Node gets these, and each Node that loads one has import.meta.
            if (!text.Contains("import.meta", StringComparison.Ordinal))
                Editions.AssertMet(result, "es2015", isModule: true);
            Assert.DoesNotContain(result.Diagnostics, each => each.Message.Contains("regular expressions", StringComparison.Ordinal));
        }
    }

    [Fact]
    public void A_stack_trace_through_lowered_code_names_the_place_in_the_source()
    {
        using var project = new Project(
            """
            --- main.mjs
            const fail = () => { throw new Error(); }, empty = {};
            class A { #a = empty; async *b({ ...c }) { await 0; const a = this.#a; yield a.b.c; } static d = () => new (class { e = empty.f.g; })(); }
            const cases = [() => new A().b({}).next(), A.d, async () => ({ ...empty, a: (await 0) ?? 1, b: empty?.a ?? fail() }), () => { empty.a ||= empty.b.c; }];
            for (const run of cases) try { await run(); } catch (error) { console.log(error.stack.match(/main\.mjs:\d+:\d+/)[0]); }
            """
        );
        project.Build(project.Options with { Target = "es2015", SourceMap = SourceMapMode.Linked, OutFile = "out/bundle.mjs" });
        Assert.Equal(project.Node("main.mjs").Succeeded(), project.Node("--enable-source-maps", "out/bundle.mjs").Succeeded());
    }

    [Fact]
    public void A_change_to_the_projects_queries_is_seen_by_the_next_build()
    {
        using var project = new Project("--- main.mjs\nconsole.log(globalThis.a?.b);\n--- .browserslistrc\nchrome 79");
        var context = new BuildContext(project.Options with { Target = "browserslist" });
        BuildResult first = context.Build();
        Assert.Contains(project.PathOf(".browserslistrc"), first.Inputs);
        Assert.DoesNotContain("?.", first.Outputs[0].ToText(), StringComparison.Ordinal);
        project.Write(".browserslistrc", "chrome >= 80");
        Assert.Contains("?.", context.Build().Outputs[0].ToText(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Minification.None)]
    [InlineData(Minification.All)]
    public void Sloppy_code_keeps_its_meaning(Minification minify)
    {
        using var project = new Project(
            """
            --- main.cjs
            function outer(a, b) {
              { console.log(typeof inner, typeof also); async function inner() {} function* also({ ...all }) {} console.log(inner() + also({})); }
              console.log(a, b, typeof inner, typeof also);
            }
            outer(1, 2);
            outer(3, 4);
            async function mapped(a) { var yield = a; arguments[0] = 2; await 0; return [a, yield, this === globalThis, yield]; }
            mapped(1).then(console.log);
            with ({ a: null, m() { return this.a; } }) console.log(a ?? 1, a ||= 2, m());
            console.log(this?.missing, require?.("node:path").sep);
            """
        );
        BuildOptions options = project.Options with { Target = "es2015", Minify = minify, Format = OutputFormat.Cjs, OutFile = "out.cjs" };
        Assert.Equal(project.Node("main.cjs").Succeeded(), project.RunBundle(options));
    }

    [Fact]
    public void A_chain_whose_start_was_replaced_is_lowered()
    {
        using var project = new Project(
            "--- main.mjs\nconsole.log(app?.name.length, app?.name.at?.(0), (app?.name.trim)(), import.meta?.url.length > 0);"
        );
        var define = new Dictionary<string, string> { ["app.name"] = "'weft'" };
        Assert.Equal(
            "4 w weft true\n",
            project.RunBundle(project.Options with { Target = "es2019", Define = define, Format = OutputFormat.Cjs, OutFile = "out.cjs" })
        );
    }

    [GeneratedRegex(
        @"Object\.(entries|values|fromEntries|hasOwn|groupBy|getOwnPropertyDescriptors)\b|Promise\.(allSettled|any|withResolvers|try)\b"
            + @"|\.(includes|at|flat|flatMap|findLast|findLastIndex|toSorted|toReversed|padStart|padEnd|trimStart|trimEnd|matchAll|replaceAll|finally)\("
            + @"|\b(WeakRef|AggregateError|structuredClone|queueMicrotask)\b"
    )]
    private static partial Regex NewerBuiltIns();
}
