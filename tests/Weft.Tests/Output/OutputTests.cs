using System.Text.Json;
using Weft.Tests.Harness;
using Weft.Tests.Linking;

namespace Weft.Tests.Output;

/// <summary>Which files a build makes, and what they are called.</summary>
public class OutputTests
{
    private const string Site = """
        --- src/main.js
        import { shared } from "./shared.js";
        console.log(shared(), (await import("./a.js")).default, (await import("./b.js")).default);
        --- src/admin/panel.js
        import { shared } from "../shared.js";
        console.log(shared());
        --- src/shared.js
        export const shared = () => "shared";
        --- src/a.js
        import { shared } from "./shared.js";
        import { only } from "./only.js";
        export default only + shared();
        --- src/only.js
        export const only = String("only");
        --- src/b.js
        export default String("b");
        --- package.json
        { "type": "module" }
        """;

    private static BuildOptions Split(Project project) =>
        project.Options with
        {
            Entries = ["src/main.js", "src/admin/panel.js"],
            OutFile = null,
            OutDirectory = "out",
        };

    private static string[] NamesOf(Project project, BuildResult result) =>
        [.. result.Outputs.Select(output => Path.GetRelativePath(project.PathOf("out"), output.Path!).Replace('\\', '/'))];

    [Fact]
    public void Each_module_is_in_one_of_few_chunks()
    {
        using var project = new Project(Site);
        BuildResult result = project.Build(Split(project) with { ChunkNames = "[name]" });
        Assert.Equal(
            ["a.js", "b.js", "chunk.js", "main.js", "panel.js", "runtime.js"],
            NamesOf(project, result).Order(StringComparer.Ordinal)
        );
        Assert.Single(result.Outputs, output => output.ToText().Contains("\"shared\"", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(Minification.None)]
    [InlineData(Minification.All)]
    public void A_hash_changes_only_with_the_chunk_or_one_that_it_names(Minification minify)
    {
        using var project = new Project(Site);
        BuildOptions options = Split(project) with { EntryNames = "[name]-[hash]", Minify = minify };
        string[] Changed(string file, string text)
        {
            string[] before = NamesOf(project, project.Build(options));
            project.Write(file, text);
            return
            [
                .. NamesOf(project, project.Build(options)).Except(before).Select(name => name.Split('-')[0]).Order(StringComparer.Ordinal),
            ];
        }
        Assert.Empty(Changed("src/b.js", "// a comment\nexport default String('b');"));
        Assert.Equal(["b", "main"], Changed("src/b.js", "const shared = String('B');\nexport default shared;"));
        Assert.Equal(["a", "main"], Changed("src/only.js", "export const only = String('other');"));
        Assert.Equal(["main"], Changed("src/main.js", "const only = Date.now(); console.log(only);" + project.Read("src/main.js")));
    }

    [Fact]
    public void Templates_place_entries_and_chunks_that_still_find_each_other()
    {
        using var project = new Project(Site);
        BuildOptions options = Split(project) with
        {
            EntryNames = "app/[dir]/[name]",
            ChunkNames = "par ts/#[hash]",
            OutExtension = ".mjs",
        };
        Assert.Equal(["app/main.mjs", "app/admin/panel.mjs"], NamesOf(project, project.Build(options))[..2]);
        Assert.Equal("shared onlyshared b\n", project.RunBundle(options));
        Assert.Equal("shared onlyshared b\n", project.RunBundle(options with { Format = OutputFormat.Cjs, OutExtension = ".cjs" }));
        Assert.Equal("shared onlyshared b\n", project.RunBundle(options with { PublicPath = new Uri(project.PathOf("out")).AbsoluteUri }));
    }

    [Fact]
    public void Entries_with_one_name_are_refused()
    {
        using var project = new Project("--- a/main.js\n--- b/main.js");
        Assert.Equal(
            "output-conflict",
            Assert.Single(Bundler.Build(Split(project) with { Entries = ["a/main.js", "b/main.js"] }).Diagnostics).Code
        );
    }

    [Fact]
    public void The_metafile_names_inputs_outputs_and_their_imports()
    {
        using var project = new Project(Site);
        project.Build(Split(project) with { Metafile = "meta.json", ChunkNames = "[name]", SourceMap = SourceMapMode.Linked });
        using var meta = JsonDocument.Parse(project.Read("meta.json"));
        JsonElement inputs = meta.RootElement.GetProperty("inputs"),
            outputs = meta.RootElement.GetProperty("outputs");
        static string ImportsOf(JsonElement file) =>
            string.Join(
                ' ',
                file.GetProperty("imports").EnumerateArray().Select(import => $"{import.GetProperty("path")}:{import.GetProperty("kind")}")
            );
        Assert.Equal(
            "src/shared.js:import-statement src/a.js:dynamic-import src/b.js:dynamic-import",
            ImportsOf(inputs.GetProperty("src/main.js"))
        );
        Assert.Equal(
            "out/chunk.js:import-statement out/a.js:dynamic-import out/runtime.js:dynamic-import out/b.js:dynamic-import",
            ImportsOf(outputs.GetProperty("out/main.js"))
        );
        Assert.Equal("src/main.js", outputs.GetProperty("out/main.js").GetProperty("entryPoint").GetString());
        Assert.True(
            outputs.GetProperty("out/a.js").GetProperty("inputs").GetProperty("src/only.js").GetProperty("bytesInOutput").GetInt32() > 0
        );
        Assert.All(inputs.EnumerateObject().Concat(outputs.EnumerateObject()), file =>
            Assert.Equal(new FileInfo(project.PathOf(file.Name)).Length, file.Value.GetProperty("bytes").GetInt64())
        );
    }

    [Fact]
    public void The_metafile_tells_what_stylesheets_copies_and_workers_are_made_of()
    {
        using var project = new Project(
            """
            --- main.js
            import "./a.css";
            new Worker(new URL("./w.js", import.meta.url), { type: "module" });
            --- a.css
            @import "b.css";
            a { b: url(c.png) }
            --- b.css
            b { c: d }
            --- c.png
            --- w.js
            import "./deep.js";
            --- deep.js
            console.log(1);
            """
        );
        project.Build(project.Options with { Metafile = "meta.json", Platform = Platform.Browser });
        using var meta = JsonDocument.Parse(project.Read("meta.json"));
        JsonElement inputs = meta.RootElement.GetProperty("inputs");
        IEnumerable<string> used = meta
            .RootElement.GetProperty("outputs")
            .EnumerateObject()
            .SelectMany(output => output.Value.GetProperty("inputs").EnumerateObject().Select(input => input.Name));
        Assert.Superset(new HashSet<string> { "a.css", "b.css", "c.png", "deep.js", "main.js" }, used.ToHashSet());
        Assert.All(used, name =>
            Assert.Equal(new FileInfo(project.PathOf(name)).Length, inputs.GetProperty(name).GetProperty("bytes").GetInt64())
        );
    }

    [Fact]
    public void A_lazy_chunk_keeps_its_name_when_shared_code_that_it_does_not_use_changes()
    {
        using var project = new Project(
            """
            --- main.js
            import { shared } from "./shared.js";
            console.log(shared, await import("./user.js"), await import("./alone.js"));
            --- user.js
            export { shared } from "./shared.js";
            --- alone.js
            export default "alone";
            """
        );
        string NameOfAlone(string value)
        {
            project.Write("shared.js", $"export const shared = ['{value}'];");
            return project
                .Build(Split(project) with { Entries = ["main.js"] })
                .Outputs.Single(output => output.ToText().Contains("\"alone\"", StringComparison.Ordinal))
                .Path!;
        }
        Assert.Equal(NameOfAlone("one"), NameOfAlone("two"));
    }

    [Fact]
    public void A_public_path_that_reads_as_a_package_is_warned_of()
    {
        using var project = new Project(Site);
        Assert.Equal("invalid-option", Assert.Single(project.Build(Split(project) with { PublicPath = "dist/" }).Diagnostics).Code);
    }

    [Fact]
    public void The_bytes_depend_on_neither_the_threads_nor_the_folder()
    {
        string Build(string root, int threads)
        {
            var files = new MemoryFileSystem();
            List<string> imports = [];
            for (int seed = 0; seed < 60; seed++)
            {
                foreach ((string name, string text) in new RandomProgram(seed).Files)
                    files.Set(Path.Join(root, $"{seed}", name), text);
                imports.Add(seed % 2 == 0 ? $"import './{seed}/m0.mjs';" : $"import('./{seed}/m0.mjs');");
            }
            files.Set(Path.Join(root, "main.mjs"), string.Concat(imports));
            var options = new BuildOptions
            {
                FileSystem = files,
                WorkingDirectory = root,
                Entries = ["main.mjs"],
                OutDirectory = "out",
                Threads = threads,
                SourceMap = SourceMapMode.Linked,
                Metafile = "meta.json",
            };
            BuildResult[] results = [Bundler.Build(options), Bundler.Build(options with { Minify = Minification.All })];
            Assert.All(results, result => Assert.True(result.Succeeded));
            return string.Concat(
                results.SelectMany(result => result.Outputs).Select(output => Path.GetRelativePath(root, output.Path!) + output.ToText())
            );
        }
        string expected = Build(Path.GetFullPath("/one"), 1);
        Assert.Equal(expected, Build(Path.GetFullPath("/one"), 2));
        Assert.Equal(expected, Build(Path.GetFullPath("/another/place"), 8));
    }

    [Fact]
    public void A_cancelled_build_throws()
    {
        using var project = new Project(Site);
        Assert.ThrowsAny<OperationCanceledException>(() => Bundler.Build(project.Options, new CancellationToken(canceled: true)));
    }
}
