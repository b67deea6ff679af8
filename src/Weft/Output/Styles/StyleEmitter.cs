using Weft.Binding;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Graph;
using Weft.Linking;

namespace Weft.Styles;

/// <summary>Makes a build's stylesheets: one beside each entry, and those that lazy modules load.</summary>
internal sealed class StyleEmitter(BuildOptions options, CompileSettings settings, ResourceEmitter resources, DiagnosticLog log)
{
    private readonly Dictionary<Unit[], string> _lazyPaths = new(
        EqualityComparer<Unit[]>.Create((a, b) => a.AsSpan().SequenceEqual(b), sheets => sheets[^1].Index)
    );
    private readonly HashSet<string> _hashedPaths = [];
    private readonly List<OutputFile> _files = [];
    private readonly List<OutputFile> _parts = [];

    public IEnumerable<OutputFile> Outputs => _files.Concat(_parts);

    /// <summary>The CSS of some modules for a file in a folder. What its URLs name is copied.</summary>
    public JoinedCss Join(IEnumerable<Module> sheets, string? folder) =>
        JoinedCss.Of(
            sheets,
            settings,
            new StyleUrls(file => resources.UrlOfSource(file, folder))
            {
                OfOther = url => resources.UrlOfPublic(url, folder),
                OfPart = folder is null ? null : (part, name) => AddPart(part, name, folder),
            },
            log
        );

    public void Add(string? path, JoinedCss css) => _files.AddRange(css.ToFiles(path, options.SourceMap, settings.WorkingDirectory));

    /// <summary>Makes a stylesheet that is named like a chunk, always with a hash, and gives its path.</summary>
    public string AddHashed(IEnumerable<Module> sheets, string name)
    {
        string template = options.ChunkNames + (options.ChunkNames.Contains("[hash]", StringComparison.Ordinal) ? "" : "-[hash]");
        JoinedCss css = Join(sheets, Path.GetDirectoryName(resources.PathFor(template, name, ".css", [])));
        string path = resources.PathFor(template, name, ".css", css.Text);
        if (_hashedPaths.Add(path))
            Add(path, css);
        return path;
    }

    /// <summary>Gives each stylesheet that a link's code loads its path.</summary>
    public void PlaceLazy(Link link)
    {
        foreach (Resource resource in link.Resources.Where(resource => resource.Kind == RequestKind.Dynamic))
        {
            Unit[] sheets = [.. resource.Stylesheets];
            if (resource.WantsText)
            {
                resource.Text = Join(ModulesOf(sheets).SelectMany(ComposedSheets.With), null).ToInlineText();
                continue;
            }
            if (!_lazyPaths.TryGetValue(sheets, out string? path))
                _lazyPaths[sheets] = path = AddHashed(ModulesOf(sheets), Path.GetFileNameWithoutExtension(resource.SourcePath));
            resource.OutputPath = path;
        }
    }

    /// <summary>The CSS that goes beside each entry whose modules import any. An entry that is CSS itself may go to standard output.</summary>
    public Dictionary<Chunk, JoinedCss> JoinForEntries(Link link, ChunkPaths paths)
    {
        Dictionary<Chunk, JoinedCss> joined = [];
        foreach (Chunk chunk in link.Chunks)
        {
            if (chunk.Entry is not { } entry || !paths.IsNamedEntry(chunk) || Stylesheets.Of(link, entry) is not { Count: > 0 } sheets)
                continue;
            if (entry.Module!.IsStylesheet || resources.HasPlaceFor(sheets[0].Module!.Path))
                joined[chunk] = Join(ModulesOf(sheets), Path.GetDirectoryName(paths.PathOf(chunk)));
        }
        return joined;
    }

    /// <summary>A part lies beside the stylesheet that imports it, so that its URLs hold.</summary>
    private string AddPart(JoinedCss part, string name, string folder)
    {
        string path = Path.Join(folder, $"{name}-{ContentHash.Of(part.Text)}.css");
        if (_hashedPaths.Add(path))
            _parts.AddRange(part.ToFiles(path, options.SourceMap, settings.WorkingDirectory));
        return resources.UrlOf(path, folder);
    }

    private static IEnumerable<Module> ModulesOf(IEnumerable<Unit> sheets) => sheets.Select(sheet => sheet.Module!);
}
