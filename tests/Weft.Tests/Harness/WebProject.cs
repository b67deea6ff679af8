using System.Text.RegularExpressions;

namespace Weft.Tests.Harness;

/// <summary>Building a <see cref="Project"/> whose entry is a page.</summary>
public static class WebProject
{
    /// <summary>Options that build the entry into dist.</summary>
    public static BuildOptions ForWeb(this Project project) =>
        new()
        {
            WorkingDirectory = project.Folder,
            Entries = [project.Entry],
            OutDirectory = "dist",
        };

    /// <summary>The text with <c>#</c> for the hash in each file's name.</summary>
    public static string WithoutHashes(string text) => Regex.Replace(text, @"-[a-z2-7]{8}\.", "-#.");

    public static string[] NamesOf(this Project project, BuildResult result) =>
        [
            .. result
                .Outputs.Select(output => WithoutHashes(Path.GetRelativePath(project.PathOf("dist"), output.Path!).Replace('\\', '/')))
                .Order(StringComparer.Ordinal),
        ];

    public static string[] Faults(this BuildResult result) =>
        [.. result.Diagnostics.Select(each => $"{each.Severity} {each.Code} {each.Location?.Line}:{each.Location?.Column}")];
}
