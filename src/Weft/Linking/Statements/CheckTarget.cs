using Weft.Binding;
using Weft.Diagnostics;
using Weft.Graph;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Linking;

/// <summary>Reports what an output needs from its host's module loader, which no lowering can stand in for.</summary>
internal static class CheckTarget
{
    private const string OtherFormats = "Raise the target, or give another --format.";

    private static DiagnosticKind Warning => Catalogue.TargetLacks.AsWarning;

    public static void Run(Link link)
    {
        Target target = link.Settings.Target;
        if (target.IsNewest)
            return;
        if (link.Format == OutputFormat.Userscript && target.Lacks(Feature.DynamicImport) && link.Chunks[0].Externals is [var first, ..])
        {
            link.Log.Add(
                Catalogue.TargetLacks.Anywhere(
                    $"A userscript loads \"{first.From.Module!.Path}\" with import(), which the target lacks",
                    "Bundle it, or raise the target."
                )
            );
        }
        if (link.Format != OutputFormat.Esm)
            return;
        if (target.Lacks(Feature.Modules))
            link.Log.Add(
                Warning.Anywhere(
                    "The output is an ES module, which some engines of the target cannot load",
                    "Give --format iife for a browser, or --format cjs for Node."
                )
            );
        foreach (Chunk chunk in link.Chunks)
        {
            if (target.Lacks(Feature.TopLevelAwait) && chunk.IsAsync && chunk.Exports.Count + chunk.ExportedStars.Count > 0)
                WarnOfAwait(link, chunk.Entry!);
            if (target.Lacks(Feature.StringExportNames))
                RefuseStringNames(link, chunk);
            if (target.Lacks(Feature.ImportAttributes))
                WarnOfAttributes(link, chunk);
        }
        if (target.Lacks(Feature.ImportMeta))
            WarnOfMeta(link);
    }

    /// <summary>Whether a program that would be split at each <c>import()</c> must stay whole. If so, it warns.</summary>
    public static bool CannotLoadChunks(ModuleGraph graph, DiagnosticLog log)
    {
        if (graph.Settings.Format != OutputFormat.Esm || !graph.Settings.Target.Lacks(Feature.DynamicImport))
            return false;
        foreach (Module module in graph.Modules)
        {
            for (int i = 0; i < module.Edges.Length; i++)
            {
                if (
                    module.Edges[i] is not ({ Target.IsExternal: false } or { Matches: not null })
                    || module.File!.Requests[i] is not { Kind: RequestKind.Dynamic } request
                )
                    continue;
                log.Add(
                    Warning.At(
                        module.File.Source.Locate(request.Specifier.Start, request.Specifier.End),
                        "The target has no import() to load chunks with, so each entry is one file with its own copy of all that it may load",
                        "Give es2020 or engines that have import(), such as chrome63,safari11.1, or give --format system."
                    )
                );
                return true;
            }
        }
        return false;
    }

    /// <summary>Whether an <c>import()</c> that is left to run time must be hidden from the target's parser. If so, it warns.</summary>
    public static bool CannotParse(Link link, Unit unit, ModuleCall call)
    {
        Target target = link.Settings.Target;
        string? lacked =
            target.Lacks(Feature.DynamicImport) ? "import()"
            : call.Options is not null && target.Lacks(Feature.ImportAttributes) ? "the options of import()"
            : null;
        if (lacked is not null && !Suppressions.Covers(unit.File!.Source, call.Position, Warning.Code))
        {
            link.Log.Add(
                Warning.At(
                    unit.File.Source.Locate(call.Position, call.Position + "import".Length),
                    $"The target lacks {lacked}, so this call is made through Function(), and rejects where the engine lacks it or a content security policy forbids that",
                    "Raise the target, bundle what it loads, or give --format system."
                )
            );
        }
        return lacked is not null;
    }

    private static void WarnOfAwait(Link link, Unit entry) =>
        link.Log.Add(
            Warning.At(
                entry.Awaits ? entry.File!.AwaitLocation : entry.File?.Source.Locate(0),
                $"The target has no top-level await, so modules that import the output of {link.Display(entry)} will not wait for it, and may find its exports unset",
                "Export a promise or an async function, give --format system, or raise the target."
            )
        );

    private static void RefuseStringNames(Link link, Chunk chunk)
    {
        foreach ((Name name, _) in chunk.Entry is null ? [] : chunk.Exports.Where(static export => !export.Name.IsIdentifierName))
        {
            link.Log.Add(
                Catalogue.TargetLacks.At(
                    chunk.Entry!.File?.Source.Locate(0),
                    $"{link.Display(chunk.Entry)} exports \"{name}\", and the target's modules cannot export a name that is a string",
                    OtherFormats
                )
            );
        }
    }

    private static void WarnOfAttributes(Link link, Chunk chunk)
    {
        foreach (ExternalImport import in chunk.Externals.Where(static import => import.From.Module!.Attributes.Length > 0))
        {
            link.Log.Add(
                Warning.Anywhere(
                    $"The import of \"{import.From.Module!.Path}\" keeps its attributes, which some engines of the target cannot parse",
                    "Bundle it, or raise the target."
                )
            );
        }
    }

    private static void WarnOfMeta(Link link)
    {
        if (link.Units.Find(static unit => unit is { IsLive: true, File.MetaUse: not MetaUse.None }) is not { } user)
            return;
        string why = user.Kind == UnitKind.Runtime ? "require() and __dirname" : link.Display(user);
        link.Log.Add(
            Warning.Anywhere($"The output keeps import.meta for {why}, and some engines of the target cannot parse that", OtherFormats)
        );
    }
}
