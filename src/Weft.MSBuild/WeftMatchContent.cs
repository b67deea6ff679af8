using Microsoft.Build.Framework;

namespace Weft.MSBuild;

/// <summary>Finds how the Content items, listed before bundling, differ from the files after it.</summary>
public sealed class WeftMatchContent : WeftTask
{
    /// <summary>The project's Content items.</summary>
    public ITaskItem[] Content { get; set; } = [];

    /// <summary>The files of the bundle, relative to the project.</summary>
    public ITaskItem[] Outputs { get; set; } = [];

    /// <summary>The project's folder.</summary>
    [Required]
    public string ProjectDirectory { get; set; } = "";

    /// <summary>The Content items, in wwwroot or beside an output, whose files are no longer there.</summary>
    [Output]
    public ITaskItem[] Gone { get; private set; } = [];

    /// <summary>The outputs inside the project that are not yet Content items.</summary>
    [Output]
    public ITaskItem[] Unlisted { get; private set; } = [];

    private protected override void Run()
    {
        string webRoot = Path.Combine(ProjectDirectory, "wwwroot");
        string[] folders =
        [
            webRoot,
            .. Outputs.Select(output => Path.GetDirectoryName(FullPath(output))).Where(folder => folder != ProjectDirectory).Distinct(),
        ];
        Gone = [.. Content.Where(item => folders.Any(folder => IsInside(item, folder)) && !File.Exists(FullPath(item)))];
        var listed = new HashSet<string>(Content.Except(Gone).Select(FullPath), StringComparer.OrdinalIgnoreCase);
        Unlisted = [.. Outputs.Where(output => IsInside(output, ProjectDirectory) && !listed.Contains(FullPath(output)))];
        // A program finds wwwroot by its manifest of static web assets. Any other folder has to be beside it.
        foreach (ITaskItem output in Unlisted.Where(output => !IsInside(output, webRoot)))
            output.SetMetadata("CopyToOutputDirectory", "PreserveNewest");
    }

    private static string FullPath(ITaskItem item) => item.GetMetadata("FullPath");

    private static bool IsInside(ITaskItem item, string folder) =>
        FullPath(item).StartsWith(folder + Path.DirectorySeparatorChar, StringComparison.OrdinalIgnoreCase);
}
