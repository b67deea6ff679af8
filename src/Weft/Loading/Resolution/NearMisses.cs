using Weft.Files;
using Weft.Text;

namespace Weft.Resolution;

/// <summary>Finds the file or package that a failed specifier probably meant.</summary>
internal static class NearMisses
{
    private static readonly string[] UsualRoots = ["./src", ".", "./app"];

    public static string Ask(string meant) => $"Did you mean \"{meant}\"?";

    /// <summary>Mends a path segment by segment, and gives the mended end of the specifier as it was written.</summary>
    public static string? ForPath(Folder from, string path, string written)
    {
        if (path.Length > Failures.LongestPath)
            return null;
        string mended = "";
        string[] segments = path.Split('/');
        for (int i = 0; i < segments.Length - 1; i++)
        {
            string? name = segments[i];
            if (from.Walk(mended + name + "/") is null)
                name = ClosestName(from.Walk(mended), name, mayBeFile: false);
            if (name is null)
                return null;
            mended += name + "/";
        }
        if (ClosestName(from.Walk(mended), segments[^1], mayBeFile: true) is not { } last)
            return null;
        mended += last;
        if (mended == path)
            return null;

        int same = path.AsSpan(0, path.AsSpan().CommonPrefixLength(mended)).LastIndexOf('/') + 1;
        string meant = written.AsSpan().EndsWith(path.AsSpan(same))
            ? written[..^(path.Length - same)] + mended[same..]
            : Failures.Show(Specifiers.Absolute(mended, from.Path), from);
        return Ask(meant) + (mended.Equals(path, StringComparison.OrdinalIgnoreCase) ? " The letter case differs." : "");
    }

    public static string ForPackage(string specifier, string name, in Request request, FileLookup files)
    {
        if (files.Find(request.From, specifier, request) is not null)
            return $"{Ask("./" + specifier)} Without \"./\" it names a package.";
        if (ForAlias(specifier, request, files) is { } alias)
            return alias;
        List<string> installed = [];
        foreach (Folder modules in Packages.SearchPath(request.From))
        {
            foreach (FolderEntry entry in modules.Entries())
            {
                if (!entry.Name.StartsWith('@'))
                    installed.Add(entry.Name);
                else if (name.StartsWith('@'))
                    installed.AddRange(entry.AsFolder?.Entries().ConvertAll(inner => $"{entry.Name}/{inner.Name}") ?? []);
            }
        }
        return Suggestions.Closest(name, installed) is { } meant
            ? Ask(meant + specifier[name.Length..])
            : $"Install it with \"weft install\" (in MSBuild, set WeftRestore to true), or leave it to run time with \"--external {name}\".";
    }

    /// <summary>The first segment of a specifier such as <c>@/lib/x</c>, which other tools give a meaning and no package can have.</summary>
    public static string? AliasIn(string specifier) => specifier.Split('/')[0] is ("@" or ['~' or '$', ..]) and var first ? first : null;

    /// <summary>Looks for the project's own file that <c>@/lib/x</c>, <c>@lib/x</c> or <c>lib/x</c> means under another tool's alias.</summary>
    public static string? ForAlias(string specifier, in Request request, FileLookup files)
    {
        string[] parts = specifier.Split('/', 2);
        if (request.From.IsInNodeModules || request.Kind == ImportKind.Entry || parts is not [var alias, var rest])
            return null;
        foreach (string root in UsualRoots)
        {
            string folder = $"{root}/{alias.TrimStart('@', '~', '$')}".TrimEnd('/');
            if (files.Find(request.From.Cache.WorkingFolder, $"{folder}/{rest}", request) is not null)
                return HowToAlias(alias, folder);
        }
        return null;
    }

    public static string HowToAlias(string alias, string folder)
    {
        // A shell would expand $lib and ~.
        char quote = alias[0] is '$' or '~' ? '\'' : '"';
        return $"Pass {quote}--alias {alias}={folder}{quote}, or add \"{alias}/*\": [\"{folder}/*\"] to \"paths\" in tsconfig.json or jsconfig.json.";
    }

    /// <summary>Pages write <c>/src/main.js</c> for a file of the project.</summary>
    public static string? ForRooted(string path, in Request request)
    {
        if (
            path != request.Written
            || path is not ['/', _, ..]
            || request.From.Cache.WorkingFolder.FileAt(path.TrimStart('/')) is not { } file
        )
            return null;
        string meant = Specifiers.WithSlashes(Path.GetRelativePath(request.From.Path, file.Path));
        bool needsDot = request.Kind != ImportKind.Entry && !Specifiers.IsRelative(meant);
        return $"{Ask(needsDot ? "./" + meant : meant)} A leading \"/\" means the root of the disk.";
    }

    /// <summary>An entry is never external, so it gets no such advice.</summary>
    public static string? ForServerUrl(in Request request) =>
        request.Written.StartsWith('/') && request.Kind != ImportKind.Entry
            ? $"A leading \"/\" means the root of the disk. If this is a URL on your server, pass \"--external {request.Written}\"."
            : null;

    private static string? ClosestName(Folder? folder, string typed, bool mayBeFile)
    {
        List<string> names = [];
        foreach (FolderEntry entry in folder?.Entries() ?? [])
        {
            if (entry.Kind == FileKind.File && !mayBeFile)
                continue;
            // The suggestion keeps the style of the specifier: with no extension, or with .js for .ts.
            string stem = Path.GetFileNameWithoutExtension(entry.Name);
            bool isCode = FileExtensions.IsCodeOrJson(entry.Name);
            if (isCode && !Path.HasExtension(typed) && Path.GetExtension(entry.Name) is not (".mts" or ".cts"))
                names.Add(stem);
            else
                names.Add(entry.Name);
            foreach (string output in FileExtensions.OutputsOf(Path.GetExtension(entry.Name)))
                names.Add(stem + output);
        }
        if (names.Contains(typed))
            return typed;
        string typedStem = Path.GetFileNameWithoutExtension(typed);
        return names.Find(name => name.Equals(typed, StringComparison.OrdinalIgnoreCase))
            ?? names.Find(name => Path.GetFileNameWithoutExtension(name) == typedStem)
            ?? Suggestions.Closest(typed, names);
    }
}
