using System.Collections.Concurrent;
using Microsoft.AspNetCore.Hosting;

namespace Weft.AspNetCore;

/// <summary>What a page loads for an entry. The paths start from the site's root.</summary>
internal sealed record EntryFiles(string Source, string? Script, string? Stylesheet, string[] Preloads)
{
    public bool IsModule { get; init; } = true;
}

/// <summary>The list of entries that Weft.MSBuild puts beside the site's program.</summary>
internal sealed class BuiltEntries
{
    private static readonly ConcurrentDictionary<string, BuiltEntries> Read = new();

    /// <summary>Each line has, between tabs: a source, its format, its script or page, its stylesheet, and the chunks that it imports.</summary>
    private BuiltEntries(string file) =>
        All = [
            .. from line in File.Exists(file) ? File.ReadAllLines(file) : []
            let fields = line.Split('\t')
            where fields.Length >= 4
            select new EntryFiles(fields[0], fields[2] is "" ? null : fields[2], fields[3] is "" ? null : fields[3], fields[4..])
            {
                IsModule = fields[1] == nameof(OutputFormat.Esm),
            },
        ];

    public List<EntryFiles> All { get; }

    public static BuiltEntries Of(IWebHostEnvironment environment) =>
        Read.GetOrAdd(Path.Join(AppContext.BaseDirectory, $"{environment.ApplicationName}.weft-entries"), file => new BuiltEntries(file));

    /// <exception cref="InvalidOperationException">The project has no such entry.</exception>
    public EntryFiles Named(string source)
    {
        string wanted = source.Replace('\\', '/') is ['~' or '.', '/', .. var rest] ? rest : source.Replace('\\', '/').TrimStart('/');
        return All.Find(entry => entry.Source == wanted && !Site.IsPage(wanted))
            ?? throw new InvalidOperationException(
                $"\"{source}\" is not a script or a stylesheet that Weft.MSBuild has bundled into wwwroot. "
                    + (
                        All.Count == 0
                            ? $"Add <WeftEntry Include=\"{wanted}\" /> to the project."
                            : $"There are: {string.Join(", ", All.Select(entry => entry.Source))}."
                    )
            );
    }
}
