using System.Globalization;
using Weft.Tests.Harness;

namespace Weft.Tests.Api.Developing;

/// <summary>
/// Edits random graphs with awaits and cycles. Each update must log what Node logs when it loads the edited graph afresh, with the bodies
/// left out of the modules that have no reason to run again. WEFT_ORDER_COUNT and WEFT_ORDER_SEED make the run longer, or another.
/// </summary>
public class UpdateOrderTests
{
    private const int Updates = 5;

    [Fact]
    public void Each_update_runs_its_modules_in_the_order_of_a_fresh_load()
    {
        static int Setting(string name, int usual) =>
            Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;
        using var project = new Project();
        List<(int Seed, string Story)> stories = [];
        (List<Load> hot, List<Load> fresh) = ([], []);
        foreach (int seed in Enumerable.Range(Setting("WEFT_ORDER_SEED", 1), Setting("WEFT_ORDER_COUNT", 60)))
        {
            var graph = new EditedGraph(seed);
            List<string> Save(string folder, Func<int, string> textOf) =>
                [
                    .. Enumerable
                        .Range(0, graph.Count)
                        .Select(index =>
                        {
                            project.Write($"{seed}/{folder}/m{index}.mjs", textOf(index));
                            return project.PathOf($"{seed}/{folder}/m{index}.mjs");
                        }),
                ];
            Save("live", graph.TextOf);
            var program = new Developed(
                new()
                {
                    WorkingDirectory = project.PathOf($"{seed}/live"),
                    Entries = ["m0.mjs"],
                    Threads = 1,
                }
            );
            hot.Add(program.Write(Updates));
            string story = graph.ToString();
            for (int round = 1; round <= Updates; round++)
            {
                HashSet<int> running = graph.Edit();
                program.Write(program.Update(Save("live", graph.TextOf))!);
                fresh.Add(
                    new Load(
                        OutputFormat.Esm,
                        [Save($"{round}", index => running.Contains(index) ? graph.TextOf(index) : graph.ImportsOf(index))[0]]
                    )
                );
                stories.Add((seed, story += $"\nupdate {round} runs {string.Join(' ', running)}\n{graph}"));
            }
        }

        List<string> expected = [.. Host.Run(fresh).Select(trace => string.Join(", ", trace!.SkipLast(1)))];
        List<string> actual = [.. Host.Run(hot).SelectMany(trace => AfterEachUpdate(trace!))];
        Assert.Equal(expected.Count, actual.Count);
        Assert.InRange(expected.Count(trace => trace.Split("run").Length > 3), expected.Count / 3, expected.Count);
        foreach (int i in Enumerable.Range(0, expected.Count))
            Assert.True(expected[i] == actual[i], $"seed {stories[i].Seed}\nfresh: {expected[i]}\nhot:   {actual[i]}\n{stories[i].Story}");
    }

    private static IEnumerable<string> AfterEachUpdate(string[] trace) =>
        from round in Enumerable.Range(1, Updates)
        let lines = trace.SkipLast(1).SkipWhile(line => line != $"update {round}").Skip(1)
        select string.Join(", ", lines.TakeWhile(line => line != $"update {round + 1}"));

    private sealed record Source(List<int> Imports, bool AcceptsItself, List<int> Accepts, string Body);

    private sealed class EditedGraph
    {
        private readonly Random _random;
        private readonly Source[] _sources;
        private int _edits;

        public EditedGraph(int seed)
        {
            _random = new Random(seed);
            _sources = new Source[_random.Next(4, 12)];
            for (int index = 0; index < Count; index++)
                _sources[index] = Invent(index);
        }

        public int Count => _sources.Length;

        public string ImportsOf(int index) => string.Concat(_sources[index].Imports.Select(other => $"import \"./m{other}.mjs\"; "));

        public string TextOf(int index) =>
            ImportsOf(index)
            + (_sources[index].AcceptsItself ? "import.meta.hot?.accept(); " : "")
            + string.Concat(_sources[index].Accepts.Select(other => $"import.meta.hot?.accept(\"./m{other}.mjs\"); "))
            + _sources[index].Body;

        public override string ToString() => string.Join('\n', Reachable().Select(index => $"m{index}: {TextOf(index)}"));

        /// <summary>Rewrites some modules, and gives those that must then run: the new ones, and those between a change and its boundary.</summary>
        public HashSet<int> Edit()
        {
            (List<int> before, Source[] old) = (Reachable(), [.. _sources]);
            List<int> stale = [.. before.OrderBy(_ => _random.Next()).Take(_random.Next(1, 4))];
            stale.ForEach(index => _sources[index] = Invent(index));
            List<int> after = Reachable();
            stale.RemoveAll(index => !after.Contains(index));
            for (int i = 0; i < stale.Count; i++)
            {
                int changed = stale[i];
                IEnumerable<int> importers = before.Where(other =>
                    old[other].Imports.Contains(changed) && !old[other].Accepts.Contains(changed)
                );
                stale.AddRange(old[changed].AcceptsItself ? [] : [.. importers.Except(stale)]);
            }
            return [.. after.Where(index => stale.Contains(index) || !before.Contains(index))];
        }

        private List<int> Reachable()
        {
            List<int> reached = [0];
            for (int i = 0; i < reached.Count; i++)
                reached.AddRange([.. _sources[reached[i]].Imports.Except(reached)]);
            return reached;
        }

        private bool Chance(double probability) => _random.NextDouble() < probability;

        private Source Invent(int index)
        {
            List<int> imports =
            [
                .. Enumerable
                    .Range(0, Count)
                    .Where(other => other != index && Chance(other > index ? 0.4 : 0.12))
                    .OrderBy(_ => _random.Next()),
            ];
            string name = $"{index}.{++_edits}",
                body = $"log(\"run {name}\"); Promise.resolve().then(() => log(\"tick {name}\"));";
            string[] awaits = ["await 0;", "await Promise.resolve().then(() => {});", "await alone();"];
            while (Chance(0.3))
                body += $" {awaits[_random.Next(awaits.Length)]} log(\"woke {name}\");";
            return new Source(imports, index == 0 || Chance(0.3), imports.FindAll(_ => Chance(0.15)), body);
        }
    }
}
