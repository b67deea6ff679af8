namespace Weft.Tests.Harness;

/// <summary>A temporary folder of source files, which can be built and run.</summary>
public sealed class Project : IDisposable
{
    /// <summary>Each file starts with a line <c>--- name</c>. The first is the entry.</summary>
    public Project(string files = "")
    {
        foreach (string file in ("\n" + files.ReplaceLineEndings("\n")).Split("\n--- ").Skip(1))
        {
            string[] parts = file.Split('\n', 2);
            Write(parts[0], (parts.Length > 1 ? parts[1] : "") + "\n");
            if (Entry.Length == 0)
                Entry = parts[0];
        }
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("weft-test-").FullName;

    public string Entry { get; } = "";

    /// <summary>Options that bundle the entry for Node into out/main.mjs.</summary>
    public BuildOptions Options =>
        new()
        {
            WorkingDirectory = Folder,
            Entries = [Entry],
            Platform = Platform.Node,
            OutFile = "out/main.mjs",
        };

    public string PathOf(string name) => Path.GetFullPath(name, Folder);

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public void Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllText(PathOf(name), text);
    }

    /// <summary>Builds and writes, and fails the test on an error, or on syntax that is newer than the target edition.</summary>
    public BuildResult Build(BuildOptions? options = null)
    {
        BuildResult result = Bundler.Build(options ?? Options);
        Assert.True(
            result.Succeeded,
            string.Join('\n', result.Diagnostics.Select(diagnostic => $"{diagnostic}\n{diagnostic.Location?.LineText}"))
        );
        Assert.Empty(result.Write());
        Editions.AssertMet(result, options?.Target, isModule: options?.Format == OutputFormat.Esm);
        return result;
    }

    public ProcessResult Node(params string[] arguments) => Processes.Run(Tools.Node, ["--no-warnings", .. arguments], Folder);

    /// <summary>What the bundle prints.</summary>
    public string RunBundle(BuildOptions? options = null) => Node(Build(options).Outputs[0].Path!).Succeeded();

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
