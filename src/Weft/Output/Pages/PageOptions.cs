using Weft.Diagnostics;

namespace Weft.Pages;

/// <summary>What it means for the other options that an entry is a page.</summary>
internal static class PageOptions
{
    private const string Default = "[name]-[hash]";

    /// <summary>Hashed files go in <c>assets/</c>, which a server can let browsers keep for good.</summary>
    public static BuildOptions Settle(BuildOptions options, string workingDirectory)
    {
        if (!options.Entries.Any(entry => Site.IsPage(entry)))
            return options;
        Site site = Site.Of(options, workingDirectory);
        return options with
        {
            Site = site,
            PublicPath = site.IsRelative ? null : site.BaseUrl,
            ChunkNames = options.ChunkNames == Default ? $"assets/{Default}" : options.ChunkNames,
            AssetNames = options.AssetNames == Default ? $"assets/{Default}" : options.AssetNames,
        };
    }

    public static void Check(BuildOptions options, DiagnosticLog log)
    {
        void Refuse(string message, string fix) => log.Add(Catalogue.InvalidOption.Anywhere(message, fix));
        string? page = options.Entries.FirstOrDefault(entry => Site.IsPage(entry));
        string? needsFolder =
            options.PublicDirectory is not null ? "--public-dir"
            : options.Manifest is not null ? "--manifest"
            : options.Clean ? "--clean"
            : page;
        if (options.OutDirectory is null && needsFolder is not null)
            Refuse($"{needsFolder} needs an output folder", "Give --outdir.");
        if (page is not null && options.Format != OutputFormat.Esm)
            Refuse(
                $"The scripts of {page} are modules, so they can only be built as esm",
                "Leave out --format, or make the script the entry."
            );
    }
}
