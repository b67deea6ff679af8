using Weft.Text;

namespace Weft;

/// <summary>Where a web project's folders are, and where it will be served. It follows from the options alone.</summary>
internal sealed class Site
{
    private Site(GraphOptions options, string workingDirectory)
    {
        string Full(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path.Replace('\0', '\uFFFD'), workingDirectory));
        Pages = [.. options.Entries.Where(entry => IsPage(entry)).Select(Full)];
        Root = Pages.Count == 0 ? workingDirectory : CommonFolderOf(Pages);
        PublicFolder =
            options.PublicDirectory is { } given ? Full(given)
            : Pages.Count > 0 ? Path.Join(Root, "public")
            : null;
        BaseUrl = (options as BuildOptions)?.PublicPath switch
        {
            null => "/",
            "" or "." => "./",
            var url => url.EndsWith('/') ? url : url + "/",
        };
    }

    /// <summary>The entries that are pages, as absolute paths.</summary>
    public IReadOnlyList<string> Pages { get; }

    /// <summary>The folder that <c>/</c> stands for: the deepest that holds all pages, or with none the working one.</summary>
    public string Root { get; }

    /// <summary>The folder whose files are served as they are. It need not exist.</summary>
    public string? PublicFolder { get; }

    /// <summary>The URL of the output folder, which ends in a slash.</summary>
    public string BaseUrl { get; }

    /// <summary>Whether every URL starts from the file that holds it, so that the site can be served from anywhere.</summary>
    public bool IsRelative => BaseUrl == "./";

    /// <summary>Whether a URL that starts with <c>/</c> can name one of the project's files.</summary>
    public bool HasFiles => PublicFolder is not null;

    public static Site Of(GraphOptions options, string workingDirectory) => options.Site ?? new Site(options, workingDirectory);

    public static bool IsPage(ReadOnlySpan<char> path) =>
        path.EndsWith(".html", StringComparison.OrdinalIgnoreCase) || path.EndsWith(".htm", StringComparison.OrdinalIgnoreCase);

    public static bool Holds(string folder, string path) =>
        Path.GetRelativePath(folder, path) is var relative
        && !Path.IsPathRooted(relative)
        && relative.Split(Path.DirectorySeparatorChar)[0] != "..";

    public static string CommonFolderOf(IReadOnlyList<string> files)
    {
        string common = Path.GetDirectoryName(files[0])!;
        while (!files.All(file => Holds(common, file)) && Path.GetDirectoryName(common) is { } parent)
            common = parent;
        return common;
    }

    /// <summary>The URL of an output, by its path from the output folder, for a file in a folder that is given the same way.</summary>
    public string UrlOf(string path, string fromFolder = ".")
    {
        if (IsRelative)
            path = Path.GetRelativePath(Path.Join(Root, fromFolder), Path.Join(Root, path));
        // Escapes mean the same in a page of any encoding, and end no URL in srcset or url().
        string url = Urls.EscapeAll(path);
        return IsRelative && url.StartsWith("../", StringComparison.Ordinal) ? url : BaseUrl + url;
    }

    /// <summary>A URL such as <c>/logo.png</c> follows the public path if it names a public file. Any other is the server's own.</summary>
    public string UrlOfPublic(string url, string fromFolder, FileSystem files)
    {
        if (!HasFiles || BaseUrl == "/" || url is not ['/', not '/', ..])
            return url;
        string path = Uri.UnescapeDataString(Urls.WithoutSuffix(url)[1..]);
        return path.Contains('\0', StringComparison.Ordinal) || files.KindOf(Path.Join(PublicFolder, path)) is null
            ? url
            : UrlOf(path, fromFolder) + url[Urls.WithoutSuffix(url).Length..];
    }
}
