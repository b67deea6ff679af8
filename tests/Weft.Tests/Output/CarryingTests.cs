using Weft.Tests.Harness;

namespace Weft.Tests.Output;

/// <summary>Each program runs from its sources, and must then print the same from an output that has been moved far from them.</summary>
public class CarryingTests
{
    private const string Engine = """
        --- node_modules/engine/lib/index.js
        const fs = require("fs"), path = require("path");
        const data = path.join(__dirname, "..", "data");
        exports.schema = () => fs.readFileSync(__dirname + "/../schema.sql", "utf8").trim();
        exports.table = (name) => fs.readFileSync(path.join(data, name + ".csv"), "utf8").trim();
        --- node_modules/engine/package.json
        { "main": "lib/index.js" }
        --- node_modules/engine/schema.sql
        create table
        --- node_modules/engine/data/a.csv
        1,2
        --- node_modules/engine/unused.txt
        """;

    public static TheoryData<OutputFormat, bool> Shapes => new() { { OutputFormat.Esm, false }, { OutputFormat.Cjs, true } };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Files_are_carried_and_their_code_stays_bundled(OutputFormat format, bool minifies)
    {
        using var project = new Project(
            """
            --- src/main.mjs
            import { readFileSync, readdirSync } from "node:fs";
            import engine from "engine";
            console.log(engine.schema(), engine.table("a"), readdirSync(new URL("../views/", import.meta.url)).filter((name) => name[0] !== "."));
            console.log(readFileSync(`${import.meta.dirname}/note.txt`, "utf8"));
            --- src/note.txt
            note
            --- views/home.html
            --- views/.env
            --- package.json
            {}

            """ + Engine
        );
        BuildResult result = RunsAlone(project, format, minifies);
        Assert.Equal(
            [
                "files/src/note.txt",
                "files/views/home.html",
                "node_modules/engine/data/a.csv",
                "node_modules/engine/lib/index.js",
                "node_modules/engine/schema.sql",
            ],
            CarriedPaths(project, result)
        );
        Assert.Contains(result.Carried, files =>
            files is { Name: "node_modules/engine/schema.sql", Reason: "node_modules/engine/lib/index.js:3 reaches for it" }
        );
    }

    [Fact]
    public void Without_the_flag_each_package_gets_one_warning_whose_fixes_work()
    {
        using var project = new Project(
            "--- main.mjs\nimport engine from 'engine'; console.log(engine.schema(), engine.table('a'));\n" + Engine
        );
        Diagnostic warning = Assert.Single(project.Build().Diagnostics);
        Assert.Equal(("not-carried", 3), (warning.Code, warning.Location!.Line));
        Assert.Contains("--standalone", warning.Fix);
        Assert.Contains("--external engine", warning.Fix);
        Assert.Equal("create table 1,2\n", project.RunBundle(project.Options with { External = ["engine"] }));
        RunsAlone(project);
    }

    [Fact]
    public void A_program_that_needs_nothing_gets_nothing_and_no_warning()
    {
        using var project = new Project(
            """
            --- main.mjs
            import { createRequire } from "node:module";
            import { used } from "tools";
            import render from "server";
            const folder = import.meta.dirname;
            console.log(used, createRequire(import.meta.url)("./a.json"), render("etag"));
            --- a.json
            1
            --- node_modules/tools/package.json
            { "type": "module", "main": "index.js" }
            --- node_modules/tools/index.js
            import { readFileSync } from "node:fs";
            export const used = 1;
            export const unused = () => readFileSync(import.meta.dirname + "/package.json");
            --- node_modules/server/index.js
            module.exports = (name) => name === "etag" ? require("etag") : require(name);
            --- node_modules/etag/index.js
            module.exports = 2;
            """
        );
        Assert.Empty(project.Build().Diagnostics);
        Assert.Single(RunsAlone(project).Outputs);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_whole_package_runs_in_its_turn_and_shares_its_modules_with_the_bundle(OutputFormat format, bool minifies)
    {
        using var project = new Project(
            """
            --- main.mjs
            import "./first.mjs";
            import plugins from "plugins";
            import state, { count, bump } from "state";
            import * as barrel from "./barrel.mjs";
            import { late } from "slow";
            bump();
            console.log(plugins.load("a"), state === plugins.state, count, Object.keys(barrel).join(), late);
            --- first.mjs
            console.log("first");
            --- barrel.mjs
            export * from "state";
            --- node_modules/plugins/package.json
            { "dependencies": { "state": "1", "slow": "1", "words": "1" } }
            --- node_modules/plugins/index.js
            console.log("plugins");
            const find = require("./find.js");
            exports.load = (name) => find(__dirname, name);
            exports.state = require("state").default;
            --- node_modules/plugins/find.js
            module.exports = (folder, name) => require([folder, "all", name].join("/"));
            --- node_modules/plugins/all/a.js
            module.exports = require("words");
            --- node_modules/plugins/node_modules/words/index.js
            module.exports = "nested";
            --- node_modules/words/index.js
            module.exports = "top";
            --- node_modules/state/package.json
            { "type": "module", "main": "index.js" }
            --- node_modules/state/index.js
            export let count = 0;
            export const bump = () => count++;
            export default {};
            --- node_modules/slow/package.json
            { "type": "module", "main": "index.js" }
            --- node_modules/slow/index.js
            export const late = await "late";
            """
        );
        CarriedFiles carried = Assert.Single(RunsAlone(project, format, minifies).Carried);
        Assert.Equal(("plugins", 9), (carried.Name, carried.Count));
    }

    [Fact]
    public void Packages_that_are_installed_as_links_are_laid_out_without_any()
    {
        using var project = new Project(
            """
            --- main.mjs
            import a from "a";
            import b from "b";
            console.log(a(), b());
            """
        );
        foreach ((string name, int version) in new[] { ("a", 1), ("b", 2) })
        {
            string store = "node_modules/.pnpm";
            project.Write($"{store}/{name}@1/node_modules/{name}/package.json", """{ "dependencies": { "shared": "*" } }""");
            project.Write(
                $"{store}/{name}@1/node_modules/{name}/index.js",
                "module.exports = () => [typeof String(__dirname), require('shared')];"
            );
            project.Write($"{store}/shared@{version}/node_modules/shared/index.js", $"module.exports = {version};");
            Directory.CreateSymbolicLink(
                project.PathOf($"{store}/{name}@1/node_modules/shared"),
                project.PathOf($"{store}/shared@{version}/node_modules/shared")
            );
            Directory.CreateSymbolicLink(project.PathOf($"node_modules/{name}"), project.PathOf($"{store}/{name}@1/node_modules/{name}"));
        }
        Assert.Contains("node_modules/b/node_modules/shared/index.js", CarriedPaths(project, RunsAlone(project)));
    }

    [Fact]
    public void A_name_that_is_written_somewhere_is_found_by_a_require_that_cannot_be_followed()
    {
        using var project = new Project(
            """
            --- main.mjs
            import orm from "orm";
            import driver from "driver";
            console.log(orm.connect() === driver, orm.use("views"), orm.find("pretty"));
            --- package.json
            { "dependencies": { "orm": "1", "driver": "1", "views": "1", "pretty": "1" } }
            --- node_modules/orm/package.json
            { "peerDependenciesMeta": { "driver": { "optional": true } } }
            --- node_modules/orm/index.js
            const load = (name) => require(name);
            exports.connect = () => load("driver");
            exports.use = load;
            exports.find = (name) => require("path").basename(require.resolve(name));
            --- node_modules/driver/index.js
            module.exports = {};
            --- node_modules/views/index.js
            module.exports = "views";
            --- node_modules/pretty/index.js
            """
        );
        RunsAlone(project);
    }

    [Theory]
    [InlineData(OutputFormat.Esm, true)]
    [InlineData(OutputFormat.Cjs, true)]
    [InlineData(OutputFormat.Esm, false)]
    public void Scripts_are_bundled_whatever_starts_them(OutputFormat format, bool isStandalone)
    {
        using var project = new Project(
            """
            --- main.mjs
            import { fork } from "node:child_process";
            import { once } from "node:events";
            import { join } from "node:path";
            import { Worker } from "node:worker_threads";
            import pool from "pool";
            import { url } from "./self.mjs";
            const jobs = { task: new URL("./task.mjs", import.meta.url) };
            const reply = async (started) => console.log((await once(started, "message"))[0]);
            (async () => {
              await reply(new Worker(jobs.task));
              await reply(fork(join(import.meta.dirname, "child.cjs")));
              await reply(new Worker(url));
              await reply(pool());
            })();
            --- task.mjs
            import { parentPort } from "node:worker_threads";
            import answer from "./answer.cjs";
            parentPort.postMessage(answer);
            --- child.cjs
            if (require.main === module) process.send(require("./answer.cjs") + 1, () => process.disconnect());
            --- self.mjs
            import { isMainThread, parentPort } from "node:worker_threads";
            export const url = new URL(import.meta.url);
            if (!isMainThread) parentPort.postMessage("self");
            --- answer.cjs
            module.exports = 42;
            --- node_modules/pool/index.js
            const file = require.resolve("./thread.js");
            module.exports = () => new (require("worker_threads").Worker)(file, { workerData: require("./large.js") });
            --- node_modules/pool/thread.js
            require("worker_threads").parentPort.postMessage(require("./large.js"));
            --- node_modules/pool/large.js
            module.exports = "most of the package";
            """
        );
        BuildResult result = RunsAlone(project, format, isStandalone: isStandalone);
        Assert.Empty(result.Carried);
        Assert.Equal(
            isStandalone ? 1 : 2,
            result.Outputs.Count(output => output.ToText().Contains("most of the package", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void A_URL_with_a_template_copies_its_matches_and_a_script_that_is_read_keeps_its_text()
    {
        using var project = new Project(
            """
            --- main.mjs
            import { readFileSync } from "node:fs";
            for (const name of ["a", "b"]) console.log(readFileSync(new URL(`./icons/${name}.svg`, import.meta.url), "utf8"));
            console.log(readFileSync(new URL("./sample.js", import.meta.url), "utf8"));
            --- icons/a.svg
            <a/>
            --- icons/b.svg
            <b/>
            --- icons/.hidden.svg
            --- icons/other.txt
            --- sample.js
            import   "nowhere";
            """
        );
        Assert.Equal(4, RunsAlone(project, isStandalone: false).Outputs.Count);
    }

    [Fact]
    public void An_addon_is_loaded_from_its_copy()
    {
        using var project = new Project(
            "--- main.cjs\nconsole.log(typeof require('./addon.node'), Object.keys(require('./addon.node')).length > 0);"
        );
        File.Copy(
            Directory.EnumerateFiles(Tools.Package("@oxlint"), "*.node", SearchOption.AllDirectories).Order(StringComparer.Ordinal).First(),
            project.PathOf("addon.node")
        );
        Assert.Equal(2, RunsAlone(project, isStandalone: false).Outputs.Count);
    }

    [Fact]
    public void Nothing_is_carried_over_the_packages_that_it_comes_from()
    {
        using var project = new Project("--- main.mjs\nimport engine from 'engine'; console.log(engine.schema());\n" + Engine);
        BuildResult result = Bundler.Build(project.Options with { Standalone = true, OutFile = "bundle.mjs" });
        Assert.Contains(result.Diagnostics, diagnostic => diagnostic.Code == "output-conflict");
    }

    [Fact]
    public void Running_on_Node_finds_the_files_where_they_are()
    {
        using var project = new Project(
            """
            --- main.mjs
            import engine from "engine";
            import plugins from "plugins";
            console.log(engine.schema(), plugins("a"));
            --- node_modules/plugins/index.js
            const lazy = require("./lazy.js");
            module.exports = (name) => lazy(require)("./" + name);
            --- node_modules/plugins/lazy.js
            module.exports = (load) => load;
            --- node_modules/plugins/a.js
            module.exports = require("fs").existsSync(__dirname + "/lazy.js");

            """ + Engine
        );
        var path = new Dictionary<string, string?>
        {
            ["PATH"] = Path.GetDirectoryName(Tools.Node) + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH"),
        };
        Assert.Equal(
            "create table true\n",
            Tools.Cli(project.Folder, ["run", "--engine", "node", "main.mjs"], environment: path).Succeeded()
        );
    }

    private static List<string> CarriedPaths(Project project, BuildResult result) =>
        [
            .. result
                .Outputs.Where(output => output.Kind == OutputKind.Carried)
                .Select(output => Path.GetRelativePath(project.PathOf("out"), output.Path!).Replace('\\', '/'))
                .Order(StringComparer.Ordinal),
        ];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Code_in_a_carried_folder_brings_what_it_imports_and_exists_once(OutputFormat format, bool minifies)
    {
        using var project = new Project(
            """
            --- src/main.cjs
            const { join } = require("path"), { Worker } = require("worker_threads");
            require("loader")(join(__dirname, "plugins"));
            console.log(require("./state.cjs"));
            for (const name of ["a"]) new Worker(join(__dirname, "..", "jobs", name + ".js")).on("message", console.log);
            --- src/state.cjs
            module.exports = [];
            --- src/plugins/one.cjs
            require("../state.cjs").push(require("engine").schema());
            --- jobs/a.js
            import { parentPort } from "node:worker_threads";
            import { text } from "../lib/text.js";
            parentPort.postMessage(text);
            --- lib/text.js
            import { readFileSync } from "node:fs";
            export const text = readFileSync(import.meta.dirname + "/text.txt", "utf8");
            --- lib/text.txt
            from a job
            --- node_modules/loader/index.js
            module.exports = (folder) => require("fs").readdirSync(folder).forEach((name) => require(folder + "/" + name));
            --- package.json
            { "type": "module" }

            """ + Engine
        );
        RunsAlone(project, format, minifies);
    }

    [Theory]
    [InlineData(
        "a.mjs",
        "import fs from 'node:fs'; const { url } = import.meta; console.log(fs.readFileSync(new URL('x.txt', url), 'utf8'));"
    )]
    [InlineData(
        "a.mjs",
        "import fs from 'node:fs'; const meta = import.meta; (() => console.log(fs.readFileSync(meta.dirname + '/x.txt', 'utf8')))();"
    )]
    [InlineData(
        "a.mjs",
        "import fs from 'node:fs'; const read = ({ meta }) => fs.readFileSync(meta.dirname + '/x.txt', 'utf8'); console.log(read({ meta: import.meta }));"
    )]
    [InlineData(
        "a.cjs",
        "console.log(require.call(null, 'fs').readFileSync(require('path').dirname(module.filename) + '/x.txt', 'utf8'));"
    )]
    [InlineData(
        "a.mjs",
        "import { register } from 'node:module'; register('./hooks.mjs', import.meta.url); console.log(import.meta.resolve('made:up'));"
    )]
    public void A_place_is_followed_in_any_spelling(string name, string code)
    {
        using var project = new Project(
            $$"""
            --- main.mjs
            import "./lib/{{name}}";
            --- lib/{{name}}
            {{code}}
            --- lib/hooks.mjs
            export const resolve = (name, context, next) => (name === "made:up" ? { url: "node:os", shortCircuit: true } : next(name));
            --- lib/x.txt
            found
            --- package.json
            {}
            """
        );
        RunsAlone(project);
    }

    [Theory]
    [InlineData("unknown-specifier", "globalThis.tools = { load: require };")]
    [InlineData("unknown-specifier", "['./a.cjs'].map(require);")]
    [InlineData("require-cache", "delete require.cache[process.argv[2]];")]
    [InlineData("project-carried", "require('fs').readFileSync(require('path').join(__dirname, process.argv[2]));")]
    public void What_may_surprise_is_a_warning(string code, string source)
    {
        using var project = new Project($"--- main.cjs\n{source}\n--- package.json\n{{}}");
        Assert.Equal(code, Assert.Single(project.Build(project.Options with { Standalone = true }).Diagnostics).Code);
    }

    private static BuildResult RunsAlone(
        Project project,
        OutputFormat format = OutputFormat.Esm,
        bool minifies = false,
        bool isStandalone = true
    )
    {
        string expected = project.Node(project.Entry).Succeeded();
        string name = format == OutputFormat.Esm ? "main.mjs" : "main.cjs";
        BuildResult result = project.Build(
            project.Options with
            {
                Standalone = isStandalone,
                Format = format,
                OutFile = $"out/{name}",
                Minify = minifies ? Minification.All : Minification.None,
            }
        );
        Assert.Empty(result.Diagnostics);
        using var elsewhere = new Project();
        Directory.Move(project.PathOf("out"), elsewhere.PathOf("out"));
        Directory.Move(project.Folder, elsewhere.PathOf("sources"));
        Directory.CreateDirectory(project.Folder);
        Assert.Equal(expected, elsewhere.Node($"out/{name}").Succeeded());
        return result;
    }
}
