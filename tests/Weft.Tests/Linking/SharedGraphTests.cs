using System.Text;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Formats;
using Weft.Graph;
using Weft.Linking;
using Weft.Tests.Harness;
using Weft.Threading;

namespace Weft.Tests.Linking;

public class SharedGraphTests
{
    [Fact]
    public void Two_links_of_one_graph_leave_each_other_alone()
    {
        using var project = new Project(
            """
            --- one.mjs
            import { first } from "./shared.mjs";
            const value = first();
            console.log(value);
            --- two.mjs
            import { second } from "./shared.mjs";
            console.log(await second());
            --- shared.mjs
            const value = 1;
            export const first = () => value;
            export const second = async () => 2;
            """
        );
        BuildOptions options = project.Options with { Entries = ["one.mjs", "two.mjs"] };
        var log = new DiagnosticLog();
        var state = new BuildState(FileSystem.Physical, isReused: false)
        {
            Settings = SharedSettings.For(options, Minification.None, keepNames: false, log) with { Bundles = true },
        };
        ModuleGraph graph = Workers.Run(
            2,
            workers => LoadedProgram.Load(options, state, workers, log, readsSourceMaps: false, Skipping.Nowhere).Graph,
            CancellationToken.None
        );
        Link LinkOf(Module entry)
        {
            var link = new Link(graph, [entry], new RuntimeLibrary(graph.Settings), log, splits: false);
            Linker.Run(link);
            return link;
        }
        string[] alone = [.. graph.Entries.Select(entry => Print(LinkOf(entry)))];
        Link[] together = [.. graph.Entries.AsParallel().AsOrdered().Select(LinkOf)];
        Assert.Equal(alone, together.Select(Print));
        Assert.DoesNotContain("second", alone[0]);
        Assert.DoesNotContain("first", alone[1]);
    }

    private static string Print(Link link)
    {
        var printer = new ChunkPrinter(
            link,
            link.Chunks[0],
            new ChunkSurroundings { Globals = new GlobalNames(null, new Dictionary<string, string>()) }
        );
        foreach ((_, Action run) in printer.Jobs)
            run();
        return string.Concat(printer.Pieces.Select(piece => Encoding.UTF8.GetString(piece.Text.Text.Span)));
    }
}
