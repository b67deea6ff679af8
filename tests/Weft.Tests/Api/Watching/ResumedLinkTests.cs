using Weft.Tests.Harness;

namespace Weft.Tests.Watching;

/// <summary>Rebuilds that keep the last link. Each edit changes one line, and may or may not be one that the linker could tell.</summary>
public sealed class ResumedLinkTests
{
    private const int Modules = 8;

    private static readonly string Root = Path.GetFullPath("/app");

    /// <summary>For each line of a module, its variants. N stands for a random number.</summary>
    private static readonly string[][] Variants =
    [
        ["", "", "// N\n", "\n\n", "/*! licence N */"],
        ["export const limit = 1;", "export const limit = N;", "export const limit = [N];", "export let limit = 1;"],
        [
            "export function view(a) { return a + N; }",
            "export function view(a) { return a.text('N'); }",
            "export function view(a) { log(a, N); }",
            "export function view(a) { const b = log(); return [a, b, b]; }",
            "export function view(inner) { return all.view(inner) + N; }",
            "export function view(a) { return this.N; }",
            "export function view(a) { return process.N; }",
        ],
        [
            "export default function () { return inner(N) + before; }",
            "export default function () { return inner('N') - before; }",
            "export default function () { return inner(inner(N)) + before; }",
            "export default function () { return all.missing + N; }",
            "export default function () { return 'missing' in all && all.missing + N; }",
            "export default function () { return new URL('./picture.png', import.meta.url) + N; }",
        ],
        [
            "",
            "",
            "log(N);",
            "log(view(N));",
            "const unused = inner(N);",
            "const unused = view(N);",
            "view.label = N;",
            "log(later); const later = N;",
        ],
    ];

    [Theory]
    [InlineData(1, Minification.None, OutputFormat.Esm)]
    [InlineData(2, Minification.All, OutputFormat.Esm)]
    [InlineData(3, Minification.All, OutputFormat.Cjs)]
    [InlineData(4, Minification.Syntax, OutputFormat.Iife)]
    public void Every_rebuild_has_the_bytes_and_the_findings_of_a_cold_build(int seed, Minification minify, OutputFormat format)
    {
        var random = new Random(seed);
        var files = new MemoryFileSystem();
        files.Set(Path.Join(Root, "picture.png"), "");
        files.Set(
            Path.Join(Root, "main.js"),
            "import first from './m1.js'; log(first, import('./m5.js'), import('./m6.js'), import('./m7.js'));"
        );
        int[][] chosen = [.. Enumerable.Range(0, Modules).Select(_ => new int[Variants.Length])];
        string[][] lines = [.. chosen.Select(_ => Variants.Select(line => Spell(line[0], random)).ToArray())];
        void Save(int module) =>
            files.Set(
                Path.Join(Root, $"m{module}.js"),
                $"{lines[module][0]}import {{ view as inner, limit as before }} from './m{Below(module)}.js'; import * as all from './m{Below(module)}.js';\n{string.Join('\n', lines[module][1..])}"
            );
        for (int module = 0; module < Modules; module++)
            Save(module);
        var options = new BuildOptions
        {
            WorkingDirectory = Root,
            FileSystem = files,
            Entries = ["main.js"],
            Format = format,
            Minify = minify,
            SourceMap = SourceMapMode.Linked,
            OutDirectory = "out",
            Metafile = "out/meta.json",
        };
        var context = new BuildContext(options);
        for (int step = 0; step < 250; step++)
        {
            AssertSame(Bundler.Build(options), context.Build());
            (int module, int line) = (random.Next(Modules), random.Next(Variants.Length));
            if (random.Next(2) == 0)
                chosen[module][line] = random.Next(2) == 0 ? 0 : random.Next(Variants[line].Length);
            lines[module][line] = Spell(Variants[line][chosen[module][line]], random);
            Save(module);
        }
        Assert.InRange(context.ResumedCount, 60, 230);
    }

    [Fact]
    public void Only_the_edited_chunk_and_those_that_name_it_are_made_again()
    {
        using var project = new Project(
            """
            --- main.js
            export const routes = [() => import('./a.js'), () => import('./b.js')];
            --- a.js
            export default () => 'first';
            --- b.js
            export default () => 'other';
            """
        );
        var context = new BuildContext(project.Options with { OutFile = null, OutDirectory = "out" });
        BuildResult before = context.Build();
        string[] texts = [.. before.Outputs.Select(output => output.ToText())];
        project.Write("a.js", "export default () => 'second';");
        BuildResult after = context.Build();
        Assert.Equal(
            ["b", "runtime"],
            after.Outputs.Intersect(before.Outputs).Select(output => Path.GetFileName(output.Path!).Split('-')[0]).Order()
        );
        Assert.Contains(after.Outputs, output => output.ToText().Contains("second"));
        Assert.Equal(texts, before.Outputs.Select(output => output.ToText()));
    }

    [Fact]
    public void Chunks_that_an_edit_makes_alike_or_parts_get_the_names_of_a_cold_build()
    {
        using var project = new Project("--- main.js\nexport const routes = [() => import('./a/index.js'), () => import('./b/index.js')];");
        BuildOptions options = project.Options with { OutFile = null, OutDirectory = "out", Minify = Minification.All };
        var context = new BuildContext(options);
        project.Write("b/index.js", "export default () => 'same';");
        foreach (string word in (string[])["differs", "same", "differs again"])
        {
            project.Write("a/index.js", $"export default () => '{word}';");
            AssertSame(Bundler.Build(options), context.Build());
        }
        Assert.Equal(2, context.ResumedCount);
    }

    [Fact]
    public void An_edit_reaches_the_bytes_and_the_worker_that_are_made_from_the_file()
    {
        using var project = new Project(
            """
            --- main.js
            import bytes from './data.js' with { type: 'bytes' };
            export default [bytes, () => import('./lazy.js')];
            --- lazy.js
            export default new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
            --- data.js
            --- worker.js
            """
        );
        BuildOptions options = project.Options with { OutFile = null, OutDirectory = "out", Platform = Platform.Browser };
        var context = new BuildContext(options);
        foreach (string name in (string[])["data.js", "worker.js", "data.js", "worker.js"])
        {
            project.Write(name, project.Read(name) + "log();");
            AssertSame(Bundler.Build(options), context.Build());
        }
    }

    /// <summary>The three routes share m2, and m0 imports itself.</summary>
    private static int Below(int module) =>
        module switch
        {
            5 => 4,
            6 => 3,
            3 or 4 or 7 => 2,
            _ => 0,
        };

    private static string Spell(string variant, Random random) =>
        variant.Replace(".N", $".p{random.Next(9)}").Replace("N", $"{random.Next(1 << random.Next(14))}");

    private static void AssertSame(BuildResult cold, BuildResult warm)
    {
        Assert.True(cold.Succeeded, string.Join('\n', cold.Diagnostics));
        Assert.Equal(cold.Diagnostics.Select(each => each.ToString()), warm.Diagnostics.Select(each => each.ToString()));
        Assert.Equal(
            cold.Outputs.Select(output => output.Path + output.ToText()),
            warm.Outputs.Select(output => output.Path + output.ToText())
        );
    }
}
