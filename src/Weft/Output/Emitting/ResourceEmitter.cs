using Weft.Binding;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Files;
using Weft.Graph;
using Weft.Linking;
using Weft.Resolution;
using Weft.Styles;
using Weft.Text;

namespace Weft.Emitting;

/// <summary>
/// Makes the outputs that are not chunks: copied files, stylesheets and, through <paramref name="bundleWorker"/>, workers.
/// </summary>
internal sealed class ResourceEmitter(
    BuildOptions options,
    ModuleGraph graph,
    Resolver resolver,
    FileSystem files,
    DiagnosticLog log,
    Func<Resource, string, string?> bundleWorker
)
{
    /// <summary>Where <c>[dir]</c> starts from. A worker has that of the program that starts it.</summary>
    public required string Root { get; init; }

    private readonly Dictionary<string, string?> _copies = [];
    private readonly Dictionary<Unit[], string> _lazySheets = new(
        EqualityComparer<Unit[]>.Create((a, b) => a.AsSpan().SequenceEqual(b), sheets => sheets[^1].Index)
    );
    private readonly HashSet<string> _written = [];
    private readonly StylesheetBundler _css = new(resolver, files, options.Minify.HasFlag(Minification.Whitespace), log);

    private readonly string? _folder =
        options.OutDirectory is not null ? Path.GetFullPath(options.OutDirectory, graph.Settings.WorkingDirectory)
        : options.OutFile is null ? null
        : Path.GetDirectoryName(Path.GetFullPath(options.OutFile, graph.Settings.WorkingDirectory));

    /// <summary>What each content was made of.</summary>
    private readonly Dictionary<byte[], List<Share>> _shares = [];

    public List<OutputFile> Outputs { get; } = [];

    public IEnumerable<string> Inputs => _copies.Keys.Concat(_css.Inputs);

    /// <summary>Gives each resource that a link's code names its path.</summary>
    public void Place(Link link)
    {
        foreach (Resource resource in link.Resources)
        {
            if (!HasPlaceFor(resource.SourcePath))
                return;
            resource.OutputPath = resource.Kind switch
            {
                RequestKind.Asset => Copy(resource.SourcePath),
                RequestKind.Dynamic => AddLazyStylesheet(resource),
                _ => bundleWorker(resource, _folder!),
            };
        }
    }

    /// <summary>
    /// The stylesheet that goes beside each entry whose modules import any. An entry that is CSS itself may go to standard output.
    /// </summary>
    public Dictionary<Chunk, byte[]> BundleEntryStylesheets(Link link, ChunkPaths paths)
    {
        Dictionary<Chunk, byte[]> texts = [];
        foreach (Chunk chunk in link.Chunks)
        {
            if (chunk.Entry is not { } entry || Stylesheets.Of(link, entry) is not { Count: > 0 } sheets)
                continue;
            if (entry.Module!.IsStylesheet || HasPlaceFor(sheets[0].Module!.Path))
                texts[chunk] = Bundle(sheets, Path.GetDirectoryName(paths.PathOf(chunk)));
        }
        return texts;
    }

    public void AddEntryStylesheet(string? entryPath, byte[] text) =>
        Outputs.Add(new OutputFile(Path.ChangeExtension(entryPath, ".css"), OutputKind.Stylesheet, [text]) { Shares = _shares[text] });

    /// <summary>The URL of an output from a file in a folder.</summary>
    public string UrlOf(string path, string fromFolder)
    {
        string relative = Urls.Escape(Path.GetRelativePath(options.PublicPath is null ? fromFolder : _folder!, path), escapesSpaces: true);
        return options.PublicPath is { } prefix ? (prefix is "" or [.., '/'] ? prefix : prefix + "/") + relative
            : relative.StartsWith("../", StringComparison.Ordinal) ? relative
            : "./" + relative;
    }

    private bool HasPlaceFor(string source)
    {
        if (_folder is null)
        {
            log.Add(
                Catalogue.NoOutputPath.Anywhere(
                    $"{graph.Settings.Display(source)} becomes a file of its own, which cannot go to standard output",
                    "Give --outfile or --outdir."
                )
            );
        }

        return _folder is not null;
    }

    private byte[] Bundle(List<Unit> sheets, string? folder)
    {
        string UrlOfFile(string file) =>
            ContentKinds.Of(file, options.Loaders) switch
            {
                var kind when kind == ContentKind.DataUrl => ContentKinds.DataUrlOf(file, Read(file) ?? []),
                var kind when kind == ContentKind.Empty => "data:,",
                _ => HasPlaceFor(file) && Copy(file) is { } copy ? UrlOf(copy, folder!) : "",
            };
        List<Share> shares = [];
        byte[] text = _css.Bundle(sheets.Select(sheet => sheet.Module!.Path), UrlOfFile, shares);
        _shares[text] = shares;
        return text;
    }

    private string AddLazyStylesheet(Resource resource)
    {
        if (_lazySheets.TryGetValue([.. resource.Stylesheets], out string? known))
            return known;
        string name = Path.GetFileNameWithoutExtension(resource.SourcePath),
            template = options.ChunkNames.Contains("[hash]", StringComparison.Ordinal)
                ? options.ChunkNames
                : options.ChunkNames + "-[hash]";
        byte[] text = Bundle(resource.Stylesheets, Path.GetDirectoryName(PathFor(template, name, ".css", [])));
        return _lazySheets[[.. resource.Stylesheets]] = Add(PathFor(template, name, ".css", text), OutputKind.Stylesheet, text);
    }

    private string? Copy(string source)
    {
        if (_copies.TryGetValue(source, out string? known))
            return known;
        if (Read(source) is not { } content)
            return null;
        _shares[content] = [new Share(source, content.Length, content.Length)];
        string path = PathFor(options.AssetNames, Path.GetFileNameWithoutExtension(source), Path.GetExtension(source), content, source);
        return _copies[source] = Add(path, OutputKind.Asset, content);
    }

    /// <summary>
    /// The same content under the same path is one file; different content there is a conflict, which is found with the others.
    /// </summary>
    private string Add(string path, OutputKind kind, byte[] content)
    {
        if (_written.Add($"{path}\0{ContentHash.Of(content)}"))
            Outputs.Add(new OutputFile(path, kind, [content]) { Shares = _shares[content] });
        return path;
    }

    private string PathFor(string template, string name, string extension, byte[] content, string? source = null)
    {
        string folder = source is not null && template.Contains("[dir]", StringComparison.Ordinal) ? FolderOf(source) : ".";
        IEnumerable<string> parts = template.Replace("[hash]", ContentHash.Of(content)).Split("[name]");
        return Path.GetFullPath(
            Path.Join(
                _folder,
                string.Join(name, parts.Select(part => part.Replace("[ext]", extension.TrimStart('.')).Replace("[dir]", folder)))
                    + extension
            )
        );
    }

    /// <summary>A file's folder from the entries', with steps upwards respelled so that the copy stays inside the output folder.</summary>
    private string FolderOf(string source) =>
        string.Join(
            '/',
            Path.GetRelativePath(Root, Path.GetDirectoryName(source)!)
                .Split(Path.DirectorySeparatorChar)
                .Select(segment => segment == ".." ? "_.._" : segment.TrimEnd(':'))
        );

    private byte[]? Read(string path)
    {
        try
        {
            return files.ReadFile(path) ?? throw new FileNotFoundException("it is no longer there");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _copies[path] = null;
            log.Add(Catalogue.UnreadableFile.Anywhere($"{graph.Settings.Display(path)} cannot be read: {error.Message}"));
            return null;
        }
    }
}
