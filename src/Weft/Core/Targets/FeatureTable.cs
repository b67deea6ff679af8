using System.Globalization;

namespace Weft.Targets;

/// <summary>From which edition, and from which version of each engine, each feature is there. It is read when a target is first given.</summary>
internal static class FeatureTable
{
    private static readonly string[][] Rows = ReadRows("features");

    public static readonly string[] Engines = Rows[0][1..];

    /// <summary>In the order of <see cref="Feature"/>.</summary>
    public static readonly (int Edition, long[] Since)[] Features =
    [
        .. Rows.Where(row => row[0] == "feature").Select(row => (int.Parse(row[2], CultureInfo.InvariantCulture), VersionsOf(row))),
    ];

    /// <summary>Each vendor's spelling, and for each browser the version from which it is needed no more.</summary>
    public static IEnumerable<(string Kind, string Name, string Spelling, long[] Until)> Prefixes =>
        Rows.Skip(1 + Features.Length).Select(row => (row[0], row[1], row[2], VersionsOf(row)));

    /// <summary>The words of each line of a table, comments aside.</summary>
    public static string[][] ReadRows(string name)
    {
        using var reader = new StreamReader(typeof(FeatureTable).Assembly.GetManifestResourceStream($"targets/{name}.txt")!);
        return
        [
            .. reader
                .ReadToEnd()
                .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
                .Where(line => line[0] != '#')
                .Select(line => line.Split(' ')),
        ];
    }

    private static long[] VersionsOf(string[] row) => [.. row.Skip(3).Select(text => EngineVersion.Parse(text)!.Value)];
}
