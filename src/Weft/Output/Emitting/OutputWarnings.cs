using Weft.Diagnostics;
using Weft.Linking;

namespace Weft.Emitting;

/// <summary>Warns of options with which a link's output will not find what it loads.</summary>
internal static class OutputWarnings
{
    public static void Add(Link link, BuildOptions options, DiagnosticLog log)
    {
        WarnOfGlobals(link, options, log);
        WarnOfPublicPath(link, options, log);
    }

    private static void WarnOfPublicPath(Link link, BuildOptions options, DiagnosticLog log)
    {
        if (options is not { Format: OutputFormat.Esm or OutputFormat.System, PublicPath: { } prefix } || link.Chunks.Count == 1)
            return;
        if (prefix is ['.', ..] || (prefix.Length > 0 && Text.Urls.IsAbsolute(prefix)))
            return;
        log.Add(
            Catalogue.InvalidOption.AsWarning.Anywhere(
                $"With the public path \"{prefix}\", chunks import each other by what a browser takes for the name of a package",
                "Start it with / or with a whole URL, or leave it out to get relative paths."
            )
        );
    }

    private static void WarnOfGlobals(Link link, BuildOptions options, DiagnosticLog log)
    {
        if (options is not { Format: OutputFormat.Iife or OutputFormat.Umd, Platform: not Platform.Node })
            return;
        foreach (
            Unit external in link.Chunks[0]
                .Externals.Select(import => import.From)
                .Where(external => !options.Globals.ContainsKey(external.Module!.Path))
        )
        {
            log.Add(
                Catalogue.MissingGlobalName.Anywhere(
                    $"No global is named for the external \"{external.Module!.Path}\", so in a page the output cannot find it",
                    $"Add --globals {external.Module.Path}=NAME."
                )
            );
        }
    }
}
