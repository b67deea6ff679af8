using System.Text.Json.Nodes;
using Weft.Plugins;
using Weft.Resolution;

namespace Weft;

/// <summary>What a project's JavaScript plugins are set up for.</summary>
public enum PluginUse
{
    /// <summary>One build, check or graph.</summary>
    Build,

    /// <summary>A series of builds.</summary>
    Watch,

    /// <summary>A development server.</summary>
    Serve,
}

/// <summary>
/// A project's <c>weft.config.*</c> and its PostCSS configuration, which run in the Node on the PATH. That is started only when one of them
/// needs it, and ends when this is disposed or the process ends.
/// </summary>
public sealed class NodePlugins : IDisposable
{
    private readonly NodeSession _session;
    private readonly string _folder;
    private readonly string? _name;

    /// <summary>Runs the file, if one is given.</summary>
    /// <param name="configFile">A module whose default export has <c>plugins</c>, or null for PostCSS alone.</param>
    /// <param name="use">What the plugins will be told that they take part in.</param>
    /// <param name="workingDirectory">The project's folder; by default the current one.</param>
    /// <param name="output">Gets what plugins print; by default standard error.</param>
    /// <exception cref="PluginException">There is no Node, or the file fails.</exception>
    public NodePlugins(string? configFile, PluginUse use = PluginUse.Build, string? workingDirectory = null, TextWriter? output = null)
    {
        (_folder, Use) = (Path.GetFullPath(workingDirectory ?? Environment.CurrentDirectory), use);
        _session = new NodeSession(_folder, output, parent: null);
        if (configFile is null)
            return;
        string file = Path.GetFullPath(configFile, _folder);
        _name = Path.GetFileName(file);
        try
        {
            _session.Start(_name);
            BuildResult bundled = Bundle(file);
            Inputs = [.. bundled.Inputs.Where(File.Exists).Union([file])];
            JsonObject message = new()
            {
                ["file"] = file,
                ["name"] = _name,
                ["compiled"] = file.EndsWith("ts", StringComparison.Ordinal) ? TextOf(bundled) : null,
                ["command"] = Command,
            };
            Settings = (string)_session.SetUp("loadConfig", _name, message)!;
        }
        catch (PluginException)
        {
            Dispose();
            throw;
        }
    }

    private NodePlugins(Stream parent, PluginUse use)
    {
        (_folder, Use, _name) = (Environment.CurrentDirectory, use, "plugins");
        _session = new NodeSession(_folder, null, parent);
    }

    /// <summary>What the plugins will be told that they take part in.</summary>
    public PluginUse Use { get; set; }

    /// <summary>The file's other keys, which are those of <c>weft.json</c>, as JSON. Only the command line and MSBuild apply them.</summary>
    public string Settings { get; } = "{}";

    /// <summary>The file, and those of the project's that it imports.</summary>
    public IReadOnlyList<string> Inputs { get; } = [];

    private string Command => Use == PluginUse.Serve ? "serve" : "build";

    /// <summary>For the npm package, whose API has the plugins in the Node that started this process. The stream leads there.</summary>
    public static NodePlugins InParent(Stream parent, PluginUse use) => new(parent, use);

    /// <summary>The first of <c>weft.config.mjs</c>, <c>.js</c> and <c>.ts</c> that a folder has, unless that is inside a package.</summary>
    public static string? FindConfig(string folder) =>
        IsInPackage(Path.GetFullPath(folder))
            ? null
            : ((string[])["weft.config.mjs", "weft.config.js", "weft.config.ts", "weft.config.mts"])
                .Select(name => Path.GetFullPath(Path.Join(folder, name)))
                .FirstOrDefault(File.Exists);

    /// <summary>Tells the plugins the options, and gives those with the plugins and with what they add. Call it once.</summary>
    /// <exception cref="PluginException">A plugin fails.</exception>
    public T Apply<T>(T options)
        where T : GraphOptions
    {
        ArgumentNullException.ThrowIfNull(options);
        List<Plugin> plugins = [.. options.Plugins];
        if (_name is not null || !IsInPackage(_folder))
        {
            var postCss = new PostCss(_session, file => TextOf(Bundle(file)));
            plugins.Insert(plugins.FindLastIndex(plugin => plugin is SassPlugin) + 1, postCss.Step(runsTailwind: true));
            if (_name is not null)
                plugins.Add(ScopedImports.Step());
            plugins.Add(postCss.Step(runsTailwind: false));
        }
        if (_name is null)
            return (T)((GraphOptions)options with { Plugins = plugins });
        JsonNode added = _session.SetUp("configure", _name, new() { ["settings"] = Describe(options) })!;
        Dictionary<string, string> Merge(string key, IReadOnlyDictionary<string, string> own) =>
            added[key]!
                .AsObject()
                .Select(pair => KeyValuePair.Create(pair.Key, (string)pair.Value!))
                .ExceptBy(own.Keys, pair => pair.Key)
                .Concat(own)
                .ToDictionary();
        return (T)(
            (GraphOptions)options with
            {
                Plugins = [.. new NodeHooks(_session, Inputs).PluginsFor(added), .. plugins],
                Define = Merge("define", options.Define),
                Alias = Merge("alias", options.Alias),
                Conditions = [.. options.Conditions.Union(NodeHooks.Strings(added["conditions"]))],
                External = [.. options.External.Union(NodeHooks.Strings(added["external"]))],
                JsxImportSource = options.JsxImportSource ?? (string?)added["jsxImportSource"],
            }
        );
    }

    /// <summary>Stops Node.</summary>
    public void Dispose() => _session.Dispose();

    private static bool IsInPackage(string folder) => folder.Split(Path.DirectorySeparatorChar).Contains("node_modules");

    private static string TextOf(BuildResult bundled) =>
        bundled.Succeeded
            ? bundled.Outputs[0].ToText()
            : throw new PluginException(bundled.Diagnostics.First(each => each.Severity == Severity.Error));

    private static JsonObject ObjectOf(IReadOnlyDictionary<string, string> pairs) =>
        new(pairs.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value)));

    /// <summary>This tells which files a configuration is made of, and makes JavaScript of one in TypeScript.</summary>
    private BuildResult Bundle(string file) =>
        Bundler.Build(
            new BuildOptions
            {
                WorkingDirectory = _folder,
                Entries = [file],
                Platform = Platform.Node,
                ExternalPackages = true,
                SourceUrlOf = Specifiers.FileUrlOf,
                Threads = 1,
            }
        );

    private JsonObject Describe(GraphOptions options)
    {
        BuildOptions build = options as BuildOptions ?? new BuildOptions();
        Minification minify = Use == PluginUse.Serve ? Minification.None : build.Minify;
        Site site = Site.Of(options, _folder);
        string? outFile = build.OutFile is null ? null : Specifiers.Absolute(build.OutFile, _folder);
        return new JsonObject
        {
            ["command"] = Command,
            ["watches"] = Use != PluginUse.Build,
            ["root"] = Specifiers.WithSlashes(site.Root),
            ["base"] = site.BaseUrl,
            ["entries"] = NodeHooks.ListOf(options.Entries),
            ["mode"] = options.Mode ?? (minify == Minification.All ? "production" : "development"),
            ["isProduction"] = options.IsProduction(minify),
            ["minify"] = minify != Minification.None,
            ["sourcemap"] = Use == PluginUse.Serve || build.SourceMap != SourceMapMode.None,
            ["ssr"] = options.Platform == Platform.Node,
            ["format"] = build.Format == OutputFormat.Esm ? "es" : build.Format.ToString().ToLowerInvariant(),
            ["outDir"] = Path.GetDirectoryName(outFile) ?? Specifiers.Absolute(build.OutDirectory ?? "dist", _folder),
            ["outFile"] = outFile,
            ["define"] = ObjectOf(options.Define),
            ["alias"] = ObjectOf(
                options.Alias.ToDictionary(
                    pair => pair.Key,
                    pair => Specifiers.IsRelative(pair.Value) ? Specifiers.Absolute(pair.Value, _folder) : pair.Value
                )
            ),
        };
    }
}
