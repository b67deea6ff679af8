using System.Text.Json;
using Weft.Tests.Harness;

namespace Weft.Tests.Output;

public class SourceMapTests
{
    private static readonly string[] Throwing =
    [
        "throw new Error('x')",
        "nothing.x",
        "nothing[key]",
        "nothing.x = 1",
        "nothing[key] = 1",
        "nothing.x++",
        "nothing.x += 1",
        "nothing()",
        "new nothing",
        "new nothing.X()",
        "object.missing()",
        "object[key]()",
        "object.missing.deeper",
        "object?.missing.deeper",
        "object.missing?.a.b(); object.missing.c",
        "nothing`x`",
        "fail(notDefined)",
        "notDefined(1)",
        "return 1 + notDefined",
        "fail()",
        "fail(fail())",
        "(0, fail)()",
        "fail?.()",
        "fail`x`",
        "new Failing()",
        "new Failing",
        "object.fail()",
        "object['fail']()",
        "object\n  .self()\n  .fail()",
        "return object.getter",
        "object.setter = 1",
        "[1].map(fail)",
        "[1].map((x) => fail(x))",
        "fail.call(null)",
        "return `é😀${fail()}`",
        "return ['é😀', fail()]",
        "return { a: 1, [key]: fail() }",
        "return key ? fail() : 0",
        "return key && fail()",
        "const { a } = nothing; return a",
        "const [a] = nothing; return a",
        "for (const a of nothing) fail(a)",
        "return [...nothing]",
        "return key in nothing",
        "return key instanceof nothing",
        "return big + 1",
        "return +big",
        "class A extends key {} return A",
        "class A { x = fail(); } return new A()",
        "class A { static { fail(); } }",
        "class A extends Failing { constructor() { super(); } } return new A()",
        "return ((a = fail()) => a)()",
        "switch (fail()) { case 1: }",
        "try { fail(); } finally { object.self(); }",
        "JSON.parse('{')",
        "return /* é */ fail  (  )",
        "object?.self().missing.a",
        "object?.self().fail()",
        "return `a\nb` + fail()",
        "all.fail()",
        "new all.Failing()",
        "return all.nothing.x",
    ];

    private const string Parts = """
        export let nothing = JSON.parse("null") ?? undefined, key = String("key"), big = BigInt(1);
        /* 😀 */ export function fail() { throw new Error("é"); }
        export class Failing { constructor() { fail(); } }
        export const object = { fail, self() { return this; }, get getter() { return fail(); }, set setter(value) { fail(); } };
        """;

    private const string Report = """
        for (const [text, run] of cases) log(text, "at", attempt(run).stack.match(/(?<=[\\/])(thrower|parts)\.[cm]js:\d+:\d+/g)?.slice(0, 1).join());
        """;

    [Theory]
    [InlineData("Esm", "thrower.mjs", "", "\n", SourceMapMode.Linked)]
    [InlineData("Esm-split", "thrower.mjs", "await 0;", "\r\n", SourceMapMode.Inline)]
    [InlineData("Cjs-split", "thrower.mjs", "import('./parts.mjs');", "\n", SourceMapMode.Linked)]
    [InlineData("Cjs", "thrower.cjs", "", "\r\n", SourceMapMode.Linked)]
    [InlineData("Esm-minified", "thrower.mjs", "", "\n", SourceMapMode.Linked)]
    [InlineData("Umd-minified", "thrower.cjs", "", "\n", SourceMapMode.Inline)]
    public void A_stack_trace_names_the_place_in_the_source(string name, string thrower, string extra, string newline, SourceMapMode mode)
    {
        using var project = new Project($"--- main.mjs\nimport './{thrower}';\n--- parts.mjs\n{Parts}");
        const string Names = "{ nothing, key, big, fail, Failing, object }";
        string imports = thrower.EndsWith(".cjs", StringComparison.Ordinal)
            ? $"const all = require('./parts.mjs'), {Names} = all;"
            : $"import {Names} from './parts.mjs'; import * as all from './parts.mjs';";
        string cases = string.Concat(Throwing.Select(code => $"\t[{JsonSerializer.Serialize(code)}, /* ü😀 */ () => {{ {code}; }}],\n"));
        string report = Report.Replace(".slice(0, 1)", name.EndsWith("minified", StringComparison.Ordinal) ? ".slice(0, 1)" : "");
        project.Write(thrower, $"{imports} {extra}\nconst cases = [\n{cases}];\n{report}".ReplaceLineEndings(newline));
        Variant variant = Variant.All.Single(each => each.Name == name);
        BuildResult result = project.Build(
            variant.Apply(project.Options) with
            {
                SourceMap = mode,
                Banner = "// a banner\n// of two lines",
            }
        );

        List<string[]?> traces = Host.Run(
            [new Load(OutputFormat.Esm, [project.PathOf("main.mjs")]), Load.Of(variant.Format, result)],
            "--enable-source-maps"
        );
        Assert.Equal(Throwing.Length, traces[0]!.Count(line => line.Contains("js:", StringComparison.Ordinal)));
        string[] differences =
        [
            .. traces[0]!
                .Zip(traces[1]!)
                .Where(pair => pair.First != pair.Second)
                .Select(pair => $"{pair.First}, not {pair.Second.Split(" at ")[^1]}"),
        ];
        Assert.True(differences.Length == 0, string.Join('\n', differences));
        Assert.Equal(traces[0]!.Length, traces[1]!.Length);
    }

    [Theory]
    [InlineData("--sourceMap")]
    [InlineData("--inlineSourceMap")]
    public void The_maps_of_inputs_are_followed(string flag)
    {
        using var project = new Project(
            """
            --- main.mjs
            import { fail } from "./lib/thrower.mjs";
            try { fail(); } catch (error) { console.log(error.stack.match(/\w+[\\/]thrower\.\w+:\d+:\d+/)[0].replace("\\", "/")); }
            --- src/thrower.mts
            interface Unused { a: 1 }

            export function fail(value?: string): never { const é: number = 1; throw new Error(`${é}`); }
            """
        );
        project
            .Node(
                Tools.Package("typescript/lib/tsc.js"),
                "src/thrower.mts",
                "--outDir",
                "lib",
                "--target",
                "esnext",
                "--noCheck",
                "--lib",
                "es5",
                flag
            )
            .Succeeded();
        project.Build(project.Options with { SourceMap = SourceMapMode.Linked });
        Assert.Equal("src/thrower.mts:3:74\n", project.Node("--enable-source-maps", "out/main.mjs").Succeeded());
    }

    [Fact]
    public void A_map_has_the_sources_their_text_and_the_names_that_were_shortened()
    {
        using var project = new Project("--- src/ma in.js\nexport function area(width) { return console.log(width, width); }");
        project.Build(project.Options with { SourceMap = SourceMapMode.External, Minify = Minification.All });
        Assert.DoesNotContain("sourceMappingURL", project.Read("out/main.mjs"), StringComparison.Ordinal);
        project.Write(
            "read.cjs",
            $$"""
            const { TraceMap, originalPositionFor } = require({{JsonSerializer.Serialize(
                Tools.Package("@jridgewell/trace-mapping")
            )}}), read = (file) => require("fs").readFileSync(file, "utf8");
            const map = new TraceMap(read("out/main.mjs.map")), { source, line, column, name } = originalPositionFor(map, { line: 1, column: read("out/main.mjs").indexOf("log(") + 4 });
            console.log(decodeURI(source), line, column, name, map.sourcesContent[0] === read("src/ma in.js"));
            """
        );
        Assert.Equal("../src/ma in.js 1 49 width true\n", project.Node("read.cjs").Succeeded());
    }
}
