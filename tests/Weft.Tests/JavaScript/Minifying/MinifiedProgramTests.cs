using System.Text.Json;
using Weft.Tests.Harness;

namespace Weft.Tests.Minifying;

public sealed class MinifiedProgramTests
{
    // A function's text and name may change, so neither conversion nor the log shows them.
    private const string Runner = """
        import { pathToFileURL } from 'node:url';
        Function.prototype.toString = () => 'function';
        const show = (v, depth = 0) => Object.is(v, -0) ? '-0' : typeof v === 'function' ? 'function' : spies.has(v) ? 'spy' : v instanceof Error ? v.name
          : typeof v !== 'object' || !v ? typeof v + ':' + String(v) : depth > 2 || v === globalThis ? 'object' : `{${Object.entries(v).map(([k, x]) => k + '=' + show(x, depth + 1))}}`;
        const spies = new WeakSet();
        let lines;
        globalThis.log = (...values) => (lines.push(values.map(v => show(v)).join(' ')), values.at(-1));
        globalThis.spy = id => {
          const spy = { get p() { return log('get', id); }, set p(v) { log('set', id, v); }, m() { return log('call', this === spy); }, valueOf() { log('valueOf', id); return 3; }, toString() { log('toString', id); return 's'; } };
          return spies.add(spy), spy;
        };
        const traces = [];
        for (const file of process.argv.slice(2)) {
          lines = [];
          await import(pathToFileURL(file)).catch(error => log('failed', error?.name ?? error));
          traces.push(lines.join('\n'));
        }
        console.log(JSON.stringify(traces));
        """;

    /// <summary>Set WEFT_MINIFY_ROUNDS for a longer run.</summary>
    public static TheoryData<int> Rounds =>
        [.. Enumerable.Range(0, int.TryParse(Environment.GetEnvironmentVariable("WEFT_MINIFY_ROUNDS"), out int rounds) ? rounds : 2)];

    [Theory]
    [MemberData(nameof(Rounds))]
    public void Random_programs_do_the_same_unbundled_bundled_and_minified(int round)
    {
        using var project = new Project();
        project.Write("run.mjs", Runner);
        List<(string Source, string Output)> pairs = [];
        for (int seed = round * 100; seed < (round + 1) * 100; seed++)
        {
            bool isSloppy = seed % 4 == 3;
            var program = new RandomProgram(seed, isSloppy);
            string entry = $"{seed}/main.{(isSloppy ? "cjs" : "mjs")}";
            project.Write($"{seed}/lib.mjs", program.Library());
            project.Write(entry, program.Main());
            foreach (
                (Minification minify, string? target) in ((Minification, string?)[])
                    [
                        (Minification.None, null),
                        (Minification.All, null),
                        (seed % 2 == 0 ? Minification.Syntax : Minification.Identifiers | Minification.Whitespace, null),
                        (Minification.All, Editions.All[seed / 8 % Editions.All.Count]),
                        (seed % 2 == 0 ? Minification.None : Minification.Syntax, Editions.All[0]),
                    ]
            )
            {
                bool isCommonJs = isSloppy || seed % 8 == 6;
                string output = $"{seed}/out{(int)minify}{target}.{(isCommonJs ? "cjs" : "mjs")}";
                project.Build(
                    project.Options with
                    {
                        Entries = [entry],
                        OutFile = output,
                        Minify = minify,
                        Target = target,
                        Format = isCommonJs ? OutputFormat.Cjs : OutputFormat.Esm,
                    }
                );
                pairs.Add((entry, output));
            }
        }
        string[] files = [.. pairs.SelectMany(pair => (string[])[pair.Source, pair.Output]).Distinct()];
        Dictionary<string, string> traces = files
            .Zip(JsonSerializer.Deserialize<string[]>(project.Node(["run.mjs", .. files]).Succeeded())!)
            .ToDictionary();

        Assert.True(traces.Values.Distinct().Count() > 50, "the programs should differ in what they do");
        foreach ((string source, string output) in pairs.Where(pair => traces[pair.Source] != traces[pair.Output]).Take(1))
        {
            string[] expected = traces[source].Split('\n'),
                actual = traces[output].Split('\n');
            int same = expected.Zip(actual).TakeWhile(lines => lines.First == lines.Second).Count(),
                from = Math.Max(0, same - 2);
            Assert.Fail(
                $"{output} gives [{string.Join(" | ", actual.Skip(from).Take(5))}] for [{string.Join(" | ", expected.Skip(from).Take(5))}] after {same} lines\n"
                    + $"{project.Read(Path.GetDirectoryName(source) + "/lib.mjs")}\n{project.Read(source)}\n{project.Read(output)}"
            );
        }
    }
}
