using System.Text.Json;
using Weft.Tests.Harness;

namespace Weft.Tests.Checking;

/// <summary>
/// findings.txt has programs under a line <c>=== name: fate, codes</c>. Node confirms each fate but "types", which is not run.
/// </summary>
public class FindingTests
{
    private const string Deadlock = "--- main.mjs\nexport const a = 1;\nawait import('./b.mjs');\n--- b.mjs\nimport './main.mjs';";

    private static readonly Dictionary<string, (string[] Expected, string Files)> Cases = (
        "\n" + File.ReadAllText(Path.Join(Tools.Repository, "tests/Weft.Tests/Checking/findings.txt"))
    )
        .Split("\n=== ")
        .Skip(1)
        .Select(text => text.Split('\n', 2))
        .ToDictionary(parts => parts[0].Split(": ")[0], parts => (parts[0].Split(": ")[1].Split(", "), parts[1]));

    public static TheoryData<string> Names => [.. Cases.Keys];

    public static CheckOptions OptionsOf(Project project) =>
        new()
        {
            WorkingDirectory = project.Folder,
            Entries = [project.Entry],
            Platform = Platform.Node,
        };

    [Theory]
    [MemberData(nameof(Names))]
    public void A_program_gets_exactly_its_findings(string name)
    {
        (string[] expected, string files) = Cases[name];
        using var project = new Project(files);
        IReadOnlyList<Diagnostic> findings = Inspector.Check(OptionsOf(project)).Diagnostics;
        Assert.True(
            expected[1..].SequenceEqual(findings.Select(finding => finding.Code).Distinct()),
            $"Found: {string.Join('\n', findings)}"
        );
        Assert.All(findings, finding => Assert.True(finding is { Location: not null } and ({ Fix: not null } or { Code: "syntax-error" })));
        if (expected[0] != "types")
        {
            Assert.Equal(
                expected[0],
                project.Node(project.Entry).ExitCode switch
                {
                    0 => "runs",
                    13 => "hangs",
                    _ => "throws",
                }
            );
        }
    }

    [Theory]
    [InlineData(Deadlock, "await-deadlock")]
    [InlineData(
        "--- main.mjs\nimport './b.mjs';\nexport const a = 1;\n--- b.mjs\nimport { a } from './main.mjs';\nconsole.log(a);",
        "early-read"
    )]
    [InlineData("--- main.mjs\nconsole.log(f());\nlet a = 1;\nfunction f() { return a++; }", "early-read")]
    [InlineData("--- main.mjs\nexport class A { static key = 'k'; [A.key]() {} }", "early-read")]
    [InlineData("--- main.mjs\nexport class A extends A {}", "early-read")]
    public void A_build_warns_and_still_makes_its_output(string files, string code)
    {
        using var project = new Project(files);
        foreach (Minification minify in (Minification[])[Minification.None, Minification.All])
        {
            Diagnostic warning = Assert.Single(project.Build(project.Options with { Minify = minify }).Diagnostics);
            Assert.Equal((code, Severity.Warning), (warning.Code, warning.Severity));
        }
    }

    [Fact]
    public void A_deadlock_shows_the_way_round_the_circle()
    {
        using var project = new Project(
            "--- main.mjs\nimport { load } from './a.mjs';\nawait load();\n--- a.mjs\nexport function load() {\n  return import('./b.mjs');\n}\n--- b.mjs\n\nimport './main.mjs';"
        );
        Diagnostic finding = Assert.Single(Inspector.Check(OptionsOf(project)).Diagnostics);
        Assert.Equal(
            ["main.mjs:2:1", "main.mjs:2:7", "a.mjs:2:10", "b.mjs:2:8"],
            finding
                .Notes.Select(note => note.Location!)
                .Prepend(finding.Location!)
                .Select(at => $"{Path.GetFileName(at.File)}:{at.Line}:{at.Column}")
        );
    }

    [Fact]
    public void Levels_can_be_chosen_and_blocking_await_is_off_until_then()
    {
        using var project = new Project("--- main.mjs\nexport const a = await 1;");
        CheckOptions options = OptionsOf(project);
        Assert.Empty(Inspector.Check(options).Diagnostics);
        Assert.Equal(Severity.Warning, Assert.Single(Inspector.Check(options with { Warn = ["blocking-await"] }).Diagnostics).Severity);
        Assert.False(Inspector.Check(options with { Deny = ["blocking-await"] }).Succeeded);
        Assert.Equal(
            "Did you mean \"blocking-await\"?",
            Assert.Single(Inspector.Check(options with { Allow = ["blocking-awiat"] }).Diagnostics).Fix
        );
    }

    [Fact]
    public void The_command_prints_JSON_and_SARIF_and_exits_by_severity()
    {
        using var project = new Project(Deadlock.Replace("main.mjs", "a #1.mjs").Replace("./a #1", "./a %231"));
        ProcessResult json = Tools.Cli(project.Folder, ["check", project.Entry, "--json"]);
        JsonElement finding = JsonDocument.Parse(json.Output).RootElement[0];
        Assert.Equal(
            (1, "await-deadlock error a #1.mjs 2 1"),
            (
                json.ExitCode,
                string.Join(' ', ((string[])["code", "severity", "file", "line", "column"]).Select(key => finding.GetProperty(key)))
            )
        );

        JsonElement result = JsonDocument
            .Parse(Tools.Cli(project.Folder, ["check", project.Entry, "--sarif"]).Output)
            .RootElement.GetProperty("runs")[0]
            .GetProperty("results")[0];
        Assert.Equal(
            "a%20%231.mjs",
            result
                .GetProperty("locations")[0]
                .GetProperty("physicalLocation")
                .GetProperty("artifactLocation")
                .GetProperty("uri")
                .GetString()
        );
        Assert.Equal("[]\n", Tools.Cli(project.Folder, ["check", project.Entry, "--json", "--allow", "await-deadlock"]).Succeeded());
    }
}
