using Weft.Content;
using Weft.Diagnostics;
using Weft.Resolution;
using Weft.Text;

namespace Weft.Plugins;

/// <summary>The context of one call of one hook.</summary>
internal sealed class HookContext(PluginDriver driver, Plugin plugin, Effects effects) : PluginContext
{
    public PluginDriver Driver => driver;

    public Effects Effects => effects;

    /// <summary>The id that the hook is called for, if any.</summary>
    public string? Id { get; init; }

    /// <summary>The file that the module stands for, without its query.</summary>
    public string? ModulePath { get; init; }

    /// <summary>The code that the hook was given.</summary>
    public SourceText? Code { get; init; }

    /// <summary>The resolutions that are under way, and whose plugins are not asked the same again.</summary>
    public IReadOnlyList<(Plugin, ResolveRequest)> Skipped { get; init; } = [];

    public override GraphOptions Options => driver.Options;

    public override CancellationToken Cancellation => driver.Workers.Cancellation;

    public string WorkingDirectory => driver.Settings.WorkingDirectory;

    /// <summary>A context for the same module that keeps its effects to itself, for work that outlasts this call.</summary>
    public HookContext Apart() => new(driver, plugin, new Effects()) { Id = Id, ModulePath = ModulePath };

    public override ValueTask<ResolvedId?> ResolveAsync(string specifier, string? importer = null) =>
        ResolveAsync(new ResolveRequest(specifier, importer), skipsSelf: true);

    public async ValueTask<ResolvedId?> ResolveAsync(ResolveRequest request, bool skipsSelf)
    {
        IReadOnlyList<(Plugin, ResolveRequest)> skipped = skipsSelf ? [.. Skipped, (plugin, request)] : Skipped;
        return await driver.AskResolvers(request, effects, skipped).ConfigureAwait(false) ?? driver.Ids.ToId(driver.ResolveInWeft(request));
    }

    public override string? ReadFile(string path) => Read(path)?.ToString();

    public SourceText? Read(string path, bool isSource = true)
    {
        path = Path.GetFullPath(path, WorkingDirectory);
        driver.IsSource.AddOrUpdate(path, isSource, (_, wasSource) => wasSource || isSource);
        SourceText? text = driver.Files.ReadText(path);
        lock (effects.Gate)
            effects.Files.Add(new OtherFile(path, text));
        return text;
    }

    public IReadOnlyList<FileEntry>? List(string folder)
    {
        IReadOnlyList<FileEntry>? entries = driver.Files.ListDirectory(folder);
        lock (effects.Gate)
            effects.Folders.Add((folder, entries));
        return entries;
    }

    public override void AddWatchFile(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (path.Contains('\0', StringComparison.Ordinal))
            return;
        path = Path.GetFullPath(path, WorkingDirectory);
        // Of a glob, the folder before its first wildcard is watched.
        if (path.IndexOf('*', StringComparison.Ordinal) is >= 0 and var star)
            path = Path.GetDirectoryName(path[..star] + "_")!;
        if (driver.Files.ListDirectory(path) is not null)
            List(path);
        else
            Read(path, isSource: false);
    }

    public override void EmitFile(string fileName, ReadOnlyMemory<byte> content) => Emit(new EmittedFile(plugin.Name, fileName, content));

    public void Emit(EmittedFile file)
    {
        lock (effects.Gate)
            effects.Emitted.Add(file);
    }

    public override void ReportWarning(string message, PluginPlace? place = null) => Report(Catalogue.PluginWarning, message, place);

    public override void ReportError(string message, PluginPlace? place = null) => Report(Catalogue.PluginError, message, place);

    public void Report(DiagnosticKind kind, string message, PluginPlace? place, string? fix = null) =>
        Report(Describe(kind, plugin.Name, message, place, fix));

    public Diagnostic Describe(DiagnosticKind kind, string name, string message, PluginPlace? place, string? fix = null)
    {
        SourceLocation? location = Locate(place);
        bool namesModule = ModulePath is not null && location?.File != ModulePath;
        return InLines(
            kind,
            location,
            $"[{name}] {(namesModule ? $"{driver.Settings.Display(ModulePath!)}: " : "")}{message.TrimEnd()}",
            fix
        );
    }

    /// <summary>A message is one line. Compilers add others, such as an excerpt of the code, which become notes.</summary>
    public static Diagnostic InLines(DiagnosticKind kind, SourceLocation? location, string text, string? fix = null)
    {
        string[] lines = text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return kind.At(location, lines[0], fix, [.. lines.Skip(1).Select(line => new DiagnosticNote(line))]);
    }

    public void Report(Diagnostic diagnostic)
    {
        lock (effects.Gate)
            effects.Diagnostics.Add(diagnostic);
    }

    /// <summary>It has no place, so that it is told once however many files need the package.</summary>
    public void ReportMissing(string message, string package) =>
        Report(Catalogue.MissingPackage.Anywhere(message, $"Install it: npm install --save-dev {package}"));

    public SourceLocation? Locate(PluginPlace? place, int length = 0) => Locate(place, driver.Files, Code, length);

    public static SourceLocation? Locate(PluginPlace? place, FileSystem files, SourceText? code, int length = 0)
    {
        if (place is null)
            return null;
        SourceText? text = place.File is { } file ? ReadIfPossible(file, files) : code;
        if (text is null || place.Line < 1 || place.Line > text.LineStarts.Length)
            return null;
        int start = text.OffsetOf(place.Line - 1, place.Column - 1);
        return text.Locate(start, text.OffsetOf(place.Line - 1, place.Column - 1 + length));
    }

    /// <summary>Resolves by Weft's rules alone, with more conditions, and leaves nothing to run time.</summary>
    public string? FindFile(string specifier, string importerPath, ImportKind kind, string condition) =>
        driver.ResolverFor(condition).Resolve(specifier, importerPath, kind) is { Kind: ResolutionKind.File } found ? found.Path : null;

    private static SourceText? ReadIfPossible(string path, FileSystem files)
    {
        try
        {
            return Path.IsPathFullyQualified(path) && !path.Contains('\0', StringComparison.Ordinal)
                ? files.ReadText(Path.GetFullPath(path))
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
