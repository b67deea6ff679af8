namespace Weft;

/// <summary>When a plugin's hooks run. Those of one order run as they are listed.</summary>
public enum PluginOrder
{
    /// <summary>Before the others. Sass, Tailwind and PostCSS are the last of these.</summary>
    Pre = -1,

    /// <summary>The default.</summary>
    Normal,

    /// <summary>After the others.</summary>
    Post,
}

/// <summary>
/// Takes part in a build through Rollup's hooks. Those for modules are called from several threads at once. An exception from a hook
/// becomes an error with the plugin's name.
/// </summary>
/// <param name="name">What diagnostics call it.</param>
public class Plugin(string name)
{
    /// <summary>What diagnostics call it.</summary>
    public string Name => name;

    /// <summary>When its hooks run, among those of other plugins.</summary>
    public PluginOrder Order { get; init; }

    /// <summary>Runs before anything is read, in each build.</summary>
    public Func<PluginContext, ValueTask>? BuildStart { get; init; }

    /// <summary>Says what a specifier stands for, before Weft does. The first answer counts. Its filter sees the specifier as the id.</summary>
    public Hook<ResolveRequest, ResolvedId>? ResolveId { get; init; }

    /// <summary>Gives the text of the module with an id, in place of its file. The first answer counts.</summary>
    public Hook<string, ModuleSource>? Load { get; init; }

    /// <summary>Changes a module's text. Each plugin gets what the one before it gave.</summary>
    public Hook<TransformRequest, ModuleSource>? Transform { get; init; }

    /// <summary>Runs when the modules have been loaded, with or without errors.</summary>
    public Func<PluginContext, ValueTask>? BuildEnd { get; init; }

    /// <summary>Changes an output of JavaScript. Its filter sees the file's name as the id. Hashes in names then cover the change.</summary>
    public Hook<BundleFile, ModuleSource>? RenderChunk { get; init; }

    /// <summary>Sees all outputs before they are written, and may change, add or remove some.</summary>
    public Func<PluginContext, IList<BundleFile>, ValueTask>? GenerateBundle { get; init; }

    /// <summary>Runs when <c>BuildResult.Write</c> has written the outputs.</summary>
    public Func<PluginContext, IReadOnlyList<BundleFile>, ValueTask>? WriteBundle { get; init; }

    /// <summary>Is told the path of each input that has changed, before a rebuild.</summary>
    public Func<PluginContext, string, ValueTask>? WatchChange { get; init; }

    /// <summary>Changes the text of an HTML entry, before its scripts and stylesheets are followed.</summary>
    internal Hook<TransformRequest, ModuleSource>? TransformPage { get; init; }

    /// <summary>Under a server, gets an edited file and the ids of its modules, and gives the ids of those that must run again.</summary>
    internal Hook<(string Path, List<string> Readers), List<string>>? HotUpdate { get; init; }

    /// <summary>Gets the event, and the JSON of the data, that a page gave to <c>import.meta.hot.send</c>.</summary>
    internal Action<string, string>? Receive { get; init; }
}
