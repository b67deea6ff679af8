using Weft.Plugins;

namespace Weft.Developing;

/// <summary>Lets plugins say which modules an edit concerns, as a framework's does when only a component's style has changed.</summary>
internal static class HotPlugins
{
    /// <summary>Gives the modules that must run again, or null for all that were made from the file.</summary>
    public static List<DevNode>? Choose(PluginDriver? driver, DevGraph graph, string path, List<DevNode> readers)
    {
        List<DevNode>? chosen = null;
        foreach (Plugin plugin in driver?.Plugins ?? [])
        {
            if (plugin.HotUpdate is not { } hook)
                continue;
            string IdOf(DevNode node) => driver!.Ids.Of(node.Module.Path, node.Module.Suffix);
            // As in Vite, the plugin is asked about the file's own modules. Those that only watch the file are always updated.
            ILookup<bool, DevNode> isOwn = (chosen ?? readers).ToLookup(node => node.Module.Path == path);
            // A failure shows again when the module is compiled.
            var context = new HookContext(driver!, plugin, new Effects());
            if (driver!.Call(context, hook, (path, [.. isOwn[true].Select(IdOf)])) is not { } ids)
                continue;
            // What a broken file was before is not what the plugin compares it with.
            chosen = [.. isOwn[false], .. isOwn[true].Where(node => ids.Contains(IdOf(node)) || node.Module.File is null)];
            if (ids.Except(readers.Select(IdOf)).ToHashSet() is { Count: > 0 } others)
                chosen.AddRange(graph.Nodes.Where(node => others.Contains(IdOf(node))));
        }
        return chosen;
    }
}
