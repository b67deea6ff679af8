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
}
