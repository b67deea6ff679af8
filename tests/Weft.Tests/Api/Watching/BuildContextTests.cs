using System.Collections.Concurrent;
using Weft.Tests.Harness;

namespace Weft.Tests.Watching;

public sealed class BuildContextTests
{
    private static readonly string Root = Path.GetFullPath("/app");

    [Theory]
    [InlineData(1, Minification.None, false)]
    [InlineData(2, Minification.All, false)]
    [InlineData(3, Minification.All, true)]
    public void After_any_edits_a_rebuild_has_the_bytes_of_a_cold_build(int seed, Minification minify, bool splits)
    {
        var random = new Random(seed);
        var files = new MemoryFileSystem();
        for (int i = 0; i < 8; i++)
            files.Set(Path.Join(Root, $"m{i}.js"), RandomModule(random, i));
        var options = new BuildOptions
        {
            WorkingDirectory = Root,
            FileSystem = files,
            Entries = ["m7.js"],
            Minify = minify,
            SourceMap = SourceMapMode.Linked,
            OutFile = splits ? null : "out/a.js",
            OutDirectory = splits ? "out" : null,
        };
        var context = new BuildContext(options);
        int succeeded = 0;
        for (int step = 0; step < 120; step++)
        {
            BuildResult warm = context.Build(),
                cold = Bundler.Build(options);
            Assert.Equal(
                cold.Diagnostics.Select(diagnostic => diagnostic.ToString()),
                warm.Diagnostics.Select(diagnostic => diagnostic.ToString())
            );
            Assert.Equal(
                cold.Outputs.Select(output => output.Path + output.ToText()),
                warm.Outputs.Select(output => output.Path + output.ToText())
            );
            succeeded += warm.Succeeded ? 1 : 0;
            int edited = random.Next(8);
            if (step % 10 == 9)
            {
                files.Set(
                    Path.Join(Root, "package.json"),
                    random.Next(2) == 0 ? """{ "sideEffects": false }""" : """{ "type": "module" }"""
                );
            }
            else
            {
                files.Set(Path.Join(Root, $"m{edited}.js"), RandomModule(random, edited) + (random.Next(40) == 0 ? "}" : ""));
            }
        }
        Assert.True(succeeded > 40);
    }

    [Fact]
    public void An_input_s_source_map_is_still_watched_after_many_rebuilds()
    {
        static string MapOf(string source) => $$"""{"version":3,"sources":["{{source}}"],"sourcesContent":[""],"mappings":"AAAA"}""";
        using var project = new Project("--- main.js\nimport './lib.js';\n--- lib.js\nconsole.log(1);\n//# sourceMappingURL=lib.js.map");
        project.Write("lib.js.map", MapOf("old.ts"));
        var builds = new BuildContext(project.Options with { SourceMap = SourceMapMode.Linked });
        for (int edit = 0; edit < 70; edit++)
        {
            project.Write("main.js", $"import './lib.js';\nconsole.log({edit});");
            Assert.Contains(project.PathOf("lib.js.map"), builds.Build().Inputs);
        }

        project.Write("lib.js.map", MapOf("newer.ts"));

        Assert.Contains(builds.Build().Outputs, output => output.ToText().Contains("newer.ts", StringComparison.Ordinal));
    }

    [Fact]
    public void Parses_only_the_file_that_changed()
    {
        var files = new MemoryFileSystem();
        files.Set(Path.Join(Root, "main.js"), "import './a.js'; import './b.js';");
        files.Set(Path.Join(Root, "a.js"), "export {}; a();");
        files.Set(Path.Join(Root, "b.js"), "export {}; b();");
        var context = new BuildContext(
            new BuildOptions
            {
                WorkingDirectory = Root,
                FileSystem = files,
                Entries = ["main.js"],
                Minify = Minification.All,
            }
        );
        context.Build();
        files.Set(Path.Join(Root, "b.js"), "export {}; c();");
        files.Set(Path.Join(Root, "unrelated.js"), "");
        Assert.Equal("a();c();\n", context.Build().Outputs[0].ToText());
        Assert.Equal(4, context.CompiledCount);
    }

    [Fact]
    public async Task Watching_follows_new_deleted_and_renamed_files_and_configuration()
    {
        using var project = new Project(
            """
            --- src/main.ts
            import { word } from '#word';
            import { unused } from './parts/effect.js';
            console.log(word);
            --- package.json
            { "type": "module", "imports": { "#word": "./src/one.js" } }
            --- tsconfig.json
            {}
            --- src/one.js
            export const word = 'one';
            --- src/two.js
            export const word = 'two';
            """
        );
        using var stop = new CancellationTokenSource();
        using var results = new BlockingCollection<string>();
        Task watching = new BuildContext(project.Options).WatchAsync(
            result =>
            {
                result.Write();
                results.Add(result.Succeeded ? result.Outputs[0].ToText() : result.Diagnostics[0].Code);
            },
            stop.Token
        );
        // The time limit only ends a run that would hang.
        void Until(string text)
        {
            string? seen;
            do Assert.True(results.TryTake(out seen, TimeSpan.FromMinutes(1)), $"no build gave {text}");
            while (!seen.Contains(text, StringComparison.Ordinal));
        }

        Until("\"one\"");
        project.Write("src/one.js~", "export const word = 'saved';");
        File.Move(project.PathOf("src/one.js~"), project.PathOf("src/one.js"), overwrite: true);
        Until("\"saved\"");
        foreach (string word in OperatingSystem.IsLinux() ? (string[])["older", "newer"] : [])
        {
            project.Write("src/one.js~", $"export const word = '{word}';");
            File.SetLastWriteTimeUtc(project.PathOf("src/one.js~"), DateTime.UnixEpoch);
            File.Move(project.PathOf("src/one.js~"), project.PathOf("src/one.js"), overwrite: true);
            Until($"\"{word}\"");
        }
        project.Write("package.json", """{ "type": "module", "imports": { "#word": "./src/two.js" } }""");
        Until("\"two\"");
        project.Write("tsconfig.json", """{ "compilerOptions": { "verbatimModuleSyntax": true } }""");
        Until("unresolved-import");
        project.Write("src/parts/effect.ts", "export const unused = console.log('effect');");
        Until("\"effect\"");
        File.Delete(project.PathOf("src/two.js"));
        Until("unresolved-import");
        Assert.Contains("\"two\"", project.Read("out/main.mjs"), StringComparison.Ordinal);
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => watching);
    }

    private static string RandomModule(Random random, int index)
    {
        string Pick(params string[] choices) => choices[random.Next(choices.Length)];
        int other = random.Next(10) == 0 ? random.Next(8) : Math.Max(0, index - 1 - random.Next(2));
        return string.Join(
            '\n',
            $"import {{ value as before, flag as on, make as inner }} from './m{other}.js'; import * as all from './m{Math.Max(0, index - 1)}.js';",
            $"export {Pick("const", "let")} flag = {Pick("true", "false", "'yes'", "Math.random()")};",
            $"export const value = {Pick("1", "1000", "'text'", "[flag]", "() => before", "/* @__PURE__ */ inner()")};",
            Pick(
                "export function make(value) { return [value, before]; }",
                "export const make = () => class Shape {};",
                "export function make() { return this; }"
            ),
            Pick(
                "",
                "console.log(before);",
                "if (on) console.log(inner());",
                "console.log(all.make());",
                "console.log(all);",
                "await 0;",
                $"import('./m{other}.js').then(console.log);",
                "class Map {} console.log(Map);",
                "console.log(Map, e);"
            )
        );
    }
}
