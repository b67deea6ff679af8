using System.Text;
using System.Text.RegularExpressions;
using Weft.Tests.Harness;

namespace Weft.Tests.Loading.Plugins;

public class PluginTests
{
    private static readonly HookFilter Everything = new();

    [Fact]
    public void A_virtual_module_is_resolved_loaded_and_imports_from_the_project()
    {
        using var project = new Project(
            "--- main.js\nimport v from 'virtual:a/b'; console.log(v, (await import('virtual:lazy')).default);\n--- two.js\nexport default 2;"
        );
        var plugin = new Plugin("virtual")
        {
            ResolveId = new(new() { Id = new Regex("^virtual:") }, (_, request) => new ResolvedId("\0" + request.Specifier)),
            Load = new(new() { Id = new Regex("^\0") }, (_, id) =>
                new ModuleSource($"import two from './two.js'; export default two * {id.Length} as number;") { Type = ModuleType.Ts }
            ),
        };
        Assert.Equal(
            "24 26\n",
            project.RunBundle(project.Options with { Plugins = [plugin], OutFile = null, OutDirectory = "out", OutExtension = ".mjs" })
        );
    }

    [Fact]
    public void Transforms_run_in_order_and_only_for_what_their_filters_match()
    {
        using var project = new Project(
            "--- main.js\nimport a from './a.list'; import './b.js'; console.log(a);\n--- a.list\nx\n--- b.js\nconsole.log('MARK');"
        );
        List<string> seen = [];
        Plugin Append(string text, PluginOrder order) =>
            new(text)
            {
                Order = order,
                Transform = new(new() { Extensions = [".list"] }, (_, file) =>
                    new ModuleSource(order == PluginOrder.Post ? $"export default '{file.Code}';" : file.Code.Trim() + text)
                ),
            };
        var spy = new Plugin("spy") { Transform = new(new() { Code = ["MARK"] }, (_, file) =>
            {
                seen.Add(Path.GetFileName(file.Id));
                return (ModuleSource?)null;
            }) };
        Plugin[] plugins = [Append("", PluginOrder.Post), Append("2", PluginOrder.Normal), spy, Append("1", PluginOrder.Pre)];
        Assert.Equal("MARK\nx12\n", project.RunBundle(project.Options with { Plugins = plugins }));
        Assert.Equal(["b.js"], seen);
    }

    [Fact]
    public void A_plugin_resolves_through_the_others_and_through_Weft_but_not_itself()
    {
        using var project = new Project(
            "--- main.js\nimport a from './a'; import b from 'outside'; console.log(a, b.sep);\n--- a.js\nexport default 'a';"
        );
        var plugin = new Plugin("tag") { ResolveId = new(Everything, async (context, request) => request.Specifier == "outside"
                    ? new ResolvedId("node:path", IsExternal: true)
                : await context.ResolveAsync(request.Specifier, request.Importer) is { } found && request.Importer is not null
                    ? new ResolvedId(found.Id + "?tag")
                : null), Transform = new(new() { Id = new Regex(@"a\.js\?tag$") }, (_, file) => new ModuleSource(file.Code.Replace("'a'", "'tagged'"))) };
        Assert.Equal($"tagged {Path.DirectorySeparatorChar}\n", project.RunBundle(project.Options with { Plugins = [plugin] }));
    }

    [Fact]
    public void Hooks_wait_side_by_side_and_the_output_does_not_depend_on_who_finishes_first()
    {
        const int Count = 6;
        using var project = new Project("--- main.js\n" + string.Concat(Enumerable.Range(0, Count).Select(i => $"import './{i}.slow';")));
        for (int i = 0; i < Count; i++)
            project.Write($"{i}.slow", $"{i}");
        string Build(int seed)
        {
            (int arrived, var all) = (0, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
            var plugin = new Plugin("slow") { Transform = new(new() { Extensions = [".slow"] }, async (context, file) =>
                {
                    // With one thread, this only ends if the others are called while it waits.
                    if (Interlocked.Increment(ref arrived) == Count)
                        all.SetResult();
                    await all.Task.WaitAsync(TimeSpan.FromMinutes(2));
                    await Task.Delay(new Random(seed + file.Code[0]).Next(20));
                    context.EmitFile($"{file.Code}.txt", Encoding.UTF8.GetBytes(file.Code));
                    return new ModuleSource($"console.log({file.Code});");
                }) };
            return string.Concat(
                project
                    .Build(project.Options with { Plugins = [plugin], Threads = 1 })
                    .Outputs.Select(output => output.Path + output.ToText())
            );
        }
        Assert.Equal(Build(1), Build(2));
        Assert.Equal("5", project.Read("out/5.txt"));
    }

    [Fact]
    public void Maps_are_composed_for_stack_traces_and_for_diagnostics()
    {
        using var project = new Project("--- main.js\nconsole.log(1);\nthrow new Error('here');");
        // Each puts a line in front, and maps the first three.
        Plugin Shift(string name) =>
            new(name)
            {
                Transform = new(Everything, (_, file) =>
                    new ModuleSource($"globalThis.{name} = 1;\n{file.Code}")
                    {
                        Map = """{"version":3,"sources":["x"],"mappings":";AAAA;AACA;AACA"}""",
                    }
                ),
                RenderChunk = new(Everything, (_, chunk) =>
                    new ModuleSource("// banner\n" + chunk.Text)
                    {
                        Map = $$"""{"version":3,"sources":["x"],"mappings":";AAAA{{string.Concat(Enumerable.Repeat(";AACA", 20))}}"}""",
                    }
                ),
            };
        BuildOptions options = project.Options with { Plugins = [Shift("a"), Shift("b")], SourceMap = SourceMapMode.Linked };
        project.Build(options);
        Assert.Contains("main.js:2:1", project.Node("--enable-source-maps", "out/main.mjs").Error);
        project.Write("main.js", "console.log(1);\nimport './gone.js';");
        Assert.StartsWith("main.js:2:1 unresolved-import", Bundler.Build(options with { SourceMap = SourceMapMode.None }).OnlyDiagnostic());
    }

    [Fact]
    public void Failures_name_the_plugin_and_the_place()
    {
        using var project = new Project("--- main.js\nimport './a.x';\n--- a.x\none\ntwo");
        string Failure(Func<PluginContext, TransformRequest, ModuleSource?> transform) =>
            Bundler
                .Build(project.Options with { Plugins = [new Plugin("p") { Transform = new(new() { Extensions = [".x"] }, transform) }] })
                .OnlyDiagnostic();
        Assert.Equal("plugin-error: [p] a.x: no", Failure((_, _) => throw new FormatException("no")));
        Assert.StartsWith("unknown-file-type:", Failure((_, _) => null));
        Assert.Equal(
            "a.x:2:3 plugin-error: [p] odd",
            Failure(
                (context, _) =>
                {
                    context.ReportError("odd", new PluginPlace(2, 3));
                    return null;
                }
            )
        );
        Assert.Contains(
            "inside the output folder",
            Failure(
                (context, _) =>
                {
                    context.EmitFile("../main.js", new byte[1]);
                    return new ModuleSource("");
                }
            )
        );
    }

    [Fact]
    public void A_rebuild_runs_a_hook_again_only_if_what_it_read_has_changed()
    {
        using var project = new Project("--- main.js\nimport './a.x';\n--- a.x\na\n--- word.txt\nfirst");
        int calls = 0;
        var plugin = new Plugin("p") { Transform = new(new() { Extensions = [".x"] }, (context, _) =>
            {
                calls++;
                context.ReportWarning("still here");
                return new ModuleSource($"console.log('{context.ReadFile("word.txt")!.Trim()}');");
            }) };
        var builds = new BuildContext(project.Options with { Plugins = [plugin] });
        Assert.Contains(project.PathOf("word.txt"), builds.Build().Inputs);
        project.Write("main.js", "import './a.x'; console.log(2);");
        Assert.EndsWith("still here", builds.Build().OnlyDiagnostic());
        Assert.Equal(1, calls);
        project.Write("word.txt", "the second");
        Assert.Contains("the second", builds.Build().Outputs[0].ToText());
    }

    [Fact]
    public void Hashes_cover_what_is_rendered_and_the_bundle_can_be_changed()
    {
        using var project = new Project("--- main.js\nawait import('./lazy.js');\n--- lazy.js\nconsole.log('WORD');");
        string Lazy(string word)
        {
            bool wasWritten = false;
            var plugin = new Plugin("p")
            {
                RenderChunk = new(new() { Code = ["WORD"] }, (_, chunk) => new ModuleSource(chunk.Text.Replace("WORD", word))),
                GenerateBundle = (_, bundle) =>
                {
                    bundle.Add(
                        new BundleFile(
                            "lazy.txt",
                            Encoding.UTF8.GetBytes(bundle.Single(file => file.EntryId is not null).DynamicImports[0])
                        )
                    );
                    return default;
                },
                WriteBundle = (_, _) =>
                {
                    wasWritten = File.Exists(project.PathOf("out/lazy.txt"));
                    return default;
                },
            };
            Assert.Equal(
                word + "\n",
                project.RunBundle(project.Options with { Plugins = [plugin], OutFile = null, OutDirectory = "out", OutExtension = ".mjs" })
            );
            Assert.True(wasWritten);
            Assert.Contains(word, project.Read("out/" + project.Read("out/lazy.txt")));
            return project.Read("out/lazy.txt");
        }
        Assert.NotEqual(Lazy("warp"), Lazy("weft"));
    }

    [Fact]
    public void A_standalone_build_resolves_through_plugins_too()
    {
        using var project = new Project("--- main.js\nimport word from 'virtual:word'; console.log(word);");
        var plugin = new Plugin("word")
        {
            ResolveId = new(new() { Id = new Regex("^virtual:") }, (_, request) => new ResolvedId("\0" + request.Specifier)),
            Load = new(new() { Id = new Regex("^\0") }, (_, _) => new ModuleSource("export default 'made';")),
        };
        Assert.Equal("made\n", project.RunBundle(project.Options with { Plugins = [plugin], Standalone = true }));
    }
}
