using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Weft.Packages.Manifests;
using Weft.Packages.Registry;
using Weft.Packages.Trees;

namespace Weft.Packages.Restoring;

/// <summary>
/// Brings the disk in line with a tree. All that is new is first fetched and unpacked aside, so a failure changes nothing. Then each
/// package, with all that is nested in it, takes its place by one rename.
/// </summary>
internal sealed class Restorer(PackageTree tree, PackageSource source, NpmConfig config, InstallResult result) : IDisposable
{
    private readonly string _staging = Path.Join(tree.Project.Root, "node_modules", ".weft-staging");
    private readonly bool _hadModules = Directory.Exists(InstalledTree.ModulesOf(tree.Root));
    private readonly InstalledTree _installed = new(tree);
    private readonly Selection _selection = new(tree, config);
    private readonly ConcurrentDictionary<PackageNode, string> _staged = [];
    private HashSet<PackageNode> _wanted = [];

    /// <summary>The packages directly in a folder's node_modules that are to be put there anew.</summary>
    private List<PackageNode> _changing = [];
    private int _scratchNames;

    private IEnumerable<PackageNode> Holders => tree.Folders.Where(folder => !folder.IsForeign);

    public async Task Prepare(Action<int, int> onProgress, CancellationTokenSource stop)
    {
        _wanted = [.. _selection.Without([])];
        _changing = [.. _wanted.Where(node => node.Parent!.IsFolder && !_installed.Holds(node, _wanted))];
        RefuseLinkedModules();
        // What an install that was killed has left.
        Disk.Delete(_staging);
        List<PackageNode> unavailable = await Stage([.. _changing.SelectMany(Members).Where(node => !node.IsBundled)], onProgress, stop);
        if (unavailable.Count > 0)
        {
            _wanted = [.. _selection.Without(unavailable)];
            _changing.RemoveAll(node => !_wanted.Contains(node));
        }
        _changing.ForEach(Nest);
    }

    /// <summary>It is short, and cannot be cancelled. If a rename fails, those before it are undone.</summary>
    public void Commit()
    {
        List<PackageNode> added = [.. _changing.SelectMany(Members)];
        List<string> strays = [.. Holders.SelectMany(holder => InstalledTree.Strays(holder, _wanted))];
        (result.Total, result.Added, result.Removed) = (_wanted.Count, added.Count, strays.Count);
        result.WithScripts.UnionWith(added.Where(node => node.Entry.IsTrue("hasInstallScript")).Select(node => node.ToString()));
        result.Inputs.AddRange(
            _wanted.Select(node => Path.Join(node.Path, Manifest.FileName)).Append(InstalledTree.PathIn(tree.Project.Root))
        );
        if (added.Count + strays.Count == 0 && (_wanted.Count == 0 || _installed.IsRecordOf(_wanted)))
            return;

        // If this process is killed from here on, the record vouches for none of what is changing, and the next install does it again.
        _installed.Record(_wanted.Except(added));
        Swap(strays);
        if (config.IsOn("bin-links", byDefault: true))
        {
            foreach (PackageNode holder in Holders.Concat(added.Where(node => node.Children.Count > 0)))
                Links.SetCommands(InstalledTree.ModulesOf(holder), holder.Children.Values.Where(_wanted.Contains));
        }
        foreach (
            string scope in strays
                .Select(Path.GetDirectoryName)
                .OfType<string>()
                .Distinct()
                .Where(folder => Path.GetFileName(folder).StartsWith('@'))
        )
            DeleteIfEmpty(scope);
        RemoveStaging();
        _installed.Record(_wanted);
    }

    public void Dispose()
    {
        RemoveStaging();
        if (!_hadModules)
            DeleteIfEmpty(InstalledTree.ModulesOf(tree.Root));
    }

    /// <summary>A node_modules that is a link is often another checkout's, whose packages would be replaced and removed.</summary>
    private void RefuseLinkedModules()
    {
        foreach (PackageNode holder in Holders.Where(holder => Disk.IsLink(InstalledTree.ModulesOf(holder))))
        {
            if (_changing.Any(node => node.Parent == holder) || InstalledTree.Strays(holder, _wanted).Any())
                throw new InstallException(
                    InstallCodes.WriteFailed,
                    $"{InstalledTree.ModulesOf(holder)} is a link, and installing would change the folder that it leads to. Remove the link, or install in the project that owns that folder."
                );
        }
    }

    private IEnumerable<PackageNode> Members(PackageNode node) => node.WithDescendants().Where(_wanted.Contains);

    private string Scratch() =>
        Path.Join(_staging, Interlocked.Increment(ref _scratchNames).ToString(System.Globalization.CultureInfo.InvariantCulture));

    /// <summary>Gives the optional packages that their registry does not have.</summary>
    private async Task<List<PackageNode>> Stage(List<PackageNode> nodes, Action<int, int> onProgress, CancellationTokenSource stop)
    {
        if (nodes.Count == 0)
            return [];
        Directory.CreateDirectory(_staging);
        HashSet<PackageNode> required = [.. _selection.Required()];
        ConcurrentDictionary<PackageNode, string> unavailable = [];
        using var cores = new SemaphoreSlim(Environment.ProcessorCount);
        Exception? firstFailure = null;
        int done = 0;
        // The limit keeps the number of open files below what macOS allows.
        await Parallel.ForEachAsync(nodes, new ParallelOptions { MaxDegreeOfParallelism = 64 }, async (node, _) =>
        {
            try
            {
                stop.Token.ThrowIfCancellationRequested();
                _staged[node] = await StageOne(node, cores, stop.Token);
                onProgress(Interlocked.Increment(ref done), nodes.Count);
            }
            catch (InstallException error) when (error.IsAbsence && !required.Contains(node))
            {
                unavailable[node] = $"The optional {node} is left out. {error.Message}";
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref firstFailure, error, null);
                await stop.CancelAsync();
            }
        });
        if (firstFailure is not null)
            ExceptionDispatchInfo.Throw(firstFailure);
        result.Warnings.AddRange(unavailable.Values.Order(StringComparer.Ordinal));
        return [.. unavailable.Keys];
    }

    private async Task<string> StageOne(PackageNode node, SemaphoreSlim cores, CancellationToken cancellation)
    {
        string folder = Scratch();
        if (node.Target is not null)
        {
            Links.Make(folder, node);
            return folder;
        }
        await using Stream archive = await source.Open(node);
        await cores.WaitAsync(cancellation);
        try
        {
            // On a thread of its own, since the pool's few are needed to keep the downloads going.
            await Task.Factory.StartNew(
                () => Archive.Unpack(archive, folder, node.ToString(), cancellation),
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            return folder;
        }
        finally
        {
            cores.Release();
        }
    }

    private void Nest(PackageNode top)
    {
        foreach (PackageNode node in Members(top).Skip(1).Where(node => !node.IsBundled))
        {
            string place = Path.Join(_staged[top], node.Location[top.Location.Length..]);
            Disk.Delete(place);
            Disk.Move(_staged[node], place);
        }
    }

    private void Swap(List<string> strays)
    {
        Stack<(string From, string To)> moves = [];
        void Move(string from, string to)
        {
            Disk.Move(from, to);
            moves.Push((from, to));
        }
        try
        {
            strays.ForEach(stray => Move(stray, Scratch()));
            foreach (PackageNode node in _changing)
            {
                if (Disk.Exists(node.Path))
                    Move(node.Path, Scratch());
                Move(_staged[node], node.Path);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            foreach ((string from, string to) in moves)
                Disk.Move(to, from);
            throw;
        }
    }

    private void RemoveStaging()
    {
        try
        {
            Disk.Delete(_staging);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A program of an old package is still running. The next install tries again.
        }
    }

    private static void DeleteIfEmpty(string folder)
    {
        if (Directory.Exists(folder) && !Directory.EnumerateFileSystemEntries(folder).Any())
            Directory.Delete(folder);
    }
}
