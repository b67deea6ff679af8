using System.Collections.Concurrent;
using Weft.Diagnostics;
using Weft.Files;

namespace Weft.Resolution;

/// <summary>Decides which tsconfig governs a file.</summary>
internal sealed class TsConfigs
{
    private readonly TsConfigLoader _loader;
    private readonly TsProject? _chosen;
    private readonly ConcurrentDictionary<string, TsProject> _projects = new();
    private readonly ConcurrentDictionary<Folder, TsProject?> _nearest = new();

    public TsConfigs(string? chosenPath, DirectoryCache folders, ConfigFiles configs, Packages packages, DiagnosticLog log)
    {
        _loader = new TsConfigLoader(folders, configs, packages, log);
        if (chosenPath is null)
            return;
        Folder working = folders.WorkingFolder;
        _chosen = Load(TsConfigLoader.FindFileOrFolder(working, chosenPath)?.Path ?? Specifiers.Absolute(chosenPath, working.Path));
    }

    public TsConfig? Governing(string file, Folder folder)
    {
        if (folder.IsInNodeModules && !FileExtensions.IsTypeScript(file))
            return null;
        TsProject? project = _chosen ?? Nearest(folder);
        return project is null or { References.Count: 0 } ? project?.Config : (FindCovering(project, file, []) ?? project).Config;
    }

    private TsProject? Nearest(Folder? folder)
    {
        if (folder is null)
            return null;
        if (_nearest.TryGetValue(folder, out TsProject? known))
            return known;
        return _nearest[folder] = folder.Peek("tsconfig.json") is { AsFile: not null } entry ? Load(entry.Path) : Nearest(folder.Parent);
    }

    // A solution-style tsconfig claims no file itself, and hands each to one of its references.
    private TsProject? FindCovering(TsProject project, string file, HashSet<string> visited)
    {
        if (project.Covers(file))
            return project;
        foreach (string reference in project.References)
        {
            if (visited.Add(reference) && FindCovering(Load(reference), file, visited) is { } covering)
                return covering;
        }
        return null;
    }

    private TsProject Load(string path)
    {
        if (_projects.TryGetValue(path, out TsProject? known))
            return known;
        lock (_loader)
            return _projects.GetOrAdd(path, _loader.Load);
    }
}
