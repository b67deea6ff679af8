namespace Weft.MSBuild;

/// <summary>What the runner is started for. It is the runner's one argument.</summary>
internal enum RunnerMode
{
    /// <summary>Bundle once, as part of a build.</summary>
    Bundle,

    /// <summary>Bundle once for dotnet watch, and leave stale outputs in place.</summary>
    Update,

    /// <summary>Update after each change.</summary>
    Watch,

    /// <summary>Restore the npm packages.</summary>
    Restore,

    /// <summary>Serve hot updates to the site that started it.</summary>
    Develop,
}

internal static class RunnerExit
{
    /// <summary>It ran, and has printed errors. No loader or host ends with this, so any other code means that it could not run.</summary>
    public const int Reported = 42;
}
