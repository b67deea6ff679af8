using System.Globalization;
using Weft.Tests.Harness;

namespace Weft.Tests.Linking;

/// <summary>Random CommonJS programs log the same with their unused exports gone. WEFT_ORDER_COUNT makes the run longer.</summary>
public class CommonJsShakingTests
{
    [Theory]
    [InlineData("exports.a = exports.b = void 0; exports.a = 1; exports.b = 2;", false)]
    [InlineData("set(); exports.a = void 0; function set() { exports.a = 1; }", true)]
    [InlineData("exports.a = void 0; exports.a = 1; console.log(Object.keys(exports));", true)]
    public void An_export_is_not_cleared_where_nothing_could_tell(string source, bool isCleared)
    {
        using var project = new Project($"--- main.mjs\nimport {{ a }} from './a.cjs';\nconsole.log(a);\n--- a.cjs\n{source}");

        BuildResult result = Bundler.Build(new BuildOptions { WorkingDirectory = project.PathOf(""), Entries = ["main.mjs"] });

        Assert.Equal(isCleared, result.Outputs[0].ToText().Contains("exports.a = void 0", StringComparison.Ordinal));
    }

    [Fact]
    public void Shaken_CommonJS_runs_as_it_did()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("WEFT_ORDER_COUNT") ?? "300", CultureInfo.InvariantCulture);
        using var project = new Project();
        Variant[] variants = [.. Variant.All.Where(variant => variant is { Splits: false, Format: OutputFormat.Esm or OutputFormat.Cjs })];
        List<RandomCommonJs> programs = [];
        List<Load> sources = [],
            bundles = [];
        for (int seed = 0; seed < count; seed++)
        {
            programs.Add(new RandomCommonJs(seed));
            foreach ((string name, string text) in programs[seed].Files)
                project.Write($"{seed}/{name}", text);
            Variant variant = variants[seed % variants.Length];
            var options = new BuildOptions
            {
                WorkingDirectory = project.PathOf($"{seed}"),
                Entries = ["main.mjs"],
                Threads = 1,
            };
            bundles.Add(Load.Of(variant.Format, project.Build(variant.Apply(options))));
            sources.Add(new Load(OutputFormat.Esm, [project.PathOf($"{seed}/main.mjs")]));
        }
        List<string[]?> expected = Host.Run(sources),
            actual = Host.Run(bundles);
        Assert.True(expected.Count(trace => trace![^1] == "entry exports") > count * 3 / 4, "Most programs should run to their end.");
        string[] differences =
        [
            .. from seed in Enumerable.Range(0, count)
            let wanted = Host.Text(expected[seed], OutputFormat.Esm)
            let got = Host.Text(actual[seed], OutputFormat.Esm)
            where expected[seed]![^1] == "entry exports" && wanted != got
            select $"seed {seed}, {variants[seed % variants.Length].Name}\n{programs[seed]}unbundled: {wanted}\nbundled: {got}",
        ];
        Assert.True(
            differences.Length == 0,
            $"{differences.Length} differ:\n{string.Join("\n\n", differences.OrderBy(text => text.Length).Take(3))}"
        );
    }
}
