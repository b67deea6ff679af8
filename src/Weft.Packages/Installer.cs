using Weft.Packages.Manifests;
using Weft.Packages.Registry;
using Weft.Packages.Resolving;
using Weft.Packages.Restoring;
using Weft.Packages.Trees;

namespace Weft.Packages;

/// <summary>The steps of <c>weft install</c>.</summary>
internal sealed class Installer
{
    private readonly InstallOptions _options;
    private readonly NpmProject _project;
    private readonly NpmConfig _config;
    private readonly PackageSource _source;
    private readonly InstallResult _result = new();

    private Installer(InstallOptions options, NpmProject project, NpmConfig config, PackageSource source) =>
        (_options, _project, _config, _source) = (options, project, config, source);

    /// <exception cref="InstallException">Nothing of the project has been changed.</exception>
    public static async Task<InstallResult> Run(InstallOptions options, CancellationToken cancellation = default)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            var project = NpmProject.Find(options.Folder, mayBeNew: options.Add.Count > 0);
            using ProjectLock turn = await ProjectLock.Take(
                project.Root,
                () => options.OnProgress?.Invoke(new(InstallStage.Waiting, 0, 0)),
                cancellation
            );
            project.RefuseOtherManagers();
            var config = new NpmConfig(project.Root, options.Environment);
            using var downloader = new Downloader(config, options.IsOffline || config.IsOn("offline"));
            string cache = Path.GetFullPath(options.CacheFolder ?? PackageSource.DefaultCache(config));
            return await new Installer(options, project, config, new PackageSource(config, downloader, cache, stop.Token)).Install(stop);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InstallException(InstallCodes.WriteFailed, error.Message);
        }
        finally
        {
            // Manifests that were asked for ahead of need may still be on their way.
            await stop.CancelAsync();
        }
    }

    private async Task<InstallResult> Install(CancellationTokenSource stop)
    {
        JsonFile? locked = JsonFile.Read(_project.LockPath, InstallCodes.InvalidLock);
        Addition[] added = _options.Add.Count > 0 ? await new Additions(_project, _source, _config, _options).Apply() : [];
        if (added.Length > 0)
            _project.ManifestIn(_project.Member)!.RefuseLossySave(InstallCodes.InvalidManifest);
        var tree = new PackageTree(_project, _config.IsOn("legacy-peer-deps"));
        var candidates = new Candidates(tree, _source, _config);
        if (locked is not null)
            await Load(locked, tree, candidates);
        foreach (Addition addition in added)
            ChooseAnew(addition, tree);
        string? staleness = locked is null ? "There is no package-lock.json." : Staleness(tree);
        if (staleness is not null && _options.IsFrozen)
            throw new InstallException(
                InstallCodes.StaleLock,
                $"{staleness} Run \"weft install\" to bring the lock file up to date, and commit it."
            )
            {
                File = (locked ?? _project.RootManifest).Path,
            };
        if (staleness is not null)
            await new Resolver(tree, candidates, _result.Warnings, count => Report(InstallStage.Resolving, count, 0)).Run();

        using var restorer = new Restorer(tree, _source, _config, _result);
        await restorer.Prepare((done, total) => Report(InstallStage.Fetching, done, total), stop);
        stop.Token.ThrowIfCancellationRequested();
        if (added.Length > 0)
            _project.ManifestIn(_project.Member)!.Save();
        if (
            staleness is not null
            || (
                !_options.IsFrozen
                && !LockFile.IsOfFirstFormat(locked!)
                && !tree.Folders.All(folder => folder.IsForeign || LockFile.Describes(locked!, folder))
            )
        )
            Save(tree, locked);
        restorer.Commit();
        _result.Manifests.AddRange(_project.ManifestPaths);
        _result.Workspaces.AddRange(tree.Workspaces.Values.Select(_project.PathOf));
        _result.Inputs.AddRange([.. _result.Manifests, _project.LockPath, Path.Join(_project.Root, ".npmrc")]);
        return _result;
    }

    private static async Task Load(JsonFile locked, PackageTree tree, Candidates candidates)
    {
        LockFile.Load(locked, tree);
        if (LockFile.IsOfFirstFormat(locked))
            await Task.WhenAll(tree.Nodes.ToList().Select(candidates.Complete));
        tree.SpreadOverrides();
        // What whoever wrote the lock left unmet stays so: an optional package that was not to be had, or a conflict of peers.
        foreach (Dependency dependency in tree.Nodes.SelectMany(node => node.Dependencies.Values).Where(Resolver.IsOpen))
        {
            bool isAsLocked = !dependency.From.IsFolder || LockFile.Describes(locked, dependency.From);
            dependency.IsGivenUp =
                isAsLocked
                && (
                    dependency.To is null
                        ? dependency.IsOptional || dependency.IsPeer
                        : dependency.IsPeer && !dependency.IsOverridden && !dependency.From.IsFolder
                );
        }
    }

    /// <summary>A package that is asked for by name loses its locked version.</summary>
    private void ChooseAnew(Addition addition, PackageTree tree)
    {
        string name = addition.Name;
        PackageNode member = tree.FolderAt(_project.LocationOf(_project.Member));
        if (addition.Asked is { } asked && member.Dependencies.GetValueOrDefault(name) is { Specifier.IsFromRegistry: true } saved)
            member.Dependencies[name] = saved.WithText(asked);
        if (member.Find(name) is not { Target: null } old)
            return;
        // A workspace that moves to a@2 must not cost the others their locked a@1.
        bool isLeftToOthers =
            member.Dependencies.GetValueOrDefault(name)?.Accepts(old) == false
            && old.Parent != member
            && tree.Folders.Any(folder => folder != member && folder.Dependencies.GetValueOrDefault(name)?.To == old);
        if (!isLeftToOthers)
            tree.Remove(old);
    }

    /// <summary>Why the locked packages are not those that the project needs; null if they are.</summary>
    private static string? Staleness(PackageTree tree)
    {
        List<PackageNode> reached = tree.Reach(_ => true);
        if (reached.SelectMany(node => node.Dependencies.Values).FirstOrDefault(Resolver.IsOpen) is { } unmet)
            return $"The lock file has {unmet.To?.ToString() ?? $"no \"{unmet.Name}\""}, and {unmet.From} needs {unmet}.";
        return tree.Nodes.Except(reached).FirstOrDefault(node => !node.IsFolder && !node.Entry.IsTrue("extraneous")) is { } unused
            ? $"The lock file has {unused}, which nothing needs."
            : null;
    }

    private void Save(PackageTree tree, JsonFile? locked)
    {
        if (!_config.IsOn("package-lock", byDefault: true))
            return;
        (locked ?? _project.RootManifest).Like(_project.LockPath, LockFile.Of(tree, tree.Reach(_ => true))).Save();
        _result.WrittenLock = _project.LockPath;
    }

    private void Report(InstallStage stage, int done, int total) => _options.OnProgress?.Invoke(new(stage, done, total));
}
