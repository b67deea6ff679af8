using System.Text.RegularExpressions;
using Weft.Tests.Harness;

namespace Weft.Tests.Cli;

public class CommandLineTests
{
    private const string Hello =
        "--- main.js\nimport { name } from './name.js';\nconsole.log(name, MODE);\n--- name.js\nexport const name = 'world';";

    [Fact]
    public void With_no_outfile_the_bundle_goes_to_standard_output_and_the_summary_to_standard_error()
    {
        using var project = new Project(Hello);
        ProcessResult result = Tools.Cli(project.Folder, ["build", "main.js", "--define:MODE=1"]);
        Assert.Equal("world 1\n", project.Node("--eval", result.Succeeded()).Succeeded());
        Assert.Matches(@"Done in \d", result.Error);
    }

    [Theory]
    [InlineData("biuld main.js", "Did you mean \"build\"?")]
    [InlineData("build main.js --minfy", "Did you mean --minify?")]
    [InlineData("build main.js --format ems", "Did you mean esm?")]
    [InlineData("build main.js --outfile", "needs a value")]
    [InlineData("build main.js --outfile a.js --outdir b", "cannot both")]
    [InlineData("build main.js --outdir b --entry-names ../[name]", "outside their folder")]
    [InlineData("check main.js --json --sarif", "cannot both")]
    [InlineData("graph", "no entry")]
    public void Wrong_usage_exits_with_2_and_says_what_is_wrong(string arguments, string message)
    {
        using var project = new Project(Hello);
        ProcessResult result = Tools.Cli(project.Folder, arguments.Split(' '));
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(message, result.Error);
    }

    [Fact]
    public void Faults_of_all_files_come_in_one_run_with_their_lines_and_leave_earlier_output_alone()
    {
        using var project = new Project(
            "--- main.js\nimport './a.js';\nimport './Name.js';\n--- a.js\nlet x = ;\n--- name.js\n--- out.js\nearlier"
        );
        ProcessResult result = Tools.Cli(
            project.Folder,
            ["build", "main.js", "--outfile", "out.js"],
            environment: new Dictionary<string, string?> { ["FORCE_COLOR"] = "1", ["NO_COLOR"] = "1" }
        );
        Assert.Equal((1, "earlier\n"), (result.ExitCode, project.Read("out.js")));
        Assert.Equal(
            ["a.js:1:9: error syntax-error", "main.js:2:8: error unresolved-import"],
            Regex.Matches(result.Error, @"^\S+ error [a-z-]+", RegexOptions.Multiline).Select(match => match.Value)
        );
        Assert.Contains("1 | let x = ;", result.Error);
        Assert.Contains("./name.js", result.Error);
        Assert.DoesNotContain('\e', result.Error);
    }

    [Fact]
    public void Source_text_cannot_move_the_cursor()
    {
        using var project = new Project("--- main.js\nlet a = '\e[2J' b;");
        Assert.DoesNotContain('\e', Tools.Cli(project.Folder, ["build", "main.js"]).Error);
    }

    [Fact]
    public void Help_shows_examples_for_every_command_and_the_manual_has_every_flag()
    {
        Assert.Matches(@"^\d+\.\d+\.\d+\n$", Tools.Cli(Tools.Repository, ["--version"]).Succeeded());
        string manual = File.ReadAllText(Path.Join(Tools.Repository, "docs", "commands.md"));
        string[] verbs =
        [
            .. Regex
                .Matches(Tools.Cli(Tools.Repository, ["--help"]).Succeeded(), @"^  (?!weft)([a-z]+) ", RegexOptions.Multiline)
                .Select(match => match.Groups[1].Value),
        ];
        Assert.Contains("build", verbs);
        foreach (string verb in verbs)
        {
            string help = Tools.Cli(Tools.Repository, [verb, "--help"]).Succeeded();
            Assert.Contains($"  weft {verb} ", help);
            Assert.All(Regex.Matches(help, @"^ +(--[a-z-]+)", RegexOptions.Multiline), flag =>
                Assert.Contains($"`{flag.Groups[1].Value}", manual)
            );
        }
    }
}
