using Weft.Resolution;
using Weft.Text;

namespace Weft.Plugins;

/// <summary>Finds the file behind a <c>@use</c> or an <c>@import</c>: https://sass-lang.com/documentation/at-rules/use/#finding-the-module</summary>
internal sealed class SassImports(HookContext context)
{
    private const string Condition = "sass";

    /// <param name="url">A <c>file:</c> URL, which Sass has made of a relative one, or else the URL as it is written.</param>
    /// <param name="importer">The file that has it.</param>
    /// <param name="isImport">Whether it is the older rule, which prefers files made for it.</param>
    /// <exception cref="IOException">It could mean two files.</exception>
    public string? Find(string url, string importer, bool isImport)
    {
        if (Specifiers.IsFileUrl(url))
            return Specifiers.PathOfFileUrl(url) is { } path ? FindAt(Path.GetFullPath(path), isImport) : null;
        string name = Uri.UnescapeDataString(url);
        if (name.StartsWith("pkg:", StringComparison.Ordinal))
            return FindInPackage(name["pkg:".Length..], importer, isImport);
        // webpack's tilde is tried last, since an alias may start with one.
        return FindInPackage(name, importer, isImport) ?? (name is ['~', _, ..] ? FindInPackage(name[1..], importer, isImport) : null);
    }

    /// <summary>The ways to spell a name, in groups. The first group that has a file counts, and must have only one.</summary>
    private static IEnumerable<string[]> Spellings(string name, bool isImport)
    {
        int start = name.AsSpan().LastIndexOfAny('/', Path.DirectorySeparatorChar) + 1;
        string extension = Path.GetExtension(name);
        if (extension is ".scss" or ".sass" or ".css")
            return Groups(
                name[..start],
                name[start..^extension.Length],
                [
                    [extension],
                ]
            );
        string[][] usual =
        [
            [".sass", ".scss"],
            [".css"],
        ];
        return Groups(name[..start], name[start..], usual).Concat(Groups(name + "/", "index", usual));

        IEnumerable<string[]> Groups(string folder, string stem, string[][] extensions) =>
            from infix in isImport ? (string[])[".import", ""] : [""]
            from those in extensions
            select those.SelectMany(each => (string[])[$"{folder}_{stem}{infix}{each}", $"{folder}{stem}{infix}{each}"]).ToArray();
    }

    private string? FindAt(string path, bool isImport)
    {
        Dictionary<string, IReadOnlyList<FileEntry>?> listings = [];
        bool Exists(string file)
        {
            string folder = Path.GetDirectoryName(file)!,
                name = Path.GetFileName(file);
            if (!listings.TryGetValue(folder, out IReadOnlyList<FileEntry>? entries))
                listings[folder] = entries = context.List(folder);
            return entries?.Any(entry => entry.Kind != FileKind.Directory && entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                    == true
                && context.Driver.Files.KindOf(file) is not null;
        }
        foreach (string[] group in Spellings(path, isImport))
        {
            string[] found = [.. group.Select(Path.GetFullPath).Where(Exists)];
            if (found.Length > 1)
                throw new IOException($"It is not clear which file is meant: {string.Join(" or ", found.Select(Path.GetFileName))}");
            // The resolver follows links, so that a file is one module however it is reached.
            if (found is [var only])
                return context.FindFile(only, only, ImportKind.Style, Condition) ?? only;
        }
        return null;
    }

    private string? FindInPackage(string name, string importer, bool isImport)
    {
        string? Stylesheet(string specifier) =>
            context.FindFile(specifier, importer, ImportKind.Style, Condition) is { } path
            && Path.GetExtension(path) is ".scss" or ".sass" or ".css"
                ? path
                : null;
        if (name == "")
            return null;
        if (Specifiers.PackageNameLength(name) == name.Length && FindByField(name, importer) is { } main)
            return main;
        return Stylesheet(name)
            ?? Spellings(name, isImport).SelectMany(group => group).Select(Stylesheet).FirstOrDefault(path => path is not null);
    }

    private string? FindByField(string package, string importer) =>
        context.FindFile($"{package}/package.json", importer, ImportKind.Style, Condition) is { } manifest
        && context.Read(manifest) is { } text
        && JsonText.Parse(text, out _) is { } json
        && json["exports"] is null
        && json["sass"]?.AsString is { } field
            ? FindAt(Path.GetFullPath(field, Path.GetDirectoryName(manifest)!), isImport: false)
            : null;
}
