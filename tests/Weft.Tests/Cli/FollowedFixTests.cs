using System.Text.RegularExpressions;
using Weft.Tests.Harness;

namespace Weft.Tests.Cli;

/// <summary>
/// Does what each fix says, and sees that the build is then silent and that its output prints "ok". A case of fixes.txt starts with
/// <c>=== name | arguments | how</c>. The flags and spellings come from the fix's own text, so wrong advice fails here.
/// </summary>
public class FollowedFixTests
{
    /// <summary>An edit that the case makes in answer to a fix in prose. Its files have this before their names.</summary>
    private const string Edited = "then ";

    private const string AsBrowser = """
        for (const name of ["process", "global", "Buffer", "setImmediate"]) delete globalThis[name];
        await import("./out/main.mjs");
        """;

    private static readonly Dictionary<string, (string Arguments, string How, string Files)> Cases = (
        "\n" + File.ReadAllText(Path.Join(Tools.Repository, "tests", "Weft.Tests", "Cli", "fixes.txt")).ReplaceLineEndings("\n")
    )
        .Split("\n=== ")
        .Skip(1)
        .Select(section => (section + "\n").Split('\n', 2))
        .Select(parts => (Header: parts[0].Split('|', StringSplitOptions.TrimEntries), Files: parts[1]))
        .ToDictionary(each => each.Header[0], each => (each.Header[1], each.Header[2], each.Files));

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_fix_works(string name)
    {
        (string written, string how, string files) = Cases[name];
        using var project = new Project(files);
        List<string> arguments = ["build", .. written.Split(' ')];
        if (!arguments.Contains("--outfile") && how != "--outfile")
            arguments.AddRange(["--outfile", "out/main.mjs"]);
        string told = Tools.Cli(project.Folder, [.. arguments]).Error;
        string fix = Assert.Single(Regex.Matches(told, "^  fix: (.*)", RegexOptions.Multiline)).Groups[1].Value;

        Follow(fix, how, told, project, arguments);

        ProcessResult again = Tools.Cli(project.Folder, [.. arguments]);
        Assert.True(again.ExitCode == 0 && !Regex.IsMatch(again.Error, @"\b(warning|error) [a-z-]+:"), $"{told}\nthen\n{again.Error}");
        bool isForBrowser = told.Contains("node-global", StringComparison.Ordinal) && !arguments.Contains("node");
        project.Write("browser.mjs", AsBrowser);
        Assert.Equal("ok", project.Node(isForBrowser ? "browser.mjs" : arguments[arguments.IndexOf("--outfile") + 1]).Succeeded().Trim());
    }

    private static void Follow(string fix, string how, string told, Project project, List<string> arguments)
    {
        if (how.StartsWith("--", StringComparison.Ordinal))
        {
            Match flag = Regex.Match(fix, $@"{how}(?: (?!or |to )(\S+))?");
            Assert.True(flag.Success, told);
            arguments.Add(how);
            if (flag.Groups[1].Success || how == "--outfile")
                arguments.Add(ValueOf(flag.Groups[1].Value));
        }
        else if (how.StartsWith("respell ", StringComparison.Ordinal))
        {
            string wrong = how["respell ".Length..],
                meant = Regex.Match(fix, "Did you mean \"(.*?)\"").Groups[1].Value;
            if (arguments.IndexOf(wrong) is >= 0 and var index)
                arguments[index] = meant;
            else
                project.Write(project.Entry, project.Read(project.Entry).Replace(wrong, meant, StringComparison.Ordinal));
        }
        else if (how == "paths")
        {
            project.Write(
                "jsconfig.json",
                $$"""{ "compilerOptions": { "paths": { {{Regex.Match(fix, @"add (.*\]) to").Groups[1].Value}} } } }"""
            );
        }
        else
        {
            Assert.Contains(how, fix, StringComparison.Ordinal);
        }
        foreach (string path in Directory.GetFiles(project.Folder, "*", SearchOption.AllDirectories))
        {
            if (Path.GetRelativePath(project.Folder, path) is var name && name.StartsWith(Edited, StringComparison.Ordinal))
                project.Write(name[Edited.Length..], File.ReadAllText(path));
        }
    }

    /// <summary>Takes off the sentence's marks and the shell's quotes, and fills in what the user has to choose.</summary>
    private static string ValueOf(string shown) =>
        shown == ""
            ? "out/main.mjs"
            : Regex
                .Replace(shown.Replace("=...", "=./FILE", StringComparison.Ordinal), @"(?<!VALUE)""?[.,]*$|'", "")
                .Replace("VALUE", "ok", StringComparison.Ordinal)
                .Replace("FILE", "stand-in.mjs", StringComparison.Ordinal)
                .Replace("FOLDER", "elsewhere", StringComparison.Ordinal)
                .Replace("NAME", "JSON", StringComparison.Ordinal);
}
