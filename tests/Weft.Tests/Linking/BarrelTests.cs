using System.Globalization;
using System.Text;
using Weft.Tests.Harness;

namespace Weft.Tests.Linking;

/// <summary>Random packages with no side effects, of which a build reads only a part. WEFT_ORDER_COUNT makes the run longer.</summary>
public class BarrelTests
{
    [Fact]
    public void What_is_imported_from_a_partly_read_package_is_what_Node_gives()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("WEFT_ORDER_COUNT") ?? "200", CultureInfo.InvariantCulture);
        using var project = new Project();
        Variant[] variants = [.. Variant.All.Where(variant => variant.Format is OutputFormat.Esm or OutputFormat.Cjs)];
        List<Load> sources = [],
            bundles = [];
        for (int seed = 0; seed < count; seed++)
        {
            foreach ((string name, string text) in Files(new Random(seed)))
                project.Write($"{seed}/{name}", text);
            Variant variant = variants[seed % variants.Length];
            var options = new BuildOptions
            {
                WorkingDirectory = project.PathOf($"{seed}"),
                Entries = ["main.mjs"],
                Threads = 1,
            };
            BuildResult result = project.Build(variant.Apply(options));
            Assert.DoesNotContain(result.Diagnostics, diagnostic => diagnostic.Code == "missing-export");
            bundles.Add(Load.Of(variant.Format, result));
            sources.Add(new Load(OutputFormat.Esm, [project.PathOf($"{seed}/main.mjs")]));
        }
        int compared = 0;
        foreach ((int seed, (string[]? wanted, string[]? got)) in Host.Run(sources).Zip(Host.Run(bundles)).Index())
        {
            // A cycle may make the program itself wait for ever.
            if (wanted?[^1] != "entry exports")
                continue;
            compared++;
            Assert.True(
                got?.SequenceEqual(wanted) == true,
                $"seed {seed}: {string.Join('|', wanted)} became {string.Join('|', got ?? [])}\n{string.Join('\n', Files(new Random(seed)))}"
            );
        }
        Assert.True(compared > count / 2);
    }

    private static IEnumerable<(string Name, string Text)> Files(Random random)
    {
        // The package is the project's own in half of the programs.
        string folder = random.Next(2) == 0 ? "node_modules/p" : "p";
        yield return ($"{folder}/package.json", """{ "type": "module", "sideEffects": false }""");
        yield return ($"{folder}/c.cjs", "exports.c = ['c']; exports.d = 1;");
        List<List<string>> exports = [];
        string Any(List<string> names) => names[random.Next(names.Count)];
        for (int i = 0, files = random.Next(3, 9); i < files; i++)
        {
            var text = new StringBuilder($"export const v{i} = {{ v: {i} }};\nexport function f{i}() {{ return Object.keys(this); }}\n");
            List<string> own = [$"v{i}"];
            for (int k = i == 0 ? 0 : random.Next(1, 5); k > 0; k--)
            {
                int source = Math.Max(0, i - 1 - random.Next(3)),
                    form = random.Next(16);
                (string a, string b, string name, string from) = (
                    Any(exports[source]),
                    Any(exports[source]),
                    $"r{i}_{k}",
                    $"'./m{source}.js'"
                );
                own.AddRange(form < 2 ? exports[source] : [name]);
                text.AppendLine(
                    form switch
                    {
                        0 or 1 => $"export * from {from};",
                        2 => $"export * as {name} from {from};",
                        3 => $"import * as n{k} from {from}; export const {name} = [n{k}.{a}];",
                        4 => $"import {{ {a} as i{k}, {b} as {name} }} from {from}; export {{ {name} }}; export const {name}x = [i{k}];",
                        5 => $"import {{ {a} as i{k} }} from {from}; export const {name} = await Object.keys(i{k}).length;",
                        6 => $"import {{ c as i{k} }} from './c.cjs'; export const {name} = [i{k}];",
                        7 => $"export {{ c as {name} }} from './c.cjs';",
                        8 => $"import d{k} from {from}; export {{ d{k} as {name} }};",
                        9 => $"import * as n{k} from {from}; const {{ {a}: {name} }} = n{k}; export {{ {name} }};",
                        10 => $"import * as n{k} from {from}; export const {name} = n{k}.f{source}();",
                        11 => $"export const {name} = await import({from}).then((m) => m.{a});",
                        12 => $"import {{ f{files - 1} as back{k} }} from './m{files - 1}.js'; export const {name} = typeof back{k};",
                        _ => $"export {{ {a} as {name}, {b} as {name}x }} from {from};",
                    }
                );
            }
            text.AppendLine(CultureInfo.InvariantCulture, $"export default {Any([$"v{i}", $"[v{i}]"])};");
            exports.Add(own);
            yield return ($"{folder}/m{i}.js", text.ToString());
        }
        (string wanted, string last) = (Any(exports[^1]), $"'./{folder}/m{exports.Count - 1}.js'");
        yield return (
            "main.mjs",
            random.Next(7) switch
            {
                2 => $"import * as all from {last}; log(all.f{exports.Count - 1}());",
                3 => $"log((await import({last})).f{exports.Count - 1}());",
                4 => $"await import({last});",
                0 => $"import * as all from {last}; log(JSON.stringify(all.{wanted}));",
                1 => $"const {{ {wanted} }} = await import({last}); log(JSON.stringify({wanted}));",
                _ => $"import {{ {wanted} }} from {last}; log(JSON.stringify({wanted}));",
            }
        );
    }
}
