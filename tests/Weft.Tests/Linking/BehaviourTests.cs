using Weft.Tests.Harness;

namespace Weft.Tests.Linking;

/// <summary>
/// Runs the programs in Cases, unbundled and in several formats. Each starts with <c>=== its name</c>, then lines of <c>setting: value</c>,
/// then its files. Where Node cannot run the sources, a file named <c>expected</c> holds the log.
/// </summary>
public class BehaviourTests
{
    private const string UsualVariants = "Esm Esm-split-minified Cjs-split Iife-minified";

    private static readonly Dictionary<string, string> Cases = Directory
        .EnumerateFiles(Host.Cases)
        .SelectMany(file =>
            ("\n" + File.ReadAllText(file))
                .Split("\n=== ")
                .Skip(1)
                .Select(text => text.Split('\n', 2))
                .Select(parts => ($"{Path.GetFileNameWithoutExtension(file)}: {parts[0]}", parts[1]))
        )
        .ToDictionary();

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Behaves_the_same(string name)
    {
        ILookup<string, string> settings = Cases[name]
            .Split('\n')
            .TakeWhile(line => !line.StartsWith("--- ", StringComparison.Ordinal))
            .Select(line => line.Split(": ", 2))
            .ToLookup(pair => pair[0], pair => pair[1]);
        using var project = new Project(Cases[name]);
        string[] chosen = (settings["variants"].SingleOrDefault() ?? UsualVariants).Split(' ');
        Variant[] variants = chosen is ["all"]
            ? [.. Variant.All]
            : [.. chosen.Select(wanted => Variant.All.Single(variant => variant.Name == wanted))];
        // All that the linker and the runtime add must meet the oldest target too. Its ES modules could not load chunks or wait.
        variants = [.. variants, .. variants.Where(IsLowered).Select(variant => variant with { Target = "es2015" })];
        List<Load> loads = [.. variants.Select(variant => Build(project, variant, settings))];
        bool isGiven = File.Exists(project.PathOf("expected"));
        List<string[]?> traces = Host.Run(isGiven ? loads : [.. loads, new Load(OutputFormat.Esm, [project.PathOf(project.Entry)])]);

        string[] expected = isGiven ? [.. project.Read("expected").Trim().Split('\n'), "entry exports"] : traces[^1]!;
        Assert.True(
            expected.Length > 1 && expected[^1].StartsWith("entry exports", StringComparison.Ordinal),
            $"The program itself is at fault:\n{string.Join('\n', expected)}"
        );
        foreach ((Variant variant, string[]? trace) in variants.Zip(traces))
        {
            (string wanted, string got) = (Host.Text(expected, variant.Format), Host.Text(trace, variant.Format));
            Assert.True(wanted == got, $"{variant.Name} should log\n{wanted}\nbut logs\n{got}");
        }
    }

    private static bool IsLowered(Variant variant) =>
        variant.Format is not (OutputFormat.Esm or OutputFormat.Userscript) && variant.Splits != variant.Minifies;

    private static Load Build(Project project, Variant variant, ILookup<string, string> settings)
    {
        Dictionary<string, string> Pairs(string key) =>
            settings[key].Select(text => text.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]);
        BuildResult result = project.Build(
            variant.Apply(project.Options) with
            {
                Platform = Enum.Parse<Platform>(settings["platform"].SingleOrDefault() ?? "Node"),
                KeepNames = settings.Contains("keep-names"),
                External = [.. settings["external"]],
                Define = Pairs("define"),
                Alias = Pairs("alias"),
            }
        );
        string output = string.Concat(result.Outputs.Select(file => file.ToText()));
        Assert.True(
            settings["warns"].SequenceEqual(result.Diagnostics.Select(diagnostic => diagnostic.Code).Except(["target-lacks"])),
            $"Other warnings were expected:\n{string.Join('\n', result.Diagnostics)}"
        );
        foreach (string text in settings["absent"])
            Assert.False(output.Contains(text, StringComparison.Ordinal), $"{variant.Name} should not hold {text}:\n{output}");
        return Load.Of(variant.Format, result);
    }
}
