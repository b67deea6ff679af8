using Weft.Tests.Harness;

namespace Weft.Tests.Lowering;

/// <summary>Each program in Cases logs the same as it is written, and lowered in each way.</summary>
public class LoweringTests
{
    // It has to run on Node 6 too.
    private const string Runner = """
        const show = (v) => v instanceof Error ? v.name : Array.isArray(v) ? `[${Array.from(v, show)}]` : typeof v === "function" ? "function"
          : Object(v) === v ? `{${Object.keys(v).map((key) => `${key}:${show(v[key])}`)}}` : String(v);
        global.log = (...values) => console.log(values.map(show).join(" "));
        global.attempt = (action) => { try { return action(); } catch (error) { return error; } };
        process.argv.slice(2).forEach((file, i) => setTimeout(() => (console.log("==="), require(file))));
        """;

    /// <summary>The editions that lower differently, and engines that have only a part of one.</summary>
    private static readonly string[] Targets =
    [
        "es2015",
        "es2017",
        "es2018",
        "es2020",
        "es2021",
        "es2026",
        "chrome60",
        "node12",
        "safari16",
    ];

    private static string Folder => Path.Join(Tools.Repository, "tests", "Weft.Tests", "JavaScript", "Targets", "Cases");

    public static TheoryData<string> Names => [.. Directory.EnumerateFiles(Folder).Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_lowered_program_does_what_it_did(string name)
    {
        using Project project = Open(name);
        List<string> outputs = [];
        foreach (string target in Targets)
        {
            foreach (Minification minify in (Minification[])[Minification.None, Minification.All])
                outputs.AddRange(Bundle(project, target, minify), Transform(project, target, minify));
        }
        string[] logs = Run(project, Tools.Node, [project.PathOf("main.mjs"), .. outputs]);
        foreach ((string output, string log) in outputs.Zip(logs.Skip(1)))
            AssertSame(logs[0], log, output);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_lowered_program_does_what_it_did_in_development(string name)
    {
        using Project project = Open(name);
        Load lowered = new Developed(project.Options with { Target = "es2015" }).Write();
        List<string[]?> traces = Host.Run([new Load(OutputFormat.Esm, [project.PathOf("main.mjs")]), lowered]);
        Assert.Equal(traces[0]!, traces[1]!);
    }

    [OldNodeTheory]
    [MemberData(nameof(Names))]
    public void A_lowered_program_runs_on_an_old_Node(string name)
    {
        using Project project = Open(name);
        string expected = Run(project, Tools.Node, [project.PathOf("main.mjs")])[0];
        string output = Bundle(project, "node6", Minification.None);
        AssertSame(expected, Run(project, OldNode.PathOf(6), [output])[0], output);
    }

    private static Project Open(string name)
    {
        var project = new Project($"--- main.mjs\n{File.ReadAllText(Path.Join(Folder, name))}");
        project.Write("run.cjs", Runner);
        return project;
    }

    private static string Bundle(Project project, string target, Minification minify) =>
        project
            .Build(
                project.Options with
                {
                    Target = target,
                    Minify = minify,
                    KeepNames = true,
                    Format = OutputFormat.Cjs,
                    OutFile = $"{target}-{minify}.cjs",
                }
            )
            .Outputs[0]
            .Path!;

    private static string Transform(Project project, string target, Minification minify)
    {
        BuildResult result = Transformer.Transform(
            project.PathOf("main.mjs"),
            new TransformOptions
            {
                Target = target,
                Minify = minify,
                KeepNames = true,
                OutDirectory = project.PathOf($"{target}-{minify}"),
            }
        );
        Assert.True(result.Succeeded, string.Join('\n', result.Diagnostics));
        Assert.Empty(result.Write());
        Editions.AssertMet(result, target, isModule: true);
        return result.Outputs[0].Path!;
    }

    private static string[] Run(Project project, string node, string[] files)
    {
        string[] logs = Processes.Run(node, ["run.cjs", .. files], project.Folder).Succeeded().Split("===\n")[1..];
        Assert.Equal(files.Length, logs.Length);
        Assert.True(logs[0].Length > 200, logs[0]);
        return logs;
    }

    private static void AssertSame(string expected, string actual, string output)
    {
        foreach ((string wanted, string got) in expected.Split('\n').Zip(actual.Split('\n')))
            Assert.True(wanted == got, $"{output} logs\n{got}\nin place of\n{wanted}");
        Assert.Equal(expected, actual);
    }
}
