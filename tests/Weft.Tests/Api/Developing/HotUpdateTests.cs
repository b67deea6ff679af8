using Weft.Tests.Harness;

namespace Weft.Tests.Api.Developing;

/// <summary>
/// Runs the programs in updates.txt in the development format. Each starts with <c>=== its name</c> and its files. Each <c>+++</c> is
/// followed by the files of one update, and <c>&gt;&gt;&gt;</c> by all that is logged.
/// </summary>
public class HotUpdateTests
{
    private static readonly Dictionary<string, string> Cases = (
        "\n" + File.ReadAllText(Path.Join(Tools.Repository, "tests", "Weft.Tests", "Api", "Developing", "updates.txt"))
    )
        .ReplaceLineEndings("\n")
        .Split("\n=== ", StringSplitOptions.RemoveEmptyEntries)
        .Select(text => text.Split('\n', 2))
        .ToDictionary(parts => parts[0], parts => parts[1]);

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Logs_what_the_contract_says(string name)
    {
        string[] halves = Cases[name].Split("\n>>>\n"),
            steps = halves[0].Split("\n+++");
        using var project = new Project(steps[0]);
        var program = new Developed(project.ForWeb());
        Load load = program.Write(steps.Length - 1);
        foreach (string step in steps.Skip(1))
        {
            string[][] files = [.. step.Split("\n--- ").Skip(1).Select(file => file.Split('\n', 2))];
            Array.ForEach(files, file => project.Write(file[0], file[1] + "\n"));
            program.Write(
                program.Update(files.Select(file => project.PathOf(file[0])))
                    ?? throw new InvalidOperationException($"{program.Program.Problems.First()}")
            );
        }
        Assert.Equal(halves[1].Trim().Split('\n'), Host.Run([load])[0]!.SkipLast(1));
    }

    [Fact]
    public void Changes_wait_until_the_last_error_is_mended()
    {
        using var project = new Project("--- main.js\nimport './a.js'; import './b.js';\n--- a.js\nexport {};\n--- b.js\nexport {};");
        var program = new Developed(project.ForWeb());
        Save("a.js", "export const = 1;", "syntax-error");
        Save("b.js", "import './c.js';", "syntax-error", "unresolved-import");
        Save("c.js", "export const c = 1;", "syntax-error");
        project.Write("a.js", "export const a = 1;");
        Assert.Equal(["a.js", "b.js", "c.js"], program.Update(project.PathOf("a.js"))!.Records.Select(record => record.Id).Order());

        void Save(string file, string text, params string[] codes)
        {
            project.Write(file, text);
            Assert.Null(program.Update(project.PathOf(file)));
            Assert.Equal(codes, program.Program.Problems.Select(problem => problem.Code).Order());
        }
    }

    [Fact]
    public void A_hook_chooses_which_modules_of_a_file_run_again()
    {
        using var project = new Project("--- main.js\nimport './a.js'; import './a.js?other';\n--- a.js\nlog(1);");
        var program = new Developed(project.ForWeb());
        program.Hooks.ChooseModules = (_, modules) => [.. modules.Where(module => module.Id == "a.js?other")];
        project.Write("a.js", "log(2);");
        var update = program.Update(project.PathOf("a.js"))!;
        Assert.Equal(2, update.Records.Count);
        Assert.Equal(["a.js"], update.KeepsCode);
    }

    [Theory]
    [InlineData(Minification.None)]
    [InlineData(Minification.All)]
    public void A_build_has_no_trace_of_hot_code(Minification minify)
    {
        using var project = new Project(
            """
            --- main.js
            if (import.meta.hot) import.meta.hot.accept(() => import("./missing.js"));
            import.meta.hot?.dispose(() => console.log("gone"));
            import.meta.hot && import.meta.hot.prune(() => {});
            console.log(import.meta.hot?.data.count ?? "fresh");
            """
        );
        BuildResult result = project.Build(project.Options with { Minify = minify });
        Assert.Empty(result.Diagnostics);
        Assert.DoesNotMatch("hot|gone|missing|prune", result.Outputs[0].ToText());
        Assert.Equal("fresh\n", project.Node(result.Outputs[0].Path!).Succeeded());
    }
}
