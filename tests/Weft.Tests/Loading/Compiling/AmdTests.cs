using System.Globalization;
using System.Text.Json;
using Weft.Tests.Harness;

namespace Weft.Tests.Loading.Compiling;

public class AmdTests
{
    /// <summary>The order of modules that do not depend on each other is the network's under RequireJS, so the notes are sorted.</summary>
    [BrowserFact]
    public void Random_programs_give_each_module_what_RequireJS_gives_it()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("WEFT_SEEDS") ?? "24", CultureInfo.InvariantCulture);
        using var project = new Project();
        project.Write("require.js", File.ReadAllText(Tools.Package("requirejs/require.js")));
        for (int seed = 0; seed < count; seed++)
        {
            new RandomAmd(seed).WriteTo(project, $"p{seed}");
            BuildResult result = project.Build(
                new BuildOptions
                {
                    WorkingDirectory = project.Folder,
                    Entries = [$"p{seed}/js/main.js"],
                    OutDirectory = $"p{seed}/out",
                    Format = seed % 3 == 0 ? OutputFormat.Iife : OutputFormat.Esm,
                    Minify = seed % 2 == 0 ? Minification.All : Minification.None,
                }
            );
            Assert.Empty(result.Diagnostics);
        }
        string json = Browser.Run(
            project.Folder,
            $$"""
            return page.evaluate(async () => {
              const run = (attributes) => new Promise((resolve) => {
                const frame = document.body.appendChild(document.createElement("iframe")), inner = frame.contentWindow, notes = [];
                inner.note = (id, values) => notes.push(`${id} ${JSON.stringify(values.map((value) => value === undefined ? "none" : value))}`);
                inner.done = () => resolve(notes.sort().join("\n"));
                inner.onerror = resolve;
                inner.onunhandledrejection = (event) => resolve(`${event.reason}`);
                const script = inner.document.createElement("script");
                for (const name in attributes) script.setAttribute(name, attributes[name]);
                inner.document.head.append(script);
              });
              const pairs = [];
              for (let seed = 0; seed < {{count}}; seed++) {
                pairs.push([await run({ src: "/require.js", "data-main": `p${seed}/js/main` }), await run({ src: `/p${seed}/out/main.js`, type: seed % 3 ? "module" : "" })]);
              }
              return pairs;
            });
            """
        );
        foreach ((int seed, string[] pair) in JsonSerializer.Deserialize<string[][]>(json)!.Index())
        {
            Assert.Contains("later [", pair[0], StringComparison.Ordinal);
            Assert.True(pair[0] == pair[1], $"Seed {seed}. RequireJS:\n{pair[0]}\nWeft:\n{pair[1]}");
        }
    }

    [Theory]
    [InlineData(
        "early sugar 8 | before | after | late | late value",
        """
            --- main.mjs
            import app, { later } from "./app.js";
            console.log(app.text);
            later();
            --- app.js
            define(["require", "./sugar", "./early"], function (require, sugar) {
              return { text: early + " sugar " + sugar.twice(4), later() { console.log("before"); require(["./late"], console.log); console.log("after"); } };
            });
            --- sugar.js
            define(function (require, exports) { exports.twice = n => n * require("./factor"); });
            --- factor.js
            define(["module"], function (module) { module.exports = 2; });
            --- early.js
            define([], function () { globalThis.early = "early"; });
            --- late.js
            define(function () { console.log("late"); return "late value"; });
            """
    )]
    [InlineData(
        "commonjs | local | undefined | amd commonjs",
        """
            --- main.mjs
            import umd from "./umd.js";
            console.log(umd);
            await import("./local.js");
            await import("./asks.js");
            await import("./widget.js");
            --- umd.js
            if (typeof define === "function" && define.amd) define(["absent"], () => "amd"); else module.exports = "commonjs";
            --- local.js
            function define(list) { console.log(list[0]); }
            define(["local"]);
            --- asks.js
            console.log(typeof define);
            --- widget.js
            (function (make) { typeof define === "function" && define.amd ? define(["./umd"], make) : make(Umd); })(umd => console.log("amd", umd));
            """
    )]
    [InlineData(
        "b of a | <b> | page 2 | init 3 | handled",
        """
            --- js/main.js
            require(["./config"], function () {
              const n = Number("2");
              require(["shop", "inner", "text!views/b.html", "views/page" + n, "legacy"], function (shop, inner, text, page, legacy) {
                console.log([shop + " of " + inner, text.trim(), page, legacy].join("\n"));
                require(["throws"], null, () => console.log("handled"));
              });
            });
            --- js/config.js
            var paths = { views: "../views", legacy: ["https://example.invalid/legacy", "legacy.min"] };
            requirejs.config({
              baseUrl: "/js/lib", paths, packages: [{ name: "shop", location: "../shop", main: "start" }], bundles: { all: ["inner"] },
              shim: { legacy: { init() { return "init " + this.count; } } },
            });
            --- js/shop/start.js
            define(["./b"], b => b);
            --- js/shop/b.js
            define(() => "b");
            --- js/lib/all.js
            define("inner", ["./other"], other => other); define("other", [], () => "a");
            --- js/lib/legacy.min.js
            var module = { name: "own" };
            class Counter { static start = new Counter(); n = 3; }
            for (var count = 0, key; count < Counter.start.n; ) count++;
            for (var key in module);
            --- js/lib/throws.js
            define(() => { throw new Error("no"); });
            --- js/views/b.html
            <b>
            --- js/views/page2.js
            define(() => "page 2");
            """
    )]
    [InlineData(
        "./a.js,./sub/b.js A | ./a,./a.js,./c.json | MODULE_NOT_FOUND | B",
        """
            --- main.mjs
            const scripts = require.context("./pages", true, /\.JS$/i);
            console.log(`${scripts.keys()}`, scripts("./a.js").title);
            console.log(`${require.context("./pages", false, /a|json/).keys()}`);
            try { scripts("./none.js"); } catch (error) { console.log(error.code); }
            console.log((await require.context("./pages/sub", false, /b/, "lazy")("./b")).title);
            --- pages/a.js
            exports.title = "A";
            --- pages/c.json
            {}
            --- pages/sub/b.js
            export const title = "B";
            """
    )]
    [InlineData(
        "value",
        """
            --- main.js
            import value from "./amd.js";
            console.log(value);
            --- package.json
            { "type": "module" }
            --- amd.js
            define("any/name", ["beside"], beside => beside);
            --- beside.js
            define(() => "value");
            """
    )]
    [InlineData(
        "one two",
        """
            --- main.mjs
            import "./all.js";
            import value from "./user.js";
            console.log(value);
            --- all.js
            define("lib/one", [], () => "one"); define("lib/two", ["./one"], one => one + " two");
            --- user.js
            define(["lib/two"], two => two);
            """
    )]
    public void Programs_print_what_they_would_under_their_loader(string expected, string files)
    {
        using var project = new Project(files);
        foreach (
            Variant variant in (Variant[])
                [new(OutputFormat.Esm, false, false), new(OutputFormat.Esm, true, true), new(OutputFormat.Cjs, true, false)]
        )
            Assert.Equal(expected, project.RunBundle(variant.Apply(project.Options)).TrimEnd().ReplaceLineEndings(" | "));
    }

    [Theory]
    [InlineData("amd-plugin", 1, "define(['css!./a'], () => {});")]
    [InlineData("amd-plugin", 2, "define(function (require) {\nrequire(['i18n!nls/a']); });")]
    [InlineData("unresolved-import", 1, "define(['./absent'], () => {});")]
    [InlineData("unresolved-import", 2, "require.config({ paths: { a: '//example.invalid/a' } });\nrequire(['a']);")]
    [InlineData("unknown-specifier", 1, "define([process.argv[2]], () => {});")]
    [InlineData("amd-at-run-time", 1, "require.config({ baseUrl: process.argv[2] });")]
    [InlineData("invalid-glob", 1, "require.context(process.argv[2]);")]
    [InlineData("invalid-glob", 1, "require.context('./absent');")]
    public void What_cannot_be_followed_is_reported_by_build_and_check(string code, int line, string text)
    {
        using var project = new Project($"--- main.js\n{text}");
        CheckResult check = Inspector.Check(
            new CheckOptions
            {
                WorkingDirectory = project.Folder,
                Entries = ["main.js"],
                Platform = Platform.Node,
                Warn = ["unknown-specifier"],
            }
        );
        foreach (
            IReadOnlyList<Diagnostic> found in (IReadOnlyList<Diagnostic>[])[Bundler.Build(project.Options).Diagnostics, check.Diagnostics]
        )
            Assert.Equal([(code, line)], found.Select(each => (each.Code, each.Location!.Line)));
    }

    [Theory]
    [InlineData(OutputFormat.Iife, Platform.Browser, "lib")]
    [InlineData(OutputFormat.Esm, Platform.Browser, "lib")]
    [InlineData(OutputFormat.Esm, Platform.Node, "node:path")]
    public void An_external_dependency_comes_as_the_format_imports_one(OutputFormat format, Platform platform, string id)
    {
        using var project = new Project(
            $$"""
            --- main.js
            define(["{{id}}"], lib => { console.log(typeof lib.join); require(["{{id}}"], again => console.log(again.join === lib.join)); });
            --- node_modules/lib/index.js
            module.exports = Array.prototype;
            """
        );
        BuildOptions options = project.Options with
        {
            Format = format,
            Platform = platform,
            External = ["lib"],
            Globals = new Dictionary<string, string> { ["lib"] = "Array.prototype" },
        };
        Assert.Equal("function\ntrue\n", project.RunBundle(options));
    }

    [Fact]
    public void A_list_for_require_is_a_chunk_and_an_edit_of_the_configuration_is_followed()
    {
        using var project = new Project(
            """
            --- main.js
            require.config({ paths: { lib: "one" } }); require(["lib"], console.log);
            --- one.js
            define(() => "first value");
            --- two.js
            define(() => "second value");
            """
        );
        var context = new BuildContext(project.Options with { OutFile = null, OutDirectory = "out" });
        OutputKind KindWith(string text) =>
            context.Build().Outputs.Single(output => output.ToText().Contains(text, StringComparison.Ordinal)).Kind;
        Assert.Equal(OutputKind.Chunk, KindWith("first value"));
        project.Write("main.js", project.Read("main.js").Replace("\"one\"", "\"./two\"", StringComparison.Ordinal));
        Assert.Equal(OutputKind.Chunk, KindWith("second value"));
    }

    [Fact]
    public void A_shimmed_script_is_one_whatever_its_package_says()
    {
        using var project = new Project(
            """
            --- main.js
            require.config({ shim: { old: { exports: "Old" } } });
            require(["old"], (old) => console.log(old));
            --- old.js
            var Old = 5;
            --- package.json
            { "type": "module" }
            """
        );
        Assert.Equal("5\n", project.RunBundle());
    }
}
