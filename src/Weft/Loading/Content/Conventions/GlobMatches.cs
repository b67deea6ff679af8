using Weft.Files;
using Weft.Resolution;

namespace Weft.Content;

/// <summary>Lists the files that an <c>import.meta.glob</c> stands for.</summary>
internal sealed class GlobMatches(GlobCall call, FileContent content, Resolver resolver)
{
    private readonly string _own = Path.GetDirectoryName(content.Path)!;
    private readonly string _root = resolver.FolderAt(content.Settings.Site.Root)?.Path ?? content.Settings.Site.Root;

    /// <summary>A pattern whose start leads nowhere.</summary>
    public string? Unplaced { get; private set; }

    /// <summary>Where relative patterns start.</summary>
    private string BaseFolder => call.Base is null ? _own : Specifiers.Absolute("./" + call.Base, call.Base is ['/', ..] ? _root : _own);

    /// <summary>Each file's key and specifier, in the order of their paths. The file that asks is never among them.</summary>
    public List<(string Key, string Specifier)> Find()
    {
        SortedSet<string> paths = new(StringComparer.Ordinal);
        foreach (string pattern in call.Patterns.Where(pattern => pattern is not ['!', ..]))
        {
            if (Place(pattern) is var (folder, glob) && resolver.FolderAt(folder) is Folder top)
                paths.UnionWith(glob.FindUnder(top, call.IsExhaustive).Select(path => Specifiers.WithSlashes(Path.Join(folder, path))));
        }
        foreach (string pattern in call.Patterns.Where(pattern => pattern is ['!', ..]))
        {
            // "!**/draft.ts" holds wherever the file is.
            if (pattern is ['!', '*', '*', ..] && new FileGlob(pattern[1..], call.IgnoresCase) is var anywhere)
                paths.RemoveWhere(anywhere.Matches);
            else if (Place(pattern[1..]) is var (folder, glob))
                paths.RemoveWhere(path => Site.Holds(folder, path) && glob.Matches(From(folder, path)));
        }
        paths.Remove(Specifiers.WithSlashes(content.Path));
        return [.. paths.Select(path => (KeyOf(path), AsSpecifier(From(_own, path)) + call.Query))];
    }

    private static string From(string folder, string path) => Specifiers.WithSlashes(Path.GetRelativePath(folder, path));

    private static string AsSpecifier(string relative) => relative.StartsWith("../", StringComparison.Ordinal) ? relative : "./" + relative;

    /// <summary>Keys are relative if every pattern is, and otherwise start from the root.</summary>
    private string KeyOf(string path) =>
        call.Base is not null || call.Patterns.TrueForAll(pattern => pattern is ['.' or '!', ..]) ? AsSpecifier(From(BaseFolder, path))
        : Site.Holds(_root, path) ? "/" + From(_root, path)
        : From(_root, path);

    private (string Folder, FileGlob Glob)? Place(string pattern)
    {
        string start = pattern[..FileGlob.FixedLength(pattern)];
        string? folder =
            start is ['/', ..] || pattern is ['*', '*', ..] ? Specifiers.Absolute("./" + start, _root)
            : Specifiers.IsRelative(start) ? Specifiers.Absolute(start, BaseFolder)
            : FolderBehind(start);
        Unplaced ??= folder is null ? pattern : null;
        return folder is null ? null : (folder, new FileGlob(pattern[start.Length..], call.IgnoresCase));
    }

    /// <summary>The folder that an alias, <c>paths</c> or a package gives for the start of a specifier, as one of its files shows.</summary>
    private string? FolderBehind(string start)
    {
        for (int end = start.Length; end > 0; end = start.AsSpan(0, end - 1).LastIndexOf('/') + 1)
        {
            foreach (
                (string specifier, var found) in resolver.ResolvePattern([start[..end], ""], content.Path, ImportKind.Static, out _) ?? []
            )
            {
                if (
                    found.Kind == ResolutionKind.File
                    && Specifiers.WithSlashes(found.Path).EndsWith(specifier[(end - 1)..], StringComparison.Ordinal)
                )
                    return Specifiers.Absolute("./" + start[end..], found.Path[..^(specifier.Length - end)]);
            }
        }
        return null;
    }
}
