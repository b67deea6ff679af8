using Weft.Tests.Harness;

namespace Weft.Tests.Output;

/// <summary>What a bundle gives its loader, and takes from it.</summary>
public class FormatTests
{
    private const string Library = """
        --- main.js
        import base, { twice } from "dep";
        export let count = twice(base.start);
        export function bump() { count++; }
        export default "default";
        --- waits.js
        export * from "./main.js";
        await 0;
        --- node_modules/dep/index.js
        module.exports = { start: 2, twice: (x) => x * 2 };
        """;

    private static BuildOptions OptionsFor(Project project, OutputFormat format, string entry = "main.js") =>
        project.Options with
        {
            Entries = [entry],
            Format = format,
            OutFile = $"out/{entry}",
            External = ["dep"],
            GlobalName = "My.Lib",
            Globals = new Dictionary<string, string> { ["dep"] = "Their.Dep" },
        };

    private static string Run(Project project, string script)
    {
        project.Write(
            "run.cjs",
            $$"""
            const requirejs = require({{Quoted("requirejs")}}).config({ baseUrl: __dirname + "/out", nodeRequire: require });
            const amd = (id) => new Promise((resolve, reject) => requirejs([id], (value) => resolve([value]), reject));
            function page(file) {
              const globals = { Their: { Dep: require("dep") } };
              require("node:vm").runInNewContext(require("node:fs").readFileSync("out/" + file, "utf8"), globals);
              return globals.My.Lib;
            }
            async function use(value) {
              const exports = await value;
              exports.bump();
              console.log(typeof value.then, exports.count, exports.default);
            }
            (async () => { {{script}} })();
            """
        );
        return project.Node("run.cjs").Succeeded();
    }

    private static string Quoted(string package) => System.Text.Json.JsonSerializer.Serialize(Tools.Package(package));

    [Theory]
    [InlineData(OutputFormat.Cjs, "require('./out/' + file)")]
    [InlineData(OutputFormat.Iife, "page(file)")]
    [InlineData(OutputFormat.Amd, "(await amd(file.slice(0, -3)))[0]")]
    [InlineData(OutputFormat.Umd, "require('./out/' + file)")]
    [InlineData(OutputFormat.Umd, "page(file)")]
    [InlineData(OutputFormat.Umd, "(await amd(file.slice(0, -3)))[0]")]
    public void An_entry_gives_live_exports_or_a_promise_of_them(OutputFormat format, string load)
    {
        using var project = new Project(Library);
        project.Build(OptionsFor(project, format));
        project.Build(OptionsFor(project, format, "waits.js"));
        Assert.Equal(
            "undefined 5 default\nfunction 5 undefined\n",
            Run(project, $"for (const file of ['main.js', 'waits.js']) await use({load});")
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SystemJS_sees_live_exports_through_shared_chunks_and_externals(bool minifies)
    {
        using var project = new Project(
            """
            --- a.js
            export * from "./counter.js";
            export { ticks, tick } from "dep";
            --- b.js
            export { count as same } from "./counter.js";
            await 0;
            --- counter.js
            export let count = 0;
            export function bump() { [count] = [count + 1]; }
            --- dep.js
            System.register([], (give) => ({ execute() { give({ ticks: 0, tick: () => give("ticks", 1) }); } }));
            """
        );
        project.Build(
            project.Options with
            {
                Entries = ["a.js", "b.js"],
                Format = OutputFormat.System,
                OutFile = null,
                OutDirectory = "out",
                External = ["dep"],
                Minify = minifies ? Minification.All : Minification.None,
            }
        );
        Assert.Equal(
            "2 2 1\n",
            Run(
                project,
                $$"""
                const { System, applyImportMap } = require({{Quoted(
                    "systemjs"
                )}}), url = (file) => require("node:url").pathToFileURL(file).href;
                applyImportMap(System, { imports: { dep: url("dep.js") } });
                const a = await System.import(url("out/a.js"));
                a.bump();
                const b = await System.import(url("out/b.js"));
                a.bump(), a.tick();
                console.log(a.count, b.same, a.ticks);
                """
            )
        );
    }

    [Theory]
    [InlineData("export const a = 1, b = 2;")]
    [InlineData("exports.a = 1; exports.b = 2;")]
    public void Node_finds_the_names_of_an_entry_in_either_module_system(string source)
    {
        using var project = new Project(
            $"--- main.js\n{source}\n--- use.mjs\nimport {{ a }} from './out/main.cjs';\nimport {{ b }} from './out/main.mjs';\nconsole.log(a, b);"
        );
        project.Build();
        project.Build(project.Options with { Format = OutputFormat.Cjs, OutFile = "out/main.cjs" });
        Assert.Equal("1 2\n", project.Node("use.mjs").Succeeded());
    }

    [Fact]
    public void A_failed_await_fails_the_process_in_every_format_that_Node_runs()
    {
        using var project = new Project("--- main.mjs\nawait 0;\nthrow new Error('late');");
        foreach (OutputFormat format in (OutputFormat[])[OutputFormat.Cjs, OutputFormat.Iife, OutputFormat.Umd, OutputFormat.Userscript])
        {
            ProcessResult run = project.Node(
                project.Build(project.Options with { Format = format, OutFile = "out/main.cjs" }).Outputs[0].Path!
            );
            Assert.True(run.ExitCode == 1 && run.Error.Contains("Error: late", StringComparison.Ordinal), run.Error);
        }
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public void The_userscript_block_stays_first_and_untouched(string newline)
    {
        string block =
            "// ==UserScript==\n// @name   Démo  \n// @grant  GM_getValue\n// import x from 'y'\n// ==/UserScript==".ReplaceLineEndings(
                newline
            );
        using var project = new Project("--- main.js\n--- local.js\n/*! licence */\nexport const value = await 1;");
        project.Write("main.js", $"{block}{newline}import {{ value }} from './local.js';{newline}console.log(value);");
        BuildOptions options = project.Options with
        {
            Format = OutputFormat.Userscript,
            OutFile = "out/main.cjs",
            Minify = Minification.All,
            Banner = "/* banner */",
        };
        Assert.Equal("1\n", project.RunBundle(options));
        Assert.StartsWith(block, project.Read("out/main.cjs"), StringComparison.Ordinal);
    }

    [Fact]
    public void The_hashbang_of_the_entry_and_all_licences_are_kept()
    {
        using var project = new Project(
            "--- main.js\n#!/usr/bin/env node\nimport './a.cjs';\n--- a.cjs\n#!/other\n/*! first */\n/** @license second */\nconsole.log(exports);"
        );
        foreach (Variant variant in Variant.All.Where(variant => variant.Format is OutputFormat.Esm or OutputFormat.Cjs))
        {
            string text = project.Build(variant.Apply(project.Options)).Outputs[0].ToText();
            Assert.Matches(@"(?s)^#!/usr/bin/env node\n[^#]*first[^#]*@license second[^#]*$", text);
        }
    }

    [Fact]
    public void AMD_plugins_and_dependency_comments_pass_through()
    {
        using var project = new Project(
            """
            --- main.ts
            /// <amd-dependency path="loud!b" name="b" />
            import a from "loud!a";
            declare const b: string;
            console.log(a, b);
            --- out/loud.js
            define({ load: (name, require, done) => done(name.toUpperCase()) });
            --- node_modules/dep/index.js
            """
        );
        project.Build(project.Options with { Format = OutputFormat.Amd, OutFile = "out/main.js" });
        Assert.Equal("A B\n", Run(project, "await amd('main');"));
    }
}
