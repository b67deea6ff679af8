using Weft.Diagnostics;
using Weft.Files;
using Weft.Html;
using Weft.Text;

namespace Weft.Resolution;

/// <summary>Finds the files that a site's own URLs name, such as <c>/src/main.ts</c> and <c>/logo.svg</c>.</summary>
internal sealed class SiteFiles(Site site, DirectoryCache folders, FileLookup files)
{
    /// <summary>The suffix of a file in the public folder. Its path from there follows.</summary>
    public const string PublicQuery = "?public=";

    /// <summary>The path from the public folder of a file that was found there, or null.</summary>
    public static string? PublicPathIn(string suffix) =>
        suffix.StartsWith(PublicQuery, StringComparison.Ordinal) ? suffix[PublicQuery.Length..] : null;

    /// <summary>Packages that are written for Vite choose their checks and warnings by these conditions.</summary>
    public static GraphOptions WithModeCondition(GraphOptions options, string workingDirectory)
    {
        if (Site.Of(options, workingDirectory).Pages.Count == 0 || options.Conditions.Any(name => name is "production" or "development"))
            return options;
        bool isProduction = options.IsProduction((options as BuildOptions)?.Minify ?? Minification.None);
        return options with { Conditions = [.. options.Conditions, isProduction ? "production" : "development"] };
    }

    /// <summary>Looks in the public folder, the root, a page's own folder and the working one. As in a URL, <c>..</c> stops at <c>/</c>.</summary>
    public Resolution? Find(string rooted, in Request request)
    {
        string path = WithoutDots(rooted);
        if (folders.WorkingFolder.Walk(site.PublicFolder)?.FileAt(path) is { } served)
            return Resolution.File(served.Path).WithSuffix(PublicQuery + path);
        Folder? root = folders.WorkingFolder.Walk(site.Root);
        foreach (Folder? folder in (Folder?[])[root, Site.IsPage(request.Importer) ? request.From : null, folders.WorkingFolder])
        {
            if (folder is not null && files.Find(folder, "./" + path, request) is { } file)
                return Resolution.File(file.Path);
        }
        return null;
    }

    /// <summary>An address in a page's import map was read as a file under the root, but may be a public one.</summary>
    public Resolution? FindMapped(string fileUrl, in Request request) =>
        Specifiers.PathOfFileUrl(Urls.WithoutSuffix(fileUrl)) is { } path && folders.WorkingFolder.Walk(site.Root) is { } root
            ? Find(Specifiers.WithSlashes(Path.GetRelativePath(root.Path, path)), request)
            : null;

    public Resolution NoFile(string rooted, in Request request) =>
        Failures.NoFile(folders.WorkingFolder.Walk(site.Root) ?? request.From, "./" + WithoutDots(rooted), request);

    /// <summary>Adds the import maps in the pages to a map. They are needed before any module, and so before the pages are modules.</summary>
    public ImportMap? AddImportMaps(ImportMap? map, DiagnosticLog log)
    {
        foreach (string path in site.Pages)
        {
            if (ReadPageWithMap(path) is not { } page)
                continue;
            foreach (SourceText text in page.ImportMaps.Select(page.TextOf))
            {
                if (JsonText.Parse(text, out JsonFault fault) is not { AsObject: not null } json)
                {
                    log.Add(Catalogue.InvalidImportMap.At(text.Locate(fault.Offset), "The import map is not a valid JSON object"));
                    continue;
                }
                var own = new ImportMap(new ConfigFile(text, json), folders.Holding(text.Path), log, folders.WorkingFolder.Walk(site.Root));
                map?.Merge(own);
                map ??= own;
            }
        }
        return map;
    }

    private Page? ReadPageWithMap(string path)
    {
        try
        {
            return
                folders.WorkingFolder.FileAt(path) is { } file
                && folders.Files.ReadText(file.Path) is { } text
                && text.ToString().Contains("importmap", StringComparison.OrdinalIgnoreCase)
                ? new Page(text)
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It is reported when the page is read as an entry.
            return null;
        }
    }

    private static string WithoutDots(string path)
    {
        List<string> names = [];
        foreach (string name in path.Split('/', '\\'))
        {
            if (name is not ("" or "." or ".."))
                names.Add(name);
            else if (name == ".." && names.Count > 0)
                names.RemoveAt(names.Count - 1);
        }
        return string.Join('/', names);
    }
}
