using Weft.Diagnostics;
using Weft.Typing;

namespace Weft.MSBuild;

/// <summary>The check of a project's types, as one more result of its build: it has inputs and diagnostics, and no outputs.</summary>
internal static class ProjectTypes
{
    public static BuildResult Check(List<BuildOptions> groups)
    {
        var checker = new TypeChecker(Environment.CurrentDirectory, CancellationToken.None);
        foreach (IGrouping<string?, BuildOptions> sharing in groups.DefaultIfEmpty(new BuildOptions()).GroupBy(options => options.Tsconfig))
            checker.Check([.. sharing.SelectMany(options => options.Entries)], sharing.Key);
        var log = new DiagnosticLog();
        log.AddRange(checker.Findings);
        return new BuildResult([], log, [])
        {
            FindInputs = () => checker.Inputs,
            FindInputDirectories = () => checker.Roots.SelectMany(SourceFolders),
        };
    }

    /// <summary>A file that nothing imports is checked too, so a new one has to be noticed.</summary>
    private static IEnumerable<string> SourceFolders(string folder) =>
        !Directory.Exists(folder)
            ? []
            : new DirectoryInfo(folder)
                .EnumerateDirectories("*", new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint })
                .Where(inner => inner.Name is not ("bin" or "obj" or "node_modules" or ['.', ..]))
                .SelectMany(inner => SourceFolders(inner.FullName))
                .Prepend(folder);
}
