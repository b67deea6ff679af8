using System.Text.Json.Nodes;
using Weft.Plugins;
using Weft.Resolution;
using Weft.SourceMaps;

namespace Weft.Hosting.Tailwind;

/// <summary>Tailwind, set up for one text of a stylesheet, on a host of its own. tailwind.js is the other side.</summary>
internal sealed class TailwindCompiler : IDisposable
{
    /// <summary>The bit of Tailwind's <c>Features</c> for <c>@tailwind utilities</c>.</summary>
    private const int HasUtilities = 16;

    private readonly HookContext _context;
    private readonly string _library;
    private readonly string _css;
    private readonly string _folder;
    private readonly ModuleHost _host;
    private ModuleExports _driver = null!;
    private ModuleSource? _built;

    public TailwindCompiler(HookContext context, string library, string css)
    {
        (_context, _library, _css, _folder) = (context.Apart(), library, css, Path.GetDirectoryName(context.ModulePath)!);
        _host = new ModuleHost(
            new ModuleHostOptions
            {
                WorkingDirectory = context.WorkingDirectory,
                FileSystem = new WatchedScripts(_context),
                IgnoresRoots = true,
                TimeLimit = TimeSpan.FromMinutes(5),
                MemoryLimit = null,
                Output = Console.Error,
                MissingBuiltinFix = "Use @tailwindcss/vite in weft.config.mjs, which runs Tailwind's plugins on Node.",
                Modules = new Dictionary<string, HostModule>
                {
                    ["weft:tailwind"] = new HostModule()
                        .Function("readStylesheet", given => ReadStylesheet((string)given[0]!, (string)given[1]!))
                        .Function("findModule", given => FindModule((string)given[0]!, (string)given[1]!)),
                },
            }
        );
    }

    /// <summary>The stylesheets and scripts that it has read.</summary>
    public Effects Inputs => _context.Effects;

    /// <summary>Where the stylesheet says to look for class names.</summary>
    public JsonNode Setup { get; private set; } = null!;

    public bool WantsCandidates => ((int)Setup["features"]! & HasUtilities) != 0;

    /// <summary>All that it has been given.</summary>
    public HashSet<string> Candidates { get; } = [];

    private bool WantsMap => _context.Options is BuildOptions { SourceMap: not SourceMapMode.None } && !_context.Driver.IsServing;

    public bool IsFor(HookContext context, string library, string css) =>
        (context.Driver, library, css) == (_context.Driver, _library, _css) && Inputs.IsCurrent(context.Driver.Files);

    public async Task StartAsync()
    {
        using var reader = new StreamReader(typeof(TailwindCompiler).Assembly.GetManifestResourceStream("tailwind/driver.js")!);
        CancellationToken cancellation = _context.Cancellation;
        _driver = await _host
            .ImportAsync("data:text/javascript," + Uri.EscapeDataString(reader.ReadToEnd()), cancellation)
            .ConfigureAwait(false);
        JsonNode?[] arguments = [Specifiers.FileUrlOf(_library), _css, _folder, WantsMap ? _context.ModulePath : null];
        Setup = (await _driver.CallAsync("start", arguments, cancellation).ConfigureAwait(false))!;
    }

    public async Task<ModuleSource> BuildAsync(HashSet<string> candidates, CancellationToken cancellation)
    {
        JsonNode?[] added = [.. candidates.Where(Candidates.Add).Order(StringComparer.Ordinal).Select(name => JsonValue.Create(name))];
        if (_built is not null && added.Length == 0)
            return _built;
        string css = (string)(await _driver.CallAsync("build", [new JsonArray(added)], cancellation).ConfigureAwait(false))!;
        JsonNode? mappings = WantsMap ? await _driver.CallAsync("mappings", [], cancellation).ConfigureAwait(false) : null;
        return _built = new ModuleSource(css) { Map = mappings is null ? "{}" : MapOf(mappings), Type = ModuleType.Css };
    }

    public void Dispose() => _host.Dispose();

    private string MapOf(JsonNode mappings)
    {
        IEnumerable<InputSource> sources = mappings["sources"]!
            .AsArray()
            .Select(path => new InputSource((string)path!, IsUrl: false, _context.Driver.Files.ReadText((string)path!)?.Span.ToArray()));
        IEnumerable<Segment> segments = mappings["rows"]!
            .AsArray()
            .Select(number => (int)number!)
            .Chunk(5)
            .Select(row => new Segment(row[0], row[1], row[2], row[3], row[4]));
        return System.Text.Encoding.UTF8.GetString(InputSourceMap.Of(sources, segments).ToJson(_folder, ""));
    }

    private JsonObject ReadStylesheet(string url, string from)
    {
        string path = Directives.FindImport(_context, url, Path.Join(from, "_"))
            ?? throw new FileNotFoundException($"\"{url}\" names no stylesheet");
        string folder = Path.GetDirectoryName(path)!;
        return new JsonObject
        {
            ["path"] = path,
            ["base"] = folder,
            ["content"] = CssUrls.Rebase(_context.ReadFile(path) ?? "", _folder, (file, _) =>
                _context.Driver.Files.KindOf(Path.GetFullPath(Path.Join(folder, file))) is null ? null : folder
            ),
        };
    }

    private JsonObject FindModule(string specifier, string from)
    {
        string path = _context.FindFile(specifier, Path.Join(from, "_"), ImportKind.Static, "node")
            ?? throw new FileNotFoundException($"\"{specifier}\" {(Specifiers.IsPath(specifier) ? "names no file" : "is not installed")}");
        return new JsonObject
        {
            ["path"] = path,
            ["base"] = Path.GetDirectoryName(path),
            ["url"] = Specifiers.FileUrlOf(path),
        };
    }

    /// <summary>Makes inputs of the build of all that a configuration or a plugin imports.</summary>
    private sealed class WatchedScripts(HookContext context) : FileSystem
    {
        public override byte[]? ReadFile(string path) => ReadText(path)?.Span.ToArray();

        public override IReadOnlyList<FileEntry>? ListDirectory(string path) => context.Driver.Files.ListDirectory(path);

        public override string? ReadLink(string path) => context.Driver.Files.ReadLink(path);

        internal override FileKind? KindOf(string path) => context.Driver.Files.KindOf(path);

        internal override Text.SourceText? ReadText(string path) => context.Read(path);
    }
}
