using Weft.Tests.Harness;

namespace Weft.Tests.Output;

/// <summary>What the tools around a server's bundle do to it.</summary>
public class NodeOutputTests
{
    [Theory]
    [InlineData(Minification.None)]
    [InlineData(Minification.All)]
    public void The_exports_of_a_cjs_entry_are_live_can_be_wrapped_and_are_seen_by_Node(Minification minify)
    {
        using var project = new Project(
            """
            --- index.mjs
            export const handler = () => 200, other = () => 1;
            export let count = 0;
            export const bump = () => count++;
            --- trace.mjs
            import all, { handler } from "./out/index.cjs";
            all.handler = () => handler() + 1;
            Object.defineProperty(all, "other", { value: () => 2 });
            all.bump();
            console.log(all.handler(), all.other(), all.count, Object.keys(all).join());
            """
        );
        project.Build(project.Options with { Format = OutputFormat.Cjs, OutFile = "out/index.cjs", Minify = minify });
        Assert.Equal("201 2 1 bump,count,handler,other\n", project.Node("trace.mjs").Succeeded());
    }

    [Fact]
    public void No_variable_takes_a_name_that_the_banner_declares()
    {
        using var project = new Project(
            """
            --- main.mjs
            import eol from "./a.cjs";
            const __dirname = "own";
            console.log(eol, __dirname);
            --- a.cjs
            module.exports = typeof require("os").EOL;
            """
        );
        const string Banner = "import { createRequire } from 'module'; const require = createRequire(import.meta.url), __dirname = '.';";
        Assert.Equal("string own\n", project.RunBundle(project.Options with { Banner = Banner }));
    }

    [Fact]
    public void A_long_string_that_is_required_is_written_once()
    {
        using var project = new Project(
            "--- main.cjs\nconst wrap = (value) => ({ value }); console.log(wrap(require('./font.json')).value.length);"
        );
        project.Write("font.json", $"\"{new string('g', 500)}\"");
        Assert.InRange(project.Build(project.Options with { Minify = Minification.All }).Outputs[0].Length, 500, 999);
    }

    [Theory]
    [InlineData(OutputFormat.Esm, "main.mjs")]
    [InlineData(OutputFormat.Cjs, "main.cjs")]
    public void Import_source_gives_compiled_WebAssembly(OutputFormat format, string name)
    {
        using var project = new Project(
            """
            --- main.mjs
            import source empty from "./empty.wasm";
            import source from "./source.mjs";
            console.log(empty instanceof WebAssembly.Module, (await import.source("./empty.wasm")) === empty, source);
            --- source.mjs
            export default "a name";
            """
        );
        File.WriteAllBytes(project.PathOf("empty.wasm"), [0, 0x61, 0x73, 0x6D, 1, 0, 0, 0]);
        Assert.Equal("true true a name\n", project.RunBundle(project.Options with { Format = format, OutFile = $"out/{name}" }));
    }
}
