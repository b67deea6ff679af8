using System.Text;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Graph;
using Weft.Linking;
using Weft.Resolution;
using Weft.Threading;
using Weft.Typing;

namespace Weft;

/// <summary>Writes TypeScript for modules that tsc cannot type by itself.</summary>
public static class ModuleTypes
{
    private const string Header = "// Written by weft types. Run that again instead of editing this file.";

    /// <summary>Makes a module that exports <c>ModuleName</c>, <c>ModuleOf</c>, <c>importModule</c> and <c>importNames</c>.</summary>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static BuildResult Generate(TypesOptions options, CancellationToken cancellation = default) =>
        Run(
            options,
            (state, _, log) =>
            {
                string folder = state.Settings!.WorkingDirectory,
                    path = Path.GetFullPath(options.OutFile ?? "modules.ts", folder);
                if (!FileExtensions.IsTypeScript(path) || FileExtensions.IsDeclaration(path))
                {
                    log.Add(
                        Catalogue.InvalidOption.Anywhere($"{options.OutFile} cannot hold TypeScript code", "Give a name that ends in .ts.")
                    );
                }

                var keys = new ModuleKeys(path, folder, state.Files, new Resolver(options, state.Files, folder, log), log);
                return LoaderModule.Write(
                    [.. options.Entries.SelectMany(keys.Find).Distinct().Order(StringComparer.Ordinal)],
                    keys.IsModulePackage
                );
            },
            cancellation
        );

    /// <summary>Makes an ambient declaration of each entry, which is a package, with the exports that its code really has.</summary>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static BuildResult Declare(TypesOptions options, CancellationToken cancellation = default) =>
        Run(
            options,
            (state, workers, log) =>
            {
                var found = new DiagnosticLog();
                List<string> declarations = [];
                foreach (string package in options.Entries.Distinct())
                {
                    var resolver = new Resolver(options, state.Files, state.Settings!.WorkingDirectory, found);
                    // A folder of the same name must not be taken for the package.
                    Resolution.Resolution main = resolver.Resolve(
                        package,
                        Path.Join(state.Settings.WorkingDirectory, "<entry>"),
                        ImportKind.Static
                    );
                    if (main.Kind != ResolutionKind.File || Specifiers.IsPath(package))
                    {
                        log.Add(
                            Catalogue.UnresolvedEntry.Anywhere(
                                $"\"{package}\" is not an installed package. {main.Problem}".TrimEnd(),
                                main.Fix
                            )
                        );
                        continue;
                    }
                    var own = new BuildState(state.Files, isReused: false) { Settings = state.Settings };
                    ModuleGraph graph = LoadedProgram
                        .Load(options with { Entries = [main.Path] }, own, workers, found, readsSourceMaps: false, Skipping.Nowhere)
                        .Graph;
                    if (!graph.IsWhole)
                    {
                        log.AddRange(found.ToSortedList());
                        continue;
                    }
                    var link = new Link(graph, graph.Entries, new RuntimeLibrary(graph.Settings), found, splits: false, workers);
                    Linker.Analyse(link);
                    declarations.Add(new AmbientModule(link).Write(package));
                }
                return string.Join('\n', declarations);
            },
            cancellation
        );

    private static BuildResult Run(
        TypesOptions options,
        Func<BuildState, Workers, DiagnosticLog, string> write,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(options);
        return Workers.Run(
            options.Threads,
            workers =>
            {
                (var log, var clock) = (new DiagnosticLog(), new PhaseClock());
                CompileSettings settings = SharedSettings.For(options, Minification.None, keepNames: true, log) with
                {
                    Format = OutputFormat.Cjs,
                    Platform = options.Platform,
                    Bundles = true,
                };
                var state = new BuildState(options.FileSystem ?? FileSystem.Physical, isReused: false) { Settings = settings };
                if (options.Entries.Count == 0)
                    log.Add(Catalogue.InvalidOption.Anywhere("No glob or package is given"));
                if (options is { Verify: true, OutFile: null })
                    log.Add(Catalogue.InvalidOption.Anywhere("There is no file to verify", "Give --outfile."));
                string text = log.HasErrors ? "" : $"{Header}\n\n{write(state, workers, log)}";
                string? path = options.OutFile is null ? null : Path.GetFullPath(options.OutFile, settings.WorkingDirectory);
                if (path is not null && !log.HasErrors)
                    CompareWithStored(path, text, options.Verify, state, log);
                clock.End("types");
                return new BuildResult(
                    options.Verify ? [] : [new OutputFile(path, OutputKind.Entry, [Encoding.UTF8.GetBytes(text)])],
                    log,
                    clock.Phases
                );
            },
            cancellation
        );
    }

    private static void CompareWithStored(string path, string text, bool verifies, BuildState state, DiagnosticLog log)
    {
        string name = state.Settings!.Display(path);
        Text.SourceText? stored;
        try
        {
            stored = state.Files.ReadText(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.Add(Catalogue.UnreadableFile.Anywhere($"{name} cannot be read: {error.Message}"));
            return;
        }
        string old = stored?.ToString().Replace("\r\n", "\n") ?? "";
        if (verifies && old != text)
        {
            SourceLocation? location = stored is null
                ? null
                : Text
                    .SourceText.FromString(path, old)
                    .Locate(Encoding.UTF8.GetByteCount(old.AsSpan(0, old.AsSpan().CommonPrefixLength(text))));
            log.Add(
                Catalogue.StaleTypes.At(
                    location,
                    stored is null ? $"{name} does not exist" : $"{name} is out of date",
                    "Run the same command without --verify."
                )
            );
        }
        else if (!string.IsNullOrWhiteSpace(old) && !old.Contains(Header, StringComparison.Ordinal))
        {
            log.Add(
                Catalogue.OutputConflict.Anywhere(
                    $"{name} was not written by weft types, and would be overwritten",
                    "Write to another file, or delete that one."
                )
            );
        }
    }
}
