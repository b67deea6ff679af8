using System.Text.RegularExpressions;

namespace Weft.Packages.Manifests;

internal enum SpecifierKind
{
    Range,
    Tag,
    Folder,
    Archive,
    Url,
    Git,
    Unknown,
}

/// <summary>What a dependency asks for. <paramref name="Package"/> is its name in the registry, which an alias changes.</summary>
internal sealed partial record Specifier(SpecifierKind Kind, string Package, string Value)
{
    public bool IsFromRegistry => Kind is SpecifierKind.Range or SpecifierKind.Tag;

    public static Specifier Parse(string name, string text)
    {
        text = text.Trim();
        if (text.StartsWith("npm:", StringComparison.OrdinalIgnoreCase))
        {
            (string package, string range) = Split(text["npm:".Length..]);
            return Names.IsValid(package) && Parse(package, range) is { IsFromRegistry: true } aliased
                ? aliased
                : new(SpecifierKind.Unknown, name, text);
        }
        if (PathPattern().IsMatch(text))
            return OfPath(name, text);
        if (GitPattern().IsMatch(text))
            return new(SpecifierKind.Git, name, text);
        if (Uri.TryCreate(text, UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https")
            return new(SpecifierKind.Url, name, text);
        if (IsArchive(text) || (text.Contains('/') && !text.Contains(':')))
            return OfPath(name, text);
        if (text is "" or "*" || Versions.IsRange(text))
            return new(SpecifierKind.Range, name, text is "" ? "*" : text);
        return new(Uri.EscapeDataString(text) == text ? SpecifierKind.Tag : SpecifierKind.Unknown, name, text);
    }

    /// <summary>Parts <c>@scope/name@range</c>. The range may be empty.</summary>
    public static (string Name, string Range) Split(string text) =>
        text.Length > 1 && text.IndexOf('@', 1) is > 0 and var at ? (text[..at], text[(at + 1)..]) : (text, "");

    public static bool IsArchive(string path) =>
        ((string[])[".tgz", ".tar.gz", ".tar"]).Any(ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase));

    /// <summary>The text without the user and password that a URL in it may have.</summary>
    public static string WithoutCredentials(string text) => UserInfoPattern().Replace(text, "");

    private static Specifier OfPath(string name, string text)
    {
        string path =
            Uri.TryCreate(text, UriKind.Absolute, out Uri? url) && text.StartsWith("file:///", StringComparison.Ordinal) ? url.LocalPath
            : text.StartsWith("file:", StringComparison.OrdinalIgnoreCase) ? text["file:".Length..]
            : text;
        return new(IsArchive(path) ? SpecifierKind.Archive : SpecifierKind.Folder, name, path.Replace('\\', '/'));
    }

    [GeneratedRegex(@"^(file:|\.|/|[a-zA-Z]:[/\\])")]
    private static partial Regex PathPattern();

    [GeneratedRegex(
        @"^(git(\+\w+)?:|ssh:|github:|gitlab:|bitbucket:|gist:|[\w.-]+@[\w.-]+\.\w+:|[\w-]+/[\w.-]+(?<!\.tgz|\.tar|\.tar\.gz)(#.*)?$"
            + @"|https?://([^/]*@)?(www\.)?(github\.com|gitlab\.com|bitbucket\.org)/[^/]+/[^/#]+/?(#.*)?$|https?://.*\.git(#.*)?$)"
    )]
    private static partial Regex GitPattern();

    [GeneratedRegex(@"(?<=://)[^/\s]*@")]
    private static partial Regex UserInfoPattern();
}
