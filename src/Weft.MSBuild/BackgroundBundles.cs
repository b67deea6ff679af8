using System.Reflection;

namespace Weft.MSBuild;

/// <summary>
/// With hot reload, dotnet watch builds nothing when a script changes; it only reloads the page when a static web asset does.
/// So for as long as it runs, a runner for each project keeps those assets current.
/// </summary>
internal static class BackgroundBundles
{
    private static readonly Dictionary<string, (string Request, Runner Runner)> Running = [];

    /// <summary>Without hot reload the task runs in a short build of its own, and dotnet watch builds again on every change.</summary>
    private static bool IsInsideDotnetWatch => Assembly.GetEntryAssembly()?.GetName().Name == "dotnet-watch";

    /// <summary>Starts a runner, unless one with the same request is running.</summary>
    public static void Keep(BundleRequest request, RunnerPrograms programs)
    {
        if (!IsInsideDotnetWatch)
            return;
        lock (Running)
        {
            if (Running.TryGetValue(request.ProjectFile, out var known))
            {
                if (known.Request == request.ToString() && known.Runner.IsRunning)
                    return;
                known.Runner.Stop();
                known.Runner.Dispose();
                Running.Remove(request.ProjectFile);
            }
            Running[request.ProjectFile] = (request.ToString(), Start(request, programs));
        }
    }

    private static Runner Start(BundleRequest request, RunnerPrograms programs)
    {
        try
        {
            return Runner.Start(programs.Native(RunnerMode.Watch) ?? programs.Portable(RunnerMode.Watch), request, watches: true);
        }
        catch (IOException)
        {
            return Runner.Start(programs.Portable(RunnerMode.Watch), request, watches: true);
        }
    }
}
