namespace Weft.Tests.Harness;

/// <summary>The npm packages of tools/package.json, installed on first use. One of them is Node 24, which says what is right.</summary>
public static class Tools
{
    private static readonly Lazy<string> Modules = new(Install);

    public static string Repository { get; } = FindRepository();

    public static string Node =>
        Directory
            .EnumerateDirectories(Modules.Value, "node-*")
            .Select(package => Path.Join(package, "bin", OperatingSystem.IsWindows() ? "node.exe" : "node"))
            .FirstOrDefault(File.Exists)
        ?? "node";

    public static string CliAssembly => Path.Join(AppContext.BaseDirectory, "Weft.Cli.dll");

    /// <summary>The path of an installed package, or of a file in one.</summary>
    public static string Package(string path) => Path.Join(Modules.Value, path);

    /// <summary>Runs the CLI that was built along with the tests.</summary>
    public static ProcessResult Cli(
        string folder,
        string[] arguments,
        string? input = null,
        IReadOnlyDictionary<string, string?>? environment = null
    ) =>
        Processes.Run(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [CliAssembly, .. arguments],
            folder,
            input,
            environment
        );

    public static ProcessResult Npm(string folder, string[] arguments, IReadOnlyDictionary<string, string?>? environment = null) =>
        OperatingSystem.IsWindows()
            ? Processes.Run("cmd", ["/c", "npm", .. arguments], folder, environment: environment)
            : Processes.Run("npm", arguments, folder, environment: environment);

    /// <summary>It is installed under another name, beside the TypeScript 5 that is the reference.</summary>
    public static void AddTypeScript7(Project project)
    {
        Copy(Package("typescript-7"), project.PathOf("node_modules/typescript"), "dist", "vendor");
        Copy(Package("@typescript"), project.PathOf("node_modules/@typescript"));
    }

    public static void Copy(string from, string to, params string[] skippedFolders)
    {
        Directory.CreateDirectory(to);
        foreach (
            FileSystemInfo entry in new DirectoryInfo(from).EnumerateFileSystemInfos().Where(entry => !skippedFolders.Contains(entry.Name))
        )
        {
            if (entry is FileInfo file)
                file.CopyTo(Path.Join(to, file.Name));
            else
                Copy(entry.FullName, Path.Join(to, entry.Name), skippedFolders);
        }
    }

    private static string FindRepository()
    {
        string folder = AppContext.BaseDirectory;
        while (!File.Exists(Path.Join(folder, "Weft.slnx")))
            folder = Path.GetDirectoryName(folder)!;
        return folder;
    }

    private static string Install()
    {
        string tools = Path.Join(Repository, "tools"),
            modules = Path.Join(tools, "node_modules"),
            stamp = Path.Join(modules, ".installed");
        string wanted = File.ReadAllText(Path.Join(tools, "package.json"));
        if (File.Exists(stamp) && File.ReadAllText(stamp) == wanted)
            return modules;
        Npm(tools, ["install", "--ignore-scripts", "--no-audit", "--no-fund", "--no-package-lock", "--no-bin-links"]).Succeeded();
        File.WriteAllText(stamp, wanted);
        return modules;
    }
}
