using System.Text.RegularExpressions;
using Weft.Tests.Harness;

namespace Weft.Tests.House;

/// <summary>
/// Follows the README and the recipes as a reader would. A block after a line that names a file is saved as that file, each line of an
/// <c>sh</c> block is run, and a <c>text</c> block is what the last of them printed.
/// </summary>
public class ManualTests
{
    private const string FromSource = "dotnet run --project src/Weft.Cli -c Release -- ";

    public static TheoryData<string> Recipes => [.. Sections("docs/recipes.md").Keys];

    [Fact]
    public void The_commands_of_the_README_work()
    {
        using var project = new Project();
        string example = Path.Join(Tools.Repository, "examples", "hello");
        foreach (string file in Directory.GetFiles(example, "*", SearchOption.AllDirectories))
            project.Write(Path.GetRelativePath(Tools.Repository, file), File.ReadAllText(file));
        // Running the tests, and building the tool that is under test, are what is happening already.
        string readme = Regex.Replace(
            File.ReadAllText(Path.Join(Tools.Repository, "README.md")).Replace(FromSource, "weft "),
            "^dotnet .*\n",
            "",
            RegexOptions.Multiline
        );
        Assert.InRange(Follow(readme, project), 4, 40);
    }

    [Theory]
    [MemberData(nameof(Recipes))]
    public void A_recipe_works(string title)
    {
        using var project = new Project();
        Assert.InRange(Follow(Sections("docs/recipes.md")[title], project), 1, 40);
    }

    private static Dictionary<string, string> Sections(string page) =>
        File.ReadAllText(Path.Join(Tools.Repository, page)).Split("\n## ").Skip(1).ToDictionary(section => section.Split('\n')[0]);

    /// <summary>Gives how many commands were run.</summary>
    private static int Follow(string markdown, Project project)
    {
        (string printed, int count) = ("", 0);
        foreach (
            Match block in Regex.Matches(
                markdown,
                @"(?:^`(?<file>[^`\n]+)`:\n\n)?^```(?<kind>\w+)\n(?<text>.*?)^```",
                RegexOptions.Multiline | RegexOptions.Singleline
            )
        )
        {
            string text = block.Groups["text"].Value;
            if (block.Groups["file"].Success)
                project.Write(block.Groups["file"].Value, text);
            else if (block.Groups["kind"].Value == "text")
                Assert.Equal(text, printed);
            foreach (string line in block.Groups["kind"].Value == "sh" ? text.Split('\n', StringSplitOptions.RemoveEmptyEntries) : [])
            {
                string[] words =
                [
                    .. Regex
                        .Matches(line.Split(" #")[0], "\"([^\"]*)\"|(\\S+)")
                        .Select(word => word.Groups[1].Value + word.Groups[2].Value),
                ];
                printed = (
                    words switch
                    {
                        ["weft", .. var arguments] => Tools.Cli(project.Folder, arguments),
                        ["node", .. var arguments] => project.Node(arguments),
                        ["npx", "tsc", .. var arguments] => project.Node([Tools.Package("typescript/lib/tsc.js"), .. arguments]),
                        _ => throw new InvalidOperationException($"The manual shows a command that this test cannot run: {line}"),
                    }
                ).Succeeded();
                count++;
            }
        }
        return count;
    }
}
