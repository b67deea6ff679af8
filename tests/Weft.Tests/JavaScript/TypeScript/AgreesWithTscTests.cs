using System.Text.Json;
using System.Text.Json.Nodes;
using Weft.Tests.Harness;

namespace Weft.Tests.TypeScript;

/// <summary>Each case is compiled by tsc, and by Weft in several ways. All of the outputs must log the same.</summary>
public class AgreesWithTscTests
{
    private static readonly Lazy<Dictionary<string, Dictionary<string, string>>> Logs = new(RunAll);

    public static TheoryData<string> Names => [.. Case.All.Select(program => program.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Logs_what_the_output_of_tsc_logs(string name)
    {
        Case program = Case.All.Single(program => program.Name == name);
        Dictionary<string, string> logs = Logs.Value[name];
        string expected = program.Expected ?? logs["tsc"];
        Assert.True(
            expected.Length > 0 && !expected.Contains("uncaught", StringComparison.Ordinal),
            $"The case itself is broken:\n{expected}"
        );
        string[] differences =
        [
            .. program
                .Ways.Where(way => logs[way] != expected)
                .GroupBy(way => logs[way])
                .Select(ways => $"{string.Join(", ", ways)}:\n{ways.Key}"),
        ];
        Assert.True(differences.Length == 0, $"expected:\n{expected}\n{string.Join('\n', differences)}");
    }

    private static Dictionary<string, Dictionary<string, string>> RunAll()
    {
        using var project = new Project();
        project.Write(
            "plan.json",
            new JsonArray([.. Case.All.Select((program, i) => Prepare(project, program, project.PathOf($"case{i}")))]).ToJsonString()
        );
        project
            .Node(Path.Join(Tools.Repository, "tests", "Weft.Tests", "JavaScript", "TypeScript", "run-cases.mjs"), Tools.Package(""))
            .Succeeded();
        return JsonSerializer.Deserialize<Dictionary<string, Dictionary<string, string>>>(project.Read("logs.json"))!;
    }

    private static JsonObject Prepare(Project project, Case program, string folder)
    {
        // Packages and package.json lie beside the sources and the outputs, so that all of them see the same.
        foreach ((string name, string text) in program.Files)
        {
            project.Write(
                Path.Join(folder, name == "package.json" || name.StartsWith("node_modules", StringComparison.Ordinal) ? "" : "src", name),
                text
            );
        }

        project.Write(
            Path.Join(folder, "tsconfig.json"),
            new JsonObject { ["compilerOptions"] = program.Options.DeepClone() }.ToJsonString()
        );
        bool hasPackage = File.Exists(Path.Join(folder, "package.json"));
        var errors = new JsonObject();
        foreach (string way in program.Ways.Append("tsc"))
        {
            bool isCommonJs = way is "cjs" or "umd" || (string?)program.Options["module"] == "commonjs";
            if (!hasPackage)
                project.Write(Path.Join(folder, way, "package.json"), $$"""{ "type": "{{(isCommonJs ? "commonjs" : "module")}}" }""");
            if (way == "tsc")
                continue;
            // Whatever goes wrong stands in for the log, so that it fails this case alone.
            errors[way] = Record.Exception(() =>
            {
                BuildResult result = Compile(program, way, folder);
                Assert.True(result.Succeeded, string.Join('\n', result.Diagnostics));
                Assert.Empty(result.Write());
            })
                is { } error
                ? $"{error.Message} {(error is Xunit.Sdk.XunitException ? "" : error.StackTrace?.Split('\n')[0].Trim())}"
                : null;
        }
        return new JsonObject
        {
            ["name"] = program.Name,
            ["folder"] = folder,
            ["entry"] = program.Files[0].Name,
            ["ways"] = errors,
        };
    }

    private static BuildResult Compile(Case program, string way, string folder)
    {
        Minification minify = way.EndsWith("minified", StringComparison.Ordinal) ? Minification.All : Minification.None;
        if (way is "build" or "minified")
        {
            return Bundler.Build(
                new BuildOptions
                {
                    WorkingDirectory = folder,
                    Entries = [$"src/{program.Files[0].Name}"],
                    Platform = Platform.Node,
                    OutFile = $"{way}/bundle.mjs",
                    Minify = minify,
                    KeepNames = true,
                }
            );
        }
        OutputFormat? format = Enum.TryParse(way, ignoreCase: true, out OutputFormat named) ? named : null;
        return Transformer.Transform(
            "src",
            new TransformOptions
            {
                WorkingDirectory = folder,
                OutDirectory = way,
                Format = format,
                Minify = minify,
                KeepNames = true,
            }
        );
    }
}
