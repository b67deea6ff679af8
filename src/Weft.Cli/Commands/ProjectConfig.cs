using System.CommandLine;

namespace Weft.Cli.Commands;

/// <summary>A project's configuration: weft.json, then weft.config.*, then what the npm package's API was given; and its plugins.</summary>
internal sealed class ProjectConfig
{
    private readonly NodePlugins? _node;
    private IReadOnlyList<Plugin> _builtIn = [];

    /// <exception cref="PluginException">weft.config.* cannot be run.</exception>
    public ProjectConfig(Verb verb, ParseResult parsed, string? json, NodePlugins? plugins)
    {
        if (verb.Config is null)
            return;
        string? named = parsed.GetResult(verb.Config)?.Tokens is [.., var last] ? last.Value : null;
        bool namesScript = Path.GetExtension(named) is ".mjs" or ".js" or ".cjs" or ".ts" or ".mts" && File.Exists(named);
        if (namesScript && verb.UseOfPlugins is null)
            throw new UsageException($"weft {verb.Command.Name} does not run {named}. Give it a weft.json.");
        Keys = namesScript ? null : ConfigFile.Read(named);
        Files = [Path.GetFullPath(named ?? ConfigFile.DefaultName)];
        if (verb.UseOfPlugins is not { } use)
            return;
        string? script =
            namesScript ? named
            : named is null && plugins is null ? NodePlugins.FindConfig(".")
            : null;
        _node = plugins ?? new NodePlugins(script, use);
        Files = [.. Files.Union(script is null ? [Path.GetFullPath("weft.config.mjs")] : _node.Inputs)];
        try
        {
            Keys = script is null ? Keys : ConfigFile.Over(Keys, Path.GetFullPath(script), _node.Settings);
            Keys = json is null ? Keys : ConfigFile.Over(Keys, Path.GetFullPath("options"), json);
        }
        catch (UsageException)
        {
            _node.Dispose();
            throw;
        }
    }

    public ConfigFile? Keys { get; }

    public IReadOnlyList<string> Files { get; } = [];

    public T WithPlugins<T>(T options, PluginUse use)
        where T : GraphOptions
    {
        _node!.Use = use;
        _builtIn = [new SassPlugin(), new Hosting.TailwindPlugin()];
        return _node.Apply((T)((GraphOptions)options with { Plugins = _builtIn }));
    }

    public void StopPlugins()
    {
        _node?.Dispose();
        foreach (IDisposable plugin in _builtIn.OfType<IDisposable>())
            plugin.Dispose();
    }
}
