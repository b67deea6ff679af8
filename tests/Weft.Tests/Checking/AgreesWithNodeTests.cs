using System.Globalization;
using System.Text.Json;
using Weft.Tests.Harness;

namespace Weft.Tests.Checking;

public class AgreesWithNodeTests
{
    /// <summary>WEFT_SEEDS asks for a longer run.</summary>
    [Fact]
    public void Early_reads_and_deadlocks_are_found_where_Node_meets_them_and_nowhere_else()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("WEFT_SEEDS") ?? "200", CultureInfo.InvariantCulture);
        using var project = new Project();
        List<RandomStartUp> programs = [.. Enumerable.Range(0, count).Select(seed => new RandomStartUp(seed))];
        foreach ((int seed, RandomStartUp program) in programs.Index())
        {
            foreach ((string name, string text) in program.Files)
                project.Write($"{seed}/{name}", text);
        }
        string folders = JsonSerializer.Serialize(Enumerable.Range(0, count).Select(seed => project.PathOf($"{seed}")));
        string[] fates = Processes
            .Run(Tools.Node, [Path.Join(Tools.Repository, "tests/Weft.Tests/Checking/fates.cjs")], project.Folder, folders)
            .Succeeded()
            .Split('\n');

        List<string> differences = [];
        foreach ((int seed, RandomStartUp program) in programs.Index())
        {
            GraphResult graph = Inspector.Graph(
                new CheckOptions
                {
                    WorkingDirectory = project.PathOf($"{seed}"),
                    Entries = ["m0.mjs"],
                    Threads = 1,
                }
            );
            List<string> errors =
            [
                .. graph.Findings.Diagnostics.Where(finding => finding.Severity == Severity.Error).Select(finding => finding.Code),
            ];
            // A deadlock among modules that nobody awaits lets the entry finish, and Node says nothing of it.
            bool agrees = fates[seed] switch
            {
                "ReferenceError" => errors.Contains("early-read"),
                "hangs" => errors.Count > 0 && errors.TrueForAll(code => code == "await-deadlock"),
                _ => fates[seed] == "runs"
                    && (errors.Count == 0 || (errors.TrueForAll(code => code == "await-deadlock") && EntryFinishes(graph))),
            };
            if (!agrees)
            {
                differences.Add(
                    $"seed {seed}: Node {fates[seed]}; Weft {string.Join(' ', errors)}\n{string.Concat(program.Files.Select(file => $"--- {file.Key}\n{file.Value}"))}"
                );
            }
        }
        Assert.True(
            differences.Count == 0,
            $"{differences.Count} differ\n{string.Join('\n', differences.OrderBy(text => text.Length).Take(3))}"
        );
        Assert.All((string[])["ReferenceError", "hangs", "runs"], fate => Assert.True(fates.Count(fate) > count / 20, fate));
    }

    private static bool EntryFinishes(GraphResult graph)
    {
        JsonElement root = JsonDocument.Parse(graph.ToJson()).RootElement;
        return root.GetProperty("steps")
            .EnumerateArray()
            .Any(step =>
                step.GetProperty("module").GetInt32() == root.GetProperty("entries")[0].GetInt32()
                && step.GetProperty("action").GetString() != "starts"
            );
    }
}
