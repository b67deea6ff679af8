using Weft.Binding;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Syntax;
using Weft.Targets;

namespace Weft;

/// <summary>Turns the options that all verbs share into settings.</summary>
internal static class SharedSettings
{
    public static string WorkingDirectoryOf(SourceOptions options) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(options.WorkingDirectory ?? Environment.CurrentDirectory));

    public static CompileSettings For(SourceOptions options, Minification minify, bool keepNames, DiagnosticLog log)
    {
        var names = new NameTable();
        IEnumerable<KeyValuePair<string, string>> definitions = options.Define;
        // Packages for the browser read it, and there is no process there. The user's own definition comes later, and wins.
        if (
            options is GraphOptions { Platform: Platform.Browser } browser
            && !options.Define.ContainsKey("process.env")
            && !options.Define.ContainsKey("process")
        )
        {
            definitions = definitions.Prepend(
                new("process.env.NODE_ENV", browser.IsProduction(minify) ? "\"production\"" : "\"development\"")
            );
            // Code that is written for Vite reads other variables with no guard, and finds them undefined. A shim may know better.
            if (browser.Inject.Count == 0 && Site.Of(browser, WorkingDirectoryOf(options)).Pages.Count > 0)
                definitions = definitions.Prepend(new("process.env", "{}"));
        }
        if (options is GraphOptions graph)
            Content.PublicVariables.Check(graph, log);
        return new CompileSettings(options, names, Defines.Parse(definitions, names, log), WorkingDirectoryOf(options))
        {
            Target = (options as BuildOptions)?.KnownTarget ?? TargetOf(options, log),
            Minify = minify,
            KeepsNames = keepNames || (minify & (Minification.Identifiers | Minification.Syntax)) == 0,
        };
    }

    public static Target TargetOf(SourceOptions options, DiagnosticLog log) =>
        ((options as BuildOptions)?.Target ?? (options as TransformOptions)?.Target) is { } text
            ? new TargetReader(options.FileSystem ?? FileSystem.Physical, WorkingDirectoryOf(options), log).Read(text)
            : Target.Newest;

    public static void CheckGlobalName(string? name, DiagnosticLog log)
    {
        if (name?.Split('.').Contains("") == true)
            log.Add(Catalogue.InvalidOption.Anywhere($"\"{name}\" cannot be a global name", "Give a name, or names joined by dots."));
    }

    /// <summary>No output may replace an input or another output, on any kind of disk.</summary>
    public static void CheckOutputs(
        IEnumerable<OutputFile> outputs,
        IEnumerable<string> inputs,
        CompileSettings settings,
        DiagnosticLog log
    )
    {
        Dictionary<string, string> paths = new(StringComparer.OrdinalIgnoreCase);
        FileSystem files = settings.Options.FileSystem ?? FileSystem.Physical;
        Dictionary<string, string> realFolders = [];
        foreach (string path in outputs.Select(output => output.Path).OfType<string>())
        {
            if (paths.TryAdd(RealPath(path, files, realFolders, 0), path))
                continue;
            log.Add(
                Catalogue.OutputConflict.Anywhere(
                    $"Two outputs would be written to {settings.Display(path)}",
                    settings.Bundles
                        ? "Give the inputs different names, or put [dir] or [hash] in --entry-names."
                        : "Two inputs differ only in their extension or letter case. Rename or remove one."
                )
            );
        }
        HashSet<int> lengths = [.. paths.Keys.Select(path => path.Length)];
        foreach (string input in inputs)
        {
            if (!lengths.Contains(input.Length) || !paths.TryGetValue(input, out string? output))
                continue;
            log.Add(
                Catalogue.OutputConflict.Anywhere(
                    $"The output {settings.Display(output)} would overwrite the input {settings.Display(input)}",
                    "Write to another file or folder."
                )
            );
        }
    }

    private static string RealPath(string path, FileSystem files, Dictionary<string, string> realFolders, int links)
    {
        if (Path.GetDirectoryName(path) is not { } folder || links > 40)
            return path;
        if (!realFolders.TryGetValue(folder, out string? real))
            realFolders[folder] = real = RealPath(folder, files, realFolders, links);
        path = Path.Join(real, Path.GetFileName(path));
        return files.ReadLink(path) is { } target
            ? RealPath(Path.TrimEndingDirectorySeparator(Path.GetFullPath(target, real)), files, realFolders, links + 1)
            : path;
    }
}
