using Weft.Diagnostics;

namespace Weft;

/// <summary>Refuses options that contradict each other or make no sense.</summary>
internal static class BuildOptionRules
{
    /// <summary>A list of scripts becomes one file, and has no imports or exports for these to act on.</summary>
    private static void RefuseForScripts(BuildOptions options, DiagnosticLog log)
    {
        if (options.OutDirectory is not null)
            log.Add(
                Catalogue.InvalidOption.Anywhere("--format script joins its scripts into one file", "Give --outfile in place of --outdir.")
            );
        (string Flag, bool IsGiven)[] unused =
        [
            ("--global-name", options.GlobalName is not null),
            ("--inject", options.Inject.Count > 0),
            ("--metafile", options.Metafile is not null),
            ("--manifest", options.Manifest is not null),
            ("--standalone", options.Standalone),
        ];
        foreach ((string flag, _) in unused.Where(each => each.IsGiven))
            log.Add(Catalogue.InvalidOption.Anywhere($"{flag} is for modules, and means nothing with --format script", "Leave it out."));
    }

    public static void Check(BuildOptions options, DiagnosticLog log)
    {
        void Refuse(string message, string? fix = null) => log.Add(Catalogue.InvalidOption.Anywhere(message, fix));
        if (options.Entries.Count == 0)
            Refuse("There is no entry to build");
        if (options is { OutFile: not null, OutDirectory: not null })
            Refuse("--outfile and --outdir cannot both be given");
        if (options.Format == OutputFormat.Script)
            RefuseForScripts(options, log);
        else if (options is { Entries.Count: > 1, OutDirectory: null })
            Refuse("Several entries need a folder to go to", "Give --outdir.");
        if (options is { SourceMap: SourceMapMode.External, OutFile: null, OutDirectory: null })
            Refuse("An external source map needs a place to go", "Give --outfile, or use --sourcemap=inline.");
        if (options is { Standalone: true, Platform: not Platform.Node })
            Refuse("--standalone carries files for Node to read", "Add --platform node.");
        if (options is { Standalone: true, OutFile: null, OutDirectory: null })
            Refuse("--standalone needs a folder to carry files into", "Give --outfile or --outdir.");
        if (options.Chunks.Count > 0 && options.OutDirectory is null)
            Refuse("--chunk needs a folder for the chunks to go to", "Give --outdir.");
        foreach (string name in options.Chunks.Keys.Where(name => name is "" or ['.', ..] || name.AsSpan().ContainsAny('/', '\\', ':')))
            Refuse($"\"{name}\" cannot be the name of a chunk", "Give a plain name. --chunk-names says which folder chunks go to.");
        if (options.MinChunkSize < 0)
            Refuse("--min-chunk-size cannot be below 0");
        if (options is { LegalComments: LegalComments.Linked or LegalComments.External, OutFile: null, OutDirectory: null })
            Refuse("A file of licences needs a place to go", "Give --outfile, or use --legal-comments eof.");
        foreach (string extension in options.Loaders.Keys.Append(options.OutExtension))
        {
            if (extension is not ['.', _, ..] || extension.AsSpan().ContainsAny('/', '\\'))
                Refuse($"\"{extension}\" is not an extension", "Start it with a dot.");
        }
        Pages.PageOptions.Check(options, log);
        SharedSettings.CheckGlobalName(options.GlobalName, log);
        foreach (string template in (string[])[options.EntryNames, options.ChunkNames, options.AssetNames])
        {
            string rest = template.Replace("[name]", "x").Replace("[hash]", "x").Replace("[dir]", "x").Replace("[ext]", "x");
            if (rest.Length == 0 || rest.Contains('[', StringComparison.Ordinal))
                Refuse($"\"{template}\" is not a template for names", "It can hold [name], [hash], [dir] and [ext].");
            else if (Path.IsPathRooted(rest) || rest.Split('/', '\\').Contains(".."))
                Refuse($"\"{template}\" would put outputs outside their folder");
        }
    }
}
