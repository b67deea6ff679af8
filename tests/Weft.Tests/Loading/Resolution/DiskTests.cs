using System.Collections.Concurrent;
using Weft.Diagnostics;
using Weft.Files;
using Weft.Resolution;
using Weft.Text;

namespace Weft.Tests.Resolution;

public sealed class DiskTests : IDisposable
{
    private readonly string _root = new DirectoryCache(FileSystem.Physical, Directory.CreateTempSubdirectory("weft #%é ").FullName)
        .WorkingFolder
        .Path;

    public void Dispose() => Directory.Delete(_root, recursive: true);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_disk_reads_the_same_with_and_without_the_system_library(bool useSystemLibrary)
    {
        var disk = new PhysicalFileSystem(useSystemLibrary && LinuxFiles.IsAvailable);
        Write("é.js", "\uFEFFtext");
        Write(".dir/empty.js");
        Link("link", ".dir");
        Link("dangling", "gone");
        using (FileStream huge = File.Create(At(".dir/huge.js")))
            huge.SetLength(PhysicalFileSystem.LargestFile + 1L);

        FileEntry[] expected =
        [
            new(".dir", FileKind.Directory),
            new("dangling", FileKind.Link),
            new("link", FileKind.Link),
            new("é.js", FileKind.File),
        ];
        Assert.Equal(expected, disk.ListDirectory(_root)!.OrderBy(entry => entry.Name, StringComparer.Ordinal));
        Assert.All(expected, entry => Assert.Equal(entry.Kind, disk.KindOf(At(entry.Name))));
        Assert.Equal("text", disk.ReadText(At("é.js"))!.ToString());
        Assert.Equal("\uFEFFtext"u8.ToArray(), disk.ReadFile(At("é.js")));
        Assert.Equal(new byte[SourceText.Padding], disk.ReadText(At("link/empty.js"))!.Bytes);
        Assert.Contains("1 GiB", Assert.Throws<IOException>(() => disk.ReadText(At(".dir/huge.js"))).Message);
        Assert.All([At("gone"), At(".dir"), At("é.js/x"), At("é.js") + "\0"], path => Assert.Null(disk.ReadFile(path)));
        Assert.All([At("gone"), At("é.js")], path => Assert.Null(disk.ListDirectory(path)));
    }

    [Fact]
    public void Packages_are_found_as_pnpm_lays_them_out()
    {
        const string A = "node_modules/.pnpm/a@1/node_modules/a",
            B = "node_modules/.pnpm/b@1/node_modules/b";
        Write(A + "/index.js");
        Write(B + "/index.js");
        Write("packages/own/index.ts");
        Link("node_modules/a", ".pnpm/a@1/node_modules/a");
        Link("node_modules/.pnpm/a@1/node_modules/b", "../../b@1/node_modules/b");
        Link("node_modules/own", At("packages/own"));
        Link("through.js", "node_modules/a/../b/index.js");
        Link("cwd", ".");

        var resolver = new Resolver(new(), FileSystem.Physical, At("cwd"), new DiagnosticLog());
        Assert.Equal(A + "/index.js", Import(resolver, "a"));
        Assert.Equal(B + "/index.js", Import(resolver, "b", A + "/index.js"));
        Assert.Equal("ERR_MODULE_NOT_FOUND", Import(resolver, "b"));
        Assert.Equal("packages/own/index.ts", Import(resolver, "own"));
        Assert.Equal(B + "/index.js", Import(resolver, "./through"));
        Assert.Equal("packages/own/index.ts", Import(resolver, "./node_modules/a/../own"));
        Assert.Equal(At("packages/own/index.ts"), resolver.ResolveEntry("packages/own").Path);
    }

    [Fact]
    public void Broken_links_are_named_as_the_cause()
    {
        Link("a.js", "b.js");
        Link("b.js", "a.js");
        Link("node_modules/p", "gone");
        Write("pages/x.js");
        Link("pages/again", ".");
        Resolver resolver = Over(FileSystem.Physical);
        Assert.Contains("loops", resolver.Resolve("./a.js", At("main.js"), ImportKind.Static).Problem);
        Assert.Contains("does not exist", resolver.Resolve("p/x", At("main.js"), ImportKind.Static).Problem);
        Assert.Equal(
            "./pages/x.js",
            Assert.Single(resolver.ResolvePattern(["./pages/", ".js"], At("main.js"), ImportKind.Dynamic, out _)!).Specifier
        );
    }

    [Fact]
    public void Memory_lies_over_the_disk()
    {
        Write("a.js", "disk");
        var files = new MemoryFileSystem(FileSystem.Physical);
        files.Set(At("a.js"), "memory");
        files.Set(At("new/b.ts"), "b");
        Assert.Equal("memory", files.ReadText(At("a.js"))!.ToString());
        Assert.Equal("new/b.ts", Import(Over(files), "./new/b"));
        Assert.Throws<ArgumentException>(() => files.Set(At("a.js/c.js"), ""));

        Assert.True(files.Remove(At("a.js")) && files.Remove(At("new/b.ts")));
        Assert.False(files.Remove(At("a.js")));
        Assert.Equal("disk"u8.ToArray(), files.ReadFile(At("a.js")));
        Assert.Equal([new FileEntry("a.js", FileKind.File)], files.ListDirectory(_root)!);
    }

    [Fact]
    public void Each_folder_is_listed_once_on_any_number_of_threads_and_none_above_the_project()
    {
        Write("package.json", "{}");
        for (int i = 0; i < 20; i++)
            Write($"src/{i}/index.js");
        var files = new Observed();
        Resolver resolver = Over(files);
        Parallel.For(0, 2000, i =>
        {
            Assert.Equal($"src/{i % 20}/index.js", Import(resolver, $"../{i % 20}", $"src/{i % 7}/index.js"));
            Assert.Equal(At("package.json"), resolver.TraitsOf(At($"src/{i % 20}/index.js")).PackageJsonPath);
        });
        Assert.Equal(resolver.ConsultedDirectories, files.Listed.Order(StringComparer.Ordinal));
        Assert.All(files.Listed, folder => Assert.StartsWith(_root, folder));
        Assert.Contains(At("package.json"), resolver.ConsultedFiles);
        Assert.Contains(At("tsconfig.json"), resolver.ProbedPaths);
    }

    [Fact]
    public void Folders_that_cannot_be_listed_can_still_be_crossed()
    {
        Write("node_modules/p/lib/index.js");
        Assert.Equal("node_modules/p/lib/index.js", Import(Over(new Observed { CanList = false }), "p/lib", "src/main.js"));
    }

    [Fact]
    public void A_disk_that_ignores_case_gives_one_path_for_each_file()
    {
        Write("lib/a.js");
        Assert.Equal("lib/a.js", Import(Over(new Observed { IgnoresCase = true }), "./LIB/A"));
    }

    private string At(string path) => Path.GetFullPath(path, _root);

    private Resolver Over(FileSystem files) => new(new(), files, _root, new DiagnosticLog());

    private string Import(Resolver resolver, string specifier, string from = "main.js") =>
        Tree.Describe(resolver.Resolve(specifier, At(from), ImportKind.Static), _root);

    private void Write(string path, string text = "")
    {
        Directory.CreateDirectory(Path.GetDirectoryName(At(path))!);
        File.WriteAllText(At(path), text);
    }

    private void Link(string path, string target)
    {
        string folder = Directory.CreateDirectory(Path.GetDirectoryName(At(path))!).FullName;
        if (Directory.Exists(Path.Combine(folder, target)))
            Directory.CreateSymbolicLink(At(path), target);
        else
            File.CreateSymbolicLink(At(path), target);
    }

    /// <summary>The disk, with its listings recorded, and with the habits of other systems on request.</summary>
    private sealed class Observed : FileSystem
    {
        public ConcurrentBag<string> Listed { get; } = [];

        public bool CanList { get; init; } = true;

        public bool IgnoresCase { get; init; }

        public override byte[]? ReadFile(string path) => Physical.ReadFile(path);

        public override IReadOnlyList<FileEntry>? ListDirectory(string path)
        {
            Listed.Add(path);
            return CanList ? Physical.ListDirectory(path) : null;
        }

        internal override FileKind? KindOf(string path) =>
            Physical.KindOf(path)
            ?? (IgnoresCase ? Physical.KindOf(Path.Join(Path.GetDirectoryName(path), Path.GetFileName(path).ToLowerInvariant())) : null);
    }
}
