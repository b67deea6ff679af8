using Weft.Tests.Harness;

namespace Weft.Tests.Cli;

public class NothingLostTests
{
    private const string Split = "--- main.js\nconsole.log((await import('./lazy.js')).a);\n--- lazy.js\nexport const a = 1;";

    [Fact]
    public void If_one_output_cannot_be_written_none_is_replaced_and_nothing_is_left_behind()
    {
        using var project = new Project($"{Split}\n--- out/main.js\nearlier\n--- out/lazy.js/in-the-way\n");
        BuildResult result = Bundler.Build(project.Options with { OutFile = null, OutDirectory = "out", ChunkNames = "[name]" });
        Diagnostic fault = Assert.Single(result.Write());
        Assert.Equal(("write-failed", "earlier\n"), (fault.Code, project.Read("out/main.js")));
        Assert.EndsWith("it is a folder", fault.Message);
        Assert.Equal(["lazy.js", "main.js"], Directory.GetFileSystemEntries(project.PathOf("out")).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void A_reader_of_the_earlier_output_keeps_all_of_it()
    {
        using var project = new Project($"{Split}\n--- out/main.mjs\nearlier");
        using var reader = new StreamReader(
            new FileStream(project.PathOf("out/main.mjs"), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
        );
        Assert.Equal("1\n", project.RunBundle());
        Assert.Equal("earlier\n", reader.ReadToEnd());
    }

    [Theory]
    [InlineData("lazy.js", null)]
    [InlineData("link/lazy.js", null)]
    [InlineData("out.js", "out.js")]
    [InlineData("out.js", "package.json")]
    public void An_output_never_replaces_an_input_or_another_output(string outFile, string? metafile)
    {
        using var project = new Project($"{Split}\n--- package.json\n{{}}");
        Directory.CreateSymbolicLink(project.PathOf("link"), project.Folder);
        Assert.Equal(
            "output-conflict",
            Assert.Single(Bundler.Build(project.Options with { OutFile = outFile, Metafile = metafile }).Diagnostics).Code
        );
    }

    [Fact]
    public void An_output_never_replaces_the_settings()
    {
        using var project = new Project($"{Split}\n--- weft.json\n{{}}");
        Assert.Equal(1, Tools.Cli(project.Folder, ["build", project.Entry, "--outfile", "o.js", "--metafile", "weft.json"]).ExitCode);
        Assert.Equal("{}\n", project.Read("weft.json"));
    }

    [Fact]
    public void A_cancelled_build_gives_nothing_to_write()
    {
        using var project = new Project(Split);
        Assert.Throws<OperationCanceledException>(() => Bundler.Build(project.Options, new CancellationToken(canceled: true)));
    }

    [Theory]
    [InlineData("> /dev/full")]
    [InlineData("--outfile /dev/full")]
    [InlineData("| true")]
    public void A_full_disk_and_a_closed_pipe_get_one_line(string destination)
    {
        if (!OperatingSystem.IsLinux())
            return;
        using var project = new Project($"--- main.js\nconsole.log('{new string('a', 1 << 20)}');");
        ProcessResult result = Processes.Run(
            "bash",
            ["-o", "pipefail", "-c", $"dotnet \"$0\" build main.js {destination}", Tools.CliAssembly],
            project.Folder
        );
        Assert.Equal(1, result.ExitCode);
        Assert.Matches(@"^error[^\n]* cannot be written: [^\n]+\n+$", result.Error);
    }

    [Theory]
    [InlineData("a b#1%20é日本")]
    [InlineData("*/ <!-- '`${x}\n\u2028alert(1)")]
    [InlineData("__proto__")]
    public void Names_and_keys_stay_text_in_bundles_and_maps(string name)
    {
        string folder = OperatingSystem.IsWindows() ? Uri.EscapeDataString(name) : name,
            quoted = System.Text.Json.JsonSerializer.Serialize(name);
        string path = string.Join('/', folder.Split('/').Select(Uri.EscapeDataString)).Replace("'", "%27");
        using var project = new Project(
            $"--- main.mjs\nimport data from './{path}/data.json' with {{ type: 'json' }};\nconsole.log(Object.keys(data), data[{quoted}], (await import('./{path}/lazy.mjs'))[{quoted}]);"
        );
        project.Write($"{folder}/data.json", $"{{ {quoted}: \"</script>\" }}");
        project.Write($"{folder}/lazy.mjs", $"const a = '</script>'; export {{ a as {quoted} }};");
        string expected = project.Node("main.mjs").Succeeded();
        foreach (Minification minify in (Minification[])[Minification.None, Minification.All])
        {
            BuildResult result = project.Build(
                project.Options with
                {
                    OutFile = null,
                    OutDirectory = $"{folder}/out",
                    OutExtension = ".mjs",
                    SourceMap = SourceMapMode.Linked,
                    Minify = minify,
                }
            );
            Assert.Equal(expected, project.Node("--enable-source-maps", result.Outputs[0].Path!).Succeeded());
            Assert.All(result.Outputs.Where(output => output.Kind != OutputKind.SourceMap), output =>
                Assert.DoesNotContain("</script", output.ToText())
            );
        }
    }
}
