using System.CommandLine.Parsing;
using Weft.Cli;
using Weft.Cli.Commands;

namespace Weft.MSBuild;

/// <summary>Reads a group's flags and weft.json as <c>weft build</c> does, and fills in what neither says.</summary>
internal static class GroupOptions
{
    public const string DefaultOutDirectory = "wwwroot/dist";

    /// <summary>Each group's flags, whose plugins are stopped when the group is read again.</summary>
    private static readonly Dictionary<string, Flags> Latest = [];

    /// <summary>What this runner is for.</summary>
    public static PluginUse Use { get; set; }

    /// <exception cref="UsageException">A flag or weft.json is wrong.</exception>
    public static List<BuildOptions> ReadAll(BundleRequest request) =>
        RazorModules.AddTo(request.Groups.ConvertAll(group => Read(group, request)), request);

    /// <exception cref="UsageException">A flag or weft.json is wrong.</exception>
    public static BuildOptions Read(EntryGroup group, BundleRequest request)
    {
        var verb = new BuildVerb();
        Flags flags = CommandLine.Parse(
            verb,
            [.. ArgumentsOf(group), "--", .. group.Entries.Select(entry => AsWritten(entry, request.ProjectDirectory))]
        );
        BuildOptions options = verb.OptionsOf(flags);
        // The project's modules share weft.json with its scripts, which have no use for these.
        if (options.Format == OutputFormat.Script)
            options = options with { GlobalName = null, Inject = [], Metafile = null, Manifest = null };
        options = options with
        {
            OutDirectory = options.OutFile is null ? options.OutDirectory ?? DefaultOutDirectory : options.OutDirectory,
            PublicPath = options.PublicPath
                ?? (options.Entries.Any(entry => Site.IsPage(entry)) ? UrlOf(options.OutDirectory ?? DefaultOutDirectory) : null),
            Minify = request.Minifies switch
            {
                true => Minification.All,
                false => Minification.None,
                null => request.IsRelease && !flags.Mentions("--minify") && options.Minify == Minification.None
                    ? Minification.All
                    : options.Minify,
            },
            SourceMap = request.IsRelease || flags.Mentions("--sourcemap") ? options.SourceMap : SourceMapMode.Linked,
        };
        lock (Latest)
        {
            Latest.GetValueOrDefault(Key(group))?.StopPlugins();
            Latest[Key(group)] = flags;
        }
        return flags.WithPlugins(options, Use);
    }

    /// <summary>The file that holds the group's options, or would if it were there.</summary>
    public static string ConfigOf(EntryGroup group)
    {
        var verb = new BuildVerb();
        return Path.GetFullPath(
            verb.Command.Parse(ArgumentsOf(group)).GetResult(verb.Config!)?.Tokens is [.., { Value.Length: > 0 } last]
                ? last.Value
                : ConfigFile.DefaultName
        );
    }

    /// <summary>All the files that hold the groups' options, as they were last read.</summary>
    public static List<string> ConfigsOf(BundleRequest request)
    {
        lock (Latest)
        {
            IEnumerable<string> read = Latest.Values.SelectMany(flags => flags.ConfigFiles);
            return
            [
                .. request
                    .AllGroups.Select(ConfigOf)
                    .Union(read)
                    .Union([NodePlugins.FindConfig(".") ?? Path.GetFullPath("weft.config.mjs")]),
            ];
        }
    }

    /// <summary>Where ASP.NET Core serves a folder. Elsewhere nobody knows, so a page's URLs are relative.</summary>
    private static string UrlOf(string folder) =>
        !Site.Holds("wwwroot", folder) ? "./"
        : Path.GetRelativePath("wwwroot", folder) is not "." and var inside ? $"/{Text.Urls.EscapeAll(inside)}"
        : "/";

    /// <summary>A message about an entry in the project names it as the project file does.</summary>
    private static string AsWritten(string entry, string project) =>
        entry.StartsWith(project + Path.DirectorySeparatorChar, StringComparison.Ordinal) ? Path.GetRelativePath(project, entry) : entry;

    private static string Key(EntryGroup group) => string.Join('\0', [.. group.Entries, .. ArgumentsOf(group)]);

    private static string[] ArgumentsOf(EntryGroup group) => [.. group.Flags, .. CommandLineParser.SplitCommandLine(group.Args)];
}
