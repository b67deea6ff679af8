using System.Globalization;
using System.Text.Json;
using Weft.Tests.Harness;

namespace Weft.Tests.Output;

public class ClassicScriptTests
{
    private const string Notes = """
        var notes = [];
        function note(...values) { notes.push(values.join()); }
        function look(get) {
          try {
            const value = get();
            note(typeof value !== "function" ? value : Object.hasOwn(value, "toString") || /native/.test(value) ? `${value}` : value());
          } catch (error) { note(error.name); }
        }
        onerror = (message) => note("uncaught", message);
        """;

    [BrowserFact]
    public void Random_lists_behave_as_their_tags_do_in_Chromium()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("WEFT_SEEDS") ?? "90", CultureInfo.InvariantCulture);
        using var project = new Project();
        for (int seed = 0; seed < count; seed++)
        {
            List<string> scripts = new RandomScripts(seed).Write();
            string[] names = [.. scripts.Select((_, i) => $"{seed}-{i}.js")];
            foreach ((string name, string text) in names.Zip(scripts))
                project.Write(name, text);
            project.Build(
                Options(project, names) with
                {
                    OutFile = $"{seed}.js",
                    Minify = seed % 2 == 0 ? Minification.All : Minification.None,
                    Target = seed % 3 == 0 ? "es2015" : null,
                }
            );
            string Page(string[] files) =>
                $"<script>{Notes}</script>{string.Concat(files.Select(file => $"<script src={file}></script>"))}<script>{RandomScripts.LookAtAll}</script>";
            project.Write($"{seed}-tags.html", Page(names));
            project.Write($"{seed}-joined.html", Page([$"{seed}.js"]));
        }
        string json = Browser.Run(
            project.Folder,
            $$"""
            return page.evaluate(async () => {
              const run = (src) => new Promise((resolve) => {
                const frame = Object.assign(document.createElement("iframe"), { src, onload() { resolve(frame.contentWindow.notes.join(" | ")); frame.remove(); } });
                document.body.append(frame);
              });
              const pairs = [];
              for (let seed = 0; seed < {{count}}; seed++) pairs.push(await Promise.all([run(`${seed}-tags.html`), run(`${seed}-joined.html`)]));
              return pairs;
            });
            """
        );
        foreach ((int seed, string[] pair) in JsonSerializer.Deserialize<string[][]>(json)!.Index())
        {
            Assert.DoesNotContain("uncaught", pair[0], StringComparison.Ordinal);
            Assert.True(
                pair[0] == pair[1],
                $"Seed {seed}. Tags:\n{pair[0]}\nJoined:\n{pair[1]}\n{string.Join("\n---\n", new RandomScripts(seed).Write())}\n===\n{project.Read($"{seed}.js")}"
            );
        }
    }

    [Theory]
    [InlineData("early-global", "App.start();", "var App = {};")]
    [InlineData("early-global", "function start() { helper(); }\nstart();", "function helper() {}")]
    [InlineData("early-global", "class A extends Base {}", "class Base {}")]
    [InlineData("early-global", "window.App.x = 1;", "window.App = {};")]
    [InlineData(
        "early-global",
        "(function (make) { if (typeof define === 'function' && define.amd) define(['lib'], make); else make(Lib); })(function () {});",
        "!function (g, make) { make(g); }(this, function (w) { if (w) w.Lib = {}; });"
    )]
    [InlineData("script-conflict", "var a;", "let a;")]
    [InlineData("script-conflict", "a = 1;", "let a;")]
    [InlineData("import-outside-module", "export const a = 1;", "")]
    [InlineData("syntax-error", "return;", "")]
    [InlineData(
        null,
        "if (typeof App !== 'undefined') App.start(); window.App && App.x; window.App?.x; try { App; } catch {}",
        "var App = {};"
    )]
    [InlineData(null, "function later() { App.start(); } setTimeout(() => App.start());", "var App = {};")]
    [InlineData(null, "(function () { if (!window.App) return; App.start(); })();", "var App = {};")]
    [InlineData(
        null,
        "window.App = {}; App.start(); FromPage.start(); Promise.resolve();",
        "var App; window.Promise = window.Promise || {};"
    )]
    public void A_check_reports_what_is_sure_to_fail(string? code, string first, string second)
    {
        using var project = new Project($"--- a.js\n{first}\n--- b.js\n{second}");
        CheckResult result = Inspector.Check(
            new CheckOptions
            {
                WorkingDirectory = project.Folder,
                Entries = ["a.js", "b.js"],
                ClassicScripts = true,
            }
        );
        Assert.Equal(code is null ? [] : [code], result.Diagnostics.Select(finding => finding.Code));
        Assert.Equal(code is null or "early-global", Bundler.Build(Options(project, "a.js", "b.js")).Succeeded);
    }

    [Fact]
    public void The_command_line_takes_the_list_from_weft_json_and_maps_each_script()
    {
        using var project = new Project(
            """
            --- weft.json
            { "entries": ["a.js", "b.ts"], "format": "script", "outfile": "site.js", "minify": true, "sourcemap": true, "banner": "// top" }
            --- a.js
            /*! licence */
            var count = 1, DEBUG = false;
            function unused() { return DEBUG; }
            --- b.ts
            namespace App { export const size: number = 2; }
            function fail() {
              throw new Error(`${count + App.size} ${fail.name}`);
            }
            fail();
            """
        );
        Tools.Cli(project.Folder, ["build"]).Succeeded();
        Assert.StartsWith("// top\n/*! licence */", project.Read("site.js"), StringComparison.Ordinal);
        Assert.Contains("function unused(){return DEBUG}", project.Read("site.js"), StringComparison.Ordinal);
        Assert.Matches(@"Error: 3 fail\s+at .*b\.ts:3:9\)", project.Node("--enable-source-maps", "site.js").Error);
        Tools.Cli(project.Folder, ["check"]).Succeeded();
        Assert.Contains("early-global", Tools.Cli(project.Folder, ["check", "b.ts", "a.js"]).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Helpers_take_no_name_from_a_script()
    {
        using var project = new Project(
            """
            --- a.js
            var Promise = globalThis.Promise;
            async function rest({ a, ...others }) { return await others; }
            --- b.js
            var __rest = (this && this.__rest) || (() => "own");
            (async () => console.log(__rest(), (await rest({ a: 1, b: 2 })).b, typeof Promise_1))();
            """
        );
        project.Build(Options(project, "a.js", "b.js") with { Target = "es2015", Minify = Minification.All });
        Assert.Equal("own 2 undefined\n", project.Node("-e", "vm.runInThisContext(fs.readFileSync('site.js', 'utf8'))").Succeeded());
    }

    [Fact]
    public void A_context_follows_edits_and_no_output_replaces_a_script()
    {
        using var project = new Project("--- a.js\nvar a = 'first';");
        var context = new BuildContext(Options(project, "a.js", "b.js"));
        Assert.Equal("unresolved-entry", Assert.Single(context.Build().Diagnostics).Code);
        project.Write("b.js", "use(a);");
        project.Write("a.js", "var a = 'the second';");
        Assert.Equal("var a = \"the second\";\nuse(a);\n", context.Build().Outputs[0].ToText());
        Assert.Equal(
            "output-conflict",
            Assert.Single(Bundler.Build(Options(project, "a.js", "b.js") with { OutFile = "b.js" }).Diagnostics).Code
        );
    }

    private static BuildOptions Options(Project project, params string[] scripts) =>
        new()
        {
            WorkingDirectory = project.Folder,
            Entries = scripts,
            Format = OutputFormat.Script,
            OutFile = "site.js",
        };

    [Fact]
    public void A_script_named_cjs_keeps_its_globals()
    {
        using var project = new Project("--- a.cjs\nvar sharedWord = 'kept';\n--- b.js\nconsole.log(sharedWord);");
        BuildOptions options = project.Options with
        {
            Entries = ["a.cjs", "b.js"],
            Format = OutputFormat.Script,
            Minify = Minification.All,
        };
        Assert.Equal("kept\n", project.RunBundle(options));
    }
}
