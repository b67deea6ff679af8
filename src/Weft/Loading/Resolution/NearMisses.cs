using Weft.Files;
using Weft.Text;

namespace Weft.Resolution;

/// <summary>Finds the file or package that a failed specifier probably meant.</summary>
internal static class NearMisses
{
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
                return ForMissingFolder(written);
            mended += name + "/";
        }
        if (ClosestName(from.Walk(mended), segments[^1], mayBeFile: true) is not { } last)
            return ForMissingFolder(written);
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

    private static string? ForMissingFolder(string written) =>
        written.StartsWith('/')
            ? $"A leading \"/\" means the root of the disk. If this is a URL on your server, pass \"--external {written}\"."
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
