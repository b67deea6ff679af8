using Weft.Hosting.Loading;

namespace Weft.Hosting.Compiling;

/// <summary>Builds the bundle that Node runs in place of the sources.</summary>
internal static class NodeBundle
{
    /// <summary>
    /// Files keep their own paths, but for the entry, which compares its URL with <c>process.argv[1]</c> to see if it is run.
    /// </summary>
    public static BuildResult Build(BuildOptions options)
    {
        string entry = Path.GetFullPath(options.Entries[0]);
        return Bundler.Build(options with { Standalone = true, SourceUrlOf = path => path == entry ? null : FileUrls.Of(path) });
    }
}
