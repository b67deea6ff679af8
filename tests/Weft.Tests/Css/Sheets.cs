namespace Weft.Tests.Css;

/// <summary>Builds one stylesheet in memory.</summary>
internal static class Sheets
{
    public static BuildResult Build(byte[] css, Minification minify = Minification.All, string? target = null, string name = "a.css")
    {
        var files = new MemoryFileSystem();
        files.Set(Path.GetFullPath($"/app/{name}"), css);
        return Bundler.Build(
            new BuildOptions
            {
                WorkingDirectory = "/app",
                FileSystem = files,
                Entries = [name],
                Minify = minify,
                Target = target,
            }
        );
    }

    public static BuildResult Build(string css, Minification minify = Minification.All, string? target = null, string name = "a.css") =>
        Build(System.Text.Encoding.UTF8.GetBytes(css), minify, target, name);

    public static string Text(string css, Minification minify = Minification.All, string? target = null)
    {
        BuildResult result = Build(css, minify, target);
        Assert.True(result.Succeeded, $"{css}\n{string.Join('\n', result.Diagnostics)}");
        return result.Outputs[0].ToText().TrimEnd('\n');
    }

    /// <summary>A number from the environment, for a longer or another run.</summary>
    public static int Setting(string name, int otherwise) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out int value) ? value : otherwise;
}
