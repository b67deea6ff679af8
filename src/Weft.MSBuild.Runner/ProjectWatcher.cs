namespace Weft.MSBuild;

/// <summary>Keeps a project's outputs current under dotnet watch.</summary>
internal sealed class ProjectWatcher(BundleRequest request)
{
    private static readonly TimeSpan ConfigInterval = TimeSpan.FromMilliseconds(500);

    private readonly ProjectBundler _bundler = new(request) { KeepsStaleOutputs = true };

    /// <summary>Never returns. A build context has its options for life, so a change to weft.json starts all of them anew.</summary>
    public void Run()
    {
        GroupOptions.Use = PluginUse.Watch;
        while (true)
        {
            List<string> configs = GroupOptions.ConfigsOf(request);
            string[] contents = [.. configs.Select(Fingerprints.OfFile)];
            using var stop = new CancellationTokenSource();
            Task watching = Watch(_bundler.ReadOptions() ?? [], stop.Token);
            while (configs.Select(Fingerprints.OfFile).SequenceEqual(contents))
                Thread.Sleep(ConfigInterval);
            stop.Cancel();
            Task.WaitAny(watching);
        }
    }

    private Task Watch(List<BuildOptions> groups, CancellationToken cancellation)
    {
        DateTime start = DateTime.UtcNow;
        var latest = new BuildResult?[groups.Count];
        return Task.WhenAll(
            groups.Select(
                (options, index) =>
                    new BuildContext(options).WatchAsync(
                        result =>
                        {
                            if (latest[index] is not null)
                                ProjectDeveloper.WaitWhileServing(request, options, cancellation);
                            lock (latest)
                            {
                                latest[index] = result;
                                if (!latest.Contains(null))
                                    _bundler.Publish([.. latest.OfType<BuildResult>()], start);
                            }
                            // The collector is set to wait for gigabytes, and now nobody is waiting for a build.
                            GC.Collect();
                        },
                        cancellation
                    )
            )
        );
    }
}
