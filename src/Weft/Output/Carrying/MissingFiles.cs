using Weft.Binding;
using Weft.Compiling;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Graph;
using Weft.Linking;
using Weft.Resolution;

namespace Weft.Carrying;

/// <summary>Without <c>--standalone</c>, warns once for each package whose code surely reaches for a file that the output will lack.</summary>
/// <param name="output">The output's folder, if it has one.</param>
/// <param name="files">Where the sources are.</param>
/// <param name="log">Gets the warnings.</param>
internal sealed class MissingFiles(string? output, FileSystem files, DiagnosticLog log)
{
    private const string Fix = "Add --standalone to carry such files into the output's folder";

    /// <summary>The folders of the packages that have had their warning; the empty name is the project.</summary>
    private readonly HashSet<string> _warned = [];

    public void Warn(Link link, Resolver resolver)
    {
        var packages = new InstalledPackages(resolver, files);
        foreach (LiveRequest live in LiveRequest.In(link, isShaken: true))
        {
            InstalledPackage? package = InstalledPackages.Around(live.Module.Path);
            if (_warned.Contains(package?.Folder ?? "") || WhatIsMissing(live, link.Graph, resolver, packages, package) is not { } missing)
                continue;
            SourceLocation? location = live.Request.Kind == RequestKind.Loaded ? null : live.Location;
            if (
                location is not null
                && Suppressions.Covers(live.Module.File!.Source, live.Request.Specifier.Start, Catalogue.NotCarried.Code)
            )
                continue;
            _warned.Add(package?.Folder ?? "");
            log.Add(
                Catalogue.NotCarried.At(
                    location,
                    $"{(package is null ? "This code" : $"The package {package.Name}")} reaches for {missing}, which the output will not find from its own folder",
                    package is null ? $"{Fix}." : $"{Fix}, or leave the package to run time with --external {package.Name}."
                )
            );
        }
    }

    private string? WhatIsMissing(
        LiveRequest live,
        ModuleGraph graph,
        Resolver resolver,
        InstalledPackages packages,
        InstalledPackage? package
    )
    {
        if (live.Module.Content == StandIns.Required)
            return live.Request.Kind == RequestKind.Loaded && NeedsLibraries(live.Module.Path, resolver)
                ? $"the libraries of {graph.Settings.Display(live.Module.Path)}"
                : null;
        if (
            package is not null
            && (live.Request.Place is not null || live.IsUnknown || LoadsAddonFinder(live))
            && packages.HasAddon(package)
            && !graph.Modules.Any(module => module.Content == StandIns.Required && package.Holds(module.Path))
        )
            return "its native addon";
        if (live.Request.Place is not { } place || live.Edge.Resource is not { } path || IsFoundFromOutput(live, place, path))
            return null;
        string? sure = live.Edge.Reach switch
        {
            Reach.Script => output is null ? path : null,
            Reach.File => place.IsOwnFile ? null : path,
            Reach.Package => place.IsResolved ? path : null,
            // Its own folder, or one above, may only be passed around.
            Reach.Folder when place.Use != PlaceUse.Read && Paths.IsInside(live.Module.Path, path) => NamedFileIn(
                path,
                live.Module,
                graph,
                resolver,
                packages
            ),
            Reach.Folder => path,
            _ => null,
        };
        return sure is null ? null : graph.Settings.Display(sure);
    }

    /// <summary>These find an addon from the caller's place: <c>require("bindings")("addon.node")</c>.</summary>
    private static bool LoadsAddonFinder(LiveRequest live) => live.Request.Specifier.Text is "bindings" or "node-gyp-build";

    /// <summary>From dist/app.js, <c>../public</c> is what it was from src/app.js.</summary>
    private bool IsFoundFromOutput(LiveRequest live, OwnPlace place, string path) =>
        output is not null
        && !place.IsResolved
        && !place.IsOwnFile
        && Paths.Moved(path, Path.GetDirectoryName(live.Module.Path)!, output) == path;

    /// <summary>A file in the folder whose name the module holds: <c>folder = __dirname + "/"; read(folder + "engine.wasm")</c>.</summary>
    private static string? NamedFileIn(string folder, Module module, ModuleGraph graph, Resolver resolver, InstalledPackages packages) =>
        new WrittenNames(graph, packages, folder)
            .StringsIn(module)
            .Where(text =>
                Path.HasExtension(text) && !FileFacts.IsCode(Path.GetExtension(text)) && text is not ("package.json" or ['.', not '/', ..])
            )
            .Select(text => Path.Join(folder, text))
            .Order(StringComparer.Ordinal)
            .FirstOrDefault(resolver.HasFile);

    /// <summary>Whether an addon looks for shared libraries by its own place, or has some beside it.</summary>
    private bool NeedsLibraries(string addon, Resolver resolver)
    {
        if (
            resolver
                .FolderAt(Path.GetDirectoryName(addon)!)
                ?.Entries()
                .Exists(entry => Path.GetExtension(entry.Name) is ".so" or ".dll" or ".dylib") == true
        )
            return true;
        try
        {
            ReadOnlySpan<byte> bytes = files.ReadFile(addon);
            return bytes.IndexOf("$ORIGIN/"u8) >= 0 || bytes.IndexOf("@loader_path/"u8) >= 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Copying it will say so.
            return false;
        }
    }
}
