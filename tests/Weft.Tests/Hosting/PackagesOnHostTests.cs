using System.Text.Json.Nodes;
using Weft.Hosting;
using Weft.Tests.Harness;

namespace Weft.Tests.Hosting;

public class PackagesOnHostTests
{
    private const string Items = """[0,"<b>","ü😀"]""";

    [Theory]
    [InlineData(null, HandlerIsolation.Thread)]
    [InlineData("production", HandlerIsolation.Process)]
    public async Task React_Preact_and_Vue_render_the_markup_that_they_do_on_Node(string? mode, HandlerIsolation isolation)
    {
        using var project = new Project();
        File.Copy(Path.Join(Tools.Repository, "tests", "Weft.Tests", "Hosting", "Programs", "rendering.mjs"), project.PathOf("main.mjs"));
        Install(
            project,
            "react",
            "react-dom",
            "preact",
            "preact-render-to-string",
            "vue",
            "@vue",
            "@babel",
            "entities",
            "estree-walker",
            "source-map-js"
        );
        var environment = new Dictionary<string, string?> { ["NODE_ENV"] = mode };
        string expected = Processes.Run(Tools.Node, ["main.mjs", Items], project.Folder, environment: environment).Succeeded();
        Assert.Equal(4, expected.Split("&lt;b").Length - 1);

        Assert.Equal(new ProcessResult(0, expected, ""), Tools.Cli(project.Folder, ["run", "main.mjs", Items], environment: environment));
        using var pool = new HandlerPool(
            new()
            {
                Module = "./main.mjs",
                Isolation = isolation,
                InitializationTimeLimit = null,
                Host = new()
                {
                    WorkingDirectory = project.Folder,
                    Environment = mode is null ? new Dictionary<string, string>() : new() { ["NODE_ENV"] = mode },
                    TimeLimit = null,
                },
            }
        );
        Assert.Equal(expected, $"{await pool.InvokeAsync(JsonNode.Parse(Items))}\n");
    }

    [Fact]
    public async Task An_installed_package_stands_in_for_a_built_in()
    {
        using var scripts = new Scripts(
            """
            --- main.mjs
            import { EventEmitter } from "node:events";
            import { Buffer as Imported } from "buffer";
            import { ReadableStream as Stream } from "node:stream/web";
            import required from "./required.cjs";
            const stream = new ReadableStream({ start: (controller) => (controller.enqueue(Buffer.from("hi")), controller.close()) });
            export default [new EventEmitter().emit("a"), required === EventEmitter, Imported === Buffer, Buffer.TYPED_ARRAY_SUPPORT, Stream === ReadableStream,
              await new Response(stream).text()];
            --- required.cjs
            module.exports = require("events");
            """
        );
        Install(scripts.Project, "events", "buffer", "base64-js", "ieee754", "web-streams-polyfill");
        Assert.Equal("""[false,true,true,true,true,"hi"]""", await scripts.DefaultAsync());
    }

    [Fact]
    public async Task A_missing_global_can_be_tested_for_and_its_use_gets_the_hint()
    {
        using var scripts = new Scripts(
            """
            --- main.mjs
            export default [typeof ReadableStream, "WritableStream" in globalThis, "subtle" in crypto];
            export const hash = () => crypto.subtle.digest("SHA-1", new Uint8Array());
            export const mistake = () => globalThis.nothing.here;
            """
        );
        Assert.Equal("""["undefined",false,false]""", await scripts.DefaultAsync());
        Assert.Contains(
            "no crypto.subtle. The application can",
            (await Assert.ThrowsAsync<ScriptException>(() => scripts.CallAsync("hash"))).Message
        );
        Assert.DoesNotContain("This host", (await Assert.ThrowsAsync<ScriptException>(() => scripts.CallAsync("mistake"))).Message);
    }

    /// <summary>Copies, since through a link the packages would find all the others of the tools.</summary>
    private static void Install(Project project, params string[] packages)
    {
        foreach (
            string file in packages.SelectMany(name => Directory.EnumerateFiles(Tools.Package(name), "*js*", SearchOption.AllDirectories))
        )
        {
            string copy = project.PathOf(Path.Join("node_modules", Path.GetRelativePath(Tools.Package(""), file)));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }
}
