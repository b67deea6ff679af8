using System.Globalization;
using System.Text;

namespace Weft.Cli.Output;

/// <summary>The tables that end a run.</summary>
internal static class Summary
{
    private const int MostRows = 20;

    public static string OfOutputs(IReadOnlyList<OutputFile> outputs, IReadOnlyList<CarriedFiles> carried, TimeSpan elapsed, Palette colors)
    {
        var text = new StringBuilder();
        foreach (OutputFile output in outputs.Take(MostRows))
        {
            string name = output.Path is null ? "(standard output)" : DiagnosticText.Harmless(Terminal.Shorten(output.Path));
            text.Append("  ").Append(colors.Cyan(SizeOf(output.Length).PadLeft(9))).Append("  ").Append(name).Append('\n');
        }
        if (outputs.Count > MostRows)
        {
            text.Append(
                CultureInfo.InvariantCulture,
                $"  and {outputs.Count - MostRows} more, {SizeOf(outputs.Sum(output => output.Length))} in all\n"
            );
        }

        text.Append(carried.Count > 0 ? "Carried along:\n" : "");
        foreach (CarriedFiles files in carried)
        {
            string what = DiagnosticText.Harmless(
                $"{files.Name}{(files.Count > 1 ? $" ({files.Count} files)" : "")}, since {files.Reason}"
            );
            text.Append("  ").Append(colors.Cyan(SizeOf(files.Length).PadLeft(9))).Append("  ").Append(what).Append('\n');
        }
        return text.Append(CultureInfo.InvariantCulture, $"Done in {(long)elapsed.TotalMilliseconds} ms\n").ToString();
    }

    public static string OfPhases(IReadOnlyList<PhaseTiming> phases)
    {
        var text = new StringBuilder($"\n{"Phase", -16}{"Time", 11}{"Allocated", 12}\n");
        var total = new PhaseTiming(
            "total",
            TimeSpan.FromTicks(phases.Sum(phase => phase.Elapsed.Ticks)),
            phases.Sum(phase => phase.AllocatedBytes)
        );
        foreach (PhaseTiming phase in phases.Append(total))
        {
            text.Append(
                CultureInfo.InvariantCulture,
                $"{phase.Name, -16}{phase.Elapsed.TotalMilliseconds, 8:F1} ms{SizeOf(phase.AllocatedBytes), 12}\n"
            );
        }

        return text.ToString();
    }

    private static string SizeOf(long bytes) =>
        bytes < 1000 ? string.Create(CultureInfo.InvariantCulture, $"{bytes} B")
        : bytes < 1_000_000 ? string.Create(CultureInfo.InvariantCulture, $"{bytes / 1000}.{bytes / 100 % 10} kB")
        : string.Create(CultureInfo.InvariantCulture, $"{bytes / 1_000_000}.{bytes / 100_000 % 10} MB");
}
