using System.Globalization;
using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;

namespace Weft.MSBuild;

/// <summary>What Weft's tasks share: a disk that refuses is a build error, never a stack trace.</summary>
public abstract class WeftTask : Microsoft.Build.Utilities.Task
{
    /// <inheritdoc/>
    public sealed override bool Execute()
    {
        try
        {
            Run();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Fail("write-failed", error.Message);
        }
        return !Log.HasLoggedErrors;
    }

    private protected abstract void Run();

    private protected void Fail(string code, string message, string? file = null) =>
        Log.LogError(null, code, null, file, 0, 0, 0, 0, "{0}", message);

    /// <summary>An item for a path, whose characters must not be read as MSBuild's wildcards and escapes.</summary>
    private protected static ITaskItem ItemFor(string path) =>
        new TaskItem(
            string.Concat(
                path.Select(c => "%*?;@$()'".Contains(c) ? "%" + ((int)c).ToString("X2", CultureInfo.InvariantCulture) : c.ToString())
            )
        );
}
