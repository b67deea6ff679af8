using Weft.Tests.Minifying;

namespace Weft.Tests.Watching;

[Collection(nameof(Alone))]
public sealed class SteadyMemoryTests
{
    [Fact]
    public void A_thousand_rebuilds_hold_no_more_than_a_hundred()
    {
        string root = Path.GetFullPath("/app"),
            filler = $"/* {new string('.', 50_000)} */";
        var files = new MemoryFileSystem();
        var context = new BuildContext(
            new BuildOptions
            {
                WorkingDirectory = root,
                FileSystem = files,
                Entries = ["main.js"],
                OutFile = "out.js",
                SourceMap = SourceMapMode.Linked,
            }
        );
        long early = 0;
        for (int i = 0; i < 1000; i++)
        {
            // Files come and go as well as change.
            files.Remove(Path.Join(root, $"part{(i / 4) - 1}.js"));
            files.Set(Path.Join(root, $"part{i / 4}.js"), $"export const value = {i}; {filler}");
            files.Set(Path.Join(root, "main.js"), $"import {{ value }} from './part{i / 4}.js'; console.log(value, {i}); {filler}");
            Assert.Contains($"value = {i};", context.Build().Outputs[0].ToText(), StringComparison.Ordinal);
            if (i == 103)
                early = GC.GetTotalMemory(forceFullCollection: true);
        }
        long growth = GC.GetTotalMemory(forceFullCollection: true) - early;
        GC.KeepAlive(context);
        Assert.True(growth < 2_000_000, $"{growth} bytes more are held");
    }
}
