using System.Text.Json;

namespace Weft.Tests.Harness;

/// <summary>Files that are loaded one after another in one realm.</summary>
public sealed record Load(OutputFormat Format, IReadOnlyList<string> Entries)
{
    public static Load Of(OutputFormat format, BuildResult result) =>
        new(format, [.. result.Outputs.Where(output => output.Kind == OutputKind.Entry).Select(output => output.Path!)]);
}

/// <summary>
/// Runs many programs in one Node process. They have the globals of host.cjs: <c>log</c>, <c>attempt</c> and <c>alone</c>.
/// </summary>
public static class Host
{
    public static string Folder { get; } = Path.Join(Tools.Repository, "tests", "Weft.Tests", "Harness");

    /// <summary>The folder of the named programs that every way of running modules is tried on.</summary>
    public static string Cases { get; } = Path.Join(Tools.Repository, "tests", "Weft.Tests", "Linking", "Cases");

    /// <summary>The lines that each logged, with how each entry ended; null for one that took Node down.</summary>
    public static List<string[]?> Run(IReadOnlyList<Load> loads, params string[] nodeFlags)
    {
        List<string[]?> traces = [];
        while (traces.Count < loads.Count)
        {
            var job = new
            {
                packages = Tools.Package(""),
                runs = loads.Skip(traces.Count).Select(load => new { format = load.Format.ToString(), entries = load.Entries }),
            };
            ProcessResult result = Processes.Run(
                Tools.Node,
                ["--no-warnings", .. nodeFlags, Path.Join(Folder, "host.cjs")],
                Folder,
                JsonSerializer.Serialize(job)
            );
            traces.AddRange(
                result.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonSerializer.Deserialize<string[]>(line))
            );
            if (traces.Count < loads.Count)
                traces.Add(null);
        }
        return traces;
    }

    /// <summary>A trace as one text. A userscript has no exports, and nobody to tell of its failure.</summary>
    public static string Text(string[]? trace, OutputFormat format) =>
        trace is null
            ? "Node died"
            : string.Join(
                '\n',
                trace.Where(line =>
                    format != OutputFormat.Userscript
                    || !(line.StartsWith("entry ", StringComparison.Ordinal) || line.StartsWith("unhandled ", StringComparison.Ordinal))
                )
            );
}
