using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;
using Weft.Plugins;
using Weft.Tests.Harness;

namespace Weft.Tests.Loading.Plugins;

public class NodePluginTests
{
    private const string Options = "entries: ['main.js'], platform: 'node', outdir: 'out', outExtension: '.mjs'";

    [Fact]
    public void The_plugins_in_the_manual_run()
    {
        string page = File.ReadAllText(Path.Join(Tools.Repository, "docs", "plugins.md")).ReplaceLineEndings("\n");
        string Block(string language, string word) =>
            Regex
                .Matches(page, $"```{language}\n(.*?)```", RegexOptions.Singleline)
                .Select(block => block.Groups[1].Value)
                .Single(text => text.Contains(word));
        using var project = new Project(
            "--- main.js\nimport rows from './prices.csv'; console.log(rows[1][1]);\n--- prices.csv\nwool,3\nsilk,8"
        );
        project.Write("weft.config.mjs", Block("js", "csv"));
        project.Weft("build", "main.js", "--outfile", "out/main.mjs").Succeeded();
        Assert.Equal("8\n", project.Node("out/main.mjs").Succeeded());

        // The same lines are below, where they are compiled.
        var csv = new Plugin("csv") { Transform = new(new HookFilter { Extensions = [".csv"] }, (context, file) =>
            {
                var rows = file.Code.Trim().Split('\n').Select(line => line.Trim().Split(','));
                return new ModuleSource(JsonSerializer.Serialize(rows)) { Type = ModuleType.Json };
            }) };
        Assert.Equal("8\n", project.RunBundle(project.Options with { Plugins = [csv] }));
        string source = File.ReadAllText(Path.Join(Tools.Repository, "tests", "Weft.Tests", "Loading", "Plugins", "NodePluginTests.cs"));
        static string Unformatted(string code) => Regex.Replace(code, @"\s|,(?=\s*\})", "");
        Assert.Contains(Unformatted(Block("csharp", "csv").Split("Bundler")[0]), Unformatted(source));
    }

    [Fact]
    public void Hooks_run_in_Rollups_order_with_their_context_from_a_configuration_in_TypeScript()
    {
        using var project = new Project(
            """
            --- main.js
            import url from 'virtual:file'; import { n } from './n.js';
            console.log(n, FROM_PLUGIN, FROM_JSON, (await import('node:fs')).readFileSync(new URL(url), 'utf8'));
            --- n.js
            export const n = 1;
            --- weft.json
            { "define": { "FROM_JSON": 3 }, "minify": true }
            --- plugin.ts
            const seen: string[] = [];
            const note = (name: string) => () => void seen.push(name);
            export const plugin = {
              name: 'all',
              config: () => ({ define: { FROM_PLUGIN: 2 } }),
              options: note('options'), buildStart: note('buildStart'), renderStart: note('renderStart'), banner: '// banner',
              async resolveId(id, importer) {
                if (id === 'virtual:file') return '\0file';
                if (id === './n.js') seen.push((await this.load(await this.resolve(id, importer))).meta.said);
              },
              load: { filter: { id: /^\0/ }, handler() {
                return `export default import.meta.ROLLUP_FILE_URL_${this.emitFile({ type: 'asset', name: 'a.txt', source: 'asset' })};`;
              } },
              transform: { filter: { id: '**/n.{js,ts}', code: 'const' }, handler: () => ({ meta: { said: 'transformed' } }) },
              buildEnd() { seen.push([...this.getModuleIds()].map(id => this.getModuleInfo(id).importers.length).join('')); },
              renderChunk: (code, chunk) => void seen.push(`${chunk.fileName} ${code.slice(0, 9)}`),
              generateBundle(_, bundle) { bundle['main.mjs'].code += 'console.log("added");'; },
              writeBundle: (options, bundle) => void seen.push(`${options.format} ${Object.keys(bundle).length}`),
              closeBundle() { console.log(seen.join()); },
            };
            """
        );
        project.Write(
            "weft.config.ts",
            $"import {{ plugin }} from './plugin'; export default async () => ({{ {Options}, minify: false, plugins: [[false, Promise.resolve(plugin)]] }});"
        );
        ProcessResult result = project.Weft("build", "--quiet");
        Assert.Equal("[all] options,buildStart,transformed,0110,renderStart,main.mjs // banner,es 2\n", result.Error);
        Assert.Equal("1 2 3 asset\nadded\n", project.Node("out/main.mjs").Succeeded());
        Assert.Empty(Directory.GetFiles(project.Folder, "*.tmp.*"));
    }

    [Theory]
    [InlineData("transform() { throw new Error('broken'); }", @"weft\.config\.mjs:1:\d+: error plugin-error: \[bad\] main\.js: broken")]
    [InlineData("transform() { this.error('odd', 8); }", @"main\.js:1:9: error plugin-error: \[bad\] odd")]
    [InlineData(@"load() { this.error('one\n\n\x1b[31mtwo\x1b[0m'); }", @"\[bad\] main\.js: one\n(.*\n)*  two\n")]
    [InlineData("generateBundle() { process.exit(0); }", @"\[bad\] It ended the process with process\.exit\(0\)")]
    [InlineData("load() { process.kill(process.pid, 'SIGKILL'); }", @"\[bad\] Node ended")]
    [InlineData(
        "load: () => new Promise(() => setTimeout(() => { throw new Error('late'); }))",
        @"\[bad\] It left an error uncaught: late"
    )]
    [InlineData("buildStart: () => new Promise(() => {})", @"\[bad\] It never answers")]
    [InlineData("buildStart() { this.emitFile({ type: 'chunk', id: './main.js' }); }", @"error unsupported-hook: \[bad\] this\.emitFile")]
    public void A_plugin_that_fails_is_named_and_earlier_output_stays(string hook, string expected)
    {
        using var project = new Project("--- main.js\nconsole.log(1);\n--- out/main.mjs\nearlier");
        project.Write(
            "weft.config.mjs",
            $"export default {{ {Options}, plugins: [{{ name: 'good', transform() {{}} }}, {{ name: 'bad', {hook} }}] }};"
        );
        ProcessResult result = project.Weft("build");
        Assert.Equal(1, result.ExitCode);
        Assert.Matches(expected, result.Error);
        Assert.Equal("earlier\n", project.Read("out/main.mjs"));
    }

    [Fact]
    public void What_plugins_print_stays_out_of_the_bundle_and_a_hook_that_is_lacking_is_named()
    {
        using var project = new Project(
            """
            --- main.js
            console.log(1);
            --- weft.config.mjs
            import fs from 'node:fs';
            export default { plugins: [{ name: 'loud', resolveFileUrl() {}, load() { console.log('one'); fs.writeSync(1, 'two\n'); } }] };
            """
        );
        ProcessResult result = project.Weft("build", "main.js", "--minify");
        Assert.Equal("console.log(1);", result.Succeeded().TrimEnd().TrimEnd(';') + ";");
        Assert.Matches(
            @"(?s)^\[loud\] one\n\[node\] two\n.*unsupported-hook: \[loud\] Weft never calls the hook resolveFileUrl",
            result.Error
        );
        Assert.Contains("No findings", project.Weft("check", "main.js", "--allow", "unsupported-hook").Error);
    }

    [Fact]
    public void A_plugin_can_ask_for_one_copy_of_a_package_and_for_a_field_of_its_own()
    {
        using var project = new Project(
            """
            --- main.js
            import { one } from 'one'; import { its, other } from 'kit'; import mapped from 'mapped';
            console.log(one, its, other, mapped);
            --- node_modules/one/index.js
            export const one = 'outer';
            --- node_modules/kit/package.json
            { "main": "built.js", "loom": "source.js" }
            --- node_modules/kit/built.js
            export const its = 'built', other = 'built';
            --- node_modules/kit/source.js
            export { one as its } from 'one'; export { other } from 'other';
            --- node_modules/kit/node_modules/one/index.js
            export const one = 'inner';
            --- node_modules/kit/node_modules/other/index.js
            export const other = 'inner';
            --- node_modules/other/index.js
            export const other = 'outer';
            --- node_modules/mapped/package.json
            { "exports": { ".": "./a.js", "./package.json": "./package.json" }, "loom": "b.js" }
            --- node_modules/mapped/a.js
            export default 'exports';
            --- node_modules/mapped/b.js
            export default 'field';
            --- weft.config.mjs
            export default { plugins: [{ name: 'p', config: () => ({ resolve: { dedupe: ['one'], mainFields: ['loom', 'module'] } }) }] };
            """
        );
        Assert.Equal("", project.Weft("build", "main.js", "--outfile", "out/main.mjs", "--quiet").Error);
        Assert.Equal("outer outer inner exports\n", project.Node("out/main.mjs").Succeeded());
    }

    [Theory]
    [InlineData("transform: code => ({ code, moduleSideEffects: false })", "moduleSideEffects")]
    [InlineData("async resolveId(id, from) { return { ...await this.resolve(id, from), moduleSideEffects: false }; }", "moduleSideEffects")]
    [InlineData("config: () => ({ resolve: { mainFields: ['main', 'module'] } })", "resolve.mainFields")]
    [InlineData("config: () => ({ resolve: { preserveSymlinks: true } })", "resolve.preserveSymlinks")]
    public void A_setting_that_is_not_applied_is_named_once(string hook, string setting)
    {
        using var project = new Project("--- main.js\nimport './a.js';\n--- a.js\nconsole.log(1);");
        project.Write("weft.config.mjs", $"export default {{ {Options}, plugins: [{{ name: 'p', {hook} }}] }};");
        Assert.Single(Regex.Matches(project.Weft("build").Error, $"warning unsupported-hook: .*{setting}"));
    }

    [Fact]
    public void What_a_scoped_style_imports_is_scoped_too()
    {
        using Project project = new Project(
            """
            --- App.vue
            <template><b/></template>
            <style scoped>
            /* @import "./none.css"; */
            @import url(./parts/a.css) layer(low) supports(not (display: nothing)) print;
            @import "https://example.com/font.css";
            b { top: 1px }
            </style>
            --- parts/a.css
            @import 'deep/b.css';
            .a { top: 2px }
            --- parts/deep/b.css
            @import "../a.css";
            .b { background: url(dot.svg) }
            --- parts/deep/dot.svg
            <svg/>
            --- main.js
            export { default } from './App.vue';
            --- weft.config.mjs
            import vue from '@vitejs/plugin-vue';
            export default { plugins: [vue()] };
            """
        ).WithPackages();
        Assert.Equal("", project.Weft("build", "main.js", "--outdir", "out", "--minify", "--quiet").Error);
        string css = File.ReadAllText(Directory.GetFiles(project.PathOf("out"), "*.css", SearchOption.AllDirectories).Single());
        Assert.Matches(
            @"^@import.*font\.css.?;@media print\{@supports ?\(?not ?\(display: ?nothing\)+\{@layer low\{\.b\[S\]\{background:url\(.*dot-\w+\.svg.?\)\}\.a\[S\]\{top:2px\}{4}b\[S\]\{top:1px\}",
            Regex.Replace(css, @"data-v-\w+", "S")
        );
    }

    [Fact]
    public void Node_is_not_started_for_a_hosted_script_or_a_package_and_its_absence_is_said()
    {
        using var project = new Project(
            "--- main.js\nimport 'p';\n--- weft.config.mjs\nthrow new Error('run');\n--- node_modules/p/index.js\n--- node_modules/p/weft.config.mjs\nthrow 1;"
        );
        project.Weft("run", "main.js").Succeeded();
        var nothing = new Dictionary<string, string?> { ["PATH"] = "" };
        Tools.Cli(project.PathOf("node_modules/p"), ["build", "index.js"], environment: nothing).Succeeded();
        Assert.Contains("weft.config.mjs needs Node", Tools.Cli(project.Folder, ["build", "main.js"], environment: nothing).Error);
    }

    [Fact]
    public void A_plugin_in_an_endless_loop_times_out_and_does_not_outlive_Weft()
    {
        using var project = new Project(
            "--- main.js\n--- weft.config.mjs\nexport default { plugins: [{ name: 'busy', load() { console.log(process.pid); for (;;); } }] };"
        );
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Tools.CliAssembly, "build", "main.js"]
        )
        {
            WorkingDirectory = project.Folder,
            RedirectStandardError = true,
        };
        using Process weft = Process.Start(start)!;
        int node = int.Parse(weft.StandardError.ReadLine()!["[busy] ".Length..], System.Globalization.CultureInfo.InvariantCulture);
        using var child = Process.GetProcessById(node);
        weft.Kill();
        // Where nothing reaps orphans, one that has ended is still listed, with no memory.
        bool HasEnded()
        {
            Thread.Sleep(50);
            child.Refresh();
            return child.HasExited || child.WorkingSet64 == 0;
        }
        Assert.True(SpinWait.SpinUntil(HasEnded, TimeSpan.FromMinutes(2)));
        var impatient = new Dictionary<string, string?> { ["WEFT_PLUGIN_TIMEOUT"] = "3" };
        Assert.Contains("has not answered for 3 seconds", Tools.Cli(project.Folder, ["build", "main.js"], environment: impatient).Error);
    }

    [Fact]
    public void The_plugin_that_brings_Node_down_is_named_though_an_older_call_is_waiting()
    {
        using var project = new Project(
            """
            --- main.js
            import './a.js';
            import './b.js';
            --- a.js
            --- b.js
            --- weft.config.mjs
            let waits = false;
            const patient = { name: 'patient', load: id => id.endsWith('a.js') ? new Promise(() => setTimeout(() => {}, 1e5, waits = true)) : null };
            const pause = { name: 'pause', async load(id) { while (id.endsWith('b.js') && !waits) await new Promise(go => setTimeout(go, 5)); } };
            const fatal = { name: 'fatal', transform(_, id) { if (id.endsWith('b.js')) process.kill(process.pid, 'SIGKILL'); } };
            export default { plugins: [patient, pause, fatal] };
            """
        );

        string said = Tools.Cli(project.Folder, ["build", "main.js"]).Error;

        Assert.Contains("[fatal] Node ended", said);
    }

    [Fact]
    public void A_rebuild_gets_a_new_Node_after_a_plugin_has_ended_one()
    {
        using var project = new Project(
            "--- main.js\nconsole.log('exit');\n--- weft.config.mjs\nlet word; export default { plugins: [{ name: 'p', buildStart() { word = 'started'; }, transform: code => code.includes('exit') ? process.exit(3) : `console.log('${word}')` }] };"
        );
        using var node = new NodePlugins("weft.config.mjs", PluginUse.Watch, project.Folder);
        var builds = new BuildContext(node.Apply(project.Options));
        Assert.Contains("process.exit(3)", builds.Build().OnlyDiagnostic());
        project.Write("main.js", "");
        Assert.Contains("started", builds.Build().Outputs[0].ToText());
    }

    [Fact]
    public void PostCSS_sees_what_Sass_made_and_is_said_to_be_left_out_with_no_Node()
    {
        using Project project = new Project(
            """
            --- a.scss
            $c: loom; a { color: $c; }
            --- postcss.config.cjs
            module.exports = { plugins: [require('postcss-nested'), { postcssPlugin: 'loom', Declaration(d) { if (d.value === 'loom') d.value = 'teal'; } }] };
            """
        ).WithPackages();
        Assert.Contains("a{color:teal}", project.Weft("build", "a.scss", "--minify").Succeeded());
        ProcessResult alone = Tools.Cli(
            project.Folder,
            ["build", "a.scss"],
            environment: new Dictionary<string, string?> { ["PATH"] = "" }
        );
        Assert.Contains("loom", alone.Succeeded());
        Assert.Contains("postcss.config.cjs is not applied", alone.Error);
    }

    [Fact]
    public void Rollups_plugins_and_those_made_with_unplugin_work_and_a_trace_names_the_original_line()
    {
        using Project project = new Project(
            """
            --- main.js
            import a from 'short'; import v from 'made-up'; import { j } from './j.json'; import y from './y.yaml';
            import i from './i.svg'; import u from './u.png';
            console.log(a, v, j, y.y, i.slice(0, 18), /^\w+\.png$/.test(u), REPLACED, 'UNPLUGGED');
            throw new Error('here');
            --- a.js
            export default 'a';
            --- j.json
            { "j": "j" }
            --- y.yaml
            y: why
            --- i.svg
            <svg/>
            --- u.png
            """
        ).WithPackages();
        project.Write(
            "weft.config.mjs",
            $$"""
            {{string.Concat(
                ((string[])["alias", "virtual", "json", "yaml", "image", "url", "replace", "terser"]).Select(name =>
                    $"import {name} from '@rollup/plugin-{name}';"
                )
            )}}
            import { createUnplugin } from 'unplugin';
            const un = createUnplugin(() => ({ name: 'un', transformInclude: id => id.endsWith('main.js'), transform: code => ({ code: code.replace('UNPLUGGED', 'unplugged'), map: null }) }));
            export default { {{Options}}, sourcemap: true, plugins: [
              alias({ entries: { short: './a.js' } }), virtual({ 'made-up': 'export default "v"' }), json(), yaml(), image({ include: '**/*.svg' }),
              url({ include: '**/*.png', limit: 0 }), replace({ preventAssignment: true, REPLACED: '\n\n\n5' }), un.rollup(), terser({ maxWorkers: 1 })] };
            """
        );
        Assert.Equal("", project.Weft("build", "--quiet").Error);
        ProcessResult run = project.Node("--enable-source-maps", "out/main.mjs");
        Assert.Equal("a v j why data:image/svg+xml true 5 unplugged\n", run.Output);
        Assert.Matches(@"Error: here\n\s+at .*main\.js:4:", run.Error);
        Assert.Single(Directory.GetFiles(project.PathOf("out"), "*.png"));
    }

    [Fact]
    public void A_filter_matched_in_Weft_never_disagrees_with_Node()
    {
        var random = new Random(16);
        string[] pieces =
        [
            "a",
            "b",
            "ab",
            @"\.",
            ".",
            "?",
            "*",
            "+",
            "|",
            "(a|b)",
            "(?:b)",
            "(?!a)",
            "[ab]",
            "[^a]",
            @"[\]|]",
            "{2}",
            "{0,1}",
            "^",
            "$",
            @"\d",
            @"\b",
            @"\x61",
            @"\/",
            "1",
            "]",
        ];
        string[][] cases =
        [
            .. Enumerable
                .Range(0, 5000)
                .Select(_ =>
                    (string[])
                        [
                            string.Concat(random.GetItems(pieces, random.Next(1, 6))),
                            random.Next(5) == 0 ? "i" : "",
                            new(random.GetItems<char>("aab.1/A]", random.Next(7))),
                        ]
                ),
        ];
        using var project = new Project();
        project.Write("cases.json", JsonSerializer.Serialize(cases));
        string verdicts = project
            .Node(
                "-p",
                "require('./cases.json').map(([s, f, t]) => { try { return +RegExp(s, f).test(t); } catch { return '-'; } }).join('')"
            )
            .Succeeded();
        var judged = cases
            .Zip(verdicts)
            .Where(each => each.Second != '-')
            .Select(each =>
                (
                    Case: each.First,
                    InNode: each.Second == '1',
                    InWeft: new ScriptPattern(each.First[0], each.First[1]).Matches(each.First[2])
                )
            )
            .ToList();
        Assert.Empty(judged.Where(each => each.InWeft == !each.InNode).Select(each => string.Join(' ', each.Case)));
        Assert.InRange(judged.Count(each => each.InWeft is not null), 2500, 5000);
    }
}
