using System.Globalization;
using Weft.Tests.Harness;

namespace Weft.Tests.Linking;

/// <summary>
/// Random programs log the same, unbundled, bundled and in the development format. WEFT_ORDER_COUNT and WEFT_ORDER_SEED make the run longer, or another.
/// </summary>
public class EvaluationOrderTests
{
    private const int Batch = 100,
        VariantsEach = 5;

    [Theory]
    [InlineData(1, null)]
    [InlineData(3, null)]
    [InlineData(1, "es2015")]
    public void Bundles_run_as_their_modules_do(int entries, string? target)
    {
        List<string> differences =
        [
            .. Enumerable
                .Range(Setting("WEFT_ORDER_SEED", 1), Setting("WEFT_ORDER_COUNT", 60))
                .Chunk(Batch)
                .SelectMany(seeds => Compare(seeds, entries, target)),
        ];
        Assert.True(
            differences.Count == 0,
            $"{differences.Count} differ. The shortest:\n{string.Join("\n\n", differences.OrderBy(text => text.Length).DistinctBy(text => text.Split(',')[0]).Take(3))}\n{string.Join('\n', differences.Select(text => text.Split('\n')[0]).DistinctBy(line => line.Split(',')[0]).Take(30))}"
        );
    }

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

    /// <summary>Storage never decides order, however chunks are joined or named.</summary>
    private static BuildOptions WithOtherChunks(BuildOptions options, int seed) =>
        (options.OutDirectory is null ? 0 : seed % 3) switch
        {
            1 => options with { MinChunkSize = 100_000 },
            2 => options with
            {
                Chunks = new Dictionary<string, string> { ["some"] = "*2.*,*5.*", ["more"] = "*3.*" },
            },
            _ => options,
        };

    private static List<string> Compare(int[] seeds, int entries, string? target)
    {
        using var project = new Project();
        // Without chunks, each entry has its own copy of a module that they share.
        Variant[] variants = [.. Variant.All.Where(variant => entries == 1 || variant.Splits)];
        // Nobody can wait for an ES module that has no top-level await.
        if (target is not null)
            variants =
            [
                .. variants.Where(variant => variant.Format != OutputFormat.Esm).Select(variant => variant with { Target = target }),
            ];
        List<Load> sources = [],
            bundles = [];
        List<(int Index, Variant Variant, RandomProgram Program)> built = [];
        foreach (int seed in seeds)
        {
            var program = new RandomProgram(seed, entries);
            foreach ((string name, string text) in program.Files)
                project.Write($"{seed}/{name}", text);
            var options = new BuildOptions
            {
                WorkingDirectory = project.PathOf($"{seed}"),
                Entries = program.Entries,
                Threads = 1,
            };
            foreach (
                Variant variant in Enumerable.Range(seed * VariantsEach, VariantsEach).Select(turn => variants[turn % variants.Length])
            )
            {
                bundles.Add(Load.Of(variant.Format, project.Build(WithOtherChunks(variant.Apply(options), seed))));
                built.Add((sources.Count, variant, program));
            }
            bundles.Add(new Developed(options with { Target = target }).Write());
            built.Add((sources.Count, Variant.Development, program));
            sources.Add(new Load(OutputFormat.Esm, [.. program.Entries.Select(entry => project.PathOf($"{seed}/{entry}"))]));
        }
        List<string[]?> expected = Host.Run(sources),
            actual = Host.Run(bundles);
        // V8 itself aborts on a few cycles that both await and throw.
        Assert.True(expected.Count(trace => trace is null) <= 1 + (seeds.Length / 10));
        return
        [
            .. from pair in built.Zip(actual)
            let each = pair.First
            // Node takes a CommonJS file that has failed once for one that has run, and leaves its error unhandled.
            where expected[each.Index]?.Any(line => line.StartsWith("unhandled", StringComparison.Ordinal)) == false
            let fails = expected[each.Index]!.Any(line => line.StartsWith("entry fails", StringComparison.Ordinal))
            let wanted = Promised(Host.Text(expected[each.Index], each.Variant.Format), fails)
            let got = Promised(Host.Text(pair.Second, each.Variant.Format), fails)
            where wanted != got
            select $"seed {seeds[each.Index]}, {each.Variant.Name}, {string.Join(' ', each.Program.Entries)}\n{each.Program}unbundled: {Rest(wanted, got)}\nbundled:   {Rest(got, wanted)}",
        ];
    }

    /// <summary>What <c>import()</c> does once an entry has failed is a stated limit.</summary>
    private static string Promised(string trace, bool fails) => fails ? trace.Split("asked")[0] : trace;

    /// <summary>A trace from just before it parts from another.</summary>
    private static string Rest(string trace, string other) =>
        string.Concat(trace.Skip(trace.AsSpan().CommonPrefixLength(other) - 40).Take(200)).Replace("\n", " | ");
}
