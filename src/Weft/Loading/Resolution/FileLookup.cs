using Weft.Files;

namespace Weft.Resolution;

/// <summary>Turns a path into a file: by extensions, by TypeScript sources, by a folder's main fields and by its index.</summary>
internal sealed class FileLookup(Packages packages, Platform platform)
{
    private const int LongestName = 255;

    private static readonly string[] BrowserImport = ["browser", "module", "main"],
        BrowserRequire = ["browser", "main", "module"];
    private static readonly string[] NeutralImport = ["module", "main"],
        NeutralRequire = ["main", "module"];
    private static readonly string[] MainOnly = ["main"],
        StyleFields = ["style", "main"],
        TypeFields = ["types", "typings"];

    /// <summary>
    /// Finds a path from a specifier, which <c>import</c> reads as a URL and <c>require</c> as it stands. Each falls back on the other.
    /// </summary>
    public FolderEntry? FindSpecified(Folder from, ReadOnlySpan<char> path, in Request request)
    {
        if (!path.ContainsAny('%', '\\') || Specifiers.Unescape(path.ToString()) is not { } unescaped)
            return Find(from, path, request);
        return request.IsRequire
            ? Find(from, path, request) ?? Find(from, unescaped, request)
            : Find(from, unescaped, request) ?? Find(from, path, request);
    }

    /// <summary>LOAD_AS_FILE, then LOAD_AS_DIRECTORY.</summary>
    public FolderEntry? Find(Folder from, ReadOnlySpan<char> path, in Request request) => Find(from, path, request, readsMain: true);

    /// <summary>Finds a target of <c>exports</c> or <c>imports</c>, which must be spelled in full.</summary>
    public static FolderEntry? FindExactly(Folder from, ReadOnlySpan<char> path, in Request request) =>
        from.WalkToName(path, out ReadOnlySpan<char> name) is { } folder ? FindNameOrSource(folder, name, request) : null;

    public FolderEntry? FindInFolder(Folder folder, in Request request)
    {
        if (packages.In(folder) is not { } package)
            return FindWithExtension(folder, "index", request);
        if (request.WantsDeclarations && (package.Text("main") ?? package.Text("module")) is not null)
            return null;

        string[] fields =
            request.WantsDeclarations ? TypeFields
            : request.Kind == ImportKind.Style ? StyleFields
            : platform switch
            {
                Platform.Browser => request.IsRequire ? BrowserRequire : BrowserImport,
                Platform.Neutral => request.IsRequire ? NeutralRequire : NeutralImport,
                _ => MainOnly,
            };
        foreach (string field in fields)
        {
            if (FindField(package, field, request) is { } file)
                return file;
        }
        // Node never reads "module", so there it counts only where Node would find nothing.
        return FindWithExtension(folder, "index", request) ?? FindField(package, "module", request);
    }

    private FolderEntry? FindField(PackageJson package, string field, in Request request) =>
        package.Text(field) is { } path ? Find(package.Folder, path, request, readsMain: false) : null;

    private FolderEntry? Find(Folder from, ReadOnlySpan<char> path, in Request request, bool readsMain)
    {
        Folder? folder = from.WalkToName(path, out ReadOnlySpan<char> name);
        if (folder is not null && !name.IsEmpty)
        {
            if (FindNameOrSource(folder, name, request) is { } named)
                return named;
            if (FindWithExtension(folder, name, request) is { } file)
            {
                // Node's require tries the folder before any extension that it does not know.
                bool isUnknownToNode =
                    request is { IsRequire: true, IsFromTypeScript: false }
                    && Path.GetExtension(file.Name.AsSpan()) is not (".js" or ".json");
                return isUnknownToNode && readsMain && folder.Find(name)?.AsFolder is { } rival
                    ? FindInFolder(rival, request) ?? file
                    : file;
            }
            folder = folder.Find(name)?.AsFolder;
        }
        return folder is null ? null
            : readsMain ? FindInFolder(folder, request)
            : FindWithExtension(folder, "index", request);
    }

    private static FolderEntry? FindNameOrSource(Folder folder, ReadOnlySpan<char> name, in Request request)
    {
        FolderEntry? exact = folder.Find(name)?.AsFile;
        // Beside a TypeScript source, a .js file is its stale output, and tsc does not look at it either.
        if (exact is not null && (folder.IsInNodeModules || request.From.IsInNodeModules || !request.IsFromTypeScript))
            return exact;
        ReadOnlySpan<char> extension = Path.GetExtension(name);
        return FindFirst(folder, name[..^extension.Length], FileExtensions.SourcesOf(extension, request.WantsDeclarations)) ?? exact;
    }

    private static FolderEntry? FindWithExtension(Folder folder, ReadOnlySpan<char> name, in Request request) =>
        FindFirst(folder, name, FileExtensions.Implicit(folder.IsInNodeModules, request));

    private static FolderEntry? FindFirst(Folder folder, ReadOnlySpan<char> stem, string[] extensions)
    {
        if (stem.Length > LongestName)
            return null;
        Span<char> name = stackalloc char[stem.Length + FileExtensions.Longest];
        stem.CopyTo(name);
        foreach (string extension in extensions)
        {
            extension.CopyTo(name[stem.Length..]);
            if (folder.Find(name[..(stem.Length + extension.Length)])?.AsFile is { } file)
                return file;
        }
        return null;
    }
}
