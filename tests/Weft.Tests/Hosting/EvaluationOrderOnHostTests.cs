using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Weft.Hosting;
using Weft.Tests.Harness;
using Weft.Tests.Linking;

namespace Weft.Tests.Hosting;

/// <summary>
/// The bundler's random and named programs log the same on the host as in Node. WEFT_ORDER_COUNT and WEFT_ORDER_SEED apply here too.
/// </summary>
public partial class EvaluationOrderOnHostTests
{
    /// <summary>
    /// docs/hosting.md lists these: <c>for (imported of …)</c> does not throw, and a variable cannot be named <c>undefined</c>.
    /// </summary>
    private static readonly string[] EngineDepartures =
    [
        "every way to assign to an import throws",
        "variables do not capture globals or the names of a format",
    ];

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task Random_programs_run_as_in_Node(int entries)
    {
        List<string> differences = [];
        foreach (int[] seeds in Enumerable.Range(Setting("WEFT_ORDER_SEED", 1), Setting("WEFT_ORDER_COUNT", 100)).Chunk(200))
        {
            using var project = new Project();
            RandomProgram[] programs = [.. seeds.Select(seed => new RandomProgram(seed, entries))];
            foreach ((int seed, RandomProgram program) in seeds.Zip(programs))
            {
                foreach ((string name, string text) in program.Files)
                    project.Write($"{seed}/{name}", text);
            }
            Load[] loads =
            [
                .. seeds.Zip(programs, (seed, program) =>
                    new Load(OutputFormat.Esm, [.. program.Entries.Select(entry => project.PathOf($"{seed}/{entry}"))])
                ),
            ];
            List<string[]?> expected = Host.Run(loads);
            Assert.True(expected.Count(trace => trace is null) <= 1 + (seeds.Length / 10));
            for (int i = 0; i < seeds.Length; i++)
            {
                // V8 aborts on a few cycles that both await and throw, and Node takes a CommonJS file that has failed once for one that has
                // run.
                if (expected[i]?.Any(line => line.StartsWith("unhandled", StringComparison.Ordinal)) != false)
                    continue;
                (string wanted, string got) = (string.Join(" | ", expected[i]!), string.Join(" | ", await TraceAsync(project, loads[i])));
                if (wanted != got)
                    differences.Add($"seed {seeds[i]}, {string.Join(' ', programs[i].Entries)}\n{programs[i]}Node: {wanted}\nhost: {got}");
            }
        }
        Assert.True(
            differences.Count == 0,
            $"{differences.Count} differ. The shortest:\n{string.Join("\n\n", differences.OrderBy(text => text.Length).Take(3))}"
        );
    }

    [Theory]
    [InlineData("order")]
    [InlineData("namespaces")]
    [InlineData("names")]
    [InlineData("commonjs")]
    [InlineData("loading")]
    public async Task Named_programs_run_as_in_Node(string file)
    {
        IEnumerable<string[]> cases = ("\n" + File.ReadAllText(Path.Join(Host.Cases, $"{file}.txt")))
            .Split("\n=== ")
            .Skip(1)
            .Select(text => text.Split('\n', 2));
        foreach (string[] parts in cases.Where(parts => !EngineDepartures.Contains(parts[0]) && !NeedsBundleOrNode().IsMatch(parts[1])))
        {
            using var project = new Project(parts[1]);
            var load = new Load(OutputFormat.Esm, [project.PathOf(project.Entry)]);
            string[] expected = File.Exists(project.PathOf("expected"))
                ? [.. project.Read("expected").Trim().Split('\n'), "entry exports"]
                : Host.Run([load])[0]!;
            (string wanted, string got) = (string.Join(" | ", expected), string.Join(" | ", await TraceAsync(project, load)));
            Assert.True(wanted == got, $"{parts[0]}\n{parts[1]}\nNode: {wanted}\nhost: {got}");
        }
    }

    [GeneratedRegex(@"^(alias|define|external|platform): |\b(fs|os|events)""", RegexOptions.Multiline)]
    private static partial Regex NeedsBundleOrNode();

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

    /// <summary>Runs the very script that drives Node, with the two built-ins that it lacks supplied in C#.</summary>
    private static async Task<string[]> TraceAsync(Project project, Load load)
    {
        string job = JsonSerializer.Serialize(new { runs = new[] { new { format = "Esm", entries = load.Entries } } }),
            trace = "[]";
        using var host = new ModuleHost(
            new ModuleHostOptions
            {
                WorkingDirectory = project.Folder,
                Roots = [project.Folder, Host.Folder],
                TimeLimit = null,
                Modules = new Dictionary<string, HostModule>
                {
                    ["node:fs"] = new HostModule()
                        .Function("readFileSync", _ => job)
                        .Function("writeSync", arguments => trace = (string)arguments[1]!),
                    ["node:vm"] = new(),
                },
            }
        );
        try
        {
            await host.RunAsync(Path.Join(Host.Folder, "host.cjs"));
        }
        catch (ModuleHostException error)
        {
            return [error.ToString()];
        }
        return JsonSerializer.Deserialize<string[]>(trace)!;
    }
}
