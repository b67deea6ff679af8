using System.IO.Enumeration;
using System.Text.Json.Nodes;

namespace Weft.Packages.Manifests;

/// <summary>The folders that package.json's <c>workspaces</c> names.</summary>
internal static class Workspaces
{
    public static List<string> Of(string root, JsonObject manifest)
    {
        List<string> folders = [];
        foreach (string pattern in manifest["workspaces"] is JsonObject group ? group.Texts("packages") : manifest.Texts("workspaces"))
        {
            HashSet<string> matched =
            [
                .. Alternatives(pattern.TrimStart('!'))
                    .SelectMany(one => Match(root, one.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries))),
            ];
            if (pattern.StartsWith('!'))
                folders.RemoveAll(matched.Contains);
            else
                folders.AddRange(matched.Except(folders).Order(StringComparer.Ordinal).ToList());
        }
        return folders.FindAll(folder => folder != root && File.Exists(Path.Join(folder, Manifest.FileName)));
    }

    private static IEnumerable<string> Alternatives(string pattern) =>
        pattern.IndexOf('}') is > 0 and var close && pattern.LastIndexOf('{', close) is >= 0 and var open
            ? pattern[(open + 1)..close].Split(',').SelectMany(choice => Alternatives(pattern[..open] + choice + pattern[(close + 1)..]))
            : [pattern];

    private static IEnumerable<string> Match(string folder, string[] parts)
    {
        if (!Directory.Exists(folder))
            return [];
        if (parts is not [var part, .. var rest])
            return [folder];
        if (part.AsSpan().IndexOfAny('*', '?') < 0)
            return Match(Path.GetFullPath(part, folder), rest);
        IEnumerable<DirectoryInfo> children = new DirectoryInfo(folder)
            .EnumerateDirectories()
            .Where(child => child.Name is not ("node_modules" or ['.', ..]));
        return part == "**"
            ? Match(folder, rest)
                .Concat(children.Where(child => child.LinkTarget is null).SelectMany(child => Match(child.FullName, parts)))
            : children
                .Where(child => FileSystemName.MatchesSimpleExpression(part, child.Name, ignoreCase: !OperatingSystem.IsLinux()))
                .SelectMany(child => Match(child.FullName, rest));
    }
}
