using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Weft.Syntax;
using Weft.Tests.Harness;

namespace Weft.Tests.JavaScript;

/// <summary>Files that are long enough for their functions to be parsed, bound and minified on several threads.</summary>
public sealed class LargeFileTests
{
    /// <summary>Bodies of functions. Each leans on something outside itself, or looks like what it is not. N stands for its number.</summary>
    private static readonly string[] Bodies =
    [
        "return early + N;",
        "return late;",
        "return typeof lateVar + ready;",
        "count += N; return count;",
        "renamed = function () {}; return typeof renamed;",
        "return typeof unknownN + typeof sharedUnknown;",
        "return 'function fake() { return 1; }'.length + `function g() { ${N} }`;",
        "/* function commented() {} */ return /function r() {}/.source;",
        "/*! licence N */ return N;",
        "class A { #a = N; #b() { return function () { return 1; }; } get() { return this.#a + this.#b()(); } } return new A().get();",
        "return (function () { return this === undefined || this === globalThis; })();",
        "function inner(early) { return early; } return inner(N) + early;",
        "{ let count = N; var hoisted = count; } return hoisted;",
        "if (false) return 0; return (function named(n) { return n ? named(n - 1) + 1 : 0; })(2);",
        "return [...(function* () { yield early; yield arguments.length; })()].join();",
        "try { throw N; } catch (late) { return late; }",
        "return (async function () { await 0; }).constructor.name + (function () {}).length / 2;",
    ];

    [Theory]
    [InlineData("main.mjs", Minification.None, 1)]
    [InlineData("main.mjs", Minification.All, 2)]
    [InlineData("main.cjs", Minification.All, 3)]
    [InlineData("main.cjs", Minification.Syntax, 4)]
    public void It_runs_as_its_source_does_and_has_the_same_bytes_on_any_number_of_threads(string name, Minification minify, int seed)
    {
        using var project = new Project($"--- {name}\n{Scope(new Random(seed), depth: 0)}");
        BuildOptions options = project.Options with { Minify = minify, SourceMap = SourceMapMode.Linked, Threads = 4 };
        Assert.Equal(project.Node(name).Succeeded(), project.RunBundle(options));
        Assert.Equal(TextsOf(options with { Threads = 1 }), TextsOf(options));
    }

    [Theory]
    [InlineData("main.mjs")]
    [InlineData("main.cjs")]
    public void Short_names_in_its_functions_keep_clear_of_the_scopes_around_them(string name)
    {
        string many = string.Join(", ", Enumerable.Range(0, 50).Select(i => $"v{i} = own + {i}")),
            sum = string.Join(" + ", Enumerable.Range(0, 50).Select(i => $"v{i} * v{i}"));
        string[] bodies =
        [
            "const twice = own * own; return [outer, inBlock, twice, twice, own];",
            $"let {many}; return [middle, outer, {sum}, [1].map(each => each + each + v7 + inBlock)];",
            "return [1, 2].map((each, at) => each + at + middle);",
        ];
        string padding = $"/* {new string('.', FunctionBatches.SmallestShared / 80)} */",
            functions = string.Concat(Enumerable.Range(0, 100).Select(i => $"function f{i}(own) {{ {bodies[i % 3]} }} {padding}\n")),
            names = string.Join(", ", Enumerable.Range(0, 100).Select(i => $"f{i}"));
        // The argument is one that the minifier cannot fold, so that "outer" stays a variable.
        using var project = new Project(
            $"--- {name}\n(function (outer) {{ for (const inBlock of [2, 3]) (function (middle) {{ {functions} console.log([{names}].map((f, i) => f(i)).join()); }})(outer + inBlock); }})(process.argv0.length * 0 + 7);"
        );

        Assert.Equal(project.Node(name).Succeeded(), project.RunBundle(project.Options with { Minify = Minification.All, Threads = 4 }));
    }

    [Theory]
    [InlineData("function broken() { let twice; let twice; }", "\"twice\" is already declared")]
    [InlineData("function broken() { return 010; }", "Strict code")]
    [InlineData("function broken() { return this.#lost; }", "No enclosing class")]
    public void A_fault_near_its_end_is_reported_where_it_is(string fault, string message)
    {
        string text = Scope(new Random(5), depth: 0);
        using var project = new Project($"--- main.mjs\n{text}{fault}\nfunction last() {{}}");
        Diagnostic error = Assert.Single(Bundler.Build(project.Options with { Threads = 4 }).Diagnostics, each =>
            each.Severity == Severity.Error
        );
        Assert.Contains(message, error.Message);
        Assert.Equal(text.Count('\n') + 1, error.Location!.Line);
    }

    [Fact]
    public void A_check_reads_the_documentation_inside_its_last_function()
    {
        const string last = "function last() { /** @type {import('./gone.js').T} */ let a; return a; }";
        using var project = new Project($"--- main.mjs\n{Scope(new Random(5), depth: 0)}{last}");

        CheckResult result = Inspector.Check(
            new CheckOptions
            {
                WorkingDirectory = project.Folder,
                Entries = ["main.mjs"],
                Threads = 4,
            }
        );

        Assert.Contains(result.Diagnostics, diagnostic => diagnostic.Message.Contains("gone.js", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(Minification.None)]
    [InlineData(Minification.All)]
    public void One_that_is_printed_in_slices_has_a_true_map_size_and_hash(Minification minify)
    {
        const int Count = 12_000;
        string Text(string first) =>
            string.Concat(
                Enumerable
                    .Range(0, Count)
                    .Select(i =>
                        $"function f{i}(given, other = [1..toFixed(), '{(i == 0 ? first : "é")}']) {{\n  if (given) {{ other.push(given, - -other.length, /a/ in other, {{ given, other }}); }}\n  return other.missing{i}.length + f{i}(other, given);\n}}\n"
                    )
            )
            + $"for (const call of [{string.Join(',', Enumerable.Range(0, Count).Select(i => $"f{i}"))}].filter((_, i) => i % 97 == 0))\n"
            + "  try { call(1); } catch (error) { console.log(error.stack.match(/main\\.cjs:\\d+:\\d+/)[0]); }";
        using var project = new Project($"--- main.cjs\n{Text("a")}");
        BuildOptions options = project.Options with
        {
            Minify = minify,
            SourceMap = SourceMapMode.Linked,
            OutFile = null,
            OutDirectory = "out",
            EntryNames = "[hash]",
            Metafile = "meta.json",
        };
        OutputFile built = project.Build(options).Outputs[0];

        Assert.Equal(project.Node("main.cjs").Succeeded(), project.Node("--enable-source-maps", built.Path!).Succeeded());
        long counted = long.Parse(
            Regex.Match(project.Read("meta.json"), @"""bytesInOutput"": ?(\d+)").Groups[1].Value,
            CultureInfo.InvariantCulture
        );
        Assert.InRange(counted, built.Length - 5000, built.Length);
        project.Write("main.cjs", Text("b"));
        Assert.NotEqual(built.Path, project.Build(options).Outputs[0].Path);
    }

    private static IEnumerable<string> TextsOf(BuildOptions options) => Bundler.Build(options).Outputs.Select(output => output.ToText());

    /// <summary>Calls all of its functions before and after its late variables are set. One of them is as long a list again.</summary>
    private static string Scope(Random random, int depth)
    {
        const int Count = 150;
        string padding = $"/* {new string('.', FunctionBatches.SmallestShared / 100)} */";
        string calls =
            $"for (const call of [{string.Join(", ", Enumerable.Range(0, Count).Select(i => $"f{i}"))}]) try {{ console.log(call()); }} catch (error) {{ console.log(error.name); }}\n";
        var text = new StringBuilder("const early = 1; var ready = 2; let count = 0, renamed;\n");
        for (int i = 0; i < Count; i++)
        {
            string body = i == Count / 2 && depth == 0 ? Scope(random, depth + 1) : Bodies[random.Next(Bodies.Length)].Replace("N", $"{i}");
            text.Append(i == Count / 3 ? $"{calls}const late = 3; var lateVar = 4;\n" : "")
                .Append(CultureInfo.InvariantCulture, $"function f{i}() {{ {body} }} {padding}\n");
        }
        return text.Append(calls).ToString();
    }
}
