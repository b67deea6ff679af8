using System.Collections.Concurrent;
using Weft.Diagnostics;
using Weft.Files;

namespace Weft.Resolution;

/// <summary>Decides which tsconfig governs a file.</summary>
internal sealed class TsConfigs
{
    private readonly DirectoryCache _folders;
    private readonly TsConfigLoader _loader;
    private readonly TsProject? _chosen;
    private readonly ConcurrentDictionary<string, TsProject> _projects = new();
    private readonly ConcurrentDictionary<Folder, TsProject?> _nearest = new();
    private readonly ConcurrentDictionary<string, TsProject?> _covering = new();

    /// <summary>For each file that no project lists, the project that imports it. Of several, that is the first by path.</summary>
    private readonly ConcurrentDictionary<string, TsConfig> _adopted = new();

    /// <summary>What was first said of each such file.</summary>
    private readonly ConcurrentDictionary<string, TsConfig?> _answered = new();

    public TsConfigs(string? chosenPath, DirectoryCache folders, ConfigFiles configs, Packages packages, DiagnosticLog log)
    {
        (_folders, _loader) = (folders, new TsConfigLoader(folders, configs, packages, log));
        if (chosenPath is null)
            return;
        Folder working = folders.WorkingFolder;
        _chosen = Load(TsConfigLoader.FindFileOrFolder(working, chosenPath)?.Path ?? Specifiers.Absolute(chosenPath, working.Path));
    }

    public TsConfig? Governing(string file, Folder folder)
    {
        if (folder.IsInNodeModules && !FileExtensions.IsTypeScript(file))
            return null;
        if (IsClaimed(file, folder, out TsConfig? config))
            return config;
        TsConfig? adopter = _adopted.GetValueOrDefault(file);
        _answered.TryAdd(file, adopter);
        return adopter ?? config;
    }

    /// <summary>As in tsc, a file that no project lists is compiled with the options of the project that imports it.</summary>
    public void NoteImport(string importer, Folder from, string file)
    {
        if (_projects.IsEmpty || from.IsInNodeModules || _folders.Holding(file) is not { IsInNodeModules: false } folder)
            return;
        if (IsClaimed(file, folder, out _))
            return;
        if ((IsClaimed(importer, from, out TsConfig? own) ? own : _adopted.GetValueOrDefault(importer)) is { } config)
            _adopted.AddOrUpdate(
                file,
                static (_, own) => own,
                static (_, other, own) => string.CompareOrdinal(own.Path, other.Path) < 0 ? own : other,
                config
            );
    }

    /// <summary>Whether an answer has changed since it was given, because another project turned out to import the file.</summary>
    public bool TakeBackAnswers()
    {
        if (_adopted.IsEmpty || _answered.All(answer => answer.Value == _adopted.GetValueOrDefault(answer.Key)))
            return false;
        _answered.Clear();
        return true;
    }

    /// <summary>Gives false, and the nearest tsconfig if there is one, for a file whose importer may know better.</summary>
    private bool IsClaimed(string file, Folder folder, out TsConfig? config)
    {
        bool isTypeScript = FileExtensions.IsTypeScript(file);
        TsProject? project = _chosen ?? Nearest(folder);
        // A jsconfig.json in a folder of scripts does not take TypeScript away from the tsconfig.json above it.
        for (TsProject? above = project; isTypeScript && _chosen is null && above is { Config.IsForJavaScript: true }; )
        {
            above = Nearest(_folders.Holding(above.Config.Path).Parent);
            project = above ?? project;
        }
        config = project?.Config;
        if (project is null or { References.Count: 0 })
            return project is not null || !isTypeScript;
        if (!_covering.TryGetValue(file, out TsProject? covering))
            _covering[file] = covering = FindCovering(project, file, [project.Config.Path]);
        config = covering?.Config ?? config;
        return covering is not null;
    }

    private TsProject? Nearest(Folder? folder)
    {
        if (folder is null)
            return null;
        if (_nearest.TryGetValue(folder, out TsProject? known))
            return known;
        FolderEntry? entry = ConfigIn(folder, "tsconfig.json")
            ?? (folder.IsInNodeModules ? null : ConfigIn(folder, TsConfig.ForJavaScript));
        return _nearest[folder] = entry is null ? Nearest(folder.Parent) : Load(entry.Path);
    }

    private static FolderEntry? ConfigIn(Folder folder, string name) => folder.Peek(name) is { AsFile: not null } entry ? entry : null;

    // tsc never compiles a file of a referenced project, even if the one that refers to it lists the file too.
    private TsProject? FindCovering(TsProject project, string file, HashSet<string> visited)
    {
        foreach (string reference in project.References)
        {
            if (visited.Add(reference) && FindCovering(Load(reference), file, visited) is { } covering)
                return covering;
        }
        return project.Covers(file) ? project : null;
    }

    private TsProject Load(string path)
    {
        if (_projects.TryGetValue(path, out TsProject? known))
            return known;
        lock (_loader)
            return _projects.GetOrAdd(path, _loader.Load);
    }
}
