using Weft.Binding;
using Weft.Files;
using Weft.Resolution;

namespace Weft.Graph;

/// <summary>
/// Finds out whether a program is written for RequireJS, and where its modules are. The program says so itself, so it is loaded again
/// until what it says is what it was loaded with.
/// </summary>
internal static class AmdPrograms
{
    /// <summary>Each round can find one more file of configuration or of named modules behind the last.</summary>
    public const int MostRounds = 8;

    public static AmdLayout? LayoutOf(ModuleGraph graph, Resolver resolver)
    {
        List<Module> files = [.. graph.Modules.Where(static module => module.IsAmd)];
        List<Module> configuring = files.FindAll(module =>
            module.File!.Amd!.Configs.Count > 0 && (!module.Traits.IsInNodeModules || graph.Entries.Contains(module))
        );
        Module? main = graph.Entries.FirstOrDefault(entry => entry.File?.Amd is { } amd && (amd.Starts || configuring.Count > 0))
            ?? configuring.FirstOrDefault()
            ?? (SharesNames(files, graph) ? graph.Entries[0] : null);
        // The file that configures may be one that has an error now.
        if (main is null)
            return graph.Settings.Amd is not null && !graph.IsWhole ? graph.Settings.Amd : null;
        var config = new AmdConfig();
        configuring.ForEach(module => module.File!.Amd!.Configs.ForEach(config.Add));
        Module? based = configuring.FindLast(module => module.File!.Amd!.Configs.Exists(each => each.BaseUrl is not null));
        string[] ids = [.. config.Paths.Keys, .. configuring.Append(main).SelectMany(module => module.File?.Amd?.Ids ?? [])];
        AmdLayout layout = BaseFolders(config.BaseUrl, based ?? main, resolver, graph.Settings.WorkingDirectory)
            .Select(folder => new AmdLayout(config, folder, resolver))
            .MaxBy(each =>
                ids.Count(id =>
                    each.Find(each.Normalize(id, null), ".js", resolver) is not null
                    || each.PlacesOf(id, resolver).Any(place => resolver.FolderAt(place) is not null)
                )
            )!;
        foreach (Module module in files)
            layout.Names.UnionWith(
                module.File!.Amd!.Names.Where(name => !$"/{layout.IdOf(module.Path)}".EndsWith($"/{name}", StringComparison.Ordinal))
            );
        return layout;
    }

    /// <summary>Whether a file asks for an id that has no file, and that another one defines by name.</summary>
    private static bool SharesNames(List<Module> files, ModuleGraph graph)
    {
        IEnumerable<string?> fileless = files.SelectMany(module =>
            module
                .File!.Requests.Where((_, i) => module.Edges[i].Problem is not null)
                .Select(request => request.AmdId)
                .Concat(module.File.Amd!.NamesUsed)
        );
        return graph.Entries.Count > 0 && fileless.Intersect(files.SelectMany(module => module.File!.Amd!.Names)).Any();
    }

    /// <summary><c>baseUrl</c> starts from the page, which a build does not know. That is in the file's folder or one above it.</summary>
    private static List<string> BaseFolders(string? baseUrl, Module file, Resolver resolver, string workingDirectory)
    {
        string own = Path.GetDirectoryName(file.Path)!;
        List<string> folders = [];
        Folder? top = resolver.FolderAt(workingDirectory);
        for (Folder? page = baseUrl is null ? null : resolver.FolderAt(own); page is not null; page = page.Parent)
        {
            if (resolver.FolderAt(Specifiers.Absolute("./" + baseUrl, page.Path)) is { } folder)
                folders.Add(folder.Path);
            if (page == top && folders.Count > 0)
                break;
        }
        return folders is [] ? [own] : folders;
    }
}
