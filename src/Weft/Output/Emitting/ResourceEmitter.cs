using Weft.Binding;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Files;
using Weft.Graph;
using Weft.Linking;
using Weft.Text;

namespace Weft.Emitting;

/// <summary>
/// Makes the outputs that are neither chunks nor stylesheets: copied files and, through <paramref name="bundleWorker"/>, workers.
/// </summary>
internal sealed class ResourceEmitter(
    BuildOptions options,
    ModuleGraph graph,
    FileSystem files,
    DiagnosticLog log,
    Func<Resource, string, string?> bundleWorker
)
{
    /// <summary>Where <c>[dir]</c> starts from. A worker has that of the program that starts it.</summary>
    public required string Root { get; init; }

    private readonly Dictionary<string, string?> _copies = [];
    private readonly HashSet<string> _written = [];

    private readonly string? _folder = ChunkPaths.FolderOf(options, graph.Settings.WorkingDirectory);

    public List<OutputFile> Outputs { get; } = [];

    public IEnumerable<string> Inputs => _copies.Keys;

    /// <summary>Gives each resource that a link's code names its path.</summary>
    public void Place(Link link)
    {
        foreach (Resource resource in link.Resources.Where(resource => !resource.WantsText))
        {
            if (!HasPlaceFor(resource.SourcePath))
                return;
            resource.OutputPath = resource.Kind switch
            {
                RequestKind.Asset when !resource.MayBeScript => Copy(resource.SourcePath),
                RequestKind.Loaded => resource.OutputPath ?? Copy(resource.SourcePath),
                RequestKind.Dynamic => resource.OutputPath,
                _ => bundleWorker(resource, _folder!) ?? (resource.MayBeScript ? Copy(resource.SourcePath) : null),
            };
        }
    }

    /// <summary>The URL of an output from a file in a folder.</summary>
    public string UrlOf(string path, string fromFolder, bool isOnDisk = false)
    {
        string? publicPath = isOnDisk ? null : options.PublicPath;
        string relative = Urls.Escape(Path.GetRelativePath(publicPath is null ? fromFolder : _folder!, path), escapesSpaces: true);
        return publicPath is { } prefix ? (prefix is "" or [.., '/'] ? prefix : prefix + "/") + relative
            : relative.StartsWith("../", StringComparison.Ordinal) ? relative
            : "./" + relative;
    }

    /// <summary>The URL that stands for a source file in an output in a folder: that of its copy, unless a loader says otherwise.</summary>
    public string UrlOfSource(string file, string? fromFolder) =>
        ContentKinds.Of(file, options.Loaders) switch
        {
            var kind when kind == ContentKind.DataUrl => ContentKinds.DataUrlOf(file, Read(file) ?? []),
            var kind when kind == ContentKind.Empty => "data:,",
            _ => HasPlaceFor(file) && Copy(file) is { } copy ? UrlOf(copy, fromFolder ?? _folder!) : "",
        };

    public string UrlOfPublic(string url, string? fromFolder) =>
        _folder is null ? url : graph.Settings.Site.UrlOfPublic(url, Path.GetRelativePath(_folder, fromFolder ?? _folder), files);

    public bool HasPlaceFor(string source)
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

    public string? Copy(string source)
    {
        if (_copies.TryGetValue(source, out string? known))
            return known;
        if (Read(source) is not { } content)
            return null;
        string path = PathFor(options.AssetNames, Path.GetFileNameWithoutExtension(source), Path.GetExtension(source), content, source);
        return _copies[source] = Add(path, content, source);
    }

    /// <summary>
    /// The same content under the same path is one file; different content there is a conflict, which is found with the others.
    /// </summary>
    private string Add(string path, byte[] content, string source)
    {
        if (_written.Add($"{path}\0{ContentHash.Of(content)}"))
            Outputs.Add(new OutputFile(path, OutputKind.Asset, [content]) { Shares = [new Share(source, content.Length, content.Length)] });
        return path;
    }

    public string PathFor(string template, string name, string extension, byte[] content, string? source = null)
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
